import type { Digest, Limits, RecordFilter } from '../../model/codec.js';
import { type Place, refused } from '../../model/problem.js';
import { RECORD_SEPARATOR } from './sniff.js';
import { ValueScanner } from './value-scanner.js';

/** One JSON value, not yet checked, with one byte in each character. */
export interface Raw {
  readonly raw: string;
  readonly line: number;
}

/** An element of `features`. */
export interface Item extends Raw {
  readonly type: 'item';
  readonly digest: Digest | undefined;
}

/** A top-level object once it has ended, without the elements of its `features`. */
export interface TopObject {
  readonly type: 'object';
  readonly members: readonly (readonly [name: Raw, value: Raw])[];
  readonly hasFeatures: boolean;
  readonly line: number;
  readonly digest: Digest | undefined;
}

export type Piece = Item | TopObject;

/** The pieces that end in one chunk of the file. Only the first can have begun before `text`. */
export interface Batch {
  readonly text: string;
  readonly pieces: readonly Piece[];
  /** So far, each element of `features` has had a line to itself, apart from a comma. GDAL writes so, and we do. */
  readonly hasLinedItems: boolean;
}

export interface CutOptions {
  readonly file: string;
  readonly limits: Limits;
  /** Is asked about each element of `features`, and about each feature of a sequence. */
  readonly filter?: RecordFilter;
  /** An earlier pass has found this of the whole file, so the end of an element is where its line ends. That saves most of the work. */
  readonly hasLinedItems?: boolean;
  onTrailingComma(line: number): void;
}

const EXPECTED = {
  top: 'object',
  firstName: 'name',
  name: 'name',
  colon: 'colon',
  value: 'value',
  afterValue: 'object-end',
  firstItem: 'feature',
  item: 'feature',
  afterItem: 'list-end',
} as const;

