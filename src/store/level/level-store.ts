import { failure } from '../../model/problem.js';
import type { Store, StoreReader, StoreWriter } from '../store.js';
import { type Database, emptyLog, getMany, type Pair, type Range, type Snapshot, scanRange } from './database.js';
import { noteCommitted, openFolder } from './folder.js';
import type { Ledger } from './ledger.js';
import { LevelReader } from './reader.js';
import { type Keys, Staging } from './staging.js';
import { LevelWriter } from './writer.js';

/** The database as of one commit. Readers use it, so they never see the batches of a write in progress. */
class Committed implements Keys {
  readonly ledger: Ledger;
  private readonly database: Database;
  private readonly snapshot: Snapshot;
  private holders = 1;

  constructor(database: Database, ledger: Ledger) {
    this.database = database;
    this.ledger = ledger;
    this.snapshot = database.snapshot();
  }

  get(keys: readonly string[]): Promise<(string | undefined)[]> {
    return getMany(this.database, keys, this.snapshot);
  }

  scan(range: Range): AsyncIterable<Pair[]> {
    return scanRange(this.database, range, this.snapshot);
  }

  mayHold(space: string): boolean {
    return (this.ledger.spaces[space]?.[0] ?? 0) > 0;
  }

  hold(): this {
    this.holders++;
    return this;
  }

  async release(): Promise<void> {
    if (--this.holders === 0) await this.snapshot.close();
  }
}

export class LevelStore implements Store {
  private readonly folder: string;
  private readonly database: Database;
  private committed: Committed;
  private queue: Promise<unknown> = Promise.resolve();
  private emptyingLog: Promise<void> | undefined;
  /** Set after a disk failure that leaves the outcome of a write unknown. Writes fail until the store is reopened. */
  private broken: Error | undefined;

  private constructor(folder: string, database: Database, ledger: Ledger) {
    this.folder = folder;
    this.database = database;
    this.committed = new Committed(database, ledger);
  }

  static async open(folder: string): Promise<LevelStore> {
    const { database, ledger } = await openFolder(folder);
    return new LevelStore(folder, database, ledger);
  }

  async read<T>(work: (reader: StoreReader) => Promise<T>): Promise<T> {
    const committed = this.committed.hold();
    try {
      return await work(new LevelReader(committed));
    } finally {
      await committed.release();
    }
  }

  write<T>(work: (writer: StoreWriter) => Promise<T>): Promise<T> {
    const result = this.queue.then(() => this.writeNow(work));
    this.queue = result.catch(() => {});
    return result;
  }

  private async writeNow<T>(work: (writer: StoreWriter) => Promise<T>): Promise<T> {
    if (this.broken) throw this.broken;
    const writer = new LevelWriter(() => new Staging(this.database, this.committed.ledger));
    let result: T;
    let ledger: Ledger | undefined;
    try {
      result = await work(writer);
      ledger = await writer.commit();
    } catch (cause) {
      const fromLevel = String((cause as NodeJS.ErrnoException)?.code).startsWith('LEVEL_');
      const trouble = fromLevel ? cause : await writer.discard().catch((second: unknown) => second);
      if (!trouble) throw cause;
      this.broken = failure('store-failed.write', { cause: (trouble as Error).message }, { file: this.folder });
      throw this.broken;
    }
    if (ledger) {
      const old = this.committed;
      this.committed = new Committed(this.database, ledger);
      await old.release();
      if (writer.isLarge) this.emptyingLog = emptyLog(this.database);
      await noteCommitted(this.folder, ledger);
    }
    return result;
  }

  async close(): Promise<void> {
    await this.queue;
    await this.emptyingLog;
    await this.database.close();
  }
}
