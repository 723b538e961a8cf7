import { Batch } from './batch.js';
import { type Database, type Pair, type Range, scanRange } from './database.js';
import { ordinal, SPACE } from './keys.js';
import { addToTotals, type Ledger } from './ledger.js';
import { rollBack, type Undo } from './undo.js';

const FLUSH_BYTES = 1024 * 1024;
const READ_CACHE_SIZE = 20_000;

/** What readers and writers both need of the database. */
export interface Keys {
  readonly ledger: Ledger;
  get(keys: readonly string[]): Promise<(string | undefined)[]>;
  scan(range: Range): AsyncIterable<Pair[]>;
  /** False where a key space is certainly empty. */
  mayHold(space: string): boolean;
}

/** A pending write of one key. Null means that the key is absent. `old` is undefined until it has been looked up. */
interface Write {
  value: string | null;
  old: string | null | undefined;
}

/** New keys that go straight into LevelDB's batch, so that their values need not be kept. */
interface Appended {
  readonly batch: Batch;
  readonly keys: string[];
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
  /** The batch on its way to disk, while the caller prepares the next. */
  private inFlight = new Map<string, Write>();
  private inFlightWrite: Promise<void> = Promise.resolve();
  /**
   * A cache of recent reads. Most keys are read before they are written, so their old values need no second look-up.
   */
  private readCache = new Map<string, string | null>();
  private readonly spacesWritten = new Set<string>();
  private appended: Appended | undefined;
  /** The prefixes under which appended keys may not have reached the disk. */
  private readonly unsettled = new Set<string>();
  private readonly batches: Batch[] = [];
  private readonly spare: Batch[] = [];
  private readonly before: Ledger;
  private readonly filled = new Set<string>();
  private undoRecords = 0;
  private sets = 0;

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
    const write = this.pending.get(key) ?? this.inFlight.get(key);
    return write ? write.value : this.readCache.get(key);
  }

  async get(keys: readonly string[]): Promise<(string | undefined)[]> {
    if (this.unsettled.size > 0) for (const key of keys) await this.settle(key);
    const values = keys.map((key) => this.known(key));
    const missing = keys.filter((_, i) => values[i] === undefined);
    const { sets } = this;
    const found = missing.length > 0 ? await this.database.getMany(missing) : [];
    if (this.readCache.size > READ_CACHE_SIZE) this.readCache = new Map();
    let next = 0;
    return values.map((value, i) => {
      if (value !== undefined) return value ?? undefined;
      const stored = found[next++];
      // A write that overlapped the read may have made the value stale.
      if (sets === this.sets) this.readCache.set(keys[i] as string, stored ?? null);
      return stored;
    });
  }

  async *scan(range: Range): AsyncIterable<Pair[]> {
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
    const write = this.pending.get(key);
    if (write) write.value = value;
    else this.pending.set(key, { value, old: old === undefined ? this.known(key) : old });
    this.readCache.delete(key);
    this.sets++;
    this.spacesWritten.add(key.charAt(0));
    this.pendingBytes += key.length + (value?.length ?? 0) + 50;
  }

  /**
   * Adds a key under `prefix` that is known to be absent. Await `settle` or `get` before calling `set` under that
   * prefix.
   */
  append(prefix: string, key: string, value: string | Uint8Array): void {
    this.appended ??= { batch: this.emptyBatch(), keys: [] };
    this.appended.batch.put(key, value);
    const space = prefix.charAt(0);
    if (this.before.spaces[space]?.[0]) this.appended.keys.push(key);
    else this.filled.add(space);
    addToTotals(this.ledger.spaces, key, value, 1);
    if (this.readCache.size > 0) this.readCache.delete(key);
    this.sets++;
    this.unsettled.add(prefix);
    this.spacesWritten.add(space);
    this.pendingBytes += key.length + value.length + 20;
  }

  /** Waits until what was appended at or under a key can be read. */
  async settle(key: string): Promise<void> {
    if (![...this.unsettled].some((prefix) => key.startsWith(prefix) || prefix.startsWith(key))) return;
    await this.flush();
    await this.inFlightWrite;
    if (!this.appended) this.unsettled.clear();
  }

  /** Applies back-pressure: flushes once enough is pending. Await it between batches of `set`. */
  async throttle(): Promise<void> {
    if (this.pendingBytes > FLUSH_BYTES) await this.flush();
  }

  private async flush(commit = false): Promise<void> {
    // Several callers may be waiting for the same write. The first to wake starts another, so the rest must wait again.
    let awaited: Promise<void>;
    do {
      awaited = this.inFlightWrite;
      await awaited;
    } while (awaited !== this.inFlightWrite);
    if (!commit && this.pending.size === 0 && !this.appended) return;
    const { appended = { batch: this.emptyBatch(), keys: [] } } = this;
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
    const olds = unknown.length > 0 ? await this.database.getMany(unknown) : [];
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
      else {
        batch.put(key, value);
        addToTotals(this.ledger.spaces, key, value, 1);
      }
    }
    if (commit) {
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
