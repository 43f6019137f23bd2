// Measures the parts that are named, or all, and prints Markdown. See docs/development.md.

import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, copyFileSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { gzipSync } from 'node:zlib';

import { boardOf, installBoard } from '../tests/e2e/support/board.mjs';
import { launch } from '../tests/e2e/support/chromium.mjs';
import { readNpy } from '../tests/e2e/support/data.mjs';
import { firstVerdict, throttle } from '../tests/e2e/support/network.mjs';
import { serve } from '../tests/e2e/support/server.mjs';

const { values: options, positionals: asked } = parseArgs({
  allowPositionals: true,
  options: {
    binary: { type: 'string', default: 'target/release/beatprint' },
    dist: { type: 'string', default: process.env.BEATPRINT_DIST ?? 'dist' },
    data: { type: 'string', default: process.env.BEATPRINT_DATA ?? '../shared/data' },
    python: { type: 'string' },
    against: { type: 'string' },
    people: { type: 'string', default: '10000' },
    records: { type: 'string', default: '1800,18000' },
  },
});
const RECORDS_A_PERSON = 16;
const SLOW_LINK_BYTES_PER_S = 200_000;
const lbds = path.resolve(options.data, 'lbds');
const recordings = filesIn(lbds).filter((file) => file.endsWith('.npy'));

/** @typedef {import('playwright-core').Page} Page */

/** @param {string} folder */
function filesIn(folder) {
  const paths = readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => path.join(folder, name));
  return paths.filter((file) => statSync(file).isFile()).sort();
}

/** @param {string} markdown a table of names and milliseconds @returns {Record<string, number>} */
function timings(markdown) {
  return Object.fromEntries([...markdown.matchAll(/^\| (.+?) +\| ([\d.]+) /gm)].map((row) => [row[1], Number(row[2])]));
}

/** @param {number[]} values */
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** @param {string} name */
const protocol = (name) => path.join(options.data, 'protocols', `${name}.csv`);

/** @param {string[]} args @returns {Record<string, number>} nothing without an interpreter */
function peer(...args) {
  if (!options.python) return {};
  const env = { ...process.env, OMP_NUM_THREADS: '1' };
  return JSON.parse(execFileSync(options.python, [path.join(import.meta.dirname, 'bench-peer.py'), ...args], { encoding: 'utf8', env }));
}

