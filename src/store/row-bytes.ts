import { crcOf } from './crc.js';
import { codeAt, SHORT, writeShortText, writeText } from './write-text.js';

/**
 * A compact encoding of integers and values. The bytes are always valid UTF-8 without NUL, because PostgreSQL can then
 * store them as text, and LevelDB returns a string several times faster than a buffer.
 *
 * A number has six bits in each byte, lowest first. The seventh bit says that more bytes follow, and 1 is added to the
 * last byte to avoid NUL. A value is a number and then its text. The number is twice the text's length in UTF-16 units,
 * plus one if the text is JSON.
 */
const MORE = 64;
const USUAL_BYTES = 64 * 1024;
const NUMBER_BYTES = 9;
/** `take` keeps a view of each length below this, because making one costs as much as encoding a short row. */
const VIEWS_KEPT = 1024;

/**
 * Writes a number below 2^30, and returns the offset of its end. Larger ones are kept out, so that V8 uses integer
 * arithmetic here.
 */
function writeSmall(buffer: Uint8Array, start: number, value: number): number {
  let at = start;
  let rest = value;
  for (; rest >= MORE - 1; rest >>= 6) buffer[at++] = MORE | (rest & (MORE - 1));
  buffer[at] = rest + 1;
  return at + 1;
}

export class RowWriter {
  protected buffer!: Buffer;
  protected view!: DataView;
  protected length = 0;
  private taken: (Uint8Array | undefined)[] = [];

  constructor(private readonly room = USUAL_BYTES) {
    this.use(Buffer.allocUnsafeSlow(room));
  }

  protected use(buffer: Buffer): void {
    this.buffer = buffer;
    this.view = new DataView(buffer.buffer);
    this.taken = [];
  }

  private grow(needed: number): void {
    const larger = Buffer.allocUnsafeSlow(Math.ceil(1.5 * needed));
    this.buffer.copy(larger, 0, 0, this.length);
    this.use(larger);
  }

  /** Makes room for this many more bytes. */
  reserve(count: number): Buffer {
    if (this.length + count > this.buffer.length) this.grow(this.length + count);
    return this.buffer;
  }

  /** From 0 to 2^53. */
  number(value: number): void {
    const buffer = this.reserve(NUMBER_BYTES);
    let { length } = this;
    let large = value;
    while (large > 0x3fffffff) {
      const higher = Math.floor(large / MORE);
      buffer[length++] = MORE + (large - higher * MORE);
      large = higher;
    }
    this.length = writeSmall(buffer, length, large | 0);
  }

  signed(value: number): void {
    if (value > -0x20000000 && value < 0x20000000)
      this.length = writeSmall(this.reserve(NUMBER_BYTES), this.length, (value << 1) ^ (value >> 31));
    else this.number(value < 0 ? -2 * value - 1 : 2 * value);
  }

  /** Appends UTF-8 alone, without a length. */
  utf8(text: string): void {
    const { length } = text;
    if (length === 0) return;
    const buffer = this.reserve(length > USUAL_BYTES ? Buffer.byteLength(text) : 3 * length);
    this.length += writeText(buffer, this.length, text);
  }

  /** Appends bytes that another writer has encoded. For a usual row, this loop is quicker than `Buffer.copy`. */
  copy(from: DataView, start: number, end: number): void {
    const buffer = this.reserve(end - start);
    const { view } = this;
    let to = this.length;
    let at = start;
    for (; at + 4 <= end; at += 4, to += 4) view.setInt32(to, from.getInt32(at, true), true);
    for (; at < end; at++) buffer[to++] = from.getUint8(at);
    this.length = to;
  }

  /** Continues the CRC-32 `before` over what has been written from `start` on. */
  crc(start: number, before = 0): number {
    return crcOf(this.view, start, this.length, before);
  }

  value(value: unknown): void {
    if (!(typeof value === 'string' && this.shortText(value, 0))) this.otherValue(value);
  }

  json(value: unknown): string {
    return JSON.stringify(value);
  }

  private otherValue(value: unknown): void {
    // JSON escapes NUL, and half a surrogate pair, which UTF-8 does not have.
    const plain = typeof value === 'string' && !/[\0\p{Cs}]/u.test(value);
    const text = plain ? value : this.json(value);
    if (!plain && this.shortText(text, 1)) return;
    this.number(2 * text.length + (plain ? 0 : 1));
    this.utf8(text);
  }

  private shortText(text: string, json: 0 | 1): boolean {
    const { length } = text;
    if (length > SHORT) return false;
    const buffer = this.reserve(NUMBER_BYTES + 2 * SHORT);
    const end = writeShortText(buffer, writeSmall(buffer, this.length, 2 * length + json), text);
    if (end >= 0) this.length = end;
    return end >= 0;
  }

  bytesFrom(mark: number): Uint8Array {
    return this.buffer.subarray(mark, this.length);
  }

  /** A place to `rewind` to. */
  get mark(): number {
    return this.length;
  }

  rewind(mark: number): void {
    this.length = mark;
  }

  /** The row, which stays valid until the next is begun. Call it last, and `rewind` to 0 afterwards. */
  take(): Uint8Array {
    const { buffer, length } = this;
    let row = length < VIEWS_KEPT ? this.taken[length] : undefined;
    if (row) return row;
    row = new Uint8Array(buffer.buffer, 0, length);
    if (buffer.length > this.room) this.use(Buffer.allocUnsafeSlow(this.room));
    else if (length < VIEWS_KEPT) this.taken[length] = row;
    return row;
  }
}

export class RowReader {
  private at = 0;

  constructor(private readonly row: string) {}

  end(): void {
    if (this.at !== this.row.length) throw new RangeError('a stored row has the wrong length');
  }

  number(): number {
    const code = codeAt(this.row, this.at++);
    return code < MORE ? code - 1 : this.longNumber(code);
  }

  private longNumber(first: number): number {
    const { row } = this;
    let { at } = this;
    let code = first;
    let value = 0;
    let weight = 1;
    for (; code >= MORE; code = codeAt(row, at++)) {
      value += (code - MORE) * weight;
      weight *= MORE;
    }
    this.at = at;
    return value + (code - 1) * weight;
  }

  signed(): number {
    const value = this.number();
    if (value < 0x40000000) return (value >> 1) ^ -(value & 1);
    const half = Math.floor(value / 2);
    return value === 2 * half ? half : -half - 1;
  }

  value(): unknown {
    const head = this.number();
    const start = this.at;
    this.at += head >>> 1;
    const text = this.row.slice(start, this.at);
    return head & 1 ? JSON.parse(text) : text;
  }

  skipValue(): void {
    const head = this.number();
    this.at += head >>> 1;
  }

  /** Passes over the next value only if it is this text. */
  skipIf(text: string): boolean {
    const { row, at: before } = this;
    let rest = text.length;
    if (this.number() === 2 * rest) {
      const { at } = this;
      while (rest > 0 && codeAt(row, at + rest - 1) === codeAt(text, rest - 1)) rest--;
      this.at = at + text.length;
      if (rest === 0) return true;
    }
    this.at = before;
    return false;
  }

  /** An array to fill. */
  list<T>(length = this.number()): T[] {
    if (!(length >= 0 && length < this.row.length)) throw new RangeError('a stored list has the wrong length');
    return new Array<T>(length);
  }
}
