import { type Place, refused } from '../../model/problem.js';

const LF = 0x0a;
const CR = 0x0d;
const SPACE = 0x20;
const QUOTE = 0x22;
const COMMA = 0x2c;
const BACKSLASH = 0x5c;

const isOpener = (byte: number): boolean => (byte | 0x20) === 0x7b;
const isCloser = (byte: number): boolean => (byte | 0x20) === 0x7d;

function tableOf(characters: string): Uint8Array {
  return Uint8Array.from({ length: 256 }, (_, byte) => Number(characters.includes(String.fromCharCode(byte))));
}

/** The only bytes that matter inside a string, and inside a list or an object. */
const STOPS_IN_STRING = tableOf('"\\\r\n');
const STOPS_IN_BRACKETS = tableOf('"[]{}\r\n');

/** Finds where a JSON value ends by its quotes and brackets alone, over any number of chunks, and counts the lines. */
export class ValueScanner {
  line = 1;
  /** Whether the last `scan` reached the end of the value. */
  ended = false;
  /** A carriage return between values has ended a line without a line feed. */
  hasLoneReturn = false;
  private depth = 0;
  private deepest = 0;
  private inString = false;
  private escaped = false;
  /** The last byte was a carriage return, so a line feed would not start another line. */
  private afterReturn = false;

  constructor(
    private readonly file: string,
    private readonly depthLimit: number,
  ) {}

  /** Takes a byte between values. */
  pass(byte: number): void {
    if (byte === CR || (byte === LF && !this.afterReturn)) this.line++;
    if (this.afterReturn && byte !== LF) this.hasLoneReturn = true;
    this.afterReturn = byte === CR;
  }

  /** @param level How many lists and objects the value is in. */
  begin(level: number): void {
    this.deepest = this.depthLimit - level;
    this.ended = false;
    if (this.afterReturn) this.hasLoneReturn = true;
  }

  /** Returns the offset after the value, or `end` if the value goes on. */
  scan(bytes: Uint8Array, start: number, end: number): number {
    let at = start;
    while (at < end && !this.ended) {
      if (this.inString) at = this.scanString(bytes, at, end);
      else if (this.depth > 0) at = this.scanBrackets(bytes, at, end);
      else at = this.scanBare(bytes, at);
    }
    if (at > start) this.afterReturn = bytes[at - 1] === CR;
    return at;
  }

  /** Takes one byte outside all quotes and brackets: the value's first, or one of a number or a word. */
  private scanBare(bytes: Uint8Array, at: number): number {
    const byte = bytes[at] as number;
    this.ended = byte <= SPACE || byte === COMMA || isCloser(byte);
    if (this.ended) return at;
    if (byte === QUOTE) this.inString = true;
    else if (isOpener(byte) && ++this.depth > this.deepest) throw this.tooDeep();
    this.afterReturn = false;
    return at + 1;
  }

  private scanString(bytes: Uint8Array, start: number, end: number): number {
    for (let at = start; at < end; at++) {
      const byte = bytes[at] as number;
      if (byte === LF || byte === CR) throw refused('json-malformed.string-line', {}, this.place());
      if (byte === QUOTE && !this.escaped) {
        this.inString = false;
        this.ended = this.depth === 0;
        return at + 1;
      }
      this.escaped = !this.escaped && byte === BACKSLASH;
    }
    return end;
  }

  /** Nearly every byte of a file passes through this loop. It leaves a string with an escape to `scanString`. */
  private scanBrackets(bytes: Uint8Array, start: number, end: number): number {
    let { depth } = this;
    let at = start;
    while (at < end) {
      const byte = bytes[at++] as number;
      if (STOPS_IN_BRACKETS[byte] === 0) continue;
      if (byte === QUOTE) {
        while (at < end && STOPS_IN_STRING[bytes[at] as number] === 0) at++;
        this.inString = at === end || bytes[at] !== QUOTE;
        if (this.inString) break;
        at++;
      } else if (isOpener(byte)) {
        if (++depth > this.deepest) throw this.tooDeep();
      } else if (isCloser(byte)) {
        if (--depth === 0) break;
      } else if (byte === CR || !(at > 1 ? bytes[at - 2] === CR : this.afterReturn)) this.line++;
    }
    this.depth = depth;
    this.ended = depth === 0;
    return at;
  }

  private tooDeep(): Error {
    return refused('nesting-too-deep.geojson', { limit: this.depthLimit }, this.place());
  }

  private place(): Place {
    return { file: this.file, line: this.line };
  }
}
