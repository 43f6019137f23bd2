// A slow link that compresses, as between a visitor and a real host.

import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';

const CHUNK_BYTES = 16_384;

/**
 * Makes all of a site's answers share one link. Gives the list of files that have been sent whole.
 * @param {Awaited<ReturnType<typeof import('./server.mjs').serve>>} site
 * @param {number} bytesPerSecond
 */
export function throttle(site, bytesPerSecond) {
  /** @type {{ name: string, bytes: number }[]} */
  const sent = [];
  let freeAtMs = 0;
  site.send = async (name, body, response) => {
    const packed = gzipSync(body, { level: 9 });
    response.setHeader('content-encoding', 'gzip');
    for (let start = 0; start < packed.length; start += CHUNK_BYTES) {
      const chunk = packed.subarray(start, start + CHUNK_BYTES);
      freeAtMs = Math.max(freeAtMs, performance.now()) + (1000 * chunk.length) / bytesPerSecond;
      await sleep(freeAtMs - performance.now());
      response.write(chunk);
    }
    response.end();
    sent.push({ name, bytes: packed.length });
  };
  return sent;
}

/**
 * Has the site answer for one file in another way, until the function that is returned is called.
 * @param {Awaited<ReturnType<typeof import('./server.mjs').serve>>} site
 * @param {string} file
 * @param {(response: import('node:http').ServerResponse, body: Buffer) => unknown} answer
 */
export function spoil(site, file, answer) {
  const { send } = site;
  site.send = (name, body, response) => (name === file ? answer(response, body) : send(name, body, response));
  return () => (site.send = send);
}

/**
 * Keeps one file from being sent until the function that is returned is called.
 * @param {Awaited<ReturnType<typeof import('./server.mjs').serve>>} site
 * @param {string} file
 */
export function holdBack(site, file) {
  const { send } = site;
  let release = () => {};
  const released = new Promise((go) => (release = () => go(null)));
  spoil(site, file, (response, body) => released.then(() => send(file, body, response)));
  return release;
}

/**
 * The demo's shortest way to a verdict, from the welcome.
 * @param {import('playwright-core').Page} page
 */
export async function firstVerdict(page) {
  await page.getByRole('button', { name: 'Try it with a simulated person' }).click();
  await page.getByRole('button', { name: 'The same person' }).click();
  await page.locator('.verdict', { hasText: 'Accepted' }).waitFor();
}
