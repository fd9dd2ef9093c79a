// npm runs this when it packs the package or installs it from git, where nothing is built yet.
import { ensureBuilt, IS_INSTALLING } from './project.js';

if (!process.env[IS_INSTALLING]) ensureBuilt();
