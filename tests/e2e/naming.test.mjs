// Dropping files to see who they are: one, many, and a whole data set as a trial.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { copyFileSync, cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { csvRows } from './support/csv.mjs';
import { browserTest, expectAccessible, expectCount, expectTexts, lbds } from './support/index.mjs';
import { runNative, simulatedDataSet } from './support/native.mjs';
import { scratchFolder } from './support/scratch.mjs';

const TRIAL = 'Enrol the first day, try the rest';

/** LBDS as its download is laid out. */
function lbdsZip(t, data) {
  const folder = scratchFolder(t);
  cpSync(path.join(data, 'lbds'), path.join(folder, 'Lviv-Biometric-Data-Set-master'), { recursive: true });
  execFileSync('zip', ['-qr', 'lbds.zip', 'Lviv-Biometric-Data-Set-master'], { cwd: folder });
  return path.join(folder, 'lbds.zip');
}

const figures = (page) => page.locator('.totals strong');

browserTest('a drop and a click name the later days of LBDS, as the command line does', { realData: true }, async ({ page, site, app, data, t }) => {
  const native = csvRows(runNative('beatprint', ['identify', path.join(data, 'protocols/lbds-later-day.csv')]));
  const named = native.filter(([, , , answer]) => answer !== 'nobody').length;
  assert.ok(named >= 35, `only ${named} are named`);

  await page.goto(site.url);
  await app.sees('Your heartbeat is the key');
  await app.dropAnywhere([lbdsZip(t, data)]);
  await app.sees('A data set of 18 people, with 137 recordings');
  await expectCount(page.locator('.data-set li'), 18);
  assert.doesNotMatch(await page.locator('main').innerText(), /(sit|hold) still/i);
  await app.button(TRIAL).click();
  await expectTexts(figures(page), ['46 of 46', `${named} of 46`, '0 of 46']);
  await expectCount(page.locator('tr.file'), 46);

  const exported = csvRows((await app.download('Export as CSV')).buffer.toString());
  for (const [probe, closest, score, answer] of native) {
    const row = exported.find(([file]) => path.basename(file) === path.basename(probe));
    assert.deepEqual([row[2], row[4]], [closest, answer], probe);
    assert.ok(Math.abs(row[3] - score) < 2e-3, `${probe} scores ${row[3]} here and ${score} there`);
  }

  await page.locator('tr.file', { hasText: 'Most likely' }).first().getByRole('button').click();
  await app.sees(/strangers would score this high against any of the 18 enrolled/);
  await app.sees(/The door would stay shut\. With a PIN/);
  const closest = page.getByRole('list', { name: 'The closest people' }).getByRole('button');
  await expectCount(closest, 5);
  await closest.nth(1).click();
  await app.sees(`and that of ${await closest.nth(1).locator('strong').innerText()} correlate`);

  await page.reload();
  await app.button('Remove the trial’s 18 people').click();
  await app.sees('Your heartbeat is the key');
  assert.deepEqual(await app.names(), []);
});

browserTest('one file is named whatever it is called, and tests bring a wait only for others', { realData: true }, async ({ page, site, app, data, t }) => {
  const protocol = path.join(data, 'protocols/lbds-later-day.csv');
  const locate = (file) => path.join(data, 'protocols', file);
  const enrolled = csvRows(readFileSync(protocol, 'utf8')).filter((row) => row[2] === 'enrol').map((row) => locate(row[0]));
  const native = csvRows(runNative('beatprint', ['identify', protocol]));
  const [match, likely, nobody] = ['match', 'likely', 'nobody'].map((answer) => native.find((row) => row[3] === answer));
  await page.goto(site.url);
  await app.enrolFiles('', enrolled);
  await app.go('Unlock');

  const renamed = path.join(scratchFolder(t), 'user99_01_01_10_10.npy');
  copyFileSync(locate(likely[0]), renamed);
  for (let test = 0; test < 6; test++) {
    assert.match(await app.testFile(renamed), new RegExp(`^≈ Most likely ${likely[1]} .*opens nothing$`));
  }
  assert.match(await app.testFile(locate(nobody[0])), /Nobody is close enough to name/);
  assert.match(await app.testFile(locate(match[0])), new RegExp(`This is ${match[1]} `));
  assert.equal(await page.getByText('this very recording').count(), 0);
  await app.testFile(enrolled[0]);
  await app.sees('was enrolled with this very recording');

  await app.setPassphrase('correct horse');
  await app.go('Unlock');
  await app.button('Files').click();
  await app.pick(native.slice(0, 3).map(([probe]) => locate(probe)));
  await expectCount(page.locator('tr.file'), 3);
  await app.button('Sign out').click();
  await app.sees('only for the administrator');
  await expectCount(page.locator('table'), 0);
  const verdict = page.getByRole('region', { name: 'Verdict' });
  assert.match(await app.testFile(locate(match[0])), /Accepted/);
  assert.doesNotMatch(await verdict.innerText(), /user\d|Score \d/);
  for (let test = 0; test < 5; test++) {
    assert.match(await app.testFile(renamed), /Rejected/);
    assert.doesNotMatch(await verdict.innerText(), /user\d|Score \d/);
  }
  assert.match(await app.testFile(renamed), /Locked out/);
});

