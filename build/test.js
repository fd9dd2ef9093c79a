// `npm test`: installs, builds, and runs every test that this computer can. Arguments go to Vitest.
import { ensureBuilt, runNode } from './project.js';

ensureBuilt();
process.exit(runNode(['node_modules/vitest/vitest.mjs', 'run', ...process.argv.slice(2)]));
