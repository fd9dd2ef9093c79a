// `npm start`: installs, builds, and opens the app. With arguments it runs the command line.
import { createInterface } from 'node:readline/promises';
import { runDesktop } from './desktop.js';
import { cli, ensureBuilt, runNode } from './project.js';

/** @param {string[]} args */
function runCli(args, cwd = process.cwd()) {
  // Ctrl+C reaches the command too, and it needs a moment to leave the pins safe.
  process.on('SIGINT', () => undefined);
  return runNode([cli, ...args], { cwd });
}

async function wantsBrowser() {
  if (!process.stdin.isTTY || !process.stdout.isTTY) return false;
  const terminal = createInterface({ input: process.stdin, output: process.stdout });
  const answer = await terminal.question('\nUse the same app in a browser instead? [Y/n] ').catch(() => 'no');
  terminal.close();
  return !/^n/i.test(answer.trim());
}

ensureBuilt();
const args = process.argv.slice(2);
// npm runs scripts in the project's folder, but the user's paths start where the user is.
if (args.length > 0) process.exit(runCli(args, process.env.INIT_CWD));

const reason = await runDesktop();
if (reason) {
  console.log(
    `The desktop app cannot start. ${reason}\nHere is the example comparison in the terminal instead.\n`,
  );
  const status = runCli(['compare', 'examples/welcome-16t202da1j.vfd', '--port', 'virtual']);
  if (await wantsBrowser()) process.exit(runCli(['serve']));
  console.log('\n"npm start -- serve" offers the same app in a browser.');
  process.exit(status);
}