/** @param {() => unknown} work */
async function elapsedMs(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** The median of seven runs of all these command lines. @param {string[][]} commands */
async function typicalMs(commands) {
  const runsMs = [];
  while (runsMs.length < 7) runsMs.push(await elapsedMs(() => commands.forEach((command) => execFileSync(options.binary, command, { stdio: 'ignore' }))));
  return median(runsMs);
}

/** Sends the worker its benchmark job, in postcard's encoding: each length is a varint. @param {Page} page */
async function inWorker(page) {
  /** @type {(count: number) => number[]} */
  const varint = (count) => (count < 128 ? [count] : [(count & 127) | 128, ...varint(count >> 7)]);
  const parts = recordings.flatMap((file) => [Buffer.from(file), readFileSync(file)]);
  const job = Buffer.concat([varint(recordings.length), ...parts.flatMap((part) => [varint(part.length), part])].map((bytes) => Uint8Array.from(bytes)));
  const answer = await page.evaluate(
    (encoded) =>
      new Promise((resolve, reject) => {
        const worker = new Worker('worker_loader.js?toolbox');
        worker.onerror = reject;
        worker.onmessage = ({ data }) => {
          if (data === 'Ready') worker.postMessage({ name: 'benchmark', job: Uint8Array.from(atob(encoded), (c) => c.charCodeAt(0)) });
          else if (data.Done?.Ok) resolve(new TextDecoder().decode(data.Done.Ok));
          else if (data.Done || data.Failed) reject(new Error(JSON.stringify(data)));
        };
      }),
    job.toString('base64'),
  );
  return timings(answer);
}

/**
 * The longest main-thread task during `work`; the browser reports none under 50 ms. The time that it takes to list
 * a chosen folder, before the page hears of it, is given apart.
 * @param {Page} page @param {() => Promise<unknown>} work
 */
async function longestTask(page, work) {
  const watch = await page.evaluateHandle(() => {
    const seen = { pageMs: 0, listingMs: 0, chosenAt: -1 };
    addEventListener('change', ({ target }) => target instanceof HTMLInputElement && target.files && (seen.chosenAt = performance.now()), true);
    /** @param {PerformanceEntry} task */
    const note = ({ startTime, duration }) => {
      const listingMs = seen.chosenAt > startTime && seen.chosenAt < startTime + duration ? seen.chosenAt - startTime : 0;
      Object.assign(seen, { pageMs: Math.max(seen.pageMs, duration - listingMs), listingMs: Math.max(seen.listingMs, listingMs) });
    };
    new PerformanceObserver((tasks) => tasks.getEntries().forEach(note)).observe({ type: 'longtask' });
    return seen;
  });
  await work();
  const { pageMs, listingMs } = await watch.jsonValue();
  return `${pageMs > 50 ? `${Math.round(pageMs)} ms` : 'none'}${listingMs ? ` (Chromium lists the folder in ${Math.round(listingMs)} ms)` : ''}`;
}

/** @param {Page} page @param {string} folder */
async function loadLab(page, folder) {
  await page.locator('.lab input[webkitdirectory]').setInputFiles(folder);
  return elapsedMs(() => page.locator('.counts').waitFor());
}

/** @param {Page} page */
async function evaluateInLab(page) {
  await page.getByText('Evaluate these settings').click();
  await page.locator('.results').waitFor();
}

/** A new folder of so many copies of LBDS records under new names. @param {number} count @param {number} recordsAPerson */
function copies(count, recordsAPerson) {
  const folder = mkdtempSync(path.join(tmpdir(), 'beatprint-bench-'));
  for (let record = 0; record < count; record++) {
    const person = `user${Math.floor(record / recordsAPerson)}`;
    const name = `${person}_2020_01_01_00_00_${record % recordsAPerson}.npy`;
    mkdirSync(path.join(folder, person), { recursive: true });
    copyFileSync(recordings[record % recordings.length], path.join(folder, person, name));
  }
  return folder;
}

/** @param {Page} page @param {number} count */
async function labAtScale(page, count) {
  const folder = copies(count, RECORDS_A_PERSON);
  try {
    const ms = await loadLab(page, folder);
    await evaluateInLab(page);
    // A module's memory never shrinks, so its size is its peak.
    const sizes = page.workers().map((worker) => worker.evaluate('wasm_bindgen().then((wasm) => wasm.memory.buffer.byteLength)'));
    row(`Lab on ${count} records`, `${(ms / count).toFixed(2)} ms a record; workers' memory ${megabytes((await Promise.all(sizes)).map(Number))}`);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** @param {Page} page on People @param {string} folder */
async function enrolFolder(page, folder) {
  await page.getByRole('button', { name: 'Files', exact: true }).click();
  await page.locator('input[webkitdirectory]').setInputFiles(folder);
  // Plain selectors, since a search by role or text is itself a long task on the page. This is the button before Discard.
  await page.locator('[aria-label="Enrol"] > [role="alert"] + .row > button:enabled:nth-last-child(2)').click();
  await page.locator('[aria-label="Enrol"] a[href="#/settings"]').waitFor();
}

/** @param {Page} page on People */
async function captureAndImport(page) {
  const board = boardOf(page);
  await board.connect();
  await page.getByRole('button', { name: 'Record', exact: true }).click();
  const capturing = await longestTask(page, () => board.play(readNpy(recordings[0]), { speed: 1 }));
  return `capture ${capturing}; import ${await longestTask(page, () => enrolFolder(page, lbds))}`;
}

/** Scrolls the list by a screenful in each frame. @param {Page} page on People */
async function slowestFrameMs(page) {
  const framesMs = await page.locator('.people').evaluate(async (list) => {
    const times = [];
    for (let frame = 0; frame <= 300; frame++) {
      list.scrollTop += list.clientHeight;
      times.push(await new Promise(requestAnimationFrame));
    }
    return times.slice(1).map((time, index, later) => time - (later[index - 1] ?? time));
  });
  return Math.round(Math.max(...framesMs));
}

/** Enrols a crowd through the page, and times five reloads. @param {Page} page on People @param {string} folder */
async function peopleAtScale(page, folder) {
  const importing = await longestTask(page, () => enrolFolder(page, folder));
  const openingsMs = [];
  while (openingsMs.length < 5) {
    openingsMs.push(await elapsedMs(() => page.reload().then(() => page.locator('.people li').first().waitFor())));
  }
  return { importing, openingMs: median(openingsMs), frameMs: await slowestFrameMs(page) };
}

/** @param {Page} page on the Lab */
async function training(page) {
  await loadLab(page, lbds);
  await page.getByText('Chain:').click();
  await page.locator('.lab [name=classifier]').selectOption('mlp');
  return longestTask(page, () => evaluateInLab(page));
}

/**
 * Runs `work` with a site and a browser of its own.
 * @template T @param {string} dist @param {(page: Page, site: Awaited<ReturnType<typeof serve>>) => Promise<T>} work
 */
async function withSite(dist, work) {
  const [site, browser] = await Promise.all([serve({ root: path.resolve(dist) }), launch()]);
  try {
    const context = await browser.newContext({ reducedMotion: 'reduce' });
    context.setDefaultTimeout(600_000);
    await installBoard(context);
    return await work(await context.newPage(), site);
  } finally {
    await Promise.all([browser.close(), site.stop()]);
  }
}

/** @template T @param {string} route @param {(page: Page) => Promise<T>} work */
const visit = (route, work, dist = options.dist) =>
  withSite(dist, async (page, site) => {
    await page.goto(`${site.url}#/${route}`);
    await page.getByRole('heading', { level: 1 }).waitFor();
    return work(page);
  });

/** @param {(string | number)[]} cells */
const row = (...cells) => console.log(`| ${cells.join(' | ')} |`);
/** @param {string} work @param {number} oursMs @param {number} [theirsMs] */
const ratio = (work, oursMs, theirsMs) =>
  row(work, `${oursMs.toFixed(2)} ms${theirsMs ? ` against ${theirsMs.toFixed(1)} ms: ${(theirsMs / oursMs).toFixed(1)}x` : ''}`);
/** @param {number[]} sizes in bytes */
const megabytes = (sizes) => `${(sizes.reduce((sum, bytes) => sum + bytes) / 1e6).toFixed(2)} MB`;

/** @type {Record<string, () => Promise<void>>} */
const PARTS = {
  async score() {
    const command = ['score', protocol('ecgid-random'), '--engine', 'thesis', '--classifier', 'lda'];
    const ms = await typicalMs([command]);
    ratio('`beatprint score` on ECG-ID with LDA, whole process', ms, peer(protocol('ecgid-random')).whole_ms);
  },
  async peaks() {
    const records = filesIn(path.join(options.data, 'mitdb')).filter((file) => file.endsWith('.hea'));
    const ms = await typicalMs(records.map((record) => ['peaks', record]));
    ratio('`beatprint peaks` on a record of MIT-BIH, whole process', ms / records.length, peer('--peaks', ...records).detector_ms);
  },
  async size() {
    await withSite(options.dist, async (page, site) => {
      const sent = throttle(site, SLOW_LINK_BYTES_PER_S);
      const ms = await elapsedMs(() => page.goto(site.url).then(() => firstVerdict(page)));
      row("Download before the demo's first verdict, gzipped", `${megabytes(sent.map(({ bytes }) => bytes))}; ${(ms / 1000).toFixed(1)} s at 1.6 Mbit/s`);
    });
    row('Everything in `dist/`, gzipped', megabytes(filesIn(options.dist).map((file) => gzipSync(readFileSync(file), { level: 9 }).length)));
  },
  async people() {
    const folder = copies(Number(options.people), 1);
    try {
      /** @param {string} dist */
      const measure = (dist) => visit('people', (page) => peopleAtScale(page, folder), dist);
      const { importing, openingMs, frameMs } = await measure(options.dist);
      ratio(`Opening the app with ${options.people} enrolled`, openingMs, options.against ? (await measure(options.against)).openingMs : undefined);
      row(`People with ${options.people} enrolled`, `slowest of 300 frames ${frameMs} ms; longest task in their import ${importing}`);
    } finally {
      rmSync(folder, { recursive: true });
    }
  },
  async tasks() {
    row('Main-thread tasks over 50 ms', `${await visit('people', captureAndImport)}; training ${await visit('lab', training)}`);
  },
  async lab() {
    for (const count of options.records.split(',').map(Number)) await visit('lab', (page) => labAtScale(page, count));
  },
  // Last, since it ends with a table of its own.
  async stages() {
    const native = timings(execFileSync(options.binary, ['bench', lbds], { encoding: 'utf8' }));
    const [wasm, networks, chain] = [await visit('lab', inWorker), peer(), peer(protocol('lbds-random'))];
    for (const engine of ['template engine', "dissertation's engine"]) {
      ratio(`Samples to decision in Chromium, ${engine}`, wasm[`Samples to decision: ${engine}`], chain.record_ms);
    }
    ratio('Autoencoder repair in Chromium', wasm['Repair: autoencoder reconstruction'], networks.autoencoder_ms);
    ratio('MLP epoch, native', native['MLP epoch'], networks.epoch_ms);
    ratio('MLP epoch in Chromium', wasm['MLP epoch'], networks.epoch_ms);
    const slowdown = wasm['Samples to decision among 10000'] / wasm['Samples to decision among 10'];
    row('Identifying among 10,000 in Chromium', `${slowdown.toFixed(1)} times as long as among 10`);
    console.log('\n| Stage | Native (ms) | Chromium (ms) |\n| --- | --- | --- |');
    Object.keys(native).forEach((stage) => row(stage, native[stage], wasm[stage]));
  },
};

const unknown = asked.find((name) => !Object.hasOwn(PARTS, name));
if (unknown) {
  console.error(`error: there is no part "${unknown}"; choose from: ${Object.keys(PARTS).join(' ')}`);
  process.exit(2);
}
console.log(`${cpus().length} cores of ${cpus()[0].model}.\n\n| Work | Measured |\n| --- | --- |`);
for (const [name, measure] of Object.entries(PARTS)) {
  if (asked.length === 0 || asked.includes(name)) await measure();
}
