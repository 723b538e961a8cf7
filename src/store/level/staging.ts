import { type Appended, Appender } from './appender.js';
import { Batch } from './batch.js';
import { type Database, getMany, type Pair, type Range, scanRange } from './database.js';
import { ordinal, SPACE } from './keys.js';
import { addToTotals, checksumOf, count, type Ledger, totalsOf } from './ledger.js';
import { rollBack, type Undo } from './undo.js';

const FLUSH_BYTES = 1024 * 1024;
/** Deleting a value from this length on is left to the last batch. */
const LARGE_VALUE = 16 * 1024;
const READ_CACHE_BYTES = 4 * 1024 * 1024;
/** About what an entry of a map takes, apart from its texts. */
const ENTRY_BYTES = 50;

/** What readers and writers both need of the database. */
export interface Keys {
  readonly ledger: Ledger;
  /** Grows with every write, so that a cache can tell that it is outdated. A reader has none. */
  readonly sets?: number;
  get(keys: readonly string[]): Promise<(string | undefined)[]>;
  scan(range: Range): AsyncIterable<Pair[]>;
  /** False where a key space is certainly empty. */
  mayHold(space: string): boolean;
}

/** The first pairs of a range, as one list. */
export async function firstOf(keys: Keys, prefix: string, limit: number, from?: string): Promise<Pair[]> {
  const pairs: Pair[] = [];
  for await (const batch of keys.scan({ prefix, from, limit })) pairs.push(...batch);
  return pairs;
}

/** A pending write of one key. Null means that the key is absent. `old` is undefined until it has been looked up. */
interface Write {
  value: string | null;
  old: string | null | undefined;
}

/**
 * An atomic write of any size. A small one is a single batch. A large one goes to disk in several synced batches, each
 * with an undo record of what it replaced. The last batch deletes the undo records, and that is the commit. If any are
 * found when the store is opened, the write is rolled back.
 */
export class Staging implements Keys {
  readonly ledger: Ledger;
  private readonly database: Database;
  private pending = new Map<string, Write>();
  private pendingBytes = 0;
  /**
   * The keys that the last batch is to delete, each with its entry's checksum. That batch needs no undo record, so their
   * values, such as the pieces of a held file, are not copied.
   */
  private readonly postponed = new Map<string, number>();
  /** The batch on its way to disk, while the caller prepares the next. */
  private inFlight = new Map<string, Write>();
  private inFlightWrite: Promise<void> = Promise.resolve();
  /**
   * A cache of recent reads. Most keys are read before they are written, so their old values need no second look-up.
   */
  private readCache = new Map<string, string | null>();
  private readCacheBytes = 0;
  private readonly spacesWritten = new Set<string>();
  private appended: Appended | undefined;
  /** The prefixes under which appended keys may not have reached the disk. */
  private readonly unsettled = new Set<string>();
  private readonly batches: Batch[] = [];
  private readonly spare: Batch[] = [];
  private readonly before: Ledger;
  private readonly filled = new Set<string>();
  private undoRecords = 0;
  sets = 0;

  constructor(database: Database, ledger: Ledger) {
    this.database = database;
    this.before = ledger;
    this.ledger = structuredClone(ledger);
  }

  mayHold(space: string): boolean {
    return this.spacesWritten.has(space) || (this.ledger.spaces[space]?.[0] ?? 0) > 0;
  }

  private emptyBatch(): Batch {
    const used = this.spare.pop();
    if (used) return used;
    const batch = new Batch(this.database);
    this.batches.push(batch);
    return batch;
  }

  private async closeBatches(): Promise<void> {
    this.spare.length = 0;
    for (const batch of this.batches.splice(0)) await batch.close();
  }

  private known(key: string): string | null | undefined {
    if (this.postponed.size > 0 && this.postponed.has(key)) return null;
    const write = this.pending.get(key) ?? this.inFlight.get(key);
    return write ? write.value : this.readCache.get(key);
  }

  async get(keys: readonly string[]): Promise<(string | undefined)[]> {
    if (this.unsettled.size > 0 && keys.some((key) => this.isUnsettled(key))) await this.settleAll();
    const values: (string | undefined)[] = [];
    const missing: string[] = [];
    const places: number[] = [];
    for (const key of keys) {
      const value = this.known(key);
      if (value === undefined) {
        missing.push(key);
        places.push(values.length);
      }
      values.push(value ?? undefined);
    }
    const { sets } = this;
    const found = await getMany(this.database, missing);
    for (let i = 0; i < found.length; i++) values[places[i] as number] = found[i];
    // A write that overlapped the read may have made the values stale.
    if (sets === this.sets) this.cache(missing, found);
    return values;
  }

  private cache(keys: readonly string[], values: readonly (string | undefined)[]): void {
    if (keys.length > 0 && this.readCacheBytes > READ_CACHE_BYTES) this.clearCache();
    for (let i = 0; i < keys.length; i++) {
      const key = keys[i] as string;
      this.readCache.set(key, values[i] ?? null);
      this.readCacheBytes += key.length + (values[i]?.length ?? 0) + ENTRY_BYTES;
    }
  }

  private clearCache(): void {
    this.readCache = new Map();
    this.readCacheBytes = 0;
  }

  async *scan(range: Range): AsyncIterable<Pair[]> {
    await this.deletePostponed(range.prefix);
    await this.settle(range.prefix);
    if (this.spacesWritten.has(range.prefix.charAt(0))) {
      for (const key of this.pending.keys()) {
        if (!key.startsWith(range.prefix)) continue;
        await this.flush();
        break;
      }
      await this.inFlightWrite;
    }
    yield* scanRange(this.database, range);
  }

