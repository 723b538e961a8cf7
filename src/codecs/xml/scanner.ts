import { type Charset, detach } from '../text/charset.js';
import type { Window } from './window.js';

const QUOTE = 0x22;
const AMPERSAND = 0x26;
const LESS = 0x3c;
const KNOWN_TEXTS = 1024;
const LONGEST_KNOWN = 40;
const POWERS = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

export const literal = (markup: string): Uint8Array => Uint8Array.from(Buffer.from(markup, 'latin1'));
export const tags = (name: string) => ({ name, open: literal(`<${name}>`), close: literal(`</${name}>`) });
export const TAG_END = literal('">');
export const EMPTY_END = literal('"/>');

/**
 * Steps through everyday XML, for a shortcut. It takes only what is well-formed and needs no unescaping, and gives
 * false, undefined or NaN for anything else.
 */
export class Scanner {
  at = 0;
  #bytes: Uint8Array = new Uint8Array(0);
  #text = '';
  readonly #charset: Charset;
  /** Names and coded values come back in every record. By a hash of their bytes, each stands raw and decoded. */
  readonly #raw = new Array<Uint8Array>(KNOWN_TEXTS).fill(new Uint8Array(0));
  readonly #decoded = new Array<string>(KNOWN_TEXTS).fill('');

  constructor(charset: Charset) {
    this.#charset = charset;
  }

  enter({ bytes, text, at }: Window): void {
    this.#bytes = bytes;
    this.#text = text;
    this.at = at;
  }

  space(): void {
    const bytes = this.#bytes;
    let code = bytes[this.at];
    while (code === 0x0a || code === 0x20 || code === 0x09) code = bytes[++this.at];
  }

  #isAt(markup: Uint8Array, at: number): boolean {
    const bytes = this.#bytes;
    for (let i = 0; i < markup.length; i++) if (bytes[at + i] !== markup[i]) return false;
    return true;
  }

  take(markup: Uint8Array): boolean {
    if (!this.#isAt(markup, this.at)) return false;
    this.at += markup.length;
    return true;
  }

  /** Takes the markup after any white space. */
  next(markup: Uint8Array): boolean {
    if ((this.#bytes[this.at] as number) <= 0x20) this.space();
    return this.take(markup);
  }

  /** Text up to a quote or a tag. `recurs`: it is probably one of a few. */
  text(recurs = false): string | undefined {
    const bytes = this.#bytes;
    const start = this.at;
    let end = start;
    let hash = 0;
    let bits = 0;
    for (let code = bytes[end] as number; code !== QUOTE && code !== LESS; code = bytes[++end] as number) {
      if (!(code >= 0x20) || code === AMPERSAND) return undefined;
      hash = (hash * 31 + code) | 0;
      bits |= code;
    }
    this.at = end;
    if (bits < 0x80 && !recurs) return detach(this.#text.slice(start, end));
    const slot = hash & (KNOWN_TEXTS - 1);
    const raw = this.#raw[slot] as Uint8Array;
    return raw.length === end - start && this.#isAt(raw, start) ? this.#decoded[slot] : this.#decode(start, end, slot);
  }

  #decode(start: number, end: number, slot: number): string | undefined {
    const text = this.#charset.decode(detach(this.#text.slice(start, end)));
    if (/[\ufffe\uffff]/.test(text)) return undefined;
    if (end - start <= LONGEST_KNOWN) {
      this.#raw[slot] = Uint8Array.prototype.slice.call(this.#bytes, start, end);
      this.#decoded[slot] = text;
    }
    return text;
  }

  /** Reads `-123.456`. The result is exact, because one division of two exactly held integers rounds once. */
  decimal(): number {
    const bytes = this.#bytes;
    const negative = bytes[this.at] === 0x2d;
    const first = negative ? this.at + 1 : this.at;
    let end = first;
    let digits = 0;
    let point = -1;
    for (; ; end++) {
      const digit = (bytes[end] as number) - 0x30;
      if (digit >= 0 && digit <= 9) digits = digits * 10 + digit;
      else if (digit === -2 && point < 0) point = end;
      else break;
    }
    this.at = end;
    if (end - first < (point < 0 ? 1 : 2) || digits > Number.MAX_SAFE_INTEGER) return Number.NaN;
    const value = point < 0 ? digits : digits / (POWERS[end - point - 1] ?? Number.NaN);
    return negative ? 0 - value : value;
  }
}
