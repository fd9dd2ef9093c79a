// `npm run package [-- [--out FOLDER] TARGET…]`: builds the desktop packages for this system.
// The target `dir` is the unpacked app, and the only one that needs no tool from the network.
import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { packageConfig } from './packaging/config.js';
import { ensureBuilt, giveUp, root } from './project.js';

/** The official Electron, which electron-builder downloads, unless another is named as it is for the tests. */
function chooseRuntime() {
  const electronDist = process.env.ELECTRON_OVERRIDE_DIST_PATH;
  if (!electronDist) {
    const { devDependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
    return { electronVersion: devDependencies.electron };
  }
  const versionFile = join(electronDist, 'version');
  if (!existsSync(versionFile))
    giveUp(`ELECTRON_OVERRIDE_DIST_PATH is no Electron: ${versionFile} is missing.`);
  const electronVersion = readFileSync(versionFile, 'utf8').trim().replace(/^v/, '');
  console.error(
    `Using Electron ${electronVersion} from ELECTRON_OVERRIDE_DIST_PATH. Unset it for a release.`,
  );
  return { electronVersion, electronDist };
}

try {
  const { values, positionals } = parseArgs({ options: { out: { type: 'string' } }, allowPositionals: true });
  ensureBuilt();
  const { build, Platform } = await import('electron-builder');
  // npm runs scripts in the project's folder, but the user's paths start where the user is.
  const output = values.out ? resolve(process.env.INIT_CWD ?? '', values.out) : join(root, 'dist/packages');
  await build({
    projectDir: root,
    targets: Platform.current().createTarget(positionals.length > 0 ? positionals : undefined),
    config: packageConfig({ ...chooseRuntime(), output }),
    publish: 'never',
  });
  console.error(`The packages are in ${output}.`);
} catch (error) {
  giveUp(`Packaging failed: ${error instanceof Error ? error.message : error}`);
}
