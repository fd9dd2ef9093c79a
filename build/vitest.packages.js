import { defineConfig } from 'vitest/config';
import usual from '../vitest.config.js';

/** The tests that build and install the packages. They need the npm registry, so `npm test` leaves them out. */
export default defineConfig({
  test: { ...usual.test, include: ['test/packages/*.test.ts'], exclude: [], hookTimeout: 600_000 },
});
