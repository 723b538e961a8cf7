import { DEFAULT_LIMITS } from '../../model/codec.js';
import type { Position } from '../../model/geometry.js';
import type { JsonToken } from '../../model/messages/geojson.js';
import { error, type Problem } from '../../model/problem.js';
import { detach } from '../text/charset.js';
import { exactDecimal } from '../text/decimal.js';

/** A number as it is spelled, which `JSON.parse` would forget. */
export class Numeral {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

/** A list of positions in a geometry. As lists of numerals, a long line would take five times the memory. */
export class Positions {
  constructor(readonly list: Position[]) {}
}

/** What hand-edited files and some programs have, though JSON does not allow it. */
export type Slip = 'comma' | 'number';

export interface ParseOptions {
  readonly depth: number;
  /** Is told of each slip, with its offset. Without it, they are faults. */
  forgive?(slip: Slip, offset: number): void;
  /** What the text is. Positions are looked for only where GeoJSON has them, never in properties. */
  readonly role?: Role;
  /** Leaves lists of positions empty. */
  readonly outline?: boolean;
  /** Turns a part of the text into a string of its own. Give it for a text that is not yet decoded. */
  readonly extract?: Extract;
}

export type Extract = (text: string, start: number, end: number) => string;

export type Role = 'feature' | 'geometry' | 'coordinates';

export function roleOfMember(name: string, parent: Role | undefined): Role | undefined {
  if (parent === 'feature') return name === 'geometry' ? 'geometry' : undefined;
  if (parent !== 'geometry') return undefined;
  return name === 'coordinates' ? 'coordinates' : name === 'geometries' ? 'geometry' : undefined;
}

/** A map, so that `__proto__` is only a name, and names that are digits keep their place. */
export type Members = Map<string, Node>;
export type Node = null | boolean | string | Numeral | Positions | Node[] | Members;

export class JsonFault extends Error {
  readonly offset: number;

  constructor(
    readonly problem: Problem,
    offset: number,
  ) {
    super(problem.message);
    this.offset = offset;
  }
}

const NOT_FINITE = /-?(?:NaN|nan|Infinity)/y;
const WORDS = [true, false, null];
const END = -1;

const QUOTE = 0x22;
const PLUS = 0x2b;
const COMMA = 0x2c;
const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;
const COLON = 0x3a;
const OPEN_LIST = 0x5b;
const BACKSLASH = 0x5c;
const CLOSE_LIST = 0x5d;
const OPEN_OBJECT = 0x7b;
const CLOSE_OBJECT = 0x7d;

const isDigit = (code: number): boolean => code >= ZERO && code <= ZERO + 9;
/** Reading past the end would make V8 compile slower code for every later character. */
const codeAt = (text: string, at: number): number => (at < text.length ? text.charCodeAt(at) : END);
const sliced: Extract = (text, start, end) => detach(text.slice(start, end));

class Parser {
  private at = 0;
  private readonly extract: Extract;

  constructor(
    private readonly text: string,
    private readonly options: ParseOptions,
  ) {
    this.extract = options.extract ?? sliced;
  }

  whole(): Node {
    const node = this.value(this.options.depth, this.options.role);
    if (this.peek() !== END) throw this.unexpected('end');
    return node;
  }

  /** Moves past white space, and returns the code of the next character. */
  private peek(): number {
    for (; ; this.at++) {
      const code = codeAt(this.text, this.at);
      if (code > 0x20 || (code !== 0x20 && code !== 0x0a && code !== 0x0d && code !== 0x09)) return code;
    }
  }

  private take(code: number): boolean {
    const found = this.peek() === code;
    if (found) this.at++;
    return found;
  }

  private unexpected(expected: JsonToken): JsonFault {
    // Twelve characters are shown, and each may take four bytes.
    const rest = this.extract(this.text, this.at, Math.min(this.text.length, this.at + 48));
    const found = JSON.stringify(rest.slice(0, 12));
    return new JsonFault(error('json-malformed.unexpected', { expected, found }), this.at);
  }

  private value(depth: number, role: Role | undefined): Node {
    const first = this.peek();
    if (first === QUOTE) return this.string();
    if (first === OPEN_LIST || first === OPEN_OBJECT) {
      if (depth <= 0) throw this.unexpected('less-nesting');
      this.at++;
      if (first === OPEN_OBJECT) return this.object(depth - 1, role);
      return (role === 'coordinates' && this.positions()) || this.array(depth - 1, role);
    }
    const start = this.at;
    return Number.isNaN(this.number()) ? this.word() : new Numeral(this.text.slice(start, this.at));
  }

  /** Takes the longest number that starts here. NaN where none does. */
  private number(): number {
    const { text, at: start } = this;
    const negative = codeAt(text, start) === MINUS;
    let at = negative ? start + 1 : start;
    let code = codeAt(text, at);
    if (!isDigit(code)) return Number.NaN;
    let digits = 0;
    let places = 0;
    if (code === ZERO) code = codeAt(text, ++at);
    else for (; isDigit(code); code = codeAt(text, ++at)) digits = digits * 10 + (code - ZERO);
    if (code === POINT && isDigit(codeAt(text, at + 1))) {
      for (code = codeAt(text, ++at); isDigit(code); code = codeAt(text, ++at)) {
        digits = digits * 10 + (code - ZERO);
        places++;
      }
    }
    this.at = (code | 0x20) === 0x65 ? this.endOfExponent(at) : at;
    const value = this.at > at ? Number.NaN : exactDecimal(negative, digits, places);
    return Number.isNaN(value) ? Number(text.slice(start, this.at)) + 0 : value;
  }

