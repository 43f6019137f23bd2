// A kiosk that nobody watches: a lost store, sleep, a hidden tab, and a short soak.

import assert from 'node:assert/strict';
import { SPEED, browserTest, damage, expectTexts, lbds, loseDatabase, readNpy, skipTime, until } from './support/index.mjs';
import { SOAK_OPTIONS, soak } from './support/soak.mjs';

const PASSPHRASE = 'correct horse';

browserTest('a kiosk whose store is lost opens nothing until the administrator restores it', { realData: true }, async ({ page, site, app, board, data }) => {
  const owner = lbds(data, 'user3');
  const touch = (file) => board.play(readNpy(file), { speed: SPEED / 2 });
  await page.goto(site.url);
  await app.enrolFiles('Owner', owner.slice(0, 3));
  const backup = await app.backUp('backup words');
  await app.startKiosk(board);
  await loseDatabase(page);
  await touch(owner[3]);
  await app.sees('The browser has lost the stored people');
  assert.equal(await board.written(), '');
  await page.reload();
  await app.sees('The browser has lost the stored people');
  await expectTexts(page.getByRole('button'), ['Administrator']);

  await app.button('Administrator').click();
  await app.givePassphrase('wrong horse');
  await app.sees('The passphrase is wrong');
  await app.givePassphrase(PASSPHRASE);
  await page.getByRole('link', { name: 'Restore a backup', exact: true }).click();
  await app.previewBackup(backup, 'backup words');
  await app.button('Merge').click();
  await app.sees('Restored 1 person.');
  await app.button('Sign out').click();
  await app.sees('Touch to open');
  await touch(owner[3]);
  await until(page, 'standIn.written() === "U"');
});

for (const [fault, cause] of [[loseDatabase, 'has lost the stored people'], [(page) => damage(page, 'state', 'policy'), 'is damaged']]) {
  browserTest(`when the store ${cause}, only the administrator can go on`, async ({ page, site, app }) => {
    await page.goto(site.url);
    await app.setPassphrase(PASSPHRASE);
    await fault(page);
    await page.reload();
    await app.sees(cause);
    assert.equal(await app.button('Erase everything').count(), 0);
    await app.go('Unlock');
    for (const act of [() => app.button(/^Try it/).click(), () => app.confirm('Start afresh')]) {
      await act();
      await page.getByRole('dialog', { name: 'Administrator' }).getByRole('button', { name: 'Cancel' }).click();
    }
    await app.confirm('Start afresh');
    await app.givePassphrase(PASSPHRASE);
    await page.getByText(cause).waitFor({ state: 'detached' });
    await app.enrolSimulated('New', 1);

    await app.go('Settings');
    await Promise.all([page.waitForEvent('load'), app.confirm('Erase everything')]);
    await app.enrolSimulated('Newer', 1);
  });
}

/** Timers fire once a second at most while the tab is hidden, and the screen's wake lock is counted. */
function hideableTab() {
  const locks = (globalThis.wakeLocks = []);
  const request = async () => locks[locks.push({ released: false, release() { this.released = true; } }) - 1];
  Object.defineProperty(Navigator.prototype, 'wakeLock', { value: { request } });
  let hidden = false;
  Object.defineProperties(document, { hidden: { get: () => hidden }, visibilityState: { get: () => (hidden ? 'hidden' : 'visible') } });
  const [timeout, frame] = [setTimeout, requestAnimationFrame];
  globalThis.setTimeout = (work, ms = 0) => timeout(work, hidden ? Math.max(ms, 1000) : ms);
  globalThis.requestAnimationFrame = (draw) => frame(() => (hidden ? requestAnimationFrame(draw) : draw(performance.now())));
  globalThis.hide = (now) => {
    hidden = now;
    if (hidden) locks.forEach((lock) => lock.release());
    document.dispatchEvent(new Event('visibilitychange'));
  };
}

browserTest('hands-free keeps the display awake, works in a hidden tab, and drops what sleep cuts short', { realData: true }, async ({ page, site, app, board, data }) => {
  const [owner, stranger] = ['user3', 'user4'].map((user) => lbds(data, user));
  const held = (count) => until(page, `wakeLocks.filter((lock) => !lock.released).length === ${count}`);
  await page.addInitScript(hideableTab);
  await page.goto(site.url);
  await app.enrolFiles('Owner', owner.slice(0, 3));
  await app.go('Unlock');
  await board.connect();
  await held(0);
  await page.getByLabel('Hands-free').click();
  await held(1);

  await board.set({ burstMs: 1000 });
  await page.evaluate('hide(true)');
  await board.play(readNpy(owner[3]), { speed: 2 });
  await until(page, 'standIn.written() === "U"');
  await board.set({ burstMs: 0 });
  await page.evaluate('hide(false)');
  await held(1);

  await app.sees('Waiting for a heartbeat.');
  const cutShort = readNpy(stranger[0]);
  await board.play(cutShort.slice(0, 1900), { speed: 2, end: 'hold' });
  await until(page, 'document.querySelector("[aria-label=\'Seconds heard\']")?.value > 6');
  await skipTime(page, 3600);
  await board.play(cutShort.slice(1900), { speed: 2 });
  await app.sees('Waiting for a heartbeat.');
  await app.go('Settings');
  await held(0);
  await expectTexts(page.locator('.log td:nth-child(4)'), ['interrupted', 'accepted']);
});

browserTest('a kiosk comes through touches mixed with faults, with no help', SOAK_OPTIONS, async (fixtures) => {
  const { members, faults } = await soak(fixtures, { touches: 30, faultEvery: 3 });
  fixtures.t.diagnostic(`members: ${JSON.stringify(members)}`);
  assert.ok(members.opened >= 0.7 * members.touches, JSON.stringify(members));
  assert.ok(Object.values(faults).every((count) => count > 0), JSON.stringify(faults));
});
