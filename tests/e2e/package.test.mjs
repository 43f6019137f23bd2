// The JavaScript package's archive, installed outside the checkout. `scripts/package npm` builds it.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, readdirSync, statSync } from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import * as vite from 'vite';
import { csvRows } from './support/csv.mjs';
import { ARCHIVE, installClient } from './support/client.mjs';
import { SPEED, browserTest, lbds, readNpy, realData, serve } from './support/index.mjs';
import { runNative, simulate } from './support/native.mjs';
import { writeFiles } from './support/scratch.mjs';
import { PROJECT } from './support/server.mjs';

const EXAMPLE = readFileSync(path.join(PROJECT, 'examples/sensor.html'), 'utf8');

const client = installClient();
writeFiles(client, {
  'both.js': "export * from 'beatprint'; export * from 'beatprint/serial';",
  'plain.html': EXAMPLE,
  'index.html': EXAMPLE.replace('./node_modules/beatprint/index.js', 'beatprint').replace('./node_modules/beatprint/serial.js', 'beatprint/serial'),
});
const { BeatprintError, Gallery, Sensor, createTemplate, init, ...others } = await import(pathToFileURL(path.join(client, 'both.js')));

const [enrolment, probe, stranger] = simulate([[1, 0], [1, 1], [2, 0]].map(([person, take]) => ({ person, take, day: 0, change: 1 })));
const templateOf = (samples) => createTemplate(Float32Array.from(samples), 277);
const refusal = (kind) => (error) => error instanceof BeatprintError && error.kind === kind && error.message.endsWith(`; ${error.remedy}`);

test('it is small, exports nothing else, and says when it is not loaded', async () => {
  assert.ok(statSync(ARCHIVE).size <= 750_000 && EXAMPLE.split('\n').length < 60);
  assert.deepEqual(others, {});
  assert.throws(() => new Gallery(), refusal('Invalid'));
  await assert.rejects(init(new Uint8Array(9)), refusal('Unreadable'));
  for (const wasm of ['', null, 7]) await assert.rejects(init(wasm), refusal('Invalid'));
  await Promise.all([init(), init()]);
});

test('bad arguments throw, and leave it usable', () => {
  const [gallery, own] = [new Gallery(), templateOf(probe)];
  assert.throws(() => gallery.identify(own), /nobody is enrolled/);
  assert.throws(() => gallery.rank(own), /nobody is enrolled/);
  gallery.enrol('owner', [templateOf(enrolment)]);
  const mistakes = {
    Invalid: [
      ...[undefined, null, 7, '', '\ud800', {}].flatMap((name) => [() => gallery.enrol(name, [own]), () => gallery.verify(name, own), () => gallery.remove(name)]),
      ...[undefined, own, [], [[...own]], Array(2), [own, 'text']].map((templates) => () => gallery.enrol('owner', templates)),
      ...[0, 999, 1000.4, NaN, '1000', null].flatMap((level) => [() => gallery.identify(own, level), () => gallery.rank(own, level)]),
      ...[0, NaN, Infinity, '277', undefined].map((rate) => () => createTemplate(Float32Array.from(probe), rate)),
      () => createTemplate(probe, 277),
      () => gallery.rank(probe),
      () => gallery.verify('nobody', own),
    ],
    Unreadable: [() => gallery.identify(own.slice(1)), () => gallery.rank(own.slice(1)), () => gallery.enrol('owner', [own, new Uint8Array(550)])],
    TooShort: [() => templateOf(probe.slice(0, 99))],
    TooLarge: [() => createTemplate(new Float32Array(2e7), 277)],
    NoHeartbeat: [() => templateOf(Array(3000).fill(1))],
  };
  for (const [kind, calls] of Object.entries(mistakes)) calls.forEach((call) => assert.throws(call, refusal(kind), String(call)));
  const { score, ...rest } = gallery.verify('owner', own, 100);
  assert.deepEqual([score > 2, rest], [true, { person: 'owner', closest: 'owner', threshold: 2 }]);
  assert.equal(gallery.identify(templateOf(stranger)).person, null);
  assert.deepEqual([gallery.remove('owner'), gallery.remove('owner')], [true, false]);
});

test('rank lists everybody with the scores of verify, and matches whom identify does', () => {
  const gallery = new Gallery();
  gallery.enrol('other', [templateOf(stranger)]);
  const own = templateOf(probe);
  assert.equal(gallery.rank(own).answer, 'nobody');
  gallery.enrol('owner', [templateOf(enrolment)]);
  const { overall, ...ranking } = gallery.rank(own, 100);
  const people = ['owner', 'other'].map((name) => ({ name, score: gallery.verify(name, own).score }));
  assert.deepEqual(ranking, { answer: 'match', people });
  assert.equal(gallery.identify(own, 100).person, 'owner');
  assert.ok(Math.abs(overall - (people[0].score - Math.log10(2))) < 0.01, `${overall}`);
});

