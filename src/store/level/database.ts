import type { ClassicLevel, Snapshot } from 'classic-level';

export type Database = ClassicLevel<string, string>;
export type { Snapshot };
export type Pair = [key: string, value: string];

export interface Range {
  readonly prefix: string;
  /** Starts at this key, which has the prefix. */
  readonly from?: string;
  /** Ends with this key, which has the prefix. */
  readonly to?: string;
  readonly reverse?: boolean;
  readonly limit?: number;
}

const BATCH = 1000;
/** Some callers want only the start of a range, and should not have to decode a whole batch for that. */
const FIRST_BATCH = 128;
const MANY_KEYS = 100;

/**
 * LevelDB fills one buffer of this size while it writes out another, and starts to merge their files when there are
 * four. A larger buffer saves most of that merging: a first import of 200,000 lines needs none.
 */
const WRITE_BUFFER_BYTES = 16 * 1024 * 1024;

export async function openDatabase(
  folder: string,
  createIfMissing = true,
  writeBufferSize = WRITE_BUFFER_BYTES,
): Promise<Database> {
  const { Level } = await import('level');
  // On Node, `level` is classic-level; its own types leave out the members that browsers lack.
  const database = new Level(folder, {
    createIfMissing,
    writeBufferSize,
    // LevelDB maps each open table file into memory, so these two settings limit the memory that a scan takes.
    maxFileSize: 2 * 1024 * 1024,
    maxOpenFiles: 74,
  }) as unknown as Database;
  await database.open();
  return database;
}

/**
 * Moves the content of LevelDB's log into a table file. The next open would otherwise have to replay the log first,
 * which takes three times as long. Compacting a range that has no keys does just this. The log is synced, so a failure
 * loses nothing.
 */
export const emptyLog = (database: Database): Promise<void> => database.compactRange('~', '~').catch(() => {});

/** The caller only waits meanwhile, so a long list is shared between two of LevelDB's threads. */
export async function getMany(
  database: Database,
  keys: readonly string[],
  snapshot?: Snapshot,
): Promise<(string | undefined)[]> {
  if (keys.length === 0) return [];
  if (keys.length < MANY_KEYS) return database.getMany(keys as string[], { snapshot });
  const half = keys.length >> 1;
  const [first, second] = await Promise.all([
    database.getMany(keys.slice(0, half), { snapshot }),
    database.getMany(keys.slice(half), { snapshot }),
  ]);
  return first.concat(second);
}

/** The least string above all that start with the prefix. */
function successor(prefix: string): string {
  const characters = [...prefix.replace(/\u{10ffff}+$/u, '')];
  const last = characters.pop()?.codePointAt(0) as number;
  // UTF-8 has no surrogates.
  return characters.join('') + String.fromCodePoint(last === 0xd7ff ? 0xe000 : last + 1);
}

export async function* scanRange(database: Database, range: Range, snapshot?: Snapshot): AsyncGenerator<Pair[]> {
  const iterator = database.iterator({
    gte: range.from ?? range.prefix,
    ...(range.to === undefined ? { lt: successor(range.prefix) } : { lte: range.to }),
    reverse: range.reverse,
    limit: range.limit,
    highWaterMarkBytes: 512 * 1024,
    snapshot,
  });
  // The next batch is read on LevelDB's thread while the caller works on this one.
  let next = iterator.nextv(FIRST_BATCH);
  try {
    for (let batch = await next; batch.length > 0; batch = await next) {
      next = iterator.nextv(BATCH);
      next.catch(() => {});
      yield batch;
    }
  } finally {
    await next.catch(() => {});
    await iterator.close();
  }
}
