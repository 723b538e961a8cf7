import { type Charset, detach } from '../text/charset.js';
import { exactDecimal, POWERS } from '../text/decimal.js';
import type { Window } from './window.js';

const QUOTE = 0x22;
const AMPERSAND = 0x26;
const LESS = 0x3c;
/** A full stop, less the code of 0. */
const POINT = -2;
const KNOWN_TEXTS = 1024;
const LONGEST_KNOWN = 40;

/** Markup as words of four bytes, which are compared at one step. */
export interface Literal {
  readonly length: number;
  readonly word: number;
  readonly mask: number;
  readonly rest: Literal | undefined;
}

export function literal(markup: string): Literal {
  let [word, mask] = [0, 0];
  for (let i = 0; i < Math.min(4, markup.length); i++) {
    word |= markup.charCodeAt(i) << (8 * i);
    mask |= 0xff << (8 * i);
  }
  return { length: markup.length, word, mask, rest: markup.length > 4 ? literal(markup.slice(4)) : undefined };
}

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
  #words: DataView = new DataView(new ArrayBuffer(0));
  #text = '';
  readonly #charset: Charset;
  /** Names and coded values come back in every record. By a hash of their bytes, each stands raw and decoded. */
  readonly #raw = new Array<Literal>(KNOWN_TEXTS).fill(literal(''));
  readonly #decoded = new Array<string>(KNOWN_TEXTS).fill('');

  constructor(charset: Charset) {
    this.#charset = charset;
  }

  enter({ bytes, words, text, at }: Window): void {
    this.#words = words;
    this.#bytes = bytes;
    this.#text = text;
    this.at = at;
  }

  space(): void {
    const bytes = this.#bytes;
    let code = bytes[this.at];
    while (code === 0x0a || code === 0x20 || code === 0x09) code = bytes[++this.at];
  }

  #isAt(markup: Literal, start: number): boolean {
    let at = start;
    for (let part: Literal | undefined = markup; part !== undefined; part = part.rest, at += 4)
      if ((this.#words.getInt32(at, true) & part.mask) !== part.word) return false;
    return true;
  }

  take(markup: Literal): boolean {
    if (!this.#isAt(markup, this.at)) return false;
    this.at += markup.length;
    return true;
  }

  /** Takes the markup after any white space. */
  next(markup: Literal): boolean {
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
    const raw = this.#raw[slot] as Literal;
    return raw.length === end - start && this.#isAt(raw, start) ? this.#decoded[slot] : this.#decode(start, end, slot);
  }

  #decode(start: number, end: number, slot: number): string | undefined {
    const text = this.#charset.decode(detach(this.#text.slice(start, end)));
    if (/[\ufffe\uffff]/.test(text)) return undefined;
    if (end - start <= LONGEST_KNOWN) {
      this.#raw[slot] = literal(this.#text.slice(start, end));
      this.#decoded[slot] = text;
    }
    return text;
  }

  /** Reads `-123.456`, and steps past it. */
  decimal(): number {
    const bytes = this.#bytes;
    const negative = bytes[this.at] === 0x2d;
    const first = negative ? this.at + 1 : this.at;
    let end = first;
    // Integers are quicker, and hold nine digits on either side of the point.
    let whole = 0;
    let fraction = 0;
    let digit = (bytes[end] as number) - 0x30;
    for (; digit >= 0 && digit <= 9; digit = (bytes[++end] as number) - 0x30) whole = (whole * 10 + digit) | 0;
    const wholeDigits = end - first;
    let places = 0;
    if (digit === POINT) {
      for (digit = (bytes[++end] as number) - 0x30; digit >= 0 && digit <= 9; digit = (bytes[++end] as number) - 0x30)
        fraction = (fraction * 10 + digit) | 0;
      places = end - first - wholeDigits - 1;
    }
    this.at = end;
    if (wholeDigits + places === 0) return Number.NaN;
    const power = POWERS[places] ?? Number.NaN;
    const digits = wholeDigits > 9 || places > 9 ? this.#longDigits(first, end) : whole * power + fraction;
    return exactDecimal(negative, digits, places);
  }

  #longDigits(start: number, end: number): number {
    let digits = 0;
    for (let at = start; at < end; at++) {
      const digit = (this.#bytes[at] as number) - 0x30;
      if (digit !== POINT) digits = digits * 10 + digit;
    }
    return digits;
  }
}
