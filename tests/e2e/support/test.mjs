// A node:test case with a server, a fresh browser profile and a stand-in sensor.

import assert from 'node:assert/strict';
import path from 'node:path';
import { after, test } from 'node:test';
import axe from 'axe-core';
import { STEP_TIMEOUT_MS, appOf } from './app.mjs';
import { boardOf, installBoard } from './board.mjs';
import { launchShell } from './chromium.mjs';
import { realData } from './data.mjs';
import { installSlowFrames } from './frames.mjs';
import { installLag } from './lag.mjs';
import { PROJECT, serve } from './server.mjs';
import { installTools } from './storage.mjs';

/**
 * @typedef {object} Options
 * @property {boolean} [realData] The test needs the real recordings.
 * @property {string} [base] The path under which the site is served.
 * @property {string} [root] The folder that is served.
 * @property {import('./board.mjs').Settings | false} [board] False takes Web Serial away.
 * @property {RegExp[]} [allowErrors] Page errors that the test provokes.
 * @property {number} [timeout] In milliseconds.
 * @property {import('playwright-core').BrowserContextOptions} [context]
 *
 * @typedef {object} Fixtures
 * @property {import('playwright-core').Page} page
 * @property {import('playwright-core').BrowserContext} context
 * @property {Awaited<ReturnType<typeof serve>>} site
 * @property {ReturnType<typeof appOf>} app
 * @property {ReturnType<typeof boardOf>} board
 * @property {string} data
 * @property {import('node:test').TestContext} t
 *
 * @typedef {(fixtures: Fixtures) => Promise<void>} Body
 */

const TEST_TIMEOUT_MS = 300_000;

/** @type {ReturnType<typeof launchShell> | undefined} */
let browser;
let closesBrowser = false;

/**
 * Declares a test. An uncaught error or a console error in any tab fails it.
 * @param {string} title
 * @param {[Body] | [Options, Body]} rest
 */
export function browserTest(title, ...rest) {
  /** @type {[Options, Body]} */
  const [options, body] = rest.length === 1 ? [{}, rest[0]] : rest;
  if (!closesBrowser) after(async () => (await browser)?.close());
  closesBrowser = true;

  test(title, { timeout: options.timeout ?? TEST_TIMEOUT_MS }, async (t) => {
    const data = options.realData ? realData(t) : '';
    if (data === null) return;
    const site = await serve(options);
    t.after(site.stop);
    // With reduced motion the demo's touches take no time.
    const context = await (await (browser ??= launchShell())).newContext({ reducedMotion: 'reduce', ...options.context });
    t.after(() => context.close());
    context.setDefaultTimeout(STEP_TIMEOUT_MS);
    const errors = collectErrors(context, options.allowErrors ?? []);
    if (options.context?.reducedMotion !== 'no-preference') await installSlowFrames(context);
    await installLag(context);
    await installBoard(context, options.board);
    await installTools(context);
    const page = await context.newPage();
    try {
      await body({ page, context, site, app: appOf(page), board: boardOf(page), data, t });
      assert.equal(errors.length, 0, 'the page reported errors');
    } catch (failure) {
      errors.forEach((error) => t.diagnostic(`page error: ${error}`));
      const picture = path.join(PROJECT, 'test-results', `${title.replace(/\W+/g, '-')}.png`);
      await page.screenshot({ path: picture, fullPage: true }).catch(() => t.diagnostic('no screenshot'));
      throw failure;
    }
  });
}

/**
 * @param {import('playwright-core').BrowserContext} context
 * @param {RegExp[]} allowed
 */
function collectErrors(context, allowed) {
  /** @type {string[]} */
  const errors = [];
  const note = (/** @type {string} */ text) => allowed.some((pattern) => pattern.test(text)) || errors.push(text);
  context.on('weberror', (event) => note(event.error().stack || String(event.error())));
  context.on('console', (message) => message.type() === 'error' && note(`${message.text()} ${message.location().url}`));
  return errors;
}

/**
 * Fails if axe-core has a serious or critical finding on the page as it stands.
 * @param {import('playwright-core').Page} page
 */
export async function expectAccessible(page) {
  // Evaluated rather than added as a script, which the content security policy would refuse.
  await page.evaluate(axe.source);
  /** @type {import('axe-core').AxeResults} */
  const { violations } = await page.evaluate('axe.run({ resultTypes: ["violations"] })');
  const findings = violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .flatMap(({ id, nodes }) => nodes.map((node) => `${id} at ${node.target}: ${node.failureSummary}`));
  assert.deepEqual(findings, []);
}
