// Working with the server gone, and taking updates.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { appendFileSync, cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { browserTest, lbds, serve, until } from './support/index.mjs';
import { holdBack } from './support/network.mjs';
import { PROJECT } from './support/server.mjs';

const installed = (page) => until(page, 'navigator.serviceWorker.controller !== null');

for (const base of ['/', '/some/sub-path/']) {
  browserTest(`after one visit at ${base} it enrols and verifies with the server stopped`, { base }, async ({ page, context, site, app }) => {
    const release = holdBack(site, 'service-worker.js');
    await page.goto(site.url);
    await app.sees('There is no offline copy yet.');
    release();
    await app.sees('Ready to work offline.');
    const session = await context.newCDPSession(page);
    const { installabilityErrors } = await session.send('Page.getInstallabilityErrors');
    assert.deepEqual(installabilityErrors.filter(({ errorId }) => errorId !== 'in-incognito'), []);
    await site.stop();
    await page.reload();
    await app.enrolSimulated('Made up', 1);
    await app.go('Unlock');
    assert.match(await app.testSimulated(1), /Accepted/);
    assert.match(await app.testSimulated(5), /Rejected/);
  });
}

/** A copy of the site, from which to make newer releases. */
function releasesOf(page, site, t) {
  const newer = mkdtempSync(path.join(tmpdir(), 'beatprint-update-'));
  t.after(() => rmSync(newer, { recursive: true }));
  cpSync(site.root, newer, { recursive: true });
  const release = (mark) => {
    appendFileSync(path.join(newer, 'base.css'), `:root { --release: ${mark}; }`);
    execFileSync('node', ['scripts/seal-release.mjs'], { cwd: PROJECT, env: { ...process.env, TRUNK_STAGING_DIR: newer } });
  };
  const shown = () => page.evaluate(() => getComputedStyle(document.documentElement).getPropertyValue('--release'));
  const lookForUpdate = () =>
    page.evaluate(async () => {
      const registration = await navigator.serviceWorker.ready;
      await registration.update();
      const worker = registration.installing;
      while (worker?.state === 'installing') await new Promise((changed) => worker.addEventListener('statechange', changed));
      return registration.waiting !== null;
    });
  return { newer, release, shown, lookForUpdate };
}

browserTest('an idle kiosk takes an update by itself', { realData: true }, async ({ page, site, app, board, data, t }) => {
  const { newer, release, shown, lookForUpdate } = releasesOf(page, site, t);
  await page.goto(site.url);
  await app.enrolFiles('Owner', lbds(data, 'user3').slice(0, 1));
  await app.startKiosk(board);
  await installed(page);
  site.root = newer;
  release('two');
  await Promise.all([page.waitForEvent('load'), lookForUpdate()]);
  assert.equal(await shown(), 'two');
  await app.sees('Touch to open');
});

browserTest('an update is whole or not taken, and waits for the user and for a capture', async ({ page, site, app, board, t }) => {
  const { newer, release, shown, lookForUpdate } = releasesOf(page, site, t);
  await page.goto(`${site.url}#/people`);
  await installed(page);
  site.root = newer;

  release('torn');
  appendFileSync(path.join(newer, 'pages.css'), '/* from yet another release */');
  assert.equal(await lookForUpdate(), false);

  await board.connect();
  await app.button('Record').click();
  release('two');
  assert.equal(await lookForUpdate(), true);
  assert.equal(await app.button('Update and reload').count(), 0);
  await app.button('Cancel').click();
  await app.sees('A newer Beatprint is ready.');
  // Chromium puts off the switch if the old service worker is still being asked for files.
  await page.reload({ waitUntil: 'networkidle' });
  await app.sees('0 people enrolled');
  assert.equal(await shown(), '');
  await Promise.all([page.waitForEvent('load'), app.button('Update and reload').click()]);
  assert.equal(await shown(), 'two');
});

browserTest('the page can reach no other origin', { allowErrors: [/Content Security Policy/] }, async ({ page, site, t }) => {
  const other = await serve();
  t.after(other.stop);
  await page.goto(site.url);
  const reaches = (url) => page.evaluate((url) => fetch(url, { mode: 'no-cors' }).then(() => true, () => false), url);
  assert.deepEqual([await reaches(site.url), await reaches(other.url)], [true, false]);
});
