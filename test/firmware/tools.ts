import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { projectRoot } from '../support/needs';

export const FIRMWARE = join(projectRoot, 'firmware-bridge');

let folder;
afterAll(() => folder && rmSync(folder, { recursive: true, force: true }));

/** A path in a folder that lasts as long as the test file. */
export function temporary(name) {
  folder ??= mkdtempSync(join(tmpdir(), 'vfd-firmware-'));
  return join(folder, name);
}

const built = new Set();

/** Builds `NAME.c` of this folder for the host, once, and gives the program. */
export function buildHarness(name, moreArguments) {
  const program = temporary(name);
  if (!built.has(name)) {
    const source = join(import.meta.dirname, `${name}.c`);
    const flags = ['-std=gnu11', '-O2', '-g', '-Wall', '-Wextra', '-Werror'];
    execFileSync('gcc', [...flags, '-o', program, source, ...moreArguments]);
    built.add(name);
  }
  return program;
}

export const toHex = (bytes) => Buffer.from(bytes).toString('hex');
export const fromHex = (text) => Uint8Array.from(Buffer.from(text.replace(/\s/g, ''), 'hex'));