  /** Takes the offset of an `e`, and returns that if no exponent follows. */
  private endOfExponent(start: number): number {
    const sign = codeAt(this.text, start + 1);
    const first = start + (sign === PLUS || sign === MINUS ? 2 : 1);
    let at = first;
    while (isDigit(codeAt(this.text, at))) at++;
    return at > first ? at : start;
  }

  private word(): Node {
    for (const word of WORDS) {
      if (!this.text.startsWith(String(word), this.at)) continue;
      this.at += String(word).length;
      return word;
    }
    NOT_FINITE.lastIndex = this.at;
    const [word] = NOT_FINITE.exec(this.text) ?? [];
    if (!word || !this.options.forgive) throw this.unexpected('value');
    this.options.forgive('number', this.at);
    this.at += word.length;
    return word.endsWith('Infinity') ? word : null;
  }

  private ordinate(): number {
    this.peek();
    return this.number();
  }

  /** The rest of a list that has only positions of two or three finite numbers. Any other is left for `array`. */
  private positions(): Positions | undefined {
    const start = this.at;
    const list: Position[] = [];
    while (this.take(OPEN_LIST)) {
      const x = this.ordinate();
      if (!this.take(COMMA)) break;
      const y = this.ordinate();
      const hasHeight = this.take(COMMA);
      const z = hasHeight ? this.ordinate() : 0;
      if (!Number.isFinite(x + y + z) || !this.take(CLOSE_LIST)) break;
      if (!this.options.outline) list.push(hasHeight ? { x, y, z } : { x, y });
      if (this.take(COMMA)) continue;
      if (this.take(CLOSE_LIST)) return new Positions(list);
      break;
    }
    this.at = start;
    return undefined;
  }

  /** Takes the comma before another item. */
  private continues(closer: number): boolean {
    if (!this.take(COMMA)) return false;
    if (this.peek() !== closer || !this.options.forgive) return true;
    this.options.forgive('comma', this.at);
    return false;
  }

  private string(): string {
    const { text, at: start } = this;
    let plain = true;
    for (let at = start + 1; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === QUOTE) {
        this.at = at + 1;
        return plain ? this.extract(text, start + 1, at) : this.unescaped(start);
      }
      if (code === BACKSLASH || code < 0x20) plain = false;
      if (code === BACKSLASH) at++;
    }
    throw new JsonFault(error('json-malformed.string-end', {}), start);
  }

  private unescaped(start: number): string {
    try {
      return JSON.parse(this.extract(this.text, start, this.at));
    } catch {
      throw new JsonFault(error('json-malformed.string-escape', {}), start);
    }
  }

  private array(depth: number, role: Role | undefined): Node[] {
    const items: Node[] = [];
    if (this.take(CLOSE_LIST)) return items;
    do items.push(this.value(depth, role === 'feature' ? undefined : role));
    while (this.continues(CLOSE_LIST));
    if (!this.take(CLOSE_LIST)) throw this.unexpected('list-end');
    return items;
  }

  private object(depth: number, role: Role | undefined): Members {
    const members: Members = new Map();
    if (this.take(CLOSE_OBJECT)) return members;
    do {
      if (this.peek() !== QUOTE) throw this.unexpected('name');
      const name = this.string();
      if (members.has(name)) throw new JsonFault(error('json-malformed.repeated-name', { name }), this.at);
      if (!this.take(COLON)) throw this.unexpected('colon');
      members.set(name, this.value(depth, roleOfMember(name, role)));
    } while (this.continues(CLOSE_OBJECT));
    if (!this.take(CLOSE_OBJECT)) throw this.unexpected('object-end');
    return members;
  }
}

/** Throws a JsonFault. */
export function parseJson(text: string, options: ParseOptions): Node {
  return new Parser(text, options).whole();
}

/** Undefined where the text is not JSON. */
export function tryJson(text: string): Node | undefined {
  try {
    return parseJson(text, DEFAULT_LIMITS);
  } catch (cause) {
    if (cause instanceof JsonFault) return undefined;
    throw cause;
  }
}

export function memberText(name: string, json: string): string {
  return `${JSON.stringify(name)}:${json}`;
}

const asSpelled = (number: string): string => number;

/** Without whitespace, so that the layout of a file is never a change. */
export function jsonText(node: Node, spell = asSpelled): string {
  if (node instanceof Numeral) return detach(spell(node.text));
  if (node instanceof Positions) return JSON.stringify(node.list.map((position) => Object.values(position)));
  if (Array.isArray(node)) return `[${node.map((item) => jsonText(item, spell)).join(',')}]`;
  if (!(node instanceof Map)) return JSON.stringify(node);
  return `{${[...node].map(([name, value]) => memberText(name, jsonText(value, spell))).join(',')}}`;
}

export function memberOf(node: Node | undefined, name: string): Node | undefined {
  return node instanceof Map ? node.get(name) : undefined;
}
