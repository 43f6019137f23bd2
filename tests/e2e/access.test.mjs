// What a match opens, and every way in which it is refused.

import assert from 'node:assert/strict';
import { SPEED, appOf, boardOf, browserTest, dump, expectTexts, lbds, readNpy, skipTime } from './support/index.mjs';

const PASSPHRASE = 'correct horse';

/** A test that starts on Unlock, with the sensor connected and the owner claimed. */
function doorTest(title, body) {
  browserTest(title, { realData: true }, async (fixtures) => {
    const { page, site, app, board, data } = fixtures;
    const [owner, stranger] = ['user3', 'user4'].map((user) => lbds(data, user));
    await page.goto(site.url);
    await app.enrolFiles('Owner', owner.slice(0, 3));
    const toDoor = async () => {
      await app.go('Unlock');
      await app.button('Sensor').click();
      await app.claim('Owner');
      await board.streaming();
    };
    await app.go('Unlock');
    await board.connect();
    await toDoor();
    await body({ ...fixtures, owner, stranger, toDoor, live: (file) => app.tryLive(board, readNpy(file)) });
  });
}

doorTest('only a live capture opens the note and the pin, and simulated people take no part', async ({ page, app, board, owner, live }) => {
  assert.match(await live(owner[3]), /Accepted/);
  await app.saveNote('the secret');
  assert.match(await app.testFile(owner[4]), /Accepted.*Test with a file: opens nothing/);
  assert.equal(await page.locator('textarea').count(), 0);

  await app.enrolSimulated('Made up', 1);
  await app.go('Unlock');
  await expectTexts(page.getByLabel('Who is it?').locator('optgroup option'), ['Owner']);
  assert.match(await app.testSimulated(1), /Accepted This is Made up/);
  assert.equal(await board.written(), 'U');
  await app.button('Sensor').click();
  assert.match(await live(owner[5]), /Accepted/);
  await app.sees(/threshold of 3\.[1-9]/);
  assert.equal(await app.field('Private note').inputValue(), 'the secret');
});

browserTest('a note locks again by itself', async ({ page, site, app }) => {
  await page.clock.install();
  await page.goto(site.url);
  await app.enrolSimulated('Made up', 1);
  await app.go('Unlock');
  await app.testSimulated(1);
  await app.field('Private note').waitFor();
  await page.clock.fastForward(61_000);
  await app.field('Private note').waitFor({ state: 'detached' });
  await app.sees('Waiting for a heartbeat.');
});

doorTest('a stored or recent capture is a replay, even shifted and rescaled', async ({ page, app, board, owner, live, toDoor }) => {
  const disguised = (file) => readNpy(file).slice(150).map((sample) => Math.round(0.8 * sample + 90));
  assert.match(await app.tryLive(board, disguised(owner[1])), /Rejected This is a replay/);
  assert.match(await live(owner[3]), /Accepted/);
  assert.match(await app.tryLive(board, readNpy(owner[3]).slice(1300)), /Rejected This is a replay/);
  await page.reload();
  await toDoor();
  assert.match(await app.tryLive(board, disguised(owner[3])), /Rejected This is a replay/);
  assert.equal(await board.written(), '');
});

doorTest('five failures lock for a doubling time, across reloads and tabs; poor signal is none', async ({ page, context, site, app, board, owner, stranger, live, toDoor }) => {
  const hum = Array.from({ length: 1400 }, (_, index) => 500 + 100 * Math.sin(index * 1.134));
  for (let failure = 0; failure < 5; failure++) {
    if (failure === 4) assert.match(await app.tryLive(board, hum), /No verdict/);
    assert.match(await app.tryLive(board, readNpy(stranger[failure]).slice(0, 1600)), /Rejected/);
    assert.equal(await page.getByRole('alert').filter({ hasText: /wait \d+ s/ }).count(), failure === 4 ? 1 : 0);
  }
  const press = () => app.attempt(() => app.button('Verify').click());
  assert.match(await press(), /Locked out.*wait (30|[12]?\d) s/);
  await page.reload();
  await toDoor();
  assert.match(await press(), /Locked out/);
  const tab = await context.newPage();
  await tab.goto(site.url);
  await appOf(tab).claim('Owner');
  await boardOf(tab).streaming();
  assert.match(await appOf(tab).attempt(() => appOf(tab).button('Verify').click()), /Locked out/);
  await tab.close();

  await skipTime(page, 30);
  assert.match(await live(stranger[5]), /Rejected/);
  assert.match(await press(), /wait (60|[345]\d) s/);
  await app.claim('');
  assert.match(await live(owner[3]), /Locked out/);
  assert.equal(await board.written(), '');
  await app.go('Settings');
  await app.button('Clear lockouts').click();
  await app.sees('Lockouts are cleared.');
  await toDoor();
  assert.match(await live(owner[4]), /Accepted/);
});

