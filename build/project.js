// What `npm start`, `npm test` and `npm run bench` share. It runs before anything is installed, so it
// uses only Node itself. Progress goes to standard error, which leaves standard output to the program.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = join(dirname(fileURLToPath(import.meta.url)), '..');
export const cli = join(root, 'dist/node/vfdbench.cjs');
/** Set for the installation that is started here, so that its own `prepare` script does not start another. */
export const IS_INSTALLING = 'VFD_IS_INSTALLING';

const BUILD_INPUTS = [
  'shared',
  'electron',
  'renderer',
  'examples',
  'build',
  'firmware-bridge/bridge.hex',
  'package.json',
  'package-lock.json',
];

/**
 * @param {string} message
 * @returns {never}
 */
export function giveUp(message) {
  console.error(message);
  process.exit(2);
}

/**
 * Runs a Node script on this terminal, and gives its exit status.
 * @param {string[]} args
 * @param {import('node:child_process').SpawnSyncOptions} [options]
 */
export function runNode(args, options) {
  return spawnSync(process.execPath, args, { cwd: root, stdio: 'inherit', ...options }).status ?? 2;
}

/** @param {string} path */
function readStamp(path) {
  return existsSync(path) ? readFileSync(path, 'utf8') : undefined;
}

/**
 * @param {string} path
 * @returns {string}
 */
function fingerprint(path) {
  const stats = statSync(path);
  if (!stats.isDirectory()) return `${path} ${stats.size} ${stats.mtimeMs}\n`;
  return readdirSync(path)
    .map((name) => fingerprint(join(path, name)))
    .join('');
}

export function ensureInstalled() {
  const [major, minor] = process.versions.node.split('.').map(Number);
  if (major < 20 || (major === 20 && minor < 19))
    giveUp(`VFD Workbench needs Node 20.19 or later; this is ${process.version}.`);
  // npm writes this file last, so it also shows that an installation was finished.
  const record = readStamp(join(root, 'node_modules/.package-lock.json'));
  const installed = record ? JSON.parse(record).packages : {};
  const wanted = Object.entries(JSON.parse(readFileSync(join(root, 'package-lock.json'), 'utf8')).packages);
  if (
    wanted.every(([path, { version, optional }]) => !path || optional || installed[path]?.version === version)
  )
    return;

  console.error('Installing dependencies…');
  // An npm that is packing or installing this package hands its own settings down.
  const inherited = '--no-dry-run --no-global';
  // On Windows npm is a batch file, which only a shell can start.
  const { status } = spawnSync(`npm ci --include=dev ${inherited} --no-audit --no-fund --loglevel=error`, {
    cwd: root,
    env: { ...process.env, [IS_INSTALLING]: '1' },
    shell: true,
    stdio: ['ignore', 2, 2],
  });
  if (status !== 0) giveUp('"npm ci" failed. Check the network, and try again.');
}

export function ensureBuilt() {
  ensureInstalled();
  const stamp = join(root, 'dist/sources.sha256');
  const sources = createHash('sha256')
    .update(BUILD_INPUTS.map((path) => fingerprint(join(root, path))).join(''))
    .digest('hex');
  if (readStamp(stamp) === sources && existsSync(cli)) return;
  console.error('Building…');
  if (runNode(['build/bundle.js'], { stdio: ['ignore', 2, 2] }) !== 0) giveUp('The build failed.');
  writeFileSync(stamp, sources);
}
