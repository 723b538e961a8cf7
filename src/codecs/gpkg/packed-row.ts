/**
 * Rows in one buffer. It takes libsql microseconds to hand a single value to JavaScript, so SQLite joins the cells of
 * many rows into one value. The bytes of a row also tell whether it has changed, before any cell is decoded.
 *
 * Each cell is a head, a colon, the value and a semicolon:
 *
 *   text     6:Polní;    The head counts bytes
 *   bytes    -3:abc;
 *   integer  i:63;
 *   real     r1.10000000000000008882e+00:1.1;    SQLite's usual text has only 15 digits, so the head has them all
 *   NULL     n:;
 */
import { RawText } from '../table/raw-text.js';
import type { Fetched } from './untrusted.js';

export type CellType = 'text' | 'bytes' | 'integer' | 'real' | 'null';

/** Stands for a row that is fetched by itself. */
export const LEFT_OUT = '!';

const [COLON, SEMICOLON, MINUS, ZERO, INTEGER, REAL, NULL] = Buffer.from(':;-0irn');
/** A function of SQLite takes at most 127 arguments, and a cell needs four. */
const CELLS_IN_CALL = 30;

/** The arguments of `concat` that pack a column. Empty bytes get the head of an empty text, which reads the same. */
export const packedCell = (column: string): string =>
  `CASE typeof(${column}) WHEN 'text' THEN octet_length(${column}) WHEN 'integer' THEN 'i' WHEN 'null' THEN 'n' ` +
  `WHEN 'real' THEN printf('r%!.20e', ${column}) ELSE -octet_length(${column}) END, ':', ${column}, ';'`;

/** The same for a column that is taken as bytes, whatever it holds. */
export const packedBytes = (column: string): string => `ifnull(-octet_length(${column}), 'n'), ':', ${column}, ';'`;

/** The SQL for a packed row. It works only in a file in UTF-8, where SQLite joins texts without looking at them. */
export function packedRow(cells: readonly string[]): string {
  const calls: string[] = [];
  for (let at = 0; at < cells.length; at += CELLS_IN_CALL)
    calls.push(`concat(${cells.slice(at, at + CELLS_IN_CALL).join()})`);
  return calls.length === 1 ? (calls[0] as string) : `concat(${calls.join()})`;
}

/** Packs a row that was fetched cell by cell. */
export function pack(values: readonly Fetched[]): Buffer {
  const pieces: Buffer[] = [];
  for (const value of values) {
    if (value === null) pieces.push(Buffer.from('n:;'));
    else if (typeof value === 'bigint') pieces.push(Buffer.from(`i:${value};`));
    else if (typeof value === 'number') pieces.push(Buffer.from(`r${value}:;`));
    else if (typeof value !== 'string') pieces.push(Buffer.from(`${value.length}:`), value, Buffer.from(';'));
    else pieces.push(Buffer.from(`${-value.length / 2}:`), Buffer.from(value, 'hex'), Buffer.from(';'));
  }
  return Buffer.concat(pieces);
}

/** Moves through packed rows, and knows where the cells of the current one are. */
export class RowCursor {
  private text = new RawText(Buffer.alloc(0));
  private readonly types: CellType[];
  /** For each cell, where its head starts. The last is the end of the row. */
  private readonly heads: Int32Array;
  /** For each cell, where its value starts. */
  private readonly starts: Int32Array;
  private at = 0;

  constructor(private readonly width: number) {
    this.types = new Array<CellType>(width).fill('null');
    this.heads = new Int32Array(width + 1);
    this.starts = new Int32Array(width);
  }

  open(rows: Buffer): this {
    this.text = new RawText(rows);
    this.at = 0;
    return this;
  }

  /** Moves to the next row. Returns false if that was left out. */
  next(): boolean {
    const { types, heads, starts, width } = this;
    const { bytes } = this.text;
    let { at } = this;
    if (bytes[at] === LEFT_OUT.charCodeAt(0)) {
      this.at++;
      return false;
    }
    for (let cell = 0; cell < width; cell++) {
      const first = bytes[at];
      heads[cell] = at;
      if (first === INTEGER || first === REAL || first === NULL) {
        types[cell] = first === INTEGER ? 'integer' : first === REAL ? 'real' : 'null';
        while (at < bytes.length && bytes[at++] !== COLON);
        starts[cell] = at;
        while (at < bytes.length && bytes[at++] !== SEMICOLON);
        continue;
      }
      types[cell] = first === MINUS ? 'bytes' : 'text';
      let length = 0;
      for (at += first === MINUS ? 1 : 0; at < bytes.length && bytes[at] !== COLON; at++)
        length = 10 * length + (bytes[at] as number) - (ZERO as number);
      starts[cell] = at + 1;
      at += length + 2;
    }
    this.at = at;
    heads[width] = at;
    return true;
  }

  /** The bytes of the whole row. */
  get size(): number {
    return (this.heads[this.width] as number) - (this.heads[0] as number);
  }

  /** The row from a cell on, as it is packed. */
  from(cell: number): Uint8Array {
    return this.text.view(this.heads[cell] as number, this.heads[this.width] as number);
  }

  type(cell: number): CellType {
    return this.types[cell] as CellType;
  }

  /** The digits of an integer, or a text with one byte in each character. */
  raw(cell: number): string {
    return this.text.slice(this.starts[cell] as number, (this.heads[cell + 1] as number) - 1);
  }

  bytes(cell: number): Buffer {
    return this.text.bytes.subarray(this.starts[cell], (this.heads[cell + 1] as number) - 1);
  }

  real(cell: number): number {
    const head = this.text.slice((this.heads[cell] as number) + 1, (this.starts[cell] as number) - 1);
    return Number(head.endsWith('Inf') ? `${head}inity` : head);
  }
}
