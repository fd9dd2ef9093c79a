import { join } from 'node:path';
import { root } from '../project.js';

const EXECUTABLE = 'vfd-workbench';
const here = import.meta.dirname;

const OWN_FILES = [
  { ext: 'vfd', description: 'VFD Workbench script', mimeType: 'text/x-vfd-script' },
  { ext: 'vfdrec', description: 'VFD Workbench recording', mimeType: 'application/x-vfd-recording' },
];
/** Other programs own these, and the types are theirs. The app only offers to open them. */
const CAPTURES = [
  { ext: 'sr', description: 'sigrok session', mimeType: 'application/vnd.sigrok.session' },
  { ext: 'vcd', description: 'Value change dump', mimeType: 'application/vnd.gtkwave-vcd' },
];

/**
 * One whole list for each system: a list of exclusions alone would take in the whole project.
 * @param {NodeJS.Platform} platform
 */
const filesFor = (platform) => [
  'dist/node/*.cjs',
  'dist/renderer/**',
  '!dist/node/{vfdbench,library}.cjs',
  `!**/prebuilds/!(${platform}-*)/**`,
  '!**/node_modules/{@photostructure/sqlite,@serialport/bindings-cpp}/{src,scripts}/**',
  '!**/node_modules/node-addon-api/**',
  '!**/*.map',
];

/**
 * Cookie encryption stays off: the app has no cookies, and macOS would ask for the keychain at each start.
 * @param {string} electronVersion
 * @returns {import('electron-builder').Configuration['electronFuses']}
 */
function fusesFor(electronVersion) {
  return {
    runAsNode: false,
    enableNodeOptionsEnvironmentVariable: false,
    enableNodeCliInspectArguments: false,
    enableEmbeddedAsarIntegrityValidation: true,
    onlyLoadAppFromAsar: true,
    // Older runtimes lack this fuse, and refuse it.
    ...(parseInt(electronVersion) >= 29 && { grantFileProtocolExtraPrivileges: false }),
    // A changed binary does not start on Apple silicon until it is signed again.
    resetAdHocDarwinSignature: true,
  };
}

/**
 * electron-builder's settings for all three systems.
 * @param {{ electronVersion: string, electronDist?: string, output: string }} options
 * @returns {import('electron-builder').Configuration}
 */
export function packageConfig({ electronVersion, electronDist, output }) {
  const icon = join(root, 'renderer/icon.svg');
  const entitlements = join(here, 'entitlements.plist');
  return {
    appId: 'org.vfd-workbench.app',
    copyright: 'MIT licence',
    artifactName: `${EXECUTABLE}-\${version}-\${os}-\${arch}.\${ext}`,
    directories: { output, buildResources: here },
    electronVersion,
    electronDist,
    electronFuses: fusesFor(electronVersion),
    electronLanguages: ['en', 'en-US'],
    publish: null,
    extraMetadata: {
      desktopName: `${EXECUTABLE}.desktop`,
      // A Debian package must name a home page. The installed manual is the only one that there is.
      homepage: 'file:///opt/VFD%20Workbench/resources/docs',
    },

    // Both bindings are N-API prebuilds, which fit any Electron.
    npmRebuild: false,
    asarUnpack: ['**/*.node'],
    extraResources: [
      'LICENSE',
      'docs',
      'examples',
      { from: 'dist/THIRD-PARTY-NOTICES.md', to: 'THIRD-PARTY-NOTICES.md' },
      // The app flashes its own bundled copy. This one is for other programmers.
      { from: 'firmware-bridge/bridge.hex', to: 'bridge.hex' },
    ],

    linux: {
      target: ['deb', 'AppImage'],
      icon,
      executableName: EXECUTABLE,
      syncDesktopName: true,
      // Paths, where the default would allow addresses.
      executableArgs: ['%F'],
      category: 'Development;Electronics',
      maintainer: 'VFD Workbench',
      // A desktop entry only ever offers.
      fileAssociations: [...OWN_FILES, ...CAPTURES],
      files: filesFor('linux'),
    },
    // Electron needs these two as well, and electron-builder's list lacks them.
    deb: { fpm: ['--depends', 'libgbm1', '--depends', 'libasound2t64 | libasound2'] },

    win: {
      target: 'nsis',
      icon,
      // The installer makes the app the default for all that is listed here, so captures are in its script.
      fileAssociations: OWN_FILES.map((type) => ({ ...type, name: `VFDWorkbench.${type.ext}` })),
      files: filesFor('win32'),
    },
    nsis: { oneClick: false, perMachine: true, include: join(here, 'offer-captures.nsh') },

    mac: {
      target: 'dmg',
      icon,
      category: 'public.app-category.developer-tools',
      entitlements,
      entitlementsInherit: entitlements,
      extendInfo: { NSCameraUsageDescription: 'The camera checks the dots of the display on the bench.' },
      fileAssociations: [
        ...OWN_FILES.map((type) => ({ ...type, name: type.description, role: 'Editor', rank: 'Owner' })),
        ...CAPTURES.map((type) => ({ ...type, name: type.description, role: 'Viewer', rank: 'Alternate' })),
      ],
      files: filesFor('darwin'),
    },
  };
}
