// A kiosk through a simulated week on a fast clock: touches by simulated members and strangers, with faults mixed in.

import assert from 'node:assert/strict';
import { until } from './app.mjs';
import { simulate } from './native.mjs';
import { skipTime } from './storage.mjs';

export const SOAK_OPTIONS = { allowErrors: [/on purpose/], context: { viewport: { width: 800, height: 480 } } };
const WEEK_S = 7 * 86_400;
const MEMBERS = [1, 2, 3, 4, 5];
const STRANGERS = 0.2;

/** Runs in the page: counts pulses across reloads, keeps the database's connections, and plays a visitor. */
function installVisitor() {
  const pause = (ms) => new Promise((go) => setTimeout(go, ms));
  const title = () => document.querySelector('.kiosk h2')?.textContent ?? 'Out of service';
  const press = (label) => [...document.querySelectorAll('.kiosk button')].find((button) => button.textContent === label)?.click();
  async function waitFor(what, holds) {
    for (const startMs = performance.now(); !holds(); await pause(4)) {
      if (performance.now() - startMs > 60_000) throw new Error(`no ${what}: the kiosk shows "${document.body.innerText}"`);
    }
  }
  globalThis.pulses = () => Number(sessionStorage.pulses ?? 0) + globalThis.standIn.written().length;
  addEventListener('pagehide', () => (sessionStorage.pulses = globalThis.pulses()));
  const { open } = IDBFactory.prototype;
  IDBFactory.prototype.open = function (...values) {
    const request = open.apply(this, values);
    request.addEventListener('success', () => (globalThis.connection = request.result));
    return request;
  };
  const FAST = { speed: 80 };
  const LIFT = Array(400).fill(null);

  globalThis.beginVisit = async (samples) => {
    await waitFor('service', () => title() !== 'Out of service');
    await globalThis.standIn.play(LIFT, { ...FAST, end: 'hold' });
    await globalThis.standIn.play(samples.slice(0, 280), { ...FAST, end: 'pause' });
  };
  globalThis.endVisit = async (samples, pin) => {
    await globalThis.standIn.play([...samples.slice(280), ...LIFT], FAST);
    await waitFor('verdict', () => title() !== 'Listening');
    const asked = title() === 'PIN needed';
    if (asked) {
      [...pin].forEach(press);
      await pause(0);
      press('Open');
      await waitFor('answer', () => title() !== 'PIN needed' || document.querySelector('.outcome').textContent);
    }
    const named = title() === 'Accepted' ? document.querySelector('.verdict p').textContent : '';
    if (title() === 'PIN needed') press('Cancel');
    return { asked, named };
  };
}

/** Fills the log to both of its bounds with tests of simulated hearts, which are quicker than touches. */
async function fillLog(page, app) {
  await app.enrolSimulated('Filler', 1);
  await app.go('Unlock');
  await app.button('Simulated').click();
  await page.evaluate(async () => {
    const { put } = IDBObjectStore.prototype;
    for (const [label, count] of [['The same person', 2100], ['A stranger', 1050]]) {
      for (let attempt = 0; attempt < count; attempt++) {
        let isStored = false;
        IDBObjectStore.prototype.put = function (...values) {
          this.transaction.addEventListener('complete', () => (isStored = true));
          return put.apply(this, values);
        };
        [...document.querySelectorAll('button')].find((button) => button.textContent === label).click();
        for (let waited = 0; !isStored && waited < 200; waited++) await new Promise((again) => setTimeout(again, 5));
      }
    }
    IDBObjectStore.prototype.put = put;
  });
  await app.go('Settings');
  assert.equal((await app.download('Export the log')).buffer.toString().trim().split('\n').length, 1 + 3000);
}

/**
 * Fails if the kiosk needs help, pulses the lock without cause, or leaves an opening out of its log.
 * Nothing is reloaded in the second half, in which `measure` is called after each tenth of the touches.
 * @param {import('./test.mjs').Fixtures} fixtures
 * @param {{ touches: number, faultEvery: number, withFullLog?: boolean, measure?: (touch: number) => Promise<void> }} plan
 */
