// The Lab: loading data sets, running experiments, cancelling and exporting.

import assert from 'node:assert/strict';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';

import { browserTest, expectAccessible, lbds, readNpy } from './support/index.mjs';

const EXPERIMENTS = [
  'Evaluate these settings',
  'Repair by classifier',
  'Repair grids',
  'Warp',
  'Classifiers',
  'Grid search',
  'Scaling',
  'Stability over time',
  'Recording length',
  'Timing',
  'Strangers',
  'The door',
];

const button = (page, name) => page.getByRole('button', { name, exact: true });
const experiment = (page, name) => page.locator('.experiments button', { has: page.getByText(name, { exact: true }) });
const field = (page, key) => page.locator(`.lab [name="${key}"]`);
const counted = (page, name, count) => page.locator('.counts div', { hasText: new RegExp(`^${name}${count}$`) }).waitFor();
const dropFolder = (page, folder) => page.locator('.lab input[webkitdirectory]').setInputFiles(folder);

async function run(page, name) {
  await experiment(page, name).click();
  await page.getByRole('heading', { name: `Result: ${name}` }).waitFor();
}

async function type(page, key, value) {
  await field(page, key).fill(value);
  await field(page, key).blur();
}

async function saved(page, control) {
  const [download] = await Promise.all([page.waitForEvent('download'), control.click()]);
  return readFileSync(await download.path());
}

/** A folder with three text recordings, which state no rate, for each of `names`. */
function ownDataSet(t, data, names) {
  const folder = mkdtempSync(path.join(tmpdir(), 'beatprint-lab-'));
  t.after(() => rmSync(folder, { recursive: true }));
  names.forEach((name, index) => {
    mkdirSync(path.join(folder, name));
    const records = lbds(data, `user${index + 1}`).slice(0, 3);
    records.forEach((file, take) => writeFileSync(path.join(folder, name, `${take}.txt`), readNpy(file).join('\n')));
  });
  return folder;
}

