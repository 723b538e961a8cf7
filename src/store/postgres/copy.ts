import type { Position } from '../../model/geometry.js';
import { RowWriter } from '../row-bytes.js';
import { SHORT, writeShortText } from '../write-text.js';
import { storable } from './text.js';

const HEADER = Buffer.from('PGCOPY\n\xff\r\n\0\0\0\0\0\0\0\0\0', 'latin1');
const TEXT_TYPE = 25;
const FIRST_ROOM = 1024;
const LARGEST_SPARE = 2 * 1024 * 1024;

/** The data of one COPY. Calling `sent` releases its buffer for reuse. */
export interface Load {
  readonly data: Buffer;
  sent(): void;
}

/**
 * Rows in the binary format of COPY, which spares both sides escaping and the printing of numbers.
 * A feature is written straight into its field, between `open` and `close`.
 */
export class CopyRows extends RowWriter {
  /** Buffers for reuse. Allocating one costs more than filling it, in page faults and garbage collection. */
  private readonly spare: Buffer[] = [];

  constructor() {
    super(FIRST_ROOM);
  }

  /** Makes room, and returns where it starts. */
  private claim(count: number): number {
    this.reserve(count);
    const start = this.length;
    this.length = start + count;
    return start;
  }

  byte(value: number): void {
    const at = this.claim(1);
    this.view.setUint8(at, value);
  }

  int32(value: number): void {
    const at = this.claim(4);
    this.view.setInt32(at, value);
  }

  double(value: number): void {
    const at = this.claim(8);
    this.view.setFloat64(at, value);
  }

  /** Starts a field of unknown length. Hand the result to `close`. */
  open(): number {
    return this.claim(4);
  }

  close(start: number): void {
    this.view.setInt32(start, this.length - start - 4);
  }

  /** Continues the checksum `before` over the field that was just closed. `checksumOf` gives the same on reading. */
  checksum(start: number, before = 0): number {
    return this.crc(start + 4, before);
  }

  row(fields: number): void {
    if (this.length === 0) this.length = HEADER.copy(this.buffer);
    const at = this.claim(2);
    this.view.setInt16(at, fields);
  }

  null(): void {
    this.int32(-1);
  }

  boolean(value: boolean): void {
    const at = this.claim(5);
    this.view.setInt32(at, 1);
    this.view.setUint8(at + 4, value ? 1 : 0);
  }

  integer(value: number): void {
    const at = this.claim(8);
    this.view.setInt32(at, 4);
    this.view.setInt32(at + 4, value);
  }

  bigint(value: number): void {
    const at = this.claim(12);
    this.view.setInt32(at, 8);
    this.view.setInt32(at + 4, Math.floor(value / 2 ** 32));
    this.view.setInt32(at + 8, value | 0);
  }

  private shortField(value: string): boolean {
    if (value.length > SHORT) return false;
    const start = this.length;
    const end = writeShortText(this.reserve(4 + 2 * SHORT), start + 4, value);
    if (end < 0) return false;
    this.view.setInt32(start, end - start - 4);
    this.length = end;
    return true;
  }

  private longField(value: string): void {
    const start = this.open();
    this.utf8(value);
    this.close(start);
  }

  /**
   * Appends a part of a text field. Returns false if it contains the separator, or a character that PostgreSQL cannot
   * store.
   */
  piece(value: string, separator: number): boolean {
    const end = value.length > SHORT ? -1 : writeShortText(this.reserve(2 * SHORT), this.length, value, separator);
    if (end >= 0) this.length = end;
    else if (value.includes(String.fromCharCode(separator)) || storable(value) !== value) return false;
    else this.utf8(value);
    return true;
  }

  /** Also for json, and for bytea that holds UTF-8. */
  text(value: string | undefined): void {
    if (value === undefined) this.null();
    else if (!this.shortField(value)) this.longField(value);
  }

  /** A `text[]` for the views. Characters that PostgreSQL cannot store become U+FFFD. */
  texts(values: readonly (string | undefined)[]): void {
    const start = this.claim(24);
    const { view } = this;
    // The array's header: one dimension, may have nulls, element type, length, and first index.
    view.setInt32(start + 4, 1);
    view.setInt32(start + 8, 1);
    view.setInt32(start + 12, TEXT_TYPE);
    view.setInt32(start + 16, values.length);
    view.setInt32(start + 20, 1);
    for (let i = 0; i < values.length; i++) {
      const value = values[i];
      if (value === undefined) this.null();
      else if (!this.shortField(value)) this.longField(storable(value));
    }
    this.close(start);
  }

  /** The x and y of each. */
  places(positions: readonly Position[]): void {
    const at = this.claim(16 * positions.length);
    const { view } = this;
    for (let i = 0; i < positions.length; i++) {
      const { x, y } = positions[i] as Position;
      view.setFloat64(at + 16 * i, x);
      view.setFloat64(at + 16 * i + 8, y);
    }
  }

  /** The finished data, if there are any rows. The next row starts anew. */
  takeLoad(): Load | undefined {
    if (this.length === 0) return undefined;
    this.row(-1);
    const { buffer, length, spare } = this;
    this.length = 0;
    this.use(spare.pop() ?? Buffer.allocUnsafeSlow(Math.min(FIRST_ROOM + 2 * length, LARGEST_SPARE)));
    return { data: buffer.subarray(0, length), sent: () => buffer.length <= LARGEST_SPARE && spare.push(buffer) };
  }
}