export async function soak({ page, site, app, board }, { touches, faultEvery, withFullLog, measure }) {
  let seed = 20_211;
  const random = () => (seed = (seed * 16_807) % 2_147_483_647) / 2_147_483_647;
  const pinOf = (person) => String(person * 1111);
  await page.addInitScript(installVisitor);
  await page.goto(site.url);
  if (withFullLog) await fillLog(page, app);
  for (const person of MEMBERS) {
    const takes = simulate([0, 1, 2].map((take) => ({ person, day: 0, take, change: 1 })));
    const file = (samples, take) => ({ name: `${take}.txt`, mimeType: 'text/plain', buffer: Buffer.from(`# Sampling rate (Hz): 277\n${samples.join('\n')}`) });
    await app.enrolFiles(`Simulated ${person}`, takes.map(file), pinOf(person));
  }
  await app.startKiosk(board);

  const FAULTS = {
    async unplug() {
      await board.unplug();
      await app.sees('No sensor');
      await board.plug();
      await board.streaming();
    },
    crash: () => Promise.all([page.waitForEvent('worker'), page.workers().findLast((worker) => !worker.url().endsWith('toolbox')).evaluate('void setTimeout(() => { throw new Error("crashed on purpose"); })')]),
    closed: () => page.evaluate('connection.close(), void connection.dispatchEvent(new Event("close"))'),
    clock: () => skipTime(page, Math.round((random() - 0.5) * 4 * 3600)),
    async reload() {
      await page.reload();
      await board.streaming();
    },
  };
  const faults = Object.fromEntries(Object.keys(FAULTS).map((name) => [name, 0]));
  const [members, strangers] = [0, 1].map(() => ({ touches: 0, opened: 0, withPin: 0 }));
  let pulses = 0;
  for (let touch = 0; touch < touches; touch++) {
    const isMember = random() > STRANGERS;
    const person = isMember ? MEMBERS[Math.floor(random() * MEMBERS.length)] : 100 + touch;
    // Now and then a member has a day that is far from their usual.
    const day = random() < 0.15 ? { day: 100 + touch, change: 8 } : { day: 1 + Math.floor((7 * touch) / touches), change: 1 };
    const [samples] = simulate([{ person, take: 10 + touch, ...day }]);
    await skipTime(page, Math.round(WEEK_S / touches));

    const kinds = Object.keys(FAULTS).filter((name) => name !== 'reload' || touch < touches / 2);
    const fault = touch % faultEvery === 0 ? kinds[(touch / faultEvery) % kinds.length] : null;
    await page.evaluate((samples) => globalThis.beginVisit(samples), samples);
    if (fault) {
      await FAULTS[fault]();
      faults[fault]++;
      assert.equal(await page.evaluate('pulses()'), pulses, `${fault} opened the lock at touch ${touch}`);
    }
    // After an unplug or a reload the visitor tries again.
    if (fault === 'unplug' || fault === 'reload') await page.evaluate((samples) => globalThis.beginVisit(samples), samples);
    const { asked, named } = await page.evaluate(([samples, pin]) => globalThis.endVisit(samples, pin), [samples, isMember ? pinOf(person) : '0000']);
    pulses += Number(named !== '');
    assert.equal(await page.evaluate('pulses()'), pulses, `touch ${touch}, with the verdict "${named}"`);
    assert.ok(!named || !isMember || named === `This is Simulated ${person}.`, `touch ${touch} by ${person}: ${named}`);
    assert.ok(!named || isMember || !fault, `a stranger got in after ${fault}, at touch ${touch}`);

    const tally = isMember ? members : strangers;
    tally.touches++;
    tally.opened += Number(named !== '');
    tally.withPin += Number(named !== '' && asked);
    if (touch + 1 >= touches / 2 && (touch + 1) % (touches / 10) === 0) await measure?.(touch + 1);
  }

  await until(page, 'document.querySelector(".kiosk h2").textContent === "Touch to open"');
  await app.button('Administrator').click();
  await app.givePassphrase('correct horse');
  await app.go('Settings');
  const log = (await app.download('Export the log')).buffer.toString();
  assert.equal(log.match(/"live","accepted"/g)?.length, pulses);
  assert.match(log, /"fault".*crashed on purpose/);
  return { members, strangers, faults, pulses };
}
