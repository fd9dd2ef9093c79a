import type { RecordStore } from './store';

export async function uploadPending(
  store: RecordStore,
): Promise<{ uploaded: number; problem?: string } | undefined> {
  return void store;
}
