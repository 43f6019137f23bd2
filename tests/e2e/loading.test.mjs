// The first visit on a slow link, and workers that crash or do not arrive.

import assert from 'node:assert/strict';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { browserTest, eventually, until } from './support/index.mjs';
import { firstVerdict, holdBack, spoil, throttle } from './support/network.mjs';

const NO_OFFLINE_COPY = { context: { serviceWorkers: 'block' } };
const BROKEN = { ...NO_OFFLINE_COPY, allowErrors: [/Failed to load resource|Failed to fetch|on purpose|WebAssembly/] };
const total = (sizes) => sizes.reduce((sum, bytes) => sum + bytes, 0);
const crash = (worker) => worker.evaluate(() => void setTimeout(() => { throw new Error('broken on purpose'); }));

const missing = (response) => response.writeHead(404).end();

browserTest('on a slow link the demo shows its progress, and needs 1.25 MB of 2.5', NO_OFFLINE_COPY, async ({ page, site, app }) => {
  const sent = throttle(site, 500_000);
  await page.addInitScript(() => {
    globalThis.shares = { page: new Set(), worker: new Set() };
    const note = ({ target }) => globalThis.shares[target.closest('#loading') ? 'page' : 'worker'].add(target.value);
    new MutationObserver((changes) => changes.forEach(note)).observe(document, { subtree: true, attributeFilter: ['value'] });
  });
  await page.goto(site.url);
  await firstVerdict(page);
  for (const part of ['page', 'worker']) {
    assert.ok(await page.evaluate((part) => [...globalThis.shares[part]].some((share) => share > 0 && share < 1), part), part);
  }
  assert.equal(await page.locator('.download').count(), 0);
  assert.deepEqual(sent.filter(({ name }) => name.startsWith('toolbox')), []);
  const firstLoad = total(sent.map(({ bytes }) => bytes));
  assert.ok(firstLoad <= 1_250_000, `${firstLoad} bytes`);

  const release = holdBack(site, 'toolbox_bg.wasm');
  await app.go('Lab');
  await app.button(/simulated/i).click();
  await app.sees('Loading more of Beatprint');
  release();
  await page.locator('.counts').waitFor();
  const files = readdirSync(site.root, { recursive: true }).map((name) => path.join(site.root, name));
  const whole = total(files.filter((file) => statSync(file).isFile()).map((file) => gzipSync(readFileSync(file), { level: 9 }).length));
  assert.ok(whole <= 2_500_000, `${whole} bytes`);
});

browserTest('the offline copy comes after the first load, and holds what was never used', async ({ page, site, app }) => {
  const sent = throttle(site, 4_000_000);
  await page.goto(site.url);
  await until(page, 'navigator.serviceWorker.controller !== null');
  const order = ['worker_bg.wasm', 'service-worker.js', 'toolbox_bg.wasm'];
  assert.deepEqual([...new Set(sent.map(({ name }) => name))].filter((name) => order.includes(name)), order);
  await site.stop();
  await page.reload();
  await app.go('Lab');
  await app.button(/simulated/i).click();
  await page.locator('.counts').waitFor();
});

browserTest('a worker that crashes is replaced, and knows the people again', BROKEN, async ({ page, site, app }) => {
  await page.goto(site.url);
  await firstVerdict(page);
  for (let crashes = 0; crashes < 2; crashes++) {
    await Promise.all([page.waitForEvent('worker'), crash(page.workers().at(-1))]);
    assert.match(await app.testSimulated(1), /Accepted/);
  }
  await eventually(() => assert.equal(page.workers().length, 1));
});

const DOWNLOAD_FAULTS = [
  ['a missing loader', 'worker_loader.js', missing, /could not be downloaded or started/],
  ['a missing module', 'worker_bg.wasm', missing, /answered 404 for worker_bg.wasm/],
  ['a missing model', 'model.bin', missing, /answered 404 for model.bin/],
  ['half a model', 'model.bin', (response, body) => response.end(body.subarray(0, body.length / 2)), /model's file is damaged/],
  ['half a module', 'worker_bg.wasm', (response, body) => response.end(body.subarray(0, body.length / 2)), /started \(WebAssembly/],
];
for (const [fault, file, answer, cause] of DOWNLOAD_FAULTS) {
  browserTest(`${fault} is named, holds no lock, and is tried again`, BROKEN, async ({ page, site, app }) => {
    await page.goto(site.url);
    await firstVerdict(page);
    const mend = spoil(site, file, answer);
    await page.reload();
    await app.sees(cause);
    await page.evaluate(() => navigator.locks.request('beatprint', () => {}));
    mend();
    await page.getByText(cause).first().waitFor({ state: 'hidden' });
    assert.match(await app.testSimulated(1), /Accepted/);
  });
}

browserTest('a download that stalls is given up', BROKEN, async ({ page, site, app }) => {
  await page.clock.install();
  await page.goto(site.url);
  await firstVerdict(page);
  spoil(site, 'worker_bg.wasm', () => {});
  await page.reload();
  await app.sees('Loading more of Beatprint');
  await page.clock.fastForward(31_000);
  await app.sees('nothing arrived for 30 s');
});

browserTest('the Lab names a failed download and a crash, and goes on', BROKEN, async ({ page, site, app }) => {
  const mend = spoil(site, 'toolbox_bg.wasm', missing);
  await page.goto(`${site.url}#/lab`);
  await app.button(/simulated/i).click();
  await app.sees(/answered 404 for toolbox_bg.wasm/);
  mend();
  await app.button(/simulated/i).click();
  const counts = await page.locator('.counts').innerText();

  const worker = page.workers().findLast((worker) => worker.url().endsWith('toolbox'));
  await worker.evaluate(() => void (globalThis.onmessage = () => { throw new Error('broken on purpose'); }));
  await app.button(/Evaluate these settings/).click();
  await app.sees(/crashed \(.*broken on purpose\)/);
  assert.equal(await page.locator('.counts').innerText(), counts);
  await app.button(/Evaluate these settings/).click();
  await page.locator('.results').waitFor();
});
