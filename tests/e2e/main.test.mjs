// Enrol, verify and identify from files and simulated people.

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { csvRows } from './support/csv.mjs';
import { browserTest, lbds } from './support/index.mjs';
import { runNative } from './support/native.mjs';

browserTest('three clicks show an enrolment, a match and a stranger', { board: false }, async ({ page, site, app }) => {
  await page.goto(site.url);
  await app.button('Try it with a simulated person').click();
  await app.sees('is enrolled with 3 recordings');
  assert.match(await app.attempt(() => app.button('The same person').click()), /Accepted.*Test with a simulated heart/);
  await app.sees(/against a threshold of 3\.(50|15): .* strangers would score this high/);
  await page.getByRole('img', { name: /This beat over the enrolled one/ }).waitFor();
  assert.match(await app.attempt(() => app.button('A stranger').click()), /Rejected.*nobody/);
  await app.button('Sensor').click();
  await app.sees('This browser has no Web Serial');
});

browserTest('dropped LBDS files enrol, and after a reload verify and identify', { realData: true }, async ({ page, site, app, data }) => {
  const [owner, other, stranger] = ['user3', 'user12', 'user4'].map((user) => lbds(data, user));
  await page.goto(`${site.url}#/people`);
  await app.button('Files').click();
  await app.drop([...owner.slice(0, 3), ...other.slice(0, 3)]);
  await app.button('Enrol 2 people').click();
  await app.sees('Enrolled 2 people with 6 recordings.');
  await app.sees('Set an administrator passphrase');

  await page.reload();
  await app.go('Unlock');
  await app.claim('user3');
  assert.match(await app.testFile(owner[3]), /Accepted This is user3\. Test with a file/);
  assert.match(await app.testFile(other[3]), /Rejected.*does not match user3/);
  await app.claim('');
  assert.match(await app.testFile(owner[4]), /^✓ This is user3/);
  assert.match(await app.testFile(stranger[0]), /Nobody is close enough to name/);

  await app.go('People');
  await app.choose('user3');
  await app.field('New name').fill('Owner');
  await app.button('Rename').click();
  await app.sees('Renamed.');
  await app.enrolFiles('Owner', [owner[5]]);
  await app.sees('4 recordings');
  await app.choose('user12');
  await app.confirm('Delete');
  await app.sees('1 person enrolled');
  await page.reload();
  assert.deepEqual(await app.names(), ['Owner']);
});

browserTest('enrolment warns of an odd recording and of a double', { realData: true }, async ({ page, site, app, data }) => {
  const owner = lbds(data, 'user3');
  await page.goto(site.url);
  await app.enrolFiles('first', owner.slice(0, 2));
  await app.field('Name').fill('second');
  await app.pick([...owner.slice(2, 4), lbds(data, 'user4')[0]]);
  await app.button('Enrol second').click();
  await app.sees(/user4_.*is unlike the other recordings of second/);
  await app.sees('second matches first, who is already enrolled');
  assert.deepEqual(await app.names(), ['first']);
  await app.button('Enrol anyway').click();
  await app.sees('2 people enrolled');
});

browserTest('a whole folder enrols everybody, and Signal shows each stage', { realData: true }, async ({ page, site, app, data }) => {
  await page.goto(`${site.url}#/people`);
  await app.button('Files').click();
  await page.locator('.drop input:not([multiple])').setInputFiles(path.join(data, 'lbds'));
  await app.finishEnrolment();
  await app.sees('Enrolled 18 people with 137 recordings.');
  await app.choose('user3');
  await app.button('View').first().click();
  await app.sees('Beats after repair');
  const stages = ['Raw signal', 'Spectrum', 'Filtered, with R peaks', 'Beats before warp', 'Beats after warp', 'Beats before repair', 'Beats after repair'];
  assert.deepEqual(await page.locator('figcaption').allInnerTexts(), stages);
});

browserTest('bad files are named, the rate is asked once, and the rest goes on', { realData: true }, async ({ page, site, app, data }) => {
  const file = (folder) => (name) => ({ name, mimeType: 'application/octet-stream', buffer: readFileSync(path.join(data, folder, name)) });
  const cases = ['empty.npy', 'white_noise.npy', 'no_rate.txt', 'flat_start.npy', 'apple_watch_de.csv'].map(file('cases'));
  const record = ['rec_1.hea', 'rec_1.dat', 'rec_2.dat'].map(file('ecgiddb/Person_01'));
  await page.goto(`${site.url}#/people`);
  await app.button('Files').click();
  await app.pick([...cases, ...record, { name: 'README.md', mimeType: 'text/plain', buffer: Buffer.from('About') }]);
  await app.sees('3 files state no sampling rate');
  await app.field('Sampling rate (Hz)').fill('277');
  await app.button('Use this rate').click();
  await app.sees('Read 4 recordings, refused 3, skipped 1 other file.');
  await app.sees(/empty\.npy: the file is empty/);
  await app.sees(/white_noise\.npy: no heartbeat/);
  await app.sees(/rec_2\.dat: .*rec_2\.hea is missing/);
  await app.sees(/flat_start\.npy: the best stretch, 45 to 56 s/);

  await app.pick(record.slice(0, 2));
  await app.sees(/rec_1\.hea: .*channel “ECG I”/);
  await page.getByLabel('Channel').selectOption('ECG I filtered');
  await app.sees(/rec_1\.hea: .*channel “ECG I filtered”/);
});

browserTest('the browser and the command line give the same scores', { realData: true }, async ({ page, site, app, data }) => {
  const protocol = path.join(data, 'protocols/lbds-random.csv');
  const [rows, locate] = [csvRows(readFileSync(protocol, 'utf8')), (file) => path.join(data, 'protocols', file)];
  const scores = (...options) => csvRows(runNative('beatprint', ['score', protocol, ...options]));
  const [template, thesis] = [scores(), scores('--engine', 'thesis')];
  await page.goto(site.url);
  await app.enrolFiles('', rows.filter((row) => row[2] === 'enrol').map((row) => locate(row[0])));
  await app.go('Settings');
  await page.getByLabel(/dissertation’s engine/).click();
  await app.sees('Trained on everybody');
  await app.go('Unlock');

  const probes = rows.filter((row) => row[2] === 'probe').filter((_, index) => index % 5 === 0);
  for (const [index, [probe, subject]] of probes.entries()) {
    for (const claim of [subject, `user${index + 1}`]) {
      await app.claim(claim);
      const verdict = await app.testFile(locate(probe));
      const shown = await page.locator('.score data').evaluateAll((all) => all.map((data) => Number(data.value)));
      const expected = [template, thesis].map((engine) => engine.find((row) => row[0] === probe && row[1] === claim));
      expected.forEach((row, engine) => assert.ok(Math.abs(shown[engine] - row[2]) < 1e-3, `${row} is ${shown[engine]} here`));
      assert.equal(verdict.includes('Accepted'), expected[1][3] === 'true');
    }
  }
});