browserTest('a played file meets the keypad, opens a drawn lock and pulses no pin', { realData: true }, async ({ page, site, app, board, data }) => {
  const owner = lbds(data, 'user3');
  await page.goto(site.url);
  await app.enrolFiles('Owner', owner.slice(0, 3));
  await app.setPin('Owner', '4711', 'Always');
  await app.go('Unlock');
  await board.connect();
  assert.match(await app.testFile(owner[3]), /This is Owner/);
  await app.sees('The door would ask for the PIN.');
  assert.match(await app.attempt(() => app.button('Play as a touch').click()), /PIN needed.*opens nothing/);
  await page.getByRole('img', { name: 'A drawn lock, shut' }).waitFor();
  await app.givePin('4711');
  await page.getByRole('img', { name: 'A drawn lock, open' }).waitFor();
  assert.match(await app.verdict(), /Accepted This is Owner\. Test with a file/);
  await page.getByRole('list', { name: 'The closest people' }).waitFor();
  assert.equal(await page.locator('textarea').count(), 0);
  assert.equal(await board.written(), '');
});

browserTest('the demo runs in real time, and can be skipped', { board: false, context: { reducedMotion: 'no-preference' } }, async ({ page, site, app }) => {
  await page.goto(site.url);
  await app.button('Try it with a simulated person').click();
  const startMs = performance.now();
  await app.button('The same person').click();
  await page.locator('.verdict', { hasText: /Listening.*Test with a simulated heart/ }).waitFor();
  await page.getByRole('img', { name: /Live signal/ }).waitFor();
  assert.match(await app.verdict(), /Accepted/);
  assert.ok(performance.now() - startMs >= 4000, 'the verdict came before the first look was due');

  // With the clock stopped, only skipping can end the touch.
  await page.evaluate(() => {
    const stoppedMs = performance.now();
    performance.now = () => stoppedMs;
  });
  await app.button('A stranger').click();
  assert.match(await app.attempt(() => app.button('Skip').click()), /Rejected/);
  assert.ok((await page.getByRole('list', { name: 'Looks' }).getByRole('listitem').count()) >= 5);
});

for (const [width, colorScheme] of [[360, 'light'], [1280, 'dark']]) {
  browserTest(`a trial with no dates, dropped on Settings, at ${width} px`, { context: { viewport: { width, height: 700 }, colorScheme } }, async ({ page, site, app, t }) => {
    const check = async () => {
      await expectAccessible(page);
      assert.ok((await page.evaluate('document.documentElement.scrollWidth')) <= width, 'the page scrolls sideways');
    };
    const folder = simulatedDataSet(scratchFolder(t), ['<i>first', '=second', 'third'], ['a', 'b', 'c']);
    await page.goto(`${site.url}#/settings`);
    await app.sees('New passphrase');
    await app.dropAnywhere([folder]);
    await app.sees('a trial enrols 70%');
    await check();
    await app.button(TRIAL).click();
    await expectTexts(figures(page), ['3 of 3', '3 of 3', '0 of 3']);
    await page.locator('tr.file', { hasText: '<i>first' }).getByRole('button').click();
    await app.sees('Play as a touch');
    await check();
    assert.match((await app.download('Export as CSV')).buffer.toString(), /"'=second","'=second"/);
  });
}

browserTest('a trial leaves a member alone, and strangers, enrolled and bad files are counted apart', async ({ page, site, app, t }) => {
  const days = ['2026-01-05', '2026-02-09'];
  const folder = simulatedDataSet(scratchFolder(t), ['first', 'second', 'third'], days);
  await page.goto(site.url);
  await app.enrolFiles('first', [path.join(folder, 'first', `${days[0]}.txt`)]);
  await app.dropAnywhere([folder]);
  await app.button(TRIAL).click();
  await app.sees('1 person was enrolled already, and left unchanged.');
  await app.sees('1 file is enrolled, and so not counted.');
  await app.button('Remove the trial’s 2 people').click();
  await app.sees('Removed 2 people.');

  writeFileSync(path.join(folder, 'first', 'flat.txt'), `fs=277\n${'1\n'.repeat(3000)}`);
  await app.dropAnywhere([folder]);
  await expectCount(figures(page), 4);
  assert.deepEqual((await figures(page).allInnerTexts()).map((text) => text.split(' of ')[1]), ['2', '2', '2', '4']);
  await app.sees('1 file could not be used.');
  assert.deepEqual(await app.names(), ['first']);
});

browserTest('a long table comes a page at a time, and can be cancelled', async ({ page, site, app, t }) => {
  const folder = simulatedDataSet(scratchFolder(t), ['first'], ['a', 'b']);
  const many = path.join(folder, 'many');
  mkdirSync(many);
  for (let copy = 0; copy < 120; copy++) copyFileSync(path.join(folder, 'first/b.txt'), path.join(many, `${copy}.txt`));
  await page.goto(site.url);
  await app.enrolFiles('first', [path.join(folder, 'first/a.txt')]);
  await app.go('Unlock');
  await app.dropAnywhere([many]);
  await expectTexts(figures(page), ['120 of 120']);
  await expectCount(page.locator('tr.file'), 100);
  await app.button('Next rows').click();
  await expectCount(page.locator('tr.file'), 20);

  // The table is worked out again on coming back, and is cancelled as soon as it can be.
  await app.go('People');
  await page.evaluate(() => new MutationObserver(() => document.querySelector('.file-table progress ~ button')?.click()).observe(document.body, { childList: true, subtree: true }));
  await app.go('Unlock');
  await app.sees(/files were left untried/);
});
