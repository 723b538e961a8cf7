import { DEFAULT_LIMITS } from '../../model/codec.js';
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

/** A map, so that `__proto__` is only a name, and names that are digits keep their place. */
export type Members = Map<string, Node>;
export type Node = null | boolean | string | Numeral | Node[] | Members;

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
const WORDS = [true, false, null];

class Parser {
  private at = 0;
  private readonly text: string;

  constructor(text: string) {
    this.text = text;
  }

  whole(depth: number): Node {
    const node = this.value(depth);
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

  private value(depth: number): Node {
    const first = this.peek();
    if (first === '"') return this.string();
    if (first === '[' || first === '{') {
      if (depth <= 0) throw this.unexpected('less-nesting');
      this.at++;
      return first === '[' ? this.array(depth - 1) : this.object(depth - 1);
    }
    const start = this.at;
    NUMBER.lastIndex = start;
    if (NUMBER.test(this.text)) {
      this.at = NUMBER.lastIndex;
      return new Numeral(this.text.slice(start, this.at));
    }
    const word = WORDS.find((candidate) => this.text.startsWith(String(candidate), start));
    if (word === undefined) throw this.unexpected('value');
    this.at += String(word).length;
    return word;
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

  private array(depth: number): Node[] {
    const items: Node[] = [];
    if (this.take(']')) return items;
    do items.push(this.value(depth));
    while (this.take(','));
    if (!this.take(']')) throw this.unexpected('list-end');
    return items;
  }

  private object(depth: number): Members {
    const members: Members = new Map();
    if (this.take('}')) return members;
    do {
      if (this.peek() !== '"') throw this.unexpected('name');
      const name = this.string();
      if (members.has(name)) throw new JsonFault(error('json-malformed.repeated-name', { name }), this.at);
      if (!this.take(':')) throw this.unexpected('colon');
      members.set(name, this.value(depth));
    } while (this.take(','));
    if (!this.take('}')) throw this.unexpected('object-end');
    return members;
  }
}

/** Throws a JsonFault. */
export function parseJson(text: string, depth: number): Node {
  return new Parser(text).whole(depth);
}

/** Undefined where the text is not JSON. */
export function tryJson(text: string): Node | undefined {
  try {
    return parseJson(text, DEFAULT_LIMITS.depth);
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
  if (Array.isArray(node)) return `[${node.map((item) => jsonText(item, spell)).join(',')}]`;
  if (!(node instanceof Map)) return JSON.stringify(node);
  return `{${[...node].map(([name, value]) => memberText(name, jsonText(value, spell))).join(',')}}`;
}

export function memberOf(node: Node | undefined, name: string): Node | undefined {
  return node instanceof Map ? node.get(name) : undefined;
}