/** A protocol's people, enrolled, and the template of each of its files. */
function enrolProtocol(protocol) {
  const listed = csvRows(readFileSync(protocol, 'utf8'));
  const templates = new Map(listed.map(([file]) => [file, templateOf(readNpy(path.join(path.dirname(protocol), file)))]));
  const gallery = new Gallery();
  const enrolments = listed.filter(([, , role]) => role === 'enrol');
  for (const name of new Set(enrolments.map(([, subject]) => subject))) {
    gallery.enrol(name, enrolments.filter(([, subject]) => subject === name).map(([file]) => templates.get(file)));
  }
  return { gallery, templates };
}

test('its ranking of LBDS’s later days is the command line’s', (t) => {
  const data = realData(t);
  if (!data) return;
  const protocol = path.join(data, 'protocols/lbds-later-day.csv');
  const { gallery, templates } = enrolProtocol(protocol);
  const expected = csvRows(runNative('beatprint', ['identify', protocol]));
  assert.ok(expected.length > 40 && expected.some((row) => row.at(-1) === 'likely'));
  for (const [file, closest, score, answer] of expected) {
    const ranking = gallery.rank(templates.get(file));
    assert.deepEqual([ranking.people[0].name, ranking.answer], [closest, answer], file);
    assert.ok(Math.abs(ranking.people[0].score - score) < 0.005, file);
  }
});

test('its scores on LBDS are the command line’s, and it reads the released templates', (t) => {
  const data = realData(t);
  if (!data) return;
  const protocol = path.join(data, 'protocols/lbds-random.csv');
  const { gallery, templates } = enrolProtocol(protocol);
  const scores = csvRows(runNative('beatprint', ['score', protocol]));
  assert.ok(scores.length > 700);
  for (const [file, name, score] of scores) assert.ok(Math.abs(gallery.verify(name, templates.get(file)).score - score) < 0.005, file);
  for (const release of ['release-1', 'release-2']) {
    gallery.enrol('user3', [readFileSync(path.join(data, release, 'template.bin'))]);
    assert.equal(gallery.verify('user3', templateOf(readNpy(lbds(data, 'user3')[1]))).person, 'user3');
  }
});

function compileStrictly(file, options) {
  const strict = ['--strict', '--noEmit', '--skipDefaultLibCheck', '--module', 'nodenext', '--target', 'es2022'];
  execFileSync(`${PROJECT}/node_modules/.bin/tsc`, [...strict, ...options, file], { cwd: client, stdio: 'inherit' });
}

const typesOf = (name) => ['--types', name, '--typeRoots', `${PROJECT}/node_modules/@types`];

test('a strict TypeScript client compiles, and a wrong one does not', () => {
  writeFiles(client, {
    'client.ts': `
      import { BeatprintError, Gallery, createTemplate, init, type Decision, type Level, type Ranking } from 'beatprint';
      import { Sensor } from 'beatprint/serial';
      await init(new URL('beatprint.wasm', location.href));
      const [gallery, sensor, level] = [new Gallery(), await Sensor.open(await navigator.serial.requestPort()), 100 satisfies Level] as const;
      gallery.enrol('a', [createTemplate(new Float32Array(), 277), await sensor.capture({ onSamples: (samples) => samples.at(0) })]);
      const decision: Decision = await sensor.recognise(gallery, { level, signal: AbortSignal.abort() });
      await sensor.close().catch((error: unknown) => error instanceof BeatprintError && error.remedy.length);
      const ranking: Ranking = gallery.rank(new Uint8Array(), level);
      ranking.people.map(({ name, score }) => name.length + score + ranking.overall);
      // @ts-expect-error
      ranking.answer === 'maybe';
      // @ts-expect-error
      gallery.identify(new Uint8Array(), 50);
      // @ts-expect-error
      decision.person.length;`,
  });
  compileStrictly('client.ts', typesOf('w3c-web-serial'));
});

test('its types need no DOM library, with or without those of Node', () => {
  writeFiles(client, {
    'bare.ts': `
      import { init } from 'beatprint';
      import { Sensor } from 'beatprint/serial';
      await Promise.all([init(), init('beatprint.wasm'), init(new Uint8Array()), init(new ArrayBuffer(0))]);
      // @ts-expect-error
      await Promise.all([init(7), Sensor.open]);`,
    'node.ts': `
      import { readFileSync } from 'node:fs';
      import { init } from 'beatprint';
      import type { Sensor } from 'beatprint/serial';
      declare const sensor: Sensor;
      await Promise.all([init(readFileSync('beatprint.wasm')), init(new URL('beatprint.wasm', import.meta.url))]);
      await sensor.capture({ signal: AbortSignal.abort() });
      // @ts-expect-error
      await sensor.capture({ signal: 7 });`,
  });
  compileStrictly('bare.ts', ['--lib', 'es2022']);
  compileStrictly('node.ts', ['--lib', 'es2022', '--skipLibCheck', ...typesOf('node')]);
});

