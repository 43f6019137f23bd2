// The native programs that `cargo test` has built.

import { execFileSync } from 'node:child_process';
import { readdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { lbds } from './data.mjs';
import { scratchFolder, writeFiles } from './scratch.mjs';
import { PROJECT } from './server.mjs';

/** @param {string} program @param {string[]} options @param {string} [input] */
export function runNative(program, options, input) {
  const file = path.resolve(PROJECT, process.env.CARGO_TARGET_DIR ?? 'target', 'debug', program);
  return execFileSync(file, options, { input, encoding: 'utf8', stdio: 'pipe', maxBuffer: 1 << 28 });
}

/**
 * The LBDS records, anybody's, that are near these enrolment files and no more: the most surely so first.
 * @param {import('node:test').TestContext} t
 * @param {string} data
 * @param {string[]} enrolled
 */
export function nearRecords(t, data, enrolled) {
  const people = readdirSync(path.join(data, 'lbds')).filter((name) => name.startsWith('user'));
  const probes = people.flatMap((person) => lbds(data, person)).map((file) => `${file},,probe,277`);
  const rows = ['path,subject,role,rate', ...enrolled.map((file) => `${file},owner,enrol,277`), ...probes];
  const protocol = path.join(scratchFolder(t), 'protocol.csv');
  writeFileSync(protocol, rows.join('\n'));
  const scores = runNative('beatprint', ['score', protocol]).trim().split('\n').slice(1);
  const offCentre = (/** @type {string} */ line) => Math.abs(Number(line.split(',')[2]) - 1.8);
  return scores.sort((a, b) => offCentre(a) - offCentre(b)).map((line) => line.split(',')[0]);
}

/**
 * Simulated touches of 14 s at 277 Hz. `change` is how far a heart changes from day to day; 1 is usual.
 * @param {{ person: number, day: number, take: number, change: number }[]} takes
 * @returns {number[][]}
 */
export function simulate(takes) {
  const input = takes.map(({ person, day, take, change }) => `${person} ${day} ${take} ${change}\n`).join('');
  return runNative('examples/simulate', [], input).trim().split('\n').map((line) => JSON.parse(line));
}

/**
 * Writes a data set of simulated people: a folder a person, with a text file for each visit. Gives its path.
 * @param {string} parent
 * @param {string[]} people
 * @param {string[]} visits The files' names. Each is another day.
 */
export function simulatedDataSet(parent, people, visits) {
  const files = people.flatMap((name, index) => visits.map((visit, day) => ({ name, visit, day, person: index + 1 })));
  const signals = simulate(files.map(({ person, day }, take) => ({ person, day, take, change: 1 })));
  const texts = files.map(({ name, visit }, index) => [`${name}/${visit}.txt`, `fs=277\n${signals[index].join('\n')}\n`]);
  const folder = path.join(parent, 'simulated');
  writeFiles(folder, Object.fromEntries(texts));
  return folder;
}
