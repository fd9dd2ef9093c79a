import { svelte } from '@sveltejs/vite-plugin-svelte';
import { chmodSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'vite';
import { nodeBundle } from './node-bundle.js';
import { cli, root } from './project.js';

// A test runner sets this to "test", which would build Svelte's development checks in.
process.env.NODE_ENV = 'production';
rmSync(join(root, 'dist'), { recursive: true, force: true });

const hosts = {
  vfdbench: 'electron/cli/main.ts',
  desktop: 'electron/desktop/main.ts',
  'records-reader': 'electron/station/records/reader-worker.ts',
  'virtual-bench': 'electron/virtual-bench/worker.ts',
};
await build(nodeBundle(hosts, 'dist/node'));
// A sandboxed preload script cannot require other files, so it is bundled alone.
await build(nodeBundle({ preload: 'electron/desktop/preload.ts' }, 'dist/node'));
chmodSync(cli, 0o755);

await build({
  root: join(root, 'renderer'),
  base: './',
  configFile: false,
  logLevel: 'warn',
  plugins: [svelte({ configFile: false })],
  build: {
    target: 'chrome114',
    outDir: join(root, 'dist/renderer'),
    emptyOutDir: true,
    assetsDir: '',
    // The content security policy allows no data: addresses.
    assetsInlineLimit: 0,
    rolldownOptions: { checks: { pluginTimings: false } },
  },
});
