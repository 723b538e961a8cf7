/** Fetches the rows of one table, in the order in which the file has them. */
import type { StoredTable } from './catalogue.js';
import { inFile, quoted } from './connection.js';
import { LEFT_OUT, pack, packedBytes, packedCell, packedRow, RowCursor } from './packed-row.js';
import { type Fetched, fetched, type UntrustedDatabase } from './untrusted.js';

/** A page has so many rows. A row with more bytes is left out of it, so that a page has at most 4 MB of values. */
const PAGE = { rows: 256, rowBytes: 16 * 1024 };

export interface ScannedRow {
  /** Its cells are the key, the geometry and the other columns. The cursor moves on when the next row is asked for. */
  readonly cursor: RowCursor;
  /** It has more bytes than the limit, so only its key can be trusted. */
  readonly isTooLarge: boolean;
}

/** Halved again and again, because SQLite limits how deeply an expression may be nested. */
function sumOfLengths(columns: readonly string[]): string {
  if (columns.length === 1) return `ifnull(octet_length(${columns[0]}), 0)`;
  const half = columns.length >> 1;
  return `(${sumOfLengths(columns.slice(0, half))} + ${sumOfLengths(columns.slice(half))})`;
}

export class TableScan {
  private readonly key: readonly string[];
  private readonly geometry: string;
  private readonly columns: readonly string[];
  private readonly from: string;
  /** The SQL for the size of a row. SQLite knows the length of a value without loading it. */
  private readonly size: string;

  /** @param limit The most bytes that a row may have. */
  constructor(
    private readonly database: UntrustedDatabase,
    private readonly table: StoredTable,
    private readonly limit: number,
  ) {
    this.key = table.key.map(quoted);
    this.geometry = table.geometry ? quoted(table.geometry.column) : 'NULL';
    this.columns = table.columns.map(({ name }) => quoted(name));
    this.from = `${inFile(table.name)} NOT INDEXED`;
    this.size = sumOfLengths([...this.key, this.geometry, ...this.columns]);
  }

  rows(): Generator<ScannedRow> {
    return this.table.isInKeyOrder && this.database.encoding === 'utf-8' ? this.inPages() : this.oneByOne();
  }

  /** This works in any table, but is several times slower than pages. */
  *oneByOne(condition = '1'): Generator<ScannedRow> {
    const { database, key, geometry, columns, limit } = this;
    const guarded = (column: string, expression = fetched(column)): string =>
      database.bytes > limit ? `iif(octet_length(${column}) > ${limit}, NULL, ${expression})` : expression;
    const expressions = [
      // In a small file, no row can be too large.
      database.bytes > limit ? this.size : '0',
      ...key.map((column) => guarded(column)),
      guarded(geometry, `CAST(${geometry} AS BLOB)`),
      ...columns.map((column) => guarded(column)),
    ];
    const cursor = this.newCursor();
    for (const [size, ...values] of database.rows(expressions, `${this.from} WHERE ${condition}`)) {
      cursor.open(pack(values)).next();
      yield { cursor, isTooLarge: Number(size) > limit };
    }
  }

  private *inPages(): Generator<ScannedRow> {
    const { database, from } = this;
    const key = this.key[0] as string;
    const isLarge = `${this.size} > ${Math.min(PAGE.rowBytes, this.limit)}`;
    const packed = packedRow([packedCell(key), packedBytes(this.geometry), ...this.columns.map(packedCell)]);
    const pageAfter = database.query(
      ["CAST(group_concat(packed, '') AS BLOB)", 'count(*)', 'max(number)'],
      `(SELECT ${key} AS number, iif(${isLarge}, '${LEFT_OUT}', ${packed}) AS packed
        FROM ${from} WHERE ${key} > ? LIMIT ${PAGE.rows})`,
    );
    const row = { cursor: this.newCursor(), isTooLarge: false };
    // A page is found by its first row number. If damage has put those out of order, pages miss or repeat rows.
    const outOfOrder = (): Error => database.damaged('the rows of a table are out of order');
    let left = database.count(from);
    for (let after: Fetched = -Number.MAX_VALUE; left > 0; ) {
      const [bytes, count, last] = pageAfter(after) as [Buffer, bigint, bigint];
      left -= Number(count);
      if (count === 0n || left < 0) throw outOfOrder();
      row.cursor.open(bytes);
      let large: Generator<ScannedRow> | undefined;
      try {
        for (let rows = Number(count); rows > 0; rows--) {
          if (row.cursor.next()) {
            yield row;
            continue;
          }
          large ??= this.oneByOne(`${key} > ${after} AND ${key} <= ${last} AND ${isLarge}`);
          const found = large.next();
          if (found.done) throw outOfOrder();
          yield found.value;
        }
        if (large && !large.next().done) throw outOfOrder();
      } finally {
        large?.return(undefined);
      }
      after = last;
    }
  }

  private newCursor(): RowCursor {
    return new RowCursor(this.key.length + 1 + this.columns.length);
  }
}
