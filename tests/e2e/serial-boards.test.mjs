// Each kind of board on a stand-in port, and a port that must come back with nobody there.

import assert from 'node:assert/strict';
import { FAMILIES, manualPins } from './support/host-board.mjs';
import { browserTest, expectAccessible, lbds, readNpy, until } from './support/index.mjs';

const CH340 = [0x1a86, 0x7523];

/** A test that starts on People, where the sensor's panel is. */
function portTest(title, board, body) {
  browserTest(title, { board }, async (fixtures) => {
    await fixtures.page.goto(`${fixtures.site.url}#/people`);
    await body(fixtures);
  });
}

/** Skips the page's clock and timers ahead, once `page.clock.install()` has been called. */
async function skipUntil(page, expression) {
  while (!(await page.evaluate(expression))) await page.clock.runFor(1000);
}

browserTest('boards that need DTR and RTS stream, and their wider converters match the same owner', { realData: true }, async ({ page, site, app, board, data }) => {
  const owner = lbds(data, 'user3');
  await page.goto(site.url);
  await app.enrolFiles('Owner', owner.slice(0, 3));
  await app.go('Unlock');
  for (const [index, settings] of [{ link: 'native', bits: 14 }, { link: 'esp32', bits: 12 }].entries()) {
    await board.set(settings);
    await board.connect();
    assert.match(await app.tryLive(board, readNpy(owner[3 + index])), /Accepted/);
    await app.button('Disconnect').click();
  }
  assert.equal(await board.written(), 'UU');
});

portTest('an adapter that refuses DTR and RTS is read all the same', { link: 'no-signals' }, async ({ board }) => {
  await board.connect();
  assert.equal((await board.history()).bauds.length, 1);
});

portTest('a board with no serial number is said to be forgotten, and a policy brings it back', { usb: CH340, forgotten: true }, async ({ app, board }) => {
  await board.connect();
  await board.unplug();
  await board.plug();
  await app.sees(/unplugged, or the browser has forgotten it; .*choose its port again: a CH340 board has no USB serial number/);
  await board.set({ policy: true });
  await board.streaming();
  assert.equal((await board.history()).prompts, 1);
});

portTest('a port that a policy grants needs no gesture: plugged in late, replugged or reloaded', { usb: CH340, forgotten: true, policy: true, unplugged: true }, async ({ page, context, app, board }) => {
  await app.sees('No sensor is connected');
  await board.plug();
  await board.streaming();
  await board.unplug();
  await app.sees('The sensor is unplugged');
  await board.plug();
  await board.streaming();
  assert.equal((await board.history()).prompts, 0);
  await context.addInitScript('setTimeout(() => standIn.plug())');
  await page.reload();
  await board.streaming();
  assert.equal((await board.history()).prompts, 0);
});

browserTest('of two granted ports the one with samples is found, and once one is chosen the other is left alone', { board: { policy: true, stranger: true } }, async ({ page, site, app, board }) => {
  await page.clock.install();
  await page.goto(`${site.url}#/people`);
  await until(page, 'standIn.history().strangerOpenings');
  // Only until the sensor is tried: skipping on would time its opening out.
  await skipUntil(page, 'standIn.history().triedAtMs.length');
  await board.streaming();
  await app.button('Disconnect').click();
  await board.connect();
  await board.unplug();
  await app.sees('The sensor is unplugged');
  await page.clock.runFor(20_000);
  assert.equal((await board.history()).strangerOpenings, 1);
});

browserTest('a first opening that fails is tried again less and less often, and at once after a replug', { board: { policy: true, busy: true } }, async ({ page, site, app, board }) => {
  await page.clock.install();
  await page.goto(`${site.url}#/people`);
  await app.sees('The port is busy');
  await skipUntil(page, 'standIn.history().triedAtMs.length >= 8');
  const { triedAtMs } = await board.history();
  const waits = triedAtMs.slice(1).map((at, index) => Math.floor((at - triedAtMs[index] + 50) / 1000));
  assert.ok(waits[2] >= 2 && waits[3] >= 4 && waits.slice(4).every((wait) => wait >= 8 && wait < 16), `waits of ${waits} s`);
  await page.clock.pauseAt((await page.evaluate('Date.now()')) + 60_000);
  await board.set({ busy: false });
  await board.plug();
  await until(page, 'standIn.history().open');
});

portTest('a port that stops on a system error is opened again, even if closing it fails', {}, async ({ page, app, board }) => {
  await board.connect();
  await board.set({ stuck: 'close' });
  await board.fail('UnknownError');
  await app.sees('The port has stopped working');
  await until(page, 'standIn.history().triedAtMs.length > 1');
  await board.set({ stuck: false });
  await board.streaming();
  assert.deepEqual((await board.history()).bauds, [115200, 115200]);
});

browserTest('an opening that never returns is given up and tried again', { board: { policy: true, stuck: 'open' } }, async ({ page, site, board }) => {
  await page.clock.install();
  await page.goto(`${site.url}#/people`);
  await until(page, 'standIn.history().triedAtMs.length');
  await board.set({ stuck: false });
  await skipUntil(page, 'standIn.history().open');
  await board.streaming();
});

browserTest('a pulse that is stuck in the port is reported, and never opens the lock later', { realData: true, board: { stuck: 'write' } }, async ({ page, site, app, board, data }) => {
  const owner = lbds(data, 'user3');
  await page.goto(site.url);
  await app.enrolFiles('Owner', owner.slice(0, 3));
  await app.go('Unlock');
  await board.connect();
  await app.tryLive(board, readNpy(owner[3]));
  await app.sees(/the sensor could not be written to/i);
  await until(page, 'standIn.history().bauds.length === 2');
  await board.set({ stuck: false });
  await board.streaming();
  assert.equal(await board.written(), '');
});

browserTest('without Web Serial, an insecure page is told apart from a browser that lacks it', { board: false }, async ({ page, context, site, app }) => {
  await page.goto(`${site.url}#/sensor`);
  await app.sees(/This browser has no Web Serial; .*Firefox 151 .*Android/);
  await context.addInitScript('Object.defineProperty(globalThis, "isSecureContext", { value: false })');
  await page.reload();
  await app.sees(/This page is not secure.*HTTPS or on localhost/);
});

browserTest('the guide gives each board the pins of the manual, in its table and in its diagram', { allowErrors: [/favicon/] }, async ({ page, context, site }) => {
  await page.goto(`${site.url}#/sensor`);
  const diagram = await context.newPage();
  for (const family of Object.keys(FAMILIES)) {
    await page.getByLabel('Your board').selectOption(family);
    await page.getByRole('columnheader', { name: family }).waitFor();
    const pins = manualPins(family);
    const cells = await page.locator('.sensor-guide table').first().locator('td + td').allInnerTexts();
    assert.deepEqual(cells.slice(2).map((cell) => cell.match(/\w+/)[0]), pins);
    await diagram.goto(await page.locator('.sensor-guide img').evaluate((image) => image.src));
    assert.deepEqual(await diagram.locator('.pin').filter({ visible: true }).allTextContents(), pins);
  }
  await expectAccessible(page);
});

const ANDROID = { userAgent: 'Mozilla/5.0 (Linux; Android 10; K) AppleWebKit/537.36 Chrome/148.0.0.0 Mobile Safari/537.36' };

browserTest('on a phone, an empty chooser is put down to Android before the cable', { board: { dismiss: true }, context: ANDROID }, async ({ page, site, app }) => {
  await page.goto(`${site.url}#/people`);
  await app.button('Connect sensor').click();
  await app.sees('needs Android 17 or later');
});
