import type { Position } from '../../model/geometry.js';
import { formatDecimal } from '../../model/number.js';
import { error, type Place, type Report } from '../../model/problem.js';
import { charsetOf, WINDOWS_1250 } from '../text/charset.js';
import { type Escaper, escaperFor, unwritableCharacter } from '../xml/escape.js';

export const CHUNK_BYTES = 256 * 1024;
const REMEMBERED_TEXTS = 10_000;
const [ZERO, MINUS, POINT, SEMICOLON] = [0x30, 0x2d, 0x2e, 0x3b];
/** The most that a number needs where it is written without a string: a sign, nine digits, a point and seven more. */
const NUMBER_BYTES = 18;

/** Up to eight characters of markup, as two words. Writing those is several times quicker than copying a string. */
export interface Token {
  readonly low: number;
  readonly high: number;
  readonly length: number;
}

export function token(markup: string): Token {
  const bytes = Buffer.alloc(8);
  if (bytes.write(markup, 'latin1') < markup.length) throw new RangeError(`${markup} is too long for a token`);
  return { low: bytes.readInt32LE(0), high: bytes.readInt32LE(4), length: markup.length };
}

/** Fills `count` bytes with the last digits of a whole number below 2^31. */
function writeDigits(bytes: Uint8Array, start: number, count: number, value: number): number {
  let rest = value;
  for (let at = start + count - 1; at >= start; at--) {
    const tens = (rest / 10) | 0;
    bytes[at] = ZERO + rest - 10 * tens;
    rest = tens;
  }
  return start + count;
}

/** Writes a whole part, and a fraction of `decimals` digits without its last zeros. Returns the offset of the end. */
function writeDecimal(bytes: Uint8Array, start: number, whole: number, fraction: number, decimals: number): number {
  let count = 1;
  for (let power = 10; count < 9 && power <= whole; power = (power * 10) | 0) count++;
  let end = writeDigits(bytes, start, count, whole);
  if (fraction === 0) return end;
  bytes[end] = POINT;
  end = writeDigits(bytes, end + 1, decimals, fraction);
  while (bytes[end - 1] === ZERO) end--;
  return end;
}

/** Writes the bytes of one file, and reports the values that cannot be written. */
export class Pen {
  length = 0;
  #bytes = Buffer.allocUnsafe(0);
  #words = new DataView(this.#bytes.buffer, 0, 0);
  readonly #report: Report;
  readonly #place: () => Place;
  readonly #escaper: Escaper;
  #rejected = false;
  /** Names and coded values come back in every record. */
  readonly #known = new Map<string, string>();

  constructor(report: Report, place: () => Place) {
    this.#report = report;
    this.#place = place;
    this.#escaper = escaperFor(charsetOf(WINDOWS_1250), (code) => {
      if (!this.#rejected) report(unwritableCharacter(code, place()));
      this.#rejected = true;
    });
  }

  #reserve(count: number): Buffer {
    if (this.length + count > this.#bytes.length) this.#grow(this.length + count);
    return this.#bytes;
  }

  #grow(needed: number): void {
    const larger = Buffer.allocUnsafeSlow(Math.ceil(1.5 * Math.max(CHUNK_BYTES, needed)));
    this.#bytes.copy(larger, 0, 0, this.length);
    this.#bytes = larger;
    this.#words = new DataView(larger.buffer);
  }

  /** What has been written since the last call. */
  take(): Buffer {
    const chunk = Buffer.from(this.#bytes.subarray(0, this.length));
    this.length = 0;
    return chunk;
  }

  put({ low, high, length }: Token): this {
    this.#reserve(8);
    this.#words.setInt32(this.length, low, true);
    this.#words.setInt32(this.length + 4, high, true);
    this.length += length;
    return this;
  }

  /** Raw text, one byte a character. */
  markup(raw: string): this {
    const bytes = this.#reserve(raw.length);
    const at = this.length;
    for (let i = 0; i < raw.length; i++) bytes[at + i] = raw.charCodeAt(i);
    this.length = at + raw.length;
    return this;
  }

  /** For a value in double quotes. */
  text(value: string): this {
    const bytes = this.#reserve(value.length);
    const at = this.length;
    for (let i = 0; i < value.length; i++) {
      const code = value.charCodeAt(i);
      if (code < 0x3f ? code < 0x20 || code === 0x22 || code === 0x26 || code === 0x3c || code === 0x3e : code > 0x7e)
        return this.markup(this.#escaped(value));
      bytes[at + i] = code;
    }
    this.length = at + value.length;
    return this;
  }

  #escaped(value: string): string {
    let raw = this.#known.get(value);
    if (raw !== undefined) return raw;
    this.#rejected = false;
    raw = this.#escaper.attribute(value);
    if (this.#known.size >= REMEMBERED_TEXTS) this.#known.clear();
    if (!this.#rejected && value.length < 100) this.#known.set(value, raw);
    return raw;
  }

  /** As `formatDecimal` spells it. Most coordinates have three decimals, or seven in degrees, and need no string. */
  number(value: number): this {
    const size = Math.abs(value);
    const inDegrees = size < 1000;
    const scale = inDegrees ? 1e7 : 1e3;
    const steps = Math.floor(size * scale + 0.5);
    if (!(size < 1e9 && steps / scale === size)) return this.#anyNumber(value);
    const bytes = this.#reserve(NUMBER_BYTES);
    if (value < 0) bytes[this.length++] = MINUS;
    const whole = size | 0;
    this.length = writeDecimal(bytes, this.length, whole, (steps - whole * scale) | 0, inDegrees ? 7 : 3);
    return this;
  }

  #anyNumber(value: number): this {
    if (Number.isFinite(value)) return this.markup(formatDecimal(value));
    this.#report(error('unwritable-number.not-finite', { value: String(value) }, this.#place()));
    return this;
  }

  position({ x, y, z }: Position): this {
    this.number(x).#semicolon().number(y);
    return z === undefined ? this : this.#semicolon().number(z);
  }

  #semicolon(): this {
    this.#reserve(1)[this.length++] = SEMICOLON;
    return this;
  }
}
