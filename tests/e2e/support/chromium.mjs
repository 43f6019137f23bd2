// Finds and starts the system's Chromium.

import { existsSync } from 'node:fs';
import path from 'node:path';
import { chromium } from 'playwright-core';
import { TEST_LAG_MS } from './lag.mjs';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];
const MAC_CHROME = '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome';

/**
 * The path of a program on PATH, if it is there.
 * @param {string} name
 */
export function onPath(name) {
  const folders = (process.env.PATH ?? '').split(path.delimiter);
  return folders.map((folder) => path.join(folder, name)).find(existsSync);
}

/**
 * The browser that CHROMIUM names, or else the first on PATH.
 * @param {string[]} names
 */
function settings(names) {
  const executablePath = process.env.CHROMIUM ?? names.map(onPath).find(Boolean) ?? [MAC_CHROME].find(existsSync);
  if (!executablePath) throw new Error('Chromium is not on PATH; install it, or set CHROMIUM to its path');
  return { executablePath, slowMo: TEST_LAG_MS, args: ['--disable-gpu', '--disable-quic'] };
}

export const launch = () => chromium.launch(settings(NAMES));

/** The same engine without a browser's own windows, if that is installed. Tests then take about 30% less time. */
export const launchShell = () => chromium.launch(settings(['chromium-headless-shell', ...NAMES]));

/** @param {string} profile A folder that holds a browser profile. */
export const launchProfile = (profile) => chromium.launchPersistentContext(profile, settings(NAMES));
