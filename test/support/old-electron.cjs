// Playwright reaches Electron's main process through this function, which Node 18 in Electron 25 lacks.
process.getBuiltinModule ??= (name) => module.require(name);