doorTest('a PIN that is always asked for is a second factor with a lockout of its own', async ({ page, app, board, owner, live, toDoor }) => {
  await app.go('People');
  await app.setPin('Owner', '4711', 'Always');
  await toDoor();
  assert.match(await live(owner[3]), /PIN needed/);
  for (let failure = 0; failure < 5; failure++) {
    await app.givePin('0000');
    await app.sees('The PIN is wrong');
  }
  await app.givePin('4711');
  await app.sees('Locked after too many failed attempts');
  assert.equal(await board.written(), '');
  await skipTime(page, 30);
  await app.givePin('4711');
  await app.field('Private note').waitFor();
  assert.equal(await board.written(), 'U');
});

doorTest('a confident match on a new day is learned once, and can be undone and switched off', async ({ page, app, owner, live, toDoor }) => {
  const saysLearned = () => page.getByText('Today’s heartbeat was learned').isVisible();
  const learned = async (file) => {
    assert.match(await live(file), /Accepted/);
    const [, score, threshold] = /Score (\S+) against a threshold of ([\d.]+)/.exec(await page.locator('.score').innerText());
    assert.ok(score - threshold >= 0.5, `${score} against ${threshold} is no confident match`);
    return saysLearned();
  };
  assert.match(await live(owner[3]), /Accepted/);
  assert.equal(await saysLearned(), false);
  await skipTime(page, 86_400);
  assert.deepEqual([await learned(owner[9]), await learned(owner[10])], [true, false]);
  await app.go('People');
  await app.choose('Owner');
  await app.button('Forget 1 learned recording').click();
  await app.sees('3 recordings');
  await app.go('Settings');
  await page.getByLabel('Learn from openings').click();
  await page.getByRole('checkbox', { name: /^Learn/, checked: false }).waitFor();
  await toDoor();
  assert.equal(await learned(owner[8]), false);
});

doorTest('the passphrase guards every change, hides scores, and locks out', async ({ page, app, stranger, toDoor }) => {
  await app.setPassphrase(PASSPHRASE);
  await page.reload();
  await app.sees('need the administrator passphrase');
  assert.equal(await page.locator('main').getByRole('button').count(), 1);
  await toDoor();
  assert.match(await app.testFile(stranger[0]), /Rejected/);
  assert.equal(await page.locator('.score, .plot').count(), 0);

  await app.go('People');
  const before = await dump(page);
  await app.choose('Owner');
  await app.button('Simulated').click();
  await app.field('Name').fill('Intruder');
  await app.button('Record').click();
  await app.field('New PIN').fill('1234');
  const press = (label) => () => app.button(label).first().click();
  for (const act of [...['Enrol Intruder', 'Rename', 'Set PIN', 'View'].map(press), () => app.confirm('Remove'), () => app.confirm('Delete')]) {
    await act();
    await page.getByRole('dialog', { name: 'Administrator' }).getByRole('button', { name: 'Cancel' }).click();
    await app.sees('This needs the administrator');
  }
  assert.deepEqual(await dump(page), before);

  await app.confirm('Delete');
  for (let failure = 0; failure < 5; failure++) {
    await app.givePassphrase('wrong horse');
    await app.sees('The passphrase is wrong');
  }
  await app.givePassphrase(PASSPHRASE);
  await app.sees('Locked after too many failed attempts');
  await skipTime(page, 30);
  await app.givePassphrase(PASSPHRASE);
  await app.sees('0 people enrolled');
});

doorTest('a kiosk shows only Unlock until the passphrase is given', async ({ page, site, app, board, owner }) => {
  await app.setPassphrase(PASSPHRASE);
  await page.getByLabel(/^Kiosk mode/).click();
  await page.getByRole('navigation').waitFor({ state: 'detached' });
  await page.goto(`${site.url}#/people`);
  await page.reload();
  await board.streaming();
  await expectTexts(page.getByRole('button'), ['Administrator', 'Owner']);
  const played = board.play(readNpy(owner[3]), { speed: SPEED / 2 });
  assert.match(await app.verdict(), /Accepted/);
  await played;
  await app.button('Administrator').click();
  await app.givePassphrase(PASSPHRASE);
  await app.sees('1 person enrolled');
});

browserTest('names made of HTML or a formula stay text, on the page and in the log', async ({ page, site, app }) => {
  const names = ['<img src=x onerror=alert(1)>', '=1+1'];
  await page.goto(site.url);
  for (const [index, name] of names.entries()) {
    await app.enrolSimulated(name, index + 1);
    await app.go('Unlock');
    assert.ok((await app.testSimulated(index + 1)).includes(`This is ${name}.`));
  }
  assert.deepEqual(await app.names(), names);
  await app.go('Settings');
  await page.getByRole('cell', { name: names[0] }).waitFor();
  assert.equal(await page.locator('main img').count(), 0);
  const log = (await app.download('Export the log')).buffer.toString();
  for (const name of names) assert.ok(log.includes(`,"'${name}","simulated","accepted"`), log);
});
