// Writes that meet another tab's, or a reload.

import assert from 'node:assert/strict';
import { appOf, browserTest } from './support/index.mjs';

browserTest('two tabs that add to one person at once both count', async ({ page, context, site, app }) => {
  await page.goto(site.url);
  await app.enrolSimulated('Shared', 1);
  const tab = await context.newPage();
  await tab.goto(site.url);
  for (let round = 0; round < 3; round++) await Promise.all([app, appOf(tab)].map((each) => each.enrolSimulated('Shared', 1)));
  for (const each of [app, appOf(tab)]) await each.sees('7 recordings');
});

browserTest('100 reloads in the middle of writes lose nothing', { timeout: 900_000 }, async ({ page, site, app }) => {
  await page.goto(site.url);
  await app.enrolSimulated('Steady', 1);
  let [seed, held, landed] = [1, 1, 0];
  for (let round = 0; round < 100; round++) {
    seed = (seed * 16807) % 2147483647;
    const reloaded = page.waitForEvent('load');
    // Driven from inside the page, so that the reload can fall between any two steps of a write.
    await page.evaluate(async (share) => {
      const until = async (find) => find() ?? new Promise((again) => setTimeout(again, 2)).then(() => until(find));
      const press = async (text) => (await until(() => [...document.querySelectorAll('button:enabled')].find((b) => b.textContent === text))).click();
      await press('Simulated');
      const name = document.querySelector('[aria-label="Enrol"] input');
      name.value = 'Steady';
      name.dispatchEvent(new Event('input', { bubbles: true }));
      await press('Record');
      // Half of the reloads come as the transaction starts, the others at a random time before or after.
      const { put } = IDBObjectStore.prototype;
      IDBObjectStore.prototype.put = function (...values) {
        if (share < 0.5) location.reload();
        return put.apply(this, values);
      };
      await press('Add to Steady');
      if (share >= 0.5) setTimeout(() => location.reload(), (share - 0.5) * 60);
    }, seed / 2147483647);
    await reloaded;
    const now = parseInt(await page.locator('.people .muted').innerText());
    assert.ok(now === held || now === held + 1, `${held} recordings became ${now}`);
    [held, landed] = [now, landed + now - held];
  }
  assert.ok(landed > 0, 'no write was ever finished');
  // A backup reads every recording, and says so if a person is not whole.
  await app.backUp('backup passphrase');
  await app.sees('The backup is saved.');
  await app.go('Unlock');
  assert.match(await app.testSimulated(1), /Accepted/);
});
