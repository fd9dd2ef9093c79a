import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Keeps this process and its children away from the user's own records and server. Gives the clean-up. */
export function isolateUserData() {
  const folder = mkdtempSync(join(tmpdir(), 'vfd-data-'));
  process.env.XDG_DATA_HOME = folder;
  delete process.env.VFDBENCH_DB;
  delete process.env.VFDBENCH_DATABASE_URL;
  return () => rmSync(folder, { recursive: true, force: true });
}
