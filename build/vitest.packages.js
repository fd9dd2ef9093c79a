import { defineConfig } from 'vitest/config';
import { common } from '../vitest.config.js';

/** The tests that build and install the packages. They need the npm registry, so `npm test` leaves them out. */
export default defineConfig({
  test: { ...common, include: ['test/packages/*.test.ts'], hookTimeout: 600_000 },
});
