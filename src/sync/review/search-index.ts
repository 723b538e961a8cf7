import { mkdirSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { setImmediate as yieldToOthers } from 'node:timers/promises';
import Database from 'libsql';
import type { Feature, Ref } from '../../model/feature.js';
import { fold, searchedValues } from '../../model/search-text.js';
import type { StoreReader, Version } from '../../store/store.js';

/*
 * The text that searches read: one row for each feature in an SQLite file, with its ID, kind and values folded and
 * joined by line feeds. A revision costs one row for each feature that it touched.
 *
 * A word may be any part of a value, so the rows are indexed by their trigrams, the runs of three characters. A search
 * for "nova" reads the rows that have both "nov" and "ova", and keeps those that have the word itself. Only a search
 * whose words are all shorter than a trigram reads every row.
 *
 * The file is a cache. It is no part of the store or of a backup, and is made again if it is missing, damaged, or was
 * made from another store.
 */

/** Raise it when the schema, `textOf` or `fold` changes. */
const LAYOUT = 2;

const SCHEMA = `
  PRAGMA busy_timeout = 5000;
  PRAGMA journal_mode = WAL;
  PRAGMA synchronous = NORMAL;
  CREATE TABLE IF NOT EXISTS features (kind TEXT, id TEXT, revision INTEGER, gone INTEGER, text TEXT, UNIQUE (kind, id));
  CREATE TABLE IF NOT EXISTS progress (only INTEGER PRIMARY KEY, reached INTEGER, marked INTEGER, mark TEXT);
  CREATE VIRTUAL TABLE IF NOT EXISTS trigrams
    USING fts5 (text, content = '', tokenize = 'trigram case_sensitive 1', detail = none, columnsize = 0);
  CREATE TRIGGER IF NOT EXISTS added AFTER INSERT ON features BEGIN
    INSERT INTO trigrams (rowid, text) VALUES (new.rowid, new.text);
  END;
  CREATE TRIGGER IF NOT EXISTS reworded AFTER UPDATE ON features WHEN new.text <> old.text BEGIN
    INSERT INTO trigrams (trigrams, rowid, text) VALUES ('delete', old.rowid, old.text);
    INSERT INTO trigrams (rowid, text) VALUES (new.rowid, new.text);
  END;`;

const CLEAR = `
  DELETE FROM progress;
  DELETE FROM features;
  INSERT INTO trigrams (trigrams) VALUES ('delete-all');`;

/**
 * Daemons that share a home share the file, so one that lags must not put an older version over a newer one. The rows
 * go in the order of the table, since the index of trigrams starts a new segment whenever a row number goes back.
 */
const UPSERT = `
  INSERT INTO features SELECT value ->> 0, value ->> 1, value ->> 2, value ->> 3, value ->> 4 FROM json_each(?) WHERE true
  ORDER BY (SELECT rowid FROM features WHERE kind = value ->> 0 AND features.id = value ->> 1) NULLS LAST, key
  ON CONFLICT (kind, id) DO UPDATE SET revision = excluded.revision, gone = excluded.gone, text = excluded.text
  WHERE excluded.revision > features.revision`;

/** Best first: the ID itself, a whole value, the start of a value, the words in their order, the words anywhere. */
const RANK = `CASE
  WHEN substr(text, 1, length($whole)) = $whole THEN 0
  WHEN instr(text, $whole) THEN 1
  WHEN instr(text, $start) THEN 2
  WHEN instr(text, $phrase) THEN 3
  ELSE 4 END`;

/** The kind and the ID also stand together, so that "pipe 103" is a whole value of that feature. */
function textOf({ kind, id }: Ref, feature: Feature | undefined): string {
  const values = feature ? searchedValues(feature).map(([, value]) => value) : [];
  return `\n${[id, `${kind} ${id}`, ...values].map(fold).join('\n')}\n`;
}

/** More of a query's trigrams than this would hardly narrow it further. */
const MOST_TRIGRAMS = 64;

/** A query of the index for the rows that may have all the words. Empty if they are all too short. */
function trigramQuery(words: readonly string[]): string {
  const trigrams = words.flatMap((word) => {
    const characters = [...word];
    return characters.slice(2).map((_, i) => characters.slice(i, i + 3).join(''));
  });
  const quoted = [...new Set(trigrams)].map((trigram) => `"${trigram.replaceAll('"', '""')}"`);
  return quoted.slice(0, MOST_TRIGRAMS).join(' ');
}

/** Tells a revision from the one with the same number in a store that has taken this one's place. */
async function markOf(reader: StoreReader, revision: number): Promise<string> {
  const [info] = await reader.revisions([revision]);
  return `${LAYOUT} ${info?.time} ${info?.hash}`;
}

async function* changedSince(reader: StoreReader, revision: number): AsyncIterable<Version[]> {
  if (revision === 0) return yield* reader.scan();
  for await (const refs of reader.touched(revision + 1, reader.head)) yield (await reader.newest(refs)) as Version[];
}

export interface Progress {
  /** The index has every change up to this revision. */
  readonly reached: number;
  /** The newest revision of which it may have changes, and the `markOf` that revision. */
  readonly marked: number;
  readonly mark: string;
}

export class SearchIndex {
  private readonly db: Database.Database;

  constructor(path: string) {
    mkdirSync(dirname(path), { recursive: true });
    this.db = new Database(path);
    try {
      this.db.exec(SCHEMA);
    } catch (cause) {
      this.db.close();
      throw cause;
    }
  }

  static isDamage(cause: unknown): boolean {
    return /^SQLITE_(CORRUPT|NOTADB)/.test(String((cause as { code?: unknown } | undefined)?.code));
  }

  static remove(path: string): void {
    for (const ending of ['', '-wal', '-shm']) rmSync(path + ending, { force: true });
  }

  /**
   * Read this before the store's reader is opened. Then it is never ahead of the reader, even if another daemon has just
   * taken in a newer revision.
   */
  progress(): Progress | undefined {
    return this.db.prepare('SELECT reached, marked, mark FROM progress').all()[0] as Progress | undefined;
  }

  private async note(reader: StoreReader, reached: number): Promise<void> {
    const mark = await markOf(reader, reader.head);
    this.db.prepare('REPLACE INTO progress VALUES (1, ?, ?, ?)').run([reached, reader.head, mark]);
  }

  /** Takes in the revisions that the index lacks, and returns how many features it read for that. */
  async catchUp(reader: StoreReader, progress: Progress | undefined, stopping: AbortSignal): Promise<number> {
    const isOfThisStore = progress !== undefined && progress.mark === (await markOf(reader, progress.marked));
    const reached = isOfThisStore ? progress.reached : 0;
    if (isOfThisStore && reached === reader.head) return 0;
    if (!isOfThisStore) this.db.transaction(() => this.db.exec(CLEAR)).immediate();
    await this.note(reader, reached);
    const upsert = this.db.prepare(UPSERT);
    let read = 0;
    for await (const versions of changedSince(reader, reached)) {
      if (stopping.aborted) return read;
      // A deleted feature is found by the values that it last had.
      const deleted = versions.flatMap((one) => (one.feature ? [] : [{ ...one, revision: one.previous ?? 0 }]));
      const lastStates = (await reader.at(deleted)).values();
      const rows = versions.map(({ kind, id, revision, feature }) => {
        const text = textOf({ kind, id }, feature ?? lastStates.next().value?.feature);
        return [kind, id, revision, feature ? 0 : 1, text];
      });
      upsert.run([JSON.stringify(rows)]);
      read += rows.length;
      await yieldToOthers();
    }
    await this.note(reader, reader.head);
    return read;
  }

  /** The features that have every one of the folded words, and how many there are. */
  find(words: readonly string[], { kind, offset, limit }: Paging): { refs: Ref[]; total: number } {
    const trigrams = trigramQuery(words);
    const conditions = [
      ...(trigrams ? ['rowid IN (SELECT rowid FROM trigrams($trigrams))'] : []),
      ...words.map((_, i) => `instr(text, $word${i})`),
      ...(kind ? ['+kind = $kind'] : []),
    ].join(' AND ');
    const values = {
      ...Object.fromEntries(words.map((word, i) => [`word${i}`, word])),
      ...(trigrams && { trigrams }),
      ...(kind && { kind }),
    };
    const phrase = words.join(' ');
    const refs = this.db
      .prepare(
        `SELECT kind, id FROM features WHERE ${conditions} ORDER BY ${RANK}, gone, rowid LIMIT ${limit} OFFSET ${offset}`,
      )
      .all({ ...values, phrase, start: `\n${phrase}`, whole: `\n${phrase}\n` }) as Ref[];
    if (refs.length < limit && (refs.length > 0 || offset === 0)) return { refs, total: offset + refs.length };
    const [counted] = this.db.prepare(`SELECT count(*) AS total FROM features WHERE ${conditions}`).all(values);
    return { refs, total: (counted as { total: number }).total };
  }

  close(): void {
    this.db.close();
  }
}

export interface Paging {
  readonly kind?: string;
  readonly offset: number;
  readonly limit: number;
}
