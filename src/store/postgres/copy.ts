import type { Box } from '../../model/geometry.js';
import { writeText } from '../write-text.js';

const HEADER = Buffer.from('PGCOPY\n\xff\r\n\0\0\0\0\0\0\0\0\0', 'latin1');
/** One dimension, which may have nulls, of the type text. Its length and its first index follow. */
const ARRAY_HEAD = [1, 1, 25];

/** Rows in the binary format of COPY, which spares both sides escaping and the printing of numbers. */
export class CopyRows {
  length = 0;
  private bytes = Buffer.allocUnsafe(0);
  private view = new DataView(this.bytes.buffer);

  /** Makes room, and returns where it starts. */
  private claim(count: number): number {
    const start = this.length;
    this.length += count;
    if (this.length > this.bytes.length) {
      const larger = Buffer.allocUnsafeSlow(Math.max(4096, this.length * 2));
      this.bytes.copy(larger, 0, 0, start);
      this.bytes = larger;
      this.view = new DataView(larger.buffer);
    }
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

  row(fields: number): void {
    if (this.length === 0) {
      this.claim(HEADER.length);
      HEADER.copy(this.bytes);
    }
    const at = this.claim(2);
    this.view.setInt16(at, fields);
  }

  null(): void {
    this.int32(-1);
  }

  boolean(value: boolean): void {
    this.int32(1);
    this.byte(value ? 1 : 0);
  }

  integer(value: number | undefined): void {
    this.int32(value === undefined ? -1 : 4);
    if (value !== undefined) this.int32(value);
  }

  bigint(value: number): void {
    this.int32(8);
    this.int32(Math.floor(value / 2 ** 32));
    this.int32(value | 0);
  }

  /** Also for json, and for bytea that holds UTF-8. */
  text(value: string | undefined): void {
    if (value === undefined) {
      this.null();
      return;
    }
    const start = this.claim(4 + (value.length > 10_000 ? Buffer.byteLength(value) : value.length * 3));
    this.length = start + 4 + writeText(this.bytes, start + 4, value);
    this.close(start);
  }

  raw(value: Uint8Array | undefined): void {
    this.int32(value?.length ?? -1);
    if (!value) return;
    const at = this.claim(value.length);
    this.bytes.set(value, at);
  }

  texts(values: readonly (string | undefined)[]): void {
    const start = this.open();
    for (const word of ARRAY_HEAD) this.int32(word);
    this.int32(values.length);
    this.int32(1);
    for (const value of values) this.text(value);
    this.close(start);
  }

  box(box: Box | undefined): void {
    this.int32(box ? 32 : -1);
    if (box) for (let i = 0; i < 4; i++) this.double(box[i] as number);
  }

  /** The finished data, if there are any rows. The next row starts anew. */
  take(): Buffer | undefined {
    if (this.length === 0) return undefined;
    this.row(-1);
    const data = Buffer.from(this.bytes.subarray(0, this.length));
    this.length = 0;
    return data;
  }
}
