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

export async function openDatabase(folder: string, createIfMissing = true): Promise<Database> {
  const { Level } = await import('level');
  // On Node, `level` is classic-level; its own types leave out the members that browsers lack.
  const database = new Level(folder, {
    createIfMissing,
    writeBufferSize: 8 * 1024 * 1024,
    // LevelDB maps each open table file into memory, so these two settings limit the memory that a scan takes.
    maxFileSize: 2 * 1024 * 1024,
    maxOpenFiles: 74,
  }) as unknown as Database;
  await database.open();
  return database;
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
