import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['{shared,electron,renderer,test}/**/*.test.ts'],
    exclude: ['test/packages/**'],
    reporters: ['default', './build/skip-reporter.js'],
    setupFiles: ['test/support/setup.ts'],
    // Vitest would leave one of two cores idle, and most tests wait for a child process half the time.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    // Only a guard against a hang: no test judges speed.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
