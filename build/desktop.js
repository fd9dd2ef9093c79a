import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { root } from './project.js';

const DOWNLOAD_MS = 5 * 60_000;
/** A failure after this long is a crash of the app, not a failure to start it. */
const STARTING_MS = 15_000;

/** @param {string} output */
function keyLineOf(output) {
  const lines = output.trim().split('\n');
  return (lines.find((line) => /error|fatal/i.test(line) && !/^\s*(throw|at) /.test(line)) ?? lines[0])
    .trim()
    .slice(0, 240);
}

/**
 * Electron fetches its binary at first use, in its own installer.
 * @returns {{ path: string } | { reason: string }}
 */
function findElectron() {
  const { stdout, stderr, error } = spawnSync(process.execPath, ['-p', "require('electron')"], {
    cwd: root,
    encoding: 'utf8',
    timeout: DOWNLOAD_MS,
  });
  const path = stdout.trim().split('\n').at(-1) ?? '';
  if (existsSync(path)) return { path };
  const [major, minor] = process.versions.node.split('.').map(Number);
  const isOldNode = major < 22 || (major === 22 && minor < 12);
  const detail = error ? 'it took too long' : keyLineOf(stderr) || `${path} is missing`;
  const node = isOldNode
    ? ` Its installer asks for Node 22.12 or later, and this is ${process.version}.`
    : '';
  return { reason: `Electron's binary could not be downloaded (${detail}).${node}` };
}

/**
 * Runs the app until its window closes. Gives the reason if it could not start.
 * @returns {Promise<string | undefined>}
 */
export async function runDesktop() {
  const { DISPLAY, WAYLAND_DISPLAY } = process.env;
  if (process.platform === 'linux' && !DISPLAY && !WAYLAND_DISPLAY) return 'There is no display.';
  console.error('Starting the app. The first start downloads Electron…');
  const electron = findElectron();
  if ('reason' in electron) return electron.reason;

  // Chromium refuses to start as root with its sandbox, which it cannot set up there.
  const flags = process.getuid?.() === 0 ? ['--no-sandbox'] : [];
  const env = { ...process.env };
  // Terminals inside Electron-based editors set this, and it would turn the app into plain Node.
  delete env.ELECTRON_RUN_AS_NODE;
  const startedMs = performance.now();
  const app = spawn(electron.path, [root, ...flags], { env, stdio: ['ignore', 'inherit', 'pipe'] });
  let errors = '';
  app.stderr.on('data', (text) => (errors = (errors + text).slice(-8000)));
  let wasStopped = false;
  for (const name of /** @type {const} */ (['SIGINT', 'SIGTERM']))
    process.once(name, () => (wasStopped = app.kill(name)));
  const [status] = await once(app, 'close').catch((error) => [(errors = error.message)]);
  if (status === 0 || wasStopped) return undefined;
  if (performance.now() - startedMs < STARTING_MS) return `Electron stopped at once (${keyLineOf(errors)}).`;
  console.error(`The app stopped unexpectedly.\n${errors}`);
  process.exit(2);
}
