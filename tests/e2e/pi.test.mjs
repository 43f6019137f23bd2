// The Raspberry Pi's script, from the site's zip, against a scratch folder that stands for the Pi's system.

import assert from 'node:assert/strict';
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { userInfo } from 'node:os';
import path from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { scratchFolder, writeFiles } from './support/scratch.mjs';
import { PROJECT, serve } from './support/server.mjs';

const linuxOnly = { skip: process.platform !== 'linux' && 'the script is for Linux', timeout: 60_000 };
const AUTOSTART = 'home/door/.config/labwc/autostart';
const UNIT = 'etc/systemd/system/beatprint.service';
const FRESH_PI = {
  'etc/passwd': 'root:x:0:0::/root:/bin/bash\ndoor:x:1000:1000::/home/door:/bin/bash\ndoorman:x:1001:1001::/home/doorman:/bin/bash\n',
  'etc/group': 'dialout:x:20:doorman\nvideo:x:44:door\ndoor:x:1000:\n',
  'usr/bin/python3': '#!/bin/sh\n',
  'usr/bin/chromium': '#!/bin/sh\n',
  'var/lib/other': '',
  [AUTOSTART]: "kanshi &\nswayidle -w timeout 600 'wlopm --off \\*' &\n",
};

/** Every path under a folder, with its mode and what it holds. usermod's own backups and lock are left out. */
function snapshot(folder) {
  const names = fs.readdirSync(folder, { recursive: true }).filter((name) => !/-$|\.pwd\.lock$/.test(name));
  return Object.fromEntries(names.sort().map((name) => {
    const [file, stat] = [path.join(folder, name), fs.lstatSync(path.join(folder, name))];
    return [name, [stat.mode, stat.isFile() ? fs.readFileSync(file, 'latin1') : stat.isSymbolicLink() && fs.readlinkSync(file)]];
  }));
}

/** A system, and beside it the site's zip, unpacked among other files. */
function pi(t, files = {}) {
  const scratch = scratchFolder(t);
  const [root, dist, unpacked, zip] = ['root', 'dist', 'downloads', 'site.zip'].map((name) => path.join(scratch, name));
  writeFiles(root, { ...FRESH_PI, ...files });
  fs.cpSync(path.join(PROJECT, 'public'), dist, { recursive: true });
  writeFiles(dist, { 'index.html': 'the page' });
  execFileSync('bash', ['-c', 'source scripts/tools.sh && zip_site "$@"', '-', dist, zip], { cwd: PROJECT });
  writeFiles(unpacked, { 'private.txt': 'not for serving' });
  execFileSync('unzip', ['-q', zip, '-d', unpacked]);
  const runFrom = (folder, ...options) => spawnSync('bash', [path.join(folder, 'kiosk/setup-pi.sh'), '--root', root, ...options], { encoding: 'utf8' });
  const succeeded = ({ status, stdout, stderr }) => (assert.deepEqual([status, stderr], [0, '']), stdout);
  return {
    root,
    unpacked,
    read: (name) => fs.readFileSync(path.join(root, name), 'utf8'),
    attempt: (...options) => runFrom(unpacked, ...options),
    run: (...options) => succeeded(runFrom(unpacked, ...options)),
    runInstalled: (...options) => succeeded(runFrom(path.join(root, 'opt/beatprint'), ...options)),
  };
}

