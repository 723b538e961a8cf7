import type { Database } from './database.js';

/** The methods that abstract-level documents for its back ends. */
interface BackEnd {
  _put(key: string, value: string | Uint8Array): void;
  _del(key: string): void;
  _clear(): void;
  _write(options: { sync: boolean }): Promise<void>;
  close(): Promise<void>;
}

/**
 * A batch that can be filled again. The public one spends longer on options, hooks and encodings than on the put
 * itself, and each frees its native memory only at a full collection, so that a large write piles them up.
 */
export class Batch {
  private readonly native: BackEnd;

  constructor(private readonly database: Database) {
    this.native = database.batch() as unknown as BackEnd;
  }

  put(key: string, value: string | Uint8Array): void {
    this.native._put(key, value);
  }

  del(key: string): void {
    this.native._del(key);
  }

  /** A synced batch does not secure earlier unsynced ones, so every batch is synced. */
  async write(): Promise<void> {
    if (this.database.status !== 'open') throw new Error('the store was closed during a write');
    await this.native._write({ sync: true });
    this.native._clear();
  }

  close(): Promise<void> {
    return this.native.close();
  }
}
