// LBDS records through a stand-in serial port.

import assert from 'node:assert/strict';
import { SPEED, browserTest, lbds, readNpy } from './support/index.mjs';

browserTest('a port enrols, and after a reload verifies and identifies', { realData: true }, async ({ page, site, app, board, data }) => {
  const [owner, other, stranger] = ['user3', 'user12', 'user4'].map((user) => lbds(data, user));
  await page.goto(`${site.url}#/people`);
  await board.connect();
  await app.sees('277 Hz');
  await app.enrolLive(board, 'Owner', owner.slice(0, 2));
  await app.enrolLive(board, 'Other', other.slice(0, 1));

  await page.reload();
  await board.streaming();
  assert.equal((await board.history()).prompts, 0);
  await app.go('Unlock');
  await app.claim('Owner');
  assert.match(await app.tryLive(board, readNpy(other[1])), /Rejected/);
  assert.equal(await board.written(), '');
  assert.match(await app.tryLive(board, readNpy(owner[9])), /Accepted This is Owner\.$/);
  await app.sees(/Live capture: [4-8] s/);
  assert.equal(await board.written(), 'U');
  await app.claim('');
  assert.match(await app.tryLive(board, readNpy(stranger[0])), /Rejected.*nobody/);
  assert.match(await app.tryLive(board, readNpy(owner[4])), /Accepted This is Owner/);
});

browserTest('hands-free: touch to start, lift to reset', { realData: true }, async ({ page, site, app, board, data }) => {
  const owner = lbds(data, 'user3');
  await page.goto(site.url);
  await app.enrolFiles('Owner', owner.slice(0, 3));
  await app.go('Unlock');
  await board.connect();
  await page.getByLabel('Hands-free').click();
  for (const [file, expected] of [[owner[3], /Accepted/], [lbds(data, 'user4')[0], /Rejected/]]) {
    const played = board.play(readNpy(file), { speed: SPEED / 2 });
    assert.match(await app.verdict(), expected);
    await played;
    await app.sees('Waiting for a heartbeat.');
  }
});

browserTest('a saved capture can be dropped back in', { realData: true }, async ({ page, site, app, board, data }) => {
  await page.goto(`${site.url}#/people`);
  await board.connect();
  await app.field('Name').fill('user7');
  await app.button('Record').click();
  await board.play(readNpy(lbds(data, 'user3')[0]), { speed: SPEED });
  const heartRate = (await page.locator('.messages li').innerText()).match(/\d+ bpm/)[0];
  const files = [await app.download('Save as .npy'), await app.download('Save as CSV')];
  assert.match(files[0].name, /^user7_\d{4}(_\d\d){5}\.npy$/);
  await app.button('Files').click();
  await app.pick(files);
  for (const { name } of files) await app.sees(`${name}: 10 s, ${heartRate}`);
});

for (const [sketch, rate] of [['sparkfun', /^(19\d|2\d\d|3[0-2]\d) Hz, measured/], ['ehealth', /^5\d\d Hz, measured/], ['plain', /^2[45]\d Hz, measured/]]) {
  browserTest(`the ${sketch} sketch is recognised, and its owner`, { realData: true, board: { sketch } }, async ({ page, site, app, board, data }) => {
    const owner = lbds(data, 'user3');
    await page.goto(site.url);
    await app.enrolFiles('Owner', owner.slice(0, 3));
    await app.go('Unlock');
    await board.connect();
    await app.sees(rate);
    await app.button('Identify').click();
    await app.sees('Listening');
    // In real time, since the rate is measured.
    board.play(readNpy(owner[3])).catch(() => 'the test ended first');
    assert.match(await app.verdict(), /Accepted/);
    await app.sees('This sketch has no lock pin.');
  });
}
