import { RecordStore } from './store';

/** The records as the app uses them. */
export class RecordsService {
  private opening: Promise<RecordStore> | undefined;

  store(): Promise<RecordStore> {
    return (this.opening ??= RecordStore.open());
  }

  recorded(): void {}

  async query(query: unknown): Promise<unknown> {
    return query;
  }

  async close(): Promise<void> {}
}
