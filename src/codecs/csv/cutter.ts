/**
 * Finds the records and cells of well-formed CSV in its bytes. That is several times faster than csv-parse, and lets an
 * unchanged record be skipped before any cell is decoded. It stops at anything else, which is left to csv-parse.
 */
import { RawText } from '../table/raw-text.js';
import { type Charset, isAsciiText, UTF_8 } from '../text/charset.js';

const QUOTE = 0x22;
const LF = 0x0a;
const CR = 0x0d;

/** `short`: the bytes end before a record does. `odd`: the record has a quote that is not closed where its cell ends. */
export type Cut = 'record' | 'short' | 'odd';

export class RecordCutter {
  /** The line on which the current record starts. */
  line = 1;
  /** How many cells it has. */
  width = 0;
  private text = new RawText(Buffer.alloc(0));
  private start = 0;
  /** Where the next record starts, and on which line. */
  private end = 0;
  private nextLine = 1;
  /** Where each cell ends. The next one starts after the delimiter. */
  private readonly ends: number[] = [];

  /** @param delimiter Its byte. */
  constructor(
    private readonly delimiter: number,
    private readonly charset: Charset,
  ) {}

  /** The bytes from the current record on. After `short` or `odd`, those are all that have not been cut. */
  get rest(): Buffer {
    return this.text.bytes.subarray(this.start);
  }

  /** The size of the current record with its line break. */
  get size(): number {
    return this.end - this.start;
  }

  /** Goes on in other bytes, which start with a record. */
  open(bytes: Buffer): void {
    this.text = new RawText(bytes);
    this.end = 0;
  }

  /** @param isLast No bytes follow these, so the last record needs no line break. */
  next(isLast: boolean): Cut {
    const { delimiter, ends } = this;
    const { bytes } = this.text;
    const { length } = bytes;
    let at = this.end;
    let breaks = 1;
    let width = 0;
    this.start = at;
    this.line = this.nextLine;
    if (at >= length) return 'short';
    for (; ; at++) {
      if (at < length && bytes[at] === QUOTE) {
        for (at++; ; at++) {
          if (at >= length) return isLast ? 'odd' : 'short';
          const byte = bytes[at] as number;
          if (byte > QUOTE) continue;
          if (byte === QUOTE && (++at === length || bytes[at] !== QUOTE)) break;
          if (byte === CR || (byte === LF && bytes[at - 1] !== CR)) breaks++;
        }
      } else {
        for (; at < length; at++) {
          const byte = bytes[at];
          if (byte === delimiter || byte === LF || byte === CR) break;
        }
      }
      ends[width++] = at;
      if (at === length || bytes[at] !== delimiter) break;
    }
    if (at < length && bytes[at] !== LF && bytes[at] !== CR) return 'odd';
    // A carriage return at the very end may be the first half of a line break.
    if (!isLast && (at === length || (at + 1 === length && bytes[at] === CR))) return 'short';
    this.end = Math.min(length, at + (bytes[at] === CR && bytes[at + 1] === LF ? 2 : 1));
    this.width = width;
    this.nextLine += breaks;
    return 'record';
  }

  /** The current record without its line break. */
  raw(): Uint8Array {
    return this.text.view(this.start, this.ends[this.width - 1] as number);
  }

  cell(place: number): string {
    const { text, charset } = this;
    const first = place === 0 ? this.start : (this.ends[place - 1] as number) + 1;
    const quotes = text.bytes[first] === QUOTE ? 1 : 0;
    const start = first + quotes;
    const end = (this.ends[place] as number) - quotes;
    let cell = text.slice(start, end);
    if (!isAsciiText(cell)) cell = charset === UTF_8 ? text.bytes.toString('utf8', start, end) : charset.decode(cell);
    return quotes > 0 && cell.includes('"') ? cell.replaceAll('""', '"') : cell;
  }

  cells(): string[] {
    const cells = new Array<string>(this.width);
    for (let place = 0; place < this.width; place++) cells[place] = this.cell(place);
    return cells;
  }
}
