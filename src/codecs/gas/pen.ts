import type { Position } from '../../model/geometry.js';
import { error, type Place, type Report } from '../../model/problem.js';
import { ByteWriter, token } from '../text/byte-writer.js';
import { charsetOf, WINDOWS_1250 } from '../text/charset.js';
import { type Escaper, escaperFor, unwritableCharacter } from '../xml/escape.js';

export const CHUNK_BYTES = 256 * 1024;
const REMEMBERED_TEXTS = 10_000;
const SEMICOLON = token(';');

/** Writes the bytes of one file, and reports the values that cannot be written. */
export class Pen extends ByteWriter {
  readonly #report: Report;
  readonly #place: () => Place;
  readonly #escaper: Escaper;
  #rejected = false;
  /** Names and coded values come back in every record. */
  readonly #known = new Map<string, string>();

  constructor(report: Report, place: () => Place) {
    super();
    this.#report = report;
    this.#place = place;
    this.#escaper = escaperFor(charsetOf(WINDOWS_1250), (code) => {
      if (!this.#rejected) report(unwritableCharacter(code, place()));
      this.#rejected = true;
    });
  }

  /** For a value in double quotes. */
  text(value: string): this {
    const bytes = this.reserve(value.length);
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

  number(value: number): this {
    if (Number.isFinite(value)) return this.decimal(value);
    this.#report(error('unwritable-number.not-finite', { value: String(value) }, this.#place()));
    return this;
  }

  position({ x, y, z }: Position): this {
    this.number(x).put(SEMICOLON).number(y);
    return z === undefined ? this : this.put(SEMICOLON).number(z);
  }
}