  /** Pass `old` where the caller knows what the key holds. */
  set(key: string, value: string | null, old?: string | null): void {
    if (this.postponed.size > 0) this.postponed.delete(key);
    const write = this.pending.get(key);
    if (write) write.value = value;
    else {
      const replaced = old === undefined ? this.known(key) : old;
      this.pending.set(key, { value, old: replaced });
      // The old value goes into the batch's undo record.
      this.pendingBytes += replaced?.length ?? 0;
    }
    this.readCache.delete(key);
    this.sets++;
    this.spacesWritten.add(key.charAt(0));
    this.pendingBytes += key.length + (value?.length ?? 0) + ENTRY_BYTES;
  }

  /** Deletes a key that a scan has just found with this value. */
  remove(key: string, old: string): void {
    if (old.length < LARGE_VALUE || this.pending.has(key)) {
      this.set(key, null, old);
      return;
    }
    this.postponed.set(key, checksumOf(key, old));
    this.readCache.delete(key);
    this.sets++;
    this.spacesWritten.add(key.charAt(0));
  }

  /** Carries out the postponed deletes under a prefix now, for a scan or an append that needs the keys gone. */
  async deletePostponed(prefix: string): Promise<void> {
    for (const key of this.postponed.keys()) {
      if (!key.startsWith(prefix)) continue;
      this.set(key, null);
      // The size of the old value is not known here, so each gets a batch of its own.
      await this.flush();
    }
  }

  /**
   * For adding keys under `prefix` that are known to be absent. Use the result only until the next `await`, and await
   * `settle` or `get` before calling `set` under that prefix.
   */
  appendTo(prefix: string): Appender {
    this.appended ??= this.nothingAppended();
    const space = prefix.charAt(0);
    const wasEmpty = !this.before.spaces[space]?.[0];
    if (wasEmpty) this.filled.add(space);
    this.sets++;
    this.unsettled.add(prefix);
    this.spacesWritten.add(space);
    return new Appender(this.appended, prefix, totalsOf(this.ledger.spaces, space), !wasEmpty);
  }

  private nothingAppended(): Appended {
    return { batch: this.emptyBatch(), keys: [], bytes: 0 };
  }

  private isUnsettled(key: string): boolean {
    for (const prefix of this.unsettled) if (key.startsWith(prefix) || prefix.startsWith(key)) return true;
    return false;
  }

  /** Waits until what was appended at or under a key can be read. */
  async settle(key: string): Promise<void> {
    if (this.isUnsettled(key)) await this.settleAll();
  }

  private async settleAll(): Promise<void> {
    await this.flush();
    await this.inFlightWrite;
    // The cache may say that a key is absent which has been appended since.
    this.clearCache();
    if (!this.appended) this.unsettled.clear();
  }

  /** Applies back-pressure: flushes once enough is pending. Await it between batches of `set`. */
  async throttle(): Promise<void> {
    if (this.pendingBytes + (this.appended?.bytes ?? 0) > FLUSH_BYTES) await this.flush();
  }

  private async flush(commit = false): Promise<void> {
    // Several callers may be waiting for the same write. The first to wake starts another, so the rest must wait again.
    let awaited: Promise<void>;
    do {
      awaited = this.inFlightWrite;
      await awaited;
    } while (awaited !== this.inFlightWrite);
    if (!commit && this.pending.size === 0 && !this.appended) return;
    const { appended = this.nothingAppended() } = this;
    this.appended = undefined;
    this.inFlight = this.pending;
    this.pending = new Map();
    this.pendingBytes = 0;
    this.inFlightWrite = this.send(this.inFlight, appended, commit);
    // A failure is thrown where `inFlightWrite` is next awaited.
    this.inFlightWrite.catch(() => {});
  }

  private async send(writes: Map<string, Write>, { batch, keys: added }: Appended, commit: boolean): Promise<void> {
    const unknown: string[] = [];
    for (const [key, write] of writes) if (write.old === undefined) unknown.push(key);
    const olds = await getMany(this.database, unknown);
    unknown.forEach((key, i) => {
      (writes.get(key) as Write).old = olds[i] ?? null;
    });

    const marker = SPACE.marker + ordinal(++this.ledger.batches);
    batch.put(marker, '');
    added.push(marker);
    const replaced: Pair[] = [];
    for (const [key, { value, old }] of writes) {
      if (value === old) continue;
      if (typeof old === 'string') {
        replaced.push([key, old]);
        addToTotals(this.ledger.spaces, key, old, -1);
      } else added.push(key);
      if (value === null) batch.del(key);
      else addToTotals(this.ledger.spaces, key, value, 1, batch);
    }
    if (commit) {
      for (const [key, crc] of this.postponed) {
        batch.del(key);
        count(totalsOf(this.ledger.spaces, key), crc, -1);
      }
      for (let i = 0; i < this.undoRecords; i++) batch.del(SPACE.undo + ordinal(i));
      batch.put(SPACE.ledger, JSON.stringify(this.ledger));
    } else
      batch.put(
        SPACE.undo + ordinal(this.undoRecords++),
        JSON.stringify([added, replaced, [...this.filled]] satisfies Undo),
      );
    await batch.write();
    this.spare.push(batch);
  }

  /** Whether the write has taken several megabytes. */
  get isLarge(): boolean {
    return this.undoRecords > 2;
  }

  /** False where there was nothing to write. */
  async commit(): Promise<boolean> {
    if (this.spacesWritten.size === 0) return false;
    await this.flush(true);
    await this.inFlightWrite;
    await this.closeBatches();
    return true;
  }

  async abandon(): Promise<void> {
    await this.inFlightWrite.catch(() => {});
    await this.closeBatches();
    if (this.undoRecords > 0) await rollBack(this.database);
  }
}