test('its README gives the range of refusals that the figures beside it have', () => {
  const read = (name) => readFileSync(path.join(client, 'node_modules/beatprint', name), 'utf8');
  const [, least, most, linked] = read('README.md').match(/refused in (\d+) to (\d+)%[^]*?\]\(([\w.]+)#one-attempt\)/);
  const table = read(linked).split('## One attempt')[1].match(/^\| Protocol \| Probes \| FRR \|.*\n(\|.*\n)+/m)[0];
  const laterDays = table.trim().split('\n').slice(2).filter((row) => !row.includes('random split'));
  const refusals = laterDays.map((row) => Number(row.split('|')[3]));
  assert.deepEqual([Number(least), Number(most)], [Math.min(...refusals), Math.max(...refusals)]);
});

async function useExample({ page, app, board }, address) {
  const touch = async (button, samples, words) => {
    await app.button(button).click();
    await app.sees('touch the electrodes');
    await board.play(samples, { speed: SPEED });
    await app.sees(words);
  };
  await page.goto(address);
  await app.button('Connect').click();
  await app.field('Name').fill('<b>Simulated</b>');
  await touch('Enrol', enrolment, 'Enrolled <b>Simulated</b>.');
  await touch('Recognise', stranger, 'Not recognised.');
  await touch('Recognise', probe, 'This is <b>Simulated</b>.');
  assert.equal(await board.written(), '');
}

browserTest('the example works with no bundler, stores nothing and asks only for its own files', { root: client }, async (fixtures) => {
  const requested = [];
  fixtures.page.on('request', (request) => requested.push(path.basename(request.url())));
  await useExample(fixtures, `${fixtures.site.url}plain.html`);
  assert.deepEqual(requested.filter((name) => !readdirSync(`${client}/node_modules/beatprint`).includes(name)), ['plain.html']);
  assert.deepEqual(await fixtures.page.evaluate(async () => [Object.keys(localStorage), await indexedDB.databases()]), [['stand-in-serial-grant'], []]);
});

browserTest('it works in a Vite project, built and while developing', async (fixtures) => {
  const settings = { root: client, configFile: false, logLevel: 'warn', server: { host: '127.0.0.1', port: 0 } };
  await vite.build(settings);
  const [built, developing] = [await serve({ root: path.join(client, 'dist') }), await (await vite.createServer(settings)).listen()];
  fixtures.t.after(() => Promise.all([built.stop(), developing.close()]));
  await useExample(fixtures, built.url);
  await useExample(fixtures, developing.resolvedUrls.local[0]);
});

browserTest('a sensor finds another baud rate, and outlives aborts and mistakes', { root: client, board: { sketch: 'plain', baud: 57_600, policy: true } }, async ({ page, site, board }) => {
  cpSync(`${client}/node_modules/beatprint`, `${client}/copy`, { recursive: true });
  writeFiles(client, { 'worker.js': "import { init, Gallery } from './copy/index.js'; await init(); postMessage(new Gallery().remove('a'));" });
  await page.goto(`${site.url}plain.html`);
  const kinds = await page.evaluate(async (samples) => {
    const [{ Gallery, init }, { Sensor }] = await Promise.all([import('./copy/index.js'), import('./copy/serial.js')]);
    await init();
    const [port] = await navigator.serial.getPorts();
    const [sensor, gallery, abort] = [await Sensor.open(port), new Gallery(), new AbortController()];
    const kind = (work) => work.then(() => 'none', (error) => error.kind ?? error.message);
    const refused = [sensor.recognise(gallery), sensor.capture({ seconds: -1 }), sensor.capture({ signal: abort.signal }), sensor.capture(), Sensor.open(port)].map(kind);
    abort.abort();
    await Promise.all(refused);
    globalThis.standIn.play(samples, { repeat: 9 });
    const thrown = await kind(sensor.capture({ onSamples: () => JSON.parse('mine') }));
    let heardS = 0;
    gallery.enrol('a', [await sensor.capture({ seconds: 5, onSamples: (more, rateHz) => (heardS += more.length / rateHz) })]);
    const unplugged = kind(sensor.recognise(gallery));
    globalThis.standIn.unplug();
    await unplugged;
    await sensor.close();
    const inWorker = await new Promise((told) => (new Worker('worker.js', { type: 'module' }).onmessage = ({ data }) => told(data)));
    return [...(await Promise.all([...refused, unplugged, kind(sensor.capture())])), /mine/.test(thrown), Math.round(heardS), inWorker];
  }, enrolment);
  assert.deepEqual(kinds, ['Invalid', 'Invalid', 'Cancelled', 'Invalid', 'Device', 'Device', 'Device', true, 5, false]);
  assert.equal((await board.history()).open, false);
});

test('Sensor.open refuses what is no port', () => assert.rejects(Sensor.open({}), refusal('Invalid')));