test('one run sets up the server, the port, the browser and the screen', linuxOnly, (t) => {
  const { root, read, run } = pi(t);
  const said = run('--user', 'door', '--port', '9000');
  assert.match(said, /does not log door in by itself[^]*no battery/);
  assert.equal(read('opt/beatprint/index.html'), 'the page');
  assert.ok(!fs.existsSync(path.join(root, 'opt/beatprint/private.txt')));
  assert.match(read(UNIT), /http\.server 9000 --bind 127\.0\.0\.1 --directory \/opt\/beatprint\n[^]*Restart=always/);
  assert.equal(fs.readlinkSync(path.join(root, 'etc/systemd/system/multi-user.target.wants/beatprint.service')), `/${UNIT}`);
  assert.match(read('etc/group'), /^dialout:x:20:doorman,door$/m);
  const [{ urls, devices }] = JSON.parse(read('etc/chromium/policies/managed/beatprint.json')).SerialAllowUsbDevicesForUrls;
  assert.equal(JSON.parse(read('etc/chromium/policies/managed/beatprint.json')).PasswordManagerEnabled, false);
  assert.deepEqual(urls, ['http://localhost:9000']);
  const vendors = devices.map(({ vendor_id }) => vendor_id.toString(16).padStart(4, '0'));
  assert.deepEqual(vendors, ['2341', '2a03', '1a86', '0403', '10c4', '303a', '2e8a']);
  assert.deepEqual(read('etc/udev/rules.d/70-beatprint.rules').match(/\w+(?=", ENV\{ID_MM_DEVICE_IGNORE\}="1")/g), vendors);
  assert.match(read('etc/xdg/autostart/beatprint.desktop'), /^Exec=\/bin\/bash \/opt\/beatprint\/kiosk\/browser\.sh door 9000$/m);
  assert.match(read(AUTOSTART), /^kanshi &\n#.* swayidle/);
});

test('a dry run names every change and makes none, and a second run changes nothing', linuxOnly, (t) => {
  const { root, run, runInstalled } = pi(t);
  for (const options of [['--user', 'door', '--port', '9000'], ['--undo']]) {
    const before = snapshot(root);
    const promised = run('--dry-run', ...options).match(/(?<=^would ).*/gm);
    assert.deepEqual(snapshot(root), before);
    assert.deepEqual(run(...options).split('\n').slice(0, promised.length), promised);
    if (options[0] === '--undo') break;
    const after = snapshot(root);
    run();
    runInstalled();
    assert.deepEqual(snapshot(root), after);
  }
});

const BY_HAND = {
  'etc/group': 'dialout:x:20:door\n',
  'opt/beatprint/index.html': 'an older page',
  [UNIT]: '[Service]\n',
  [AUTOSTART]: '# swayidle is off\nchromium --kiosk --noerrdialogs http://localhost:8080/ &\n',
};
for (const [kind, files] of Object.entries({ 'a fresh Pi': {}, 'a Pi that was set up by hand': BY_HAND })) {
  test(`the undo leaves ${kind} as it was`, linuxOnly, (t) => {
    const { root, read, run, runInstalled } = pi(t, files);
    const before = snapshot(root);
    run('--user', 'door');
    run();
    assert.doesNotMatch(read(AUTOSTART), /^(swayidle|chromium)/m);
    runInstalled('--undo');
    assert.deepEqual(snapshot(root), before);
  });
}

test('a reset says what is lost, asks first, closes the browser, and sets its profile aside whole', linuxOnly, async (t) => {
  const { root, run, attempt } = pi(t, { 'home/door/.config/chromium/Default/people': 'enrolled', 'open/chromium': '#!/bin/sh\nread -r _\n' });
  const [config, open] = [path.join(root, 'home/door/.config'), spawn(path.join(root, 'open/chromium'))];
  t.after(() => open.kill());
  fs.symlinkSync(`pi-${open.pid}`, path.join(config, 'chromium/SingletonLock'));
  run('--user', 'door');
  const [before, profile] = [snapshot(root), snapshot(path.join(config, 'chromium'))];
  assert.match(run('--reset', '--dry-run'), /loses everybody who is enrolled[^]*would close the browser/);
  assert.match(attempt('--reset').stderr, /nothing was changed/);
  assert.deepEqual(snapshot(root), before);

  const [aside] = run('--reset', '--yes').match(/chromium\.before-reset-[\d-]+/);
  assert.equal((await once(open, 'exit'))[1], 'SIGTERM');
  assert.deepEqual(fs.readdirSync(config), [aside, 'labwc']);
  assert.deepEqual(snapshot(path.join(config, aside)), profile);
  assert.match(attempt('--reset', '--yes').stderr, /nothing to reset/);
});

test('a mistake is named before anything is changed', linuxOnly, (t) => {
  const { root, unpacked, attempt } = pi(t);
  const before = snapshot(root);
  const refuses = (reason, ...options) => {
    const { status, stderr } = attempt(...options);
    assert.equal(status, 1);
    assert.match(stderr, reason);
    assert.deepEqual(snapshot(root), before);
  };
  refuses(/no account "nobody-here"/, '--user', 'nobody-here');
  refuses(/does not run as root/, '--user', 'root');
  refuses(/from 1024 to 65535/, '--user', 'door', '--port', '80');
  refuses(/--port needs a value/, '--port');
  refuses(/no option --dryrun/, '--dryrun');
  refuses(/nothing to undo/, '--undo');
  writeFiles(unpacked, { 'index.html': 'cut sh' });
  refuses(/not whole/, '--user', 'door');
});

test('the browser waits for the server and for one that is already open, and is restarted when it exits', linuxOnly, async (t) => {
  const home = scratchFolder(t);
  const [starts, turns, lock] = ['starts', 'turns', '.config/chromium/SingletonLock'].map((name) => path.join(home, name));
  const lines = (file) => fs.readFileSync(file, 'utf8').split('\n').slice(0, -1);
  writeFiles(home, {
    starts: '',
    turns: '',
    '.config/chromium/Preferences': '',
    'bin/chromium': `#!/bin/sh\necho "$@" >>${starts}\nexit 1\n`,
    'bin/sleep': `#!/bin/sh\necho >>${turns}\nexec /bin/sleep 0.02\n`,
    'open/chromium': '#!/bin/sh\nread -r _\n',
  });
  const someTurns = async () => {
    for (const wanted = lines(turns).length + 3; lines(turns).length < wanted; ) await sleep(20);
  };
  const site = await serve({ root: home });
  t.after(site.stop);
  await site.stop();
  const { port } = new URL(site.url);
  const env = { HOME: home, PATH: `${home}/bin:${process.env.PATH}` };
  const keeper = spawn('bash', [path.join(PROJECT, 'public/kiosk/browser.sh'), userInfo().username, port], { env });
  const open = spawn(path.join(home, 'open/chromium'));
  try {
    await someTurns();
    fs.symlinkSync(`pi-${open.pid}`, lock);
    await site.start();
    await someTurns();
    assert.deepEqual(lines(starts), []);
    open.kill();
    await once(open, 'exit');
    await someTurns();
    assert.ok(lines(starts).length >= 2);
    assert.match(lines(starts)[1], new RegExp(`^--kiosk .* http://localhost:${port}/$`));
  } finally {
    [open, keeper].forEach((child) => child.kill());
    await once(keeper, 'close');
  }
});
