/**
 * Reads an SQLite file from a stranger. It is opened read-only, so no trigger fires, and callers name only ordinary
 * tables and stored columns, so no SQL from the file runs.
 *
 * No query may return SQLite's TEXT: libsql cuts it at a NUL, and aborts the process if it is not valid UTF-8. So texts
 * are fetched as bytes and decoded here, and real bytes are fetched in hexadecimal to tell the two apart.
 */
import { isUtf8 } from 'node:buffer';
import { stat } from 'node:fs/promises';
import type { DataFile } from '../../model/codec.js';
import { type GeodeltaError, refused } from '../../model/problem.js';
import { type FileHeader, LOG } from './completeness.js';
import { type Connection, connect, disconnect, isSqliteError } from './connection.js';

/** A text is a Buffer, and bytes are a string of hexadecimal digits. */
export type Fetched = null | bigint | number | Buffer | string;

type Statement = ReturnType<Connection['prepare']>;

/** These are faults of this machine, and not of the file. */
const OWN_FAULTS = /^SQLITE_(?:IOERR|NOMEM|FULL|CANTOPEN|PERM)/;
/** A row takes at least so many bytes of its page. */
const LEAST_ROW_BYTES = 4;
const TOO_MANY_ROWS = 'a table has more rows than its pages can hold';

export const fetched = (expression: string): string =>
  `CASE typeof(${expression}) WHEN 'text' THEN CAST(${expression} AS BLOB) WHEN 'blob' THEN hex(${expression}) ELSE ${expression} END`;

function refusal(cause: unknown, file: string): unknown {
  if (!isSqliteError(cause) || OWN_FAULTS.test(cause.code)) return cause;
  return refused('bad-gpkg.damaged', { cause: cause.message.slice(0, 200) }, { file });
}

export class UntrustedDatabase {
  private constructor(
    private readonly connection: Connection,
    readonly name: string,
    /** With its log. */
    readonly bytes: number,
    readonly encoding: FileHeader['encoding'],
  ) {}

  static async open(file: DataFile, { encoding }: FileHeader): Promise<UntrustedDatabase> {
    const path = await file.localPath();
    const logBytes = file.companions.has(LOG) ? (await stat(path + LOG)).size : 0;
    const bytes = (await stat(path)).size + logBytes;
    try {
      // `immutable` makes no file beside the user's, but ignores a log. A file with a log is always a copy of ours.
      return new UntrustedDatabase(
        connect(path, logBytes > 0 ? 'mode=ro' : 'immutable=1', encoding),
        file.name,
        bytes,
        encoding,
      );
    } catch (cause) {
      throw refusal(cause, file.name);
    }
  }

  /** Undefined for bytes that are no text in the file's encoding. */
  text(bytes: Buffer): string | undefined {
    if (this.encoding === 'utf-8') {
      const text = bytes.toString();
      return !text.includes('\ufffd') || isUtf8(bytes) ? text : undefined;
    }
    if (bytes.length % 2 === 1) return undefined;
    return (this.encoding === 'utf-16be' ? Buffer.from(bytes).swap16() : bytes).toString('utf16le');
  }

  /** The most rows that a sound table can have. In a damaged one, pages can be reached again and again. */
  get mostRows(): number {
    return Math.floor(this.bytes / LEAST_ROW_BYTES);
  }

  /** @param expressions Each is `fetched(…)`, or cannot be a text. */
  *rows(expressions: readonly string[], from: string): Generator<Fetched[]> {
    let rows: Iterator<unknown> | undefined;
    try {
      rows = this.prepare(expressions, from).iterate([]);
      for (let [row, count] = [rows.next(), 0]; !row.done; row = rows.next()) {
        if (++count > this.mostRows) throw this.damaged(TOO_MANY_ROWS);
        yield row.value as Fetched[];
      }
      rows = undefined;
    } catch (cause) {
      if (isSqliteError(cause)) rows = undefined;
      throw refusal(cause, this.name);
    } finally {
      if (rows) this.abandon(rows);
    }
  }

  /** Prepares a query that has one parameter and gives one row, to be run many times. No expression may be a text. */
  query(expressions: readonly string[], from: string): (parameter: Fetched) => Fetched[] {
    let statement: Statement | undefined;
    return (parameter) => {
      try {
        statement ??= this.prepare(expressions, from);
        return statement.all([parameter])[0] as Fetched[];
      } catch (cause) {
        throw refusal(cause, this.name);
      }
    };
  }

  count(from: string): number {
    const [count] = this.query(['count(*)'], `(SELECT 1 FROM ${from} LIMIT ?)`)(BigInt(this.mostRows + 1));
    if (Number(count) > this.mostRows) throw this.damaged(TOO_MANY_ROWS);
    return Number(count);
  }

  /** A few rows that describe the file, with every value as a text, and NULL as an empty one. */
  texts(columns: readonly string[], from: string): string[][] {
    return Array.from(this.rows(columns.map(fetched), from), (row) =>
      row.map((value) => {
        const text = Buffer.isBuffer(value) ? this.text(value) : String(value ?? '');
        if (text === undefined) throw this.damaged('a name is not valid Unicode');
        return text;
      }),
    );
  }

  close(): void {
    disconnect(this.connection);
  }

  damaged(cause: string): GeodeltaError {
    return refused('bad-gpkg.damaged', { cause }, { file: this.name });
  }

  private prepare(expressions: readonly string[], from: string): Statement {
    const sql = `SELECT ${expressions.map((one, i) => `${one} AS c${i}`).join()} FROM ${from}`;
    return this.connection.prepare(sql).raw().safeIntegers();
  }

  /** libsql cannot reset a statement, and one that is running keeps the file open. An interrupt ends it. */
  private abandon(rows: Iterator<unknown>): void {
    this.connection.interrupt();
    try {
      while (!rows.next().done);
    } catch (cause) {
      if (!isSqliteError(cause)) throw cause;
    }
  }
}
