// How scripts/tools.sh gets a tool: the listed download if it is sound, and otherwise the compiler.

import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { scratchFolder, writeFiles } from './support/scratch.mjs';
import { PROJECT } from './support/server.mjs';

const MACHINE = execFileSync('uname', ['-sm'], { encoding: 'utf8' }).trim();

/** Asks twice for version 1.2 of a made-up tool, with an archive on this disk and a stand-in for cargo. */
function need(t, { version = '1.2', machine = MACHINE, checksum, archive = 'tool.tar.gz' }) {
  const folder = scratchFolder(t);
  writeFiles(folder, { 'release/some-tool': `#!/bin/sh\necho some-tool ${version}\n`, 'bin/cargo': '#!/bin/sh\necho "cargo $*"\n' });
  execFileSync('tar', ['-czf', 'tool.tar.gz', 'release'], { cwd: folder });
  checksum ??= createHash('sha256').update(readFileSync(path.join(folder, 'tool.tar.gz'))).digest('hex');
  writeFiles(folder, { list: `some-tool 1.2 ${machine} ${checksum} file://${folder}/${archive}\n` });
  const env = { ...process.env, BEATPRINT_CACHE: `${folder}/cache`, BEATPRINT_PREBUILT: `${folder}/list`, PATH: `${folder}/bin:${process.env.PATH}` };
  const ask = 'need_tool some-tool some-tool 1.2 0 some-crate@1.2';
  const { status, stdout, stderr } = spawnSync('bash', ['-c', `source scripts/tools.sh; ${ask}; ${ask}`], { cwd: PROJECT, env, encoding: 'utf8' });
  assert.equal(status, 0, stderr);
  return { said: stderr, compiled: /^cargo install .* some-crate@1\.2$/m.test(stdout), unpacked: existsSync(`${folder}/cache/bin/some-tool`) };
}

test('a sound download is used, once', (t) => {
  assert.deepEqual(need(t, {}), { said: '==> downloading some-tool 1.2\n', compiled: false, unpacked: true });
});

test('a download with the wrong checksum is never unpacked', (t) => {
  const { said, ...outcome } = need(t, { checksum: '0'.repeat(64) });
  assert.match(said, /wrong checksum/);
  assert.deepEqual(outcome, { compiled: true, unpacked: false });
});

test('the tool is compiled if the download is missing, does not answer to its version, or is for another machine', (t) => {
  for (const fault of [{ archive: 'missing.tar.gz' }, { version: '1.1' }, { machine: 'Plan9 mips' }]) {
    assert.ok(need(t, fault).compiled, JSON.stringify(fault));
  }
});

test('the listed downloads are of the versions that the project uses', () => {
  const wanted = execFileSync('bash', ['-c', 'source scripts/tools.sh; echo "trunk $TRUNK_VERSION"; echo "wasm-bindgen $BINDGEN_VERSION"'], { cwd: PROJECT, encoding: 'utf8' });
  const listed = readFileSync(path.join(PROJECT, 'scripts/prebuilt.txt'), 'utf8').match(/^[\w-]+ [\d.]+/gm);
  assert.deepEqual([...new Set(listed)], wanted.trim().split('\n'));
});