browserTest('LBDS is evaluated, exported, and an error opens in Signal', { realData: true }, async ({ page, site, data }) => {
  await page.goto(`${site.url}#/lab`);
  await dropFolder(page, path.join(data, 'lbds'));
  await counted(page, 'People', 18);
  await counted(page, 'Recordings', 137);
  await page.getByText(/probes share a day/).waitFor();

  await field(page, 'split').selectOption('date');
  await counted(page, 'Probes', 46);
  assert.equal(await page.getByText(/probes share a day/).count(), 0);
  await run(page, 'Evaluate these settings');
  for (const plot of ['Confusion matrix', 'Scores', 'ROC', 'DET']) {
    await page.getByRole('img', { name: new RegExp(`^${plot}.*\\d`) }).waitFor();
  }
  await expectAccessible(page);

  const report = JSON.parse(await saved(page, button(page, 'Export JSON')));
  assert.deepEqual([report.plan.split, report.plan.seed, report.settings.classifier.method], ['date', 0, 'lda']);
  const accuracy = report.findings.tables[0].rows[0].cells[0];
  assert.equal(report.findings.mistakes.length, Math.round(46 * (1 - accuracy.value / 100)));
  assert.match(await page.getByRole('row', { name: /^Accuracy/ }).innerText(), new RegExp(`${accuracy.text} \\(`));
  const csv = String(await saved(page, button(page, 'Export CSV')));
  assert.match(csv, /^table,row,column,value,low,high\nMetrics,Accuracy/);
  // The screen has the app's word, and the export keeps the released one.
  await page.getByRole('rowheader', { name: 'FMR (%)', exact: true }).waitFor();
  assert.match(csv, /^Metrics,FAR \(%\),/m);
  const picture = await saved(page, button(page, 'Save as PNG: DET'));
  assert.deepEqual([picture.toString('latin1', 1, 4), picture.readUInt32BE(16)], ['PNG', 1440]);

  const { record } = report.findings.mistakes[0];
  await button(page, record).click();
  await page.waitForURL(/#\/signal$/);
  await page.getByText(record).locator('visible=true').first().waitFor();
  await page.getByRole('link', { name: 'Lab' }).click();
  await page.getByRole('heading', { name: 'Result: Evaluate these settings' }).waitFor();
});

browserTest('a protocol splits the data and names what is missing', { realData: true }, async ({ page, site, data }) => {
  await page.goto(`${site.url}#/lab`);
  await dropFolder(page, path.join(data, 'lbds'));
  await counted(page, 'Recordings', 137);
  await field(page, 'protocol').setInputFiles({ name: 'notes.csv', mimeType: 'text/csv', buffer: Buffer.from('a,b\n1,2\n') });
  await page.getByRole('alert').getByText(/notes\.csv: the protocol has no column "path"/i).waitFor();

  await field(page, 'protocol').setInputFiles(path.join(data, 'lbds-full-split.csv'));
  await counted(page, 'Probes', 42);
  await page.getByText('Files of the protocol that are missing (1675)').click();
  await page.getByText('user118/user118_2019_12_27_15_47_59.npy').waitFor();
  await button(page, 'Remove protocol').click();
  await counted(page, 'Probes', 40);
});

browserTest('any folder of people loads, with one question and names kept as text', { realData: true }, async ({ page, site, data, t }) => {
  const folder = ownDataSet(t, data, ['<img src=x onerror=alert(1)>', '=1+1']);
  writeFileSync(path.join(folder, '=1+1', 'flat.txt'), '512\n'.repeat(3000));
  writeFileSync(path.join(folder, 'README.md'), 'Two people.');
  await page.goto(`${site.url}#/lab`);
  await dropFolder(page, folder);
  await page.getByLabel('Sampling rate (Hz)').fill('277');
  await button(page, 'Use this rate').click();
  await counted(page, 'Refused', 1);
  await counted(page, 'Stray files skipped', 1);
  await page.getByText(/^Refused files/).click();
  await page.getByText(/flat\.txt: /).waitFor();

  await run(page, 'Evaluate these settings');
  assert.equal(await page.locator('.lab img').count(), 0);
  await experiment(page, 'Stability over time').click();
  await page.getByRole('alert').getByText(/a later day/).waitFor();
});

browserTest('an experiment shows the time left, can be cancelled, and the Lab goes on', async ({ page, site }) => {
  await page.goto(`${site.url}#/lab`);
  await button(page, 'Use simulated people').click();
  await counted(page, 'Simulated people', 20);
  await page.getByText('Chain:').click();
  await button(page, 'Workstation').click();
  await type(page, 'repair-epochs', '0');
  await page.getByText('Still 100: use a whole number from 1 to 2000.').waitFor();
  await type(page, 'repair-epochs', '2000');

  await experiment(page, 'Repair by classifier').click();
  await page.getByText(/about \d+ (s|min) left/).waitFor();
  await button(page, 'Cancel').click();
  await page.getByRole('progressbar').waitFor({ state: 'hidden' });

  await button(page, 'Default').click();
  await run(page, 'Warp');
  await page.getByText(/240 recordings of 20 simulated people.*statistical repair, PCA 40, LDA/).waitFor();
});

browserTest('every experiment runs with one click, on a phone', { realData: true, context: { viewport: { width: 360, height: 740 } } }, async ({ page, site, data }) => {
  await page.goto(`${site.url}#/lab`);
  const files = ['user1', 'user2', 'user3'].flatMap((person) => lbds(data, person).slice(0, 4));
  await page.locator('.lab input[multiple]').setInputFiles(files);
  await counted(page, 'People', 3);
  await page.getByText('Chain:').click();
  await button(page, 'Workstation').click();
  await type(page, 'repair-epochs', '2');
  await type(page, 'epochs', '2');

  assert.equal(await page.locator('.experiments button').count(), EXPERIMENTS.length);
  for (const name of EXPERIMENTS) {
    await run(page, name);
    assert.match(await page.locator('.results table').first().innerText(), /\d\.\d/, name);
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), `${name} is too wide`);
  }
  await expectAccessible(page);
});