const STARTS_VALUE = /["[{\w-]/;

/** Cuts a stream into values of the size of one feature. It checks the syntax between them, and `parseJson` the rest. */
export class Cutter {
  private state: keyof typeof EXPECTED = 'top';
  private readonly scanner: ValueScanner;
  private chunk: Buffer = Buffer.alloc(0);
  private text = '';
  private pieces: Piece[] = [];
  private object = { members: [] as [Raw, Raw][], hasFeatures: false, line: 1 };
  /** Where the top-level object starts in this chunk. -1 if it began in an earlier one. */
  private objectStart = -1;
  private memberBytes = 0;
  private name: Raw = { raw: '', line: 1 };
  /** The line of the value that is being cut, or 0 between values. */
  private openLine = 0;
  /** The part of that value that was in earlier chunks. */
  private head = '';
  private hasLinedItems = true;
  /** The line on which the last element of `features` began. */
  private itemLine = 0;

  constructor(private readonly options: CutOptions) {
    this.scanner = new ValueScanner(options.file, options.limits.depth);
  }

  /** The chunk may be reused once this has returned. */
  push(chunk: Buffer): Batch {
    const text = chunk.toString('latin1');
    [this.chunk, this.text, this.pieces, this.objectStart] = [chunk, text, [], -1];
    const { scanner } = this;
    for (let at = 0; at < chunk.length; ) {
      if (this.openLine > 0) at = this.cut(at);
      else if (this.step(text.charAt(at), at)) scanner.pass(chunk[at++] as number);
      else at = this.openValue(at);
    }
    return { text, pieces: this.pieces, hasLinedItems: this.hasLinedItems && !scanner.hasLoneReturn };
  }

  end(): void {
    if (this.state === 'top') return;
    throw refused('truncated.geojson', { line: this.openLine || this.object.line }, this.place());
  }

  private get isInList(): boolean {
    return this.state === 'item' || this.state === 'firstItem';
  }

  private place(line = this.scanner.line): Place {
    return { file: this.options.file, line };
  }

  /** Takes one character between values. False where it starts a value instead. */
  private step(character: string, at: number): boolean {
    if (character === '\n' || character === ' ' || character === '\r' || character === '\t') return true;
    if (character !== ',' && this.scanner.line === this.itemLine) this.hasLinedItems = false;
    if ((this.state === 'item' && character === ']') || (this.state === 'name' && character === '}')) {
      this.options.onTrailingComma(this.scanner.line);
      this.state = this.state === 'item' ? 'afterItem' : 'afterValue';
    }
    const { state } = this;
    if (state === 'afterItem' && character === ',') this.state = 'item';
    else if (state === 'colon' && character === ':') this.state = 'value';
    else if (state === 'afterValue' && character === ',') this.state = 'name';
    else if (state === 'top' && character === RECORD_SEPARATOR) return true;
    else if (state === 'top' && character === '{') this.openObject(at);
    else if ((state === 'firstName' || state === 'afterValue') && character === '}') this.closeObject(at + 1);
    else if (state === 'value' && character === '[' && this.name.raw === '"features"') this.openFeatures();
    else if ((state === 'firstItem' || state === 'afterItem') && character === ']') this.state = 'afterValue';
    else if ((state === 'firstName' || state === 'name') && character === '"') return false;
    else if ((state === 'value' || this.isInList) && (character === '{' || STARTS_VALUE.test(character))) return false;
    else {
      const found = JSON.stringify(character);
      throw refused('json-malformed.unexpected', { expected: EXPECTED[state], found }, this.place());
    }
    return true;
  }

  private openObject(start: number): void {
    this.object = { members: [], hasFeatures: false, line: this.scanner.line };
    this.objectStart = start;
    this.memberBytes = 0;
    this.state = 'firstName';
  }

  private openFeatures(): void {
    if (this.object.hasFeatures) throw refused('json-malformed.repeated-name', { name: 'features' }, this.place());
    this.object.hasFeatures = true;
    this.state = 'firstItem';
  }

  /** The text between members is not kept, so a feature of a sequence that spans two chunks is never skipped. */
  private closeObject(end: number): void {
    const { members, hasFeatures, line } = this.object;
    const filter = hasFeatures || this.objectStart < 0 ? undefined : this.options.filter;
    const digest = filter?.(this.bytes(this.objectStart, end));
    if (!filter || digest !== undefined) this.pieces.push({ type: 'object', members, hasFeatures, line, digest });
    this.state = 'top';
  }

  /** Quicker than `subarray`. */
  private bytes(start: number, end: number): Uint8Array {
    return new Uint8Array(this.chunk.buffer, this.chunk.byteOffset + start, end - start);
  }

  /** Returns where to go on: behind the value if its line shows where it ends, and else at its start. */
  private openValue(start: number): number {
    const { scanner, isInList } = this;
    const end = isInList && this.options.hasLinedItems ? this.endInLine(start) : undefined;
    if (end === undefined) {
      this.openLine = scanner.line;
      scanner.begin(isInList ? 2 : 1);
      return start;
    }
    scanner.pass(this.chunk[end - 1] as number);
    this.closeItem(start, end, scanner.line);
    return end;
  }

  /** Undefined if the line goes on in the next chunk. */
  private endInLine(start: number): number | undefined {
    const { text } = this;
    let end = text.indexOf('\n', start);
    if (end < 0) return undefined;
    while (text.charCodeAt(end - 1) <= 0x20 || text.charAt(end - 1) === ',') end--;
    return end;
  }

  /** Goes on through the open value, and returns where it or the chunk ends. */
  private cut(start: number): number {
    const { chunk, scanner, isInList, openLine: line } = this;
    const limit = this.options.limits.recordBytes;
    const room = limit - this.head.length - (isInList ? 0 : this.memberBytes);
    const end = scanner.scan(chunk, start, Math.min(chunk.length, start + room + 1));
    if (end - start > room) throw refused('record-too-large.geojson', { limit }, this.place(line));
    if (!scanner.ended) {
      this.head += this.text.slice(start, end);
      return end;
    }
    if (isInList) this.closeItem(start, end, line);
    else this.closeMember({ raw: this.head + this.text.slice(start, end), line });
    this.openLine = 0;
    this.head = '';
    return end;
  }

  private closeItem(start: number, end: number, line: number): void {
    const { head } = this;
    const { filter } = this.options;
    this.itemLine = line;
    if (this.scanner.line > line) this.hasLinedItems = false;
    const raw = head + this.text.slice(start, end);
    const digest = filter?.(head === '' ? this.bytes(start, end) : Buffer.from(raw, 'latin1'));
    if (!filter || digest !== undefined) this.pieces.push({ type: 'item', raw, line, digest });
    this.state = 'afterItem';
  }

  private closeMember(value: Raw): void {
    this.memberBytes += value.raw.length;
    if (this.state === 'value') this.object.members.push([this.name, value]);
    else this.name = value;
    this.state = this.state === 'value' ? 'afterValue' : 'colon';
  }
}
