import type { Limits } from '../../model/codec.js';
import { refused } from '../../model/problem.js';
import { RECORD_SEPARATOR } from './sniff.js';

/** One JSON value, not yet checked, with one byte in each character. */
export interface Raw {
  readonly raw: string;
  readonly line: number;
}

/** `item`: an element of `features`. `object`: the other members of a top-level object, once it has ended. */
export type Piece =
  | ({ readonly type: 'item' } & Raw)
  | {
      readonly type: 'object';
      readonly members: readonly (readonly [name: Raw, value: Raw])[];
      readonly hasFeatures: boolean;
      readonly line: number;
    };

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

const [LF, CR, SPACE, QUOTE, COMMA, BACKSLASH] = [0x0a, 0x0d, 0x20, 0x22, 0x2c, 0x5c];
const isOpener = (byte: number): boolean => byte === 0x5b || byte === 0x7b;
const isCloser = (byte: number): boolean => byte === 0x5d || byte === 0x7d;

/** Cuts a stream into values of the size of one feature. It checks the syntax between them, and `parseJson` the rest. */
export class Cutter {
  private state: keyof typeof EXPECTED = 'top';
  private line = 1;
  private previous = 0;
  private pieces: Piece[] = [];
  private object = { members: [] as [Raw, Raw][], hasFeatures: false, line: 1 };
  private memberBytes = 0;
  private name: Raw = { raw: '', line: 1 };
  /** The value that is being cut. */
  private open: { raw: string; line: number; depth: number; inString: boolean; escaped: boolean } | undefined;
  private readonly file: string;
  private readonly limits: Limits;

  constructor(
    file: string,
    limits: Limits,
    private readonly onTrailingComma: (line: number) => void,
  ) {
    [this.file, this.limits] = [file, limits];
  }

  push(chunk: Buffer): Piece[] {
    this.pieces = [];
    for (let at = 0; at < chunk.length; ) {
      if (this.open) at = this.cut(chunk, at, this.open);
      else if (this.step(String.fromCharCode(chunk[at] as number))) this.count(chunk[at++] as number);
      else this.open = { raw: '', line: this.line, depth: 0, inString: false, escaped: false };
    }
    return this.pieces;
  }

  end(): void {
    if (this.state === 'top') return;
    throw refused('truncated.geojson', { line: (this.open ?? this.object).line }, { file: this.file, line: this.line });
  }

  private count(byte: number): void {
    if (byte === CR || (byte === LF && this.previous !== CR)) this.line++;
    this.previous = byte;
  }

  /** Takes one character between values. False where it starts a value instead. */
  private step(character: string): boolean {
    if ((this.state === 'item' && character === ']') || (this.state === 'name' && character === '}')) {
      this.onTrailingComma(this.line);
      this.state = this.state === 'item' ? 'afterItem' : 'afterValue';
    }
    const { state } = this;
    if (' \t\r\n'.includes(character) || (state === 'top' && character === RECORD_SEPARATOR)) return true;
    if (state === 'top' && character === '{') {
      this.object = { members: [], hasFeatures: false, line: this.line };
      this.memberBytes = 0;
      this.state = 'firstName';
    } else if ((state === 'firstName' || state === 'afterValue') && character === '}') {
      this.pieces.push({ type: 'object', ...this.object });
      this.state = 'top';
    } else if (state === 'value' && character === '[' && this.name.raw === '"features"') {
      if (this.object.hasFeatures)
        throw refused('json-malformed.repeated-name', { name: 'features' }, { file: this.file, line: this.line });
      this.object.hasFeatures = true;
      this.state = 'firstItem';
    } else if ((state === 'firstItem' || state === 'afterItem') && character === ']') this.state = 'afterValue';
    else if (state === 'colon' && character === ':') this.state = 'value';
    else if (state === 'afterValue' && character === ',') this.state = 'name';
    else if (state === 'afterItem' && character === ',') this.state = 'item';
    else if ((state === 'firstName' || state === 'name') && character === '"') return false;
    else if ((state === 'value' || state === 'firstItem' || state === 'item') && /["[{\w-]/.test(character))
      return false;
    else
      throw refused(
        'json-malformed.unexpected',
        { expected: EXPECTED[state], found: JSON.stringify(character) },
        { file: this.file, line: this.line },
      );
    return true;
  }

  /** Goes on through the open value, and returns where it or the chunk ends. */
  private cut(chunk: Buffer, start: number, open: NonNullable<Cutter['open']>): number {
    const isItem = this.state === 'firstItem' || this.state === 'item';
    const room = this.limits.recordBytes - open.raw.length - (isItem ? 0 : this.memberBytes);
    const deepest = this.limits.depth - (isItem ? 2 : 1);
    const end = Math.min(chunk.length, start + room + 1);
    let { depth, inString, escaped } = open;
    let done = false;
    let at = start;
    for (; at < end && !done; at++) {
      const byte = chunk[at] as number;
      if (inString) {
        if (byte === LF || byte === CR)
          throw refused('json-malformed.string-line', {}, { file: this.file, line: this.line });
        inString = escaped || byte !== QUOTE;
        escaped = !escaped && byte === BACKSLASH;
        done = !inString && depth === 0;
      } else if (depth === 0 && (byte <= SPACE || byte === COMMA || isCloser(byte))) {
        done = true;
        break;
      } else if (byte === QUOTE) inString = true;
      else if (isCloser(byte)) done = --depth === 0;
      else if (isOpener(byte) && ++depth > deepest) {
        throw refused('nesting-too-deep.geojson', { limit: this.limits.depth }, { file: this.file, line: this.line });
      }
      this.count(byte);
    }
    if (at - start > room) {
      throw refused(
        'record-too-large.geojson',
        { limit: this.limits.recordBytes },
        { file: this.file, line: open.line },
      );
    }
    Object.assign(open, { raw: open.raw + chunk.toString('latin1', start, at), depth, inString, escaped });
    if (done) this.close({ raw: open.raw, line: open.line }, isItem);
    return at;
  }

  private close(value: Raw, isItem: boolean): void {
    this.open = undefined;
    if (isItem) {
      this.pieces.push({ type: 'item', ...value });
      this.state = 'afterItem';
      return;
    }
    this.memberBytes += value.raw.length;
    if (this.state === 'value') this.object.members.push([this.name, value]);
    else this.name = value;
    this.state = this.state === 'value' ? 'afterValue' : 'colon';
  }
}
