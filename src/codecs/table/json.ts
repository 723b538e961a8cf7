import { DEFAULT_LIMITS } from '../../model/codec.js';
import type { Position } from '../../model/geometry.js';
import type { JsonToken } from '../../model/messages/geojson.js';
import { error, type Problem } from '../../model/problem.js';
import { detach } from '../text/charset.js';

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
}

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

const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const ORDINATE = `[ \\t\\r\\n]*(${NUMBER.source})[ \\t\\r\\n]*`;
const POSITION = new RegExp(`\\[${ORDINATE},${ORDINATE}(?:,${ORDINATE})?\\]`, 'y');
const NOT_FINITE = /-?(?:NaN|nan|Infinity)/y;
const WORDS = [true, false, null];

class Parser {
  private at = 0;

  constructor(
    private readonly text: string,
    private readonly options: ParseOptions,
  ) {}

  whole(): Node {
    const node = this.value(this.options.depth, this.options.role);
    if (this.peek() !== '') throw this.unexpected('end');
    return node;
  }

  private peek(): string {
    for (; ; this.at++) {
      const character = this.text.charAt(this.at);
      if (character !== ' ' && character !== '\n' && character !== '\r' && character !== '\t') return character;
    }
  }

  private take(character: string): boolean {
    const found = this.peek() === character;
    if (found) this.at++;
    return found;
  }

  private unexpected(expected: JsonToken): JsonFault {
    const found = JSON.stringify(this.text.slice(this.at, this.at + 12));
    return new JsonFault(error('json-malformed.unexpected', { expected, found }), this.at);
  }

  private value(depth: number, role: Role | undefined): Node {
    const first = this.peek();
    if (first === '"') return this.string();
    if (first === '[' || first === '{') {
      if (depth <= 0) throw this.unexpected('less-nesting');
      this.at++;
      if (first === '{') return this.object(depth - 1, role);
      return (role === 'coordinates' && this.positions()) || this.array(depth - 1, role);
    }
    const start = this.at;
    NUMBER.lastIndex = start;
    if (NUMBER.test(this.text)) {
      this.at = NUMBER.lastIndex;
      return new Numeral(this.text.slice(start, this.at));
    }
    const word = WORDS.find((candidate) => this.text.startsWith(String(candidate), start));
    if (word === undefined) return this.notFinite();
    this.at += String(word).length;
    return word;
  }

  private notFinite(): Node {
    NOT_FINITE.lastIndex = this.at;
    const [word] = NOT_FINITE.exec(this.text) ?? [];
    if (!word || !this.options.forgive) throw this.unexpected('value');
    this.options.forgive('number', this.at);
    this.at += word.length;
    return word.endsWith('Infinity') ? word : null;
  }

  /** The rest of a list that has only regular positions. Any other is left for `array`. */
  private positions(): Positions | undefined {
    const start = this.at;
    const list: Position[] = [];
    while (this.peek() === '[') {
      POSITION.lastIndex = this.at;
      const match = POSITION.exec(this.text);
      if (!match) break;
      const [x, y, z] = [Number(match[1]) + 0, Number(match[2]) + 0, Number(match[3] ?? 0) + 0];
      if (!Number.isFinite(x + y + z)) break;
      this.at = POSITION.lastIndex;
      if (!this.options.outline) list.push(match[3] === undefined ? { x, y } : { x, y, z });
      if (this.take(']')) return new Positions(list);
      if (!this.take(',')) break;
    }
    this.at = start;
    return undefined;
  }

  /** Takes the comma before another item. */
  private continues(closer: string): boolean {
    if (!this.take(',')) return false;
    if (this.peek() !== closer || !this.options.forgive) return true;
    this.options.forgive('comma', this.at);
    return false;
  }

  private string(): string {
    const { text, at: start } = this;
    let plain = true;
    for (let at = start + 1; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === 0x5c || code < 0x20) plain = false;
      if (code === 0x5c) at++;
      if (code !== 0x22) continue;
      this.at = at + 1;
      try {
        return plain ? detach(text.slice(start + 1, at)) : JSON.parse(text.slice(start, this.at));
      } catch {
        throw new JsonFault(error('json-malformed.string-escape', {}), start);
      }
    }
    throw new JsonFault(error('json-malformed.string-end', {}), start);
  }

  private array(depth: number, role: Role | undefined): Node[] {
    const items: Node[] = [];
    if (this.take(']')) return items;
    do items.push(this.value(depth, role === 'feature' ? undefined : role));
    while (this.continues(']'));
    if (!this.take(']')) throw this.unexpected('list-end');
    return items;
  }

  private object(depth: number, role: Role | undefined): Members {
    const members: Members = new Map();
    if (this.take('}')) return members;
    do {
      if (this.peek() !== '"') throw this.unexpected('name');
      const name = this.string();
      if (members.has(name)) throw new JsonFault(error('json-malformed.repeated-name', { name }), this.at);
      if (!this.take(':')) throw this.unexpected('colon');
      members.set(name, this.value(depth, roleOfMember(name, role)));
    } while (this.continues('}'));
    if (!this.take('}')) throw this.unexpected('object-end');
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

/** Without whitespace, so that the layout of a file is never a change. */
export function jsonText(node: Node, spell = (number: string) => number): string {
  if (node instanceof Numeral) return detach(spell(node.text));
  if (node instanceof Positions) return JSON.stringify(node.list.map((position) => Object.values(position)));
  if (Array.isArray(node)) return `[${node.map((item) => jsonText(item, spell)).join(',')}]`;
  if (!(node instanceof Map)) return JSON.stringify(node);
  return `{${[...node].map(([name, value]) => memberText(name, jsonText(value, spell))).join(',')}}`;
}

export function memberOf(node: Node | undefined, name: string): Node | undefined {
  return node instanceof Map ? node.get(name) : undefined;
}
