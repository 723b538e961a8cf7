import type { Position } from '../../model/geometry.js';
import { formatDecimal } from '../../model/number.js';
import { error, type Place, type Report } from '../../model/problem.js';
import { charsetOf, WINDOWS_1250 } from '../text/charset.js';
import { type Escaper, escaperFor, unwritableCharacter } from '../xml/escape.js';

export const CHUNK_BYTES = 256 * 1024;
const REMEMBERED_TEXTS = 10_000;
const ZERO = 0x30;

/** Writes the bytes of one file, and reports the values that cannot be written. */
export class Pen {
  length = 0;
  #bytes = Buffer.allocUnsafe(0);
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
    if (this.length + count > this.#bytes.length) {
      const larger = Buffer.allocUnsafe(Math.ceil(1.5 * Math.max(CHUNK_BYTES, this.length + count)));
      this.#bytes.copy(larger, 0, 0, this.length);
      this.#bytes = larger;
    }
    return this.#bytes;
  }

  /** What has been written since the last call. */
  take(): Buffer {
    const chunk = Buffer.from(this.#bytes.subarray(0, this.length));
    this.length = 0;
    return chunk;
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

  /** As `formatDecimal` spells it. Most coordinates are whole millimetres, which need no string. */
  number(value: number): this {
    const size = Math.abs(value);
    const thousandths = Math.floor(size * 1000 + 0.5);
    if (!(size < 1e9 && thousandths / 1000 === size)) return this.#anyNumber(value);
    const bytes = this.#reserve(14);
    let at = this.length;
    let whole = size | 0;
    let fraction = (thousandths - whole * 1000) | 0;
    if (value < 0) bytes[at++] = 0x2d;
    for (let power = 10; power <= whole; power *= 10) at++;
    let digit = at++;
    do {
      const tens = (whole / 10) | 0;
      bytes[digit--] = ZERO + whole - 10 * tens;
      whole = tens;
    } while (whole > 0);
    if (fraction > 0) bytes[at++] = 0x2e;
    while (fraction > 0) {
      const hundreds = (fraction / 100) | 0;
      bytes[at++] = ZERO + hundreds;
      fraction = (fraction - 100 * hundreds) * 10;
    }
    this.length = at;
    return this;
  }

  #anyNumber(value: number): this {
    if (Number.isFinite(value)) return this.markup(formatDecimal(value));
    this.#report(error('unwritable-number.not-finite', { value: String(value) }, this.#place()));
    return this;
  }

  position({ x, y, z }: Position): this {
    this.number(x).markup(';').number(y);
    return z === undefined ? this : this.markup(';').number(z);
  }
}
