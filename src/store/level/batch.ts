import type { Database } from './database.js';

/** The methods that abstract-level documents for its back ends. */
interface BackEnd {
  _put(key: string | Uint8Array, value: string | Uint8Array): void;
  _del(key: string): void;
  _clear(): void;
  _write(options: { sync: boolean }): Promise<void>;
  close(): Promise<void>;
}

/**
 * A reusable batch that calls the native binding directly. The public batch spends more time on options, hooks and
 * encodings than on the put itself. It also frees its native memory only at a full garbage collection, so batches would
 * pile up during a large write.
 */
export class Batch {
  private readonly native: BackEnd;

  constructor(private readonly database: Database) {
    this.native = database.batch() as unknown as BackEnd;
  }

  put(key: string | Uint8Array, value: string | Uint8Array): void {
    this.native._put(key, value);
  }

  del(key: string): void {
    this.native._del(key);
  }

  /** Every batch is synced, because syncing one does not make earlier unsynced ones durable. */
  async write(): Promise<void> {
    if (this.database.status !== 'open') throw new Error('the store was closed during a write');
    await this.native._write({ sync: true });
    this.native._clear();
  }

  close(): Promise<void> {
    return this.native.close();
  }
}
