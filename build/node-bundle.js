import { root } from './project.js';

/**
 * Vite's settings for code that runs in Node or Electron. CommonJS and Node 18 let the same bundle run in
 * the oldest Electron that the tests use. The serial binding is native, so it stays outside.
 * @param {Record<string, string>} input
 * @param {string} outDir
 * @returns {import('vite').InlineConfig}
 */
export function nodeBundle(input, outDir) {
  return {
    root,
    configFile: false,
    logLevel: 'warn',
    publicDir: false,
    ssr: {
      noExternal: true,
      external: ['electron', 'serialport', '@photostructure/sqlite', '@playwright/test'],
    },
    build: {
      ssr: true,
      target: 'node18',
      outDir,
      emptyOutDir: false,
      rolldownOptions: {
        input,
        // Otherwise the library would also export what it shares with the parts that it loads later.
        preserveEntrySignatures: 'strict',
        checks: { pluginTimings: false },
        output: {
          format: 'cjs',
          entryFileNames: '[name].cjs',
          chunkFileNames: 'part-[name].cjs',
          dynamicImportInCjs: false,
          banner: ({ name }) => (name === 'vfdbench' ? '#!/usr/bin/env node' : ''),
        },
      },
    },
  };
}
