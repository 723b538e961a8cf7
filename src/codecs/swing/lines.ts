import type { Limits } from '../../model/codec.js';
import { refused } from '../../model/problem.js';
import type { Charset } from '../text/charset.js';
import type { TextFile } from '../text/open.js';

/** A file whose encoding is settled. */
export interface SwingText extends TextFile {
  readonly name: string;
  readonly limits: Limits;
}

const CR = 0x0d;
const NOT_ASCII = /[\x80-\xff]/g;

/** Whole lines. Most are only looked at in place, so they become strings of their own on demand. */
export class Block {
  readonly count: number;
  /** Where each line starts, and where the last one ends. */
  private readonly starts = [0];
  /** The run of ASCII characters that was found last. */
  private asciiFrom = 0;
  private asciiTo = -1;
  private encoded: Buffer | undefined;

  /**
   * @param raw One byte in each character. Every line ends with LF or CR LF, and there is no other CR.
   * @param line The number of the first line.
   */
  constructor(
    readonly raw: string,
    readonly line: number,
    private readonly charset: Charset,
  ) {
    for (let at = raw.indexOf('\n'); at >= 0; at = raw.indexOf('\n', at + 1)) this.starts.push(at + 1);
    this.count = this.starts.length - 1;
  }

  /** A copy of `raw`, which the caller may change. */
  get bytes(): Buffer {
    this.encoded ??= Buffer.from(this.raw, 'latin1');
    return this.encoded;
  }

  startOf(index: number): number {
    return this.starts[index] as number;
  }

  /** In bytes, without the line's end. */
  lengthOf(index: number): number {
    const length = this.startOf(index + 1) - 1 - this.startOf(index);
    return length > 0 && this.raw.charCodeAt(this.startOf(index + 1) - 2) === CR ? length - 1 : length;
  }

  /** The code of a line's first character, which is CR or LF if it is empty. */
  firstOf(index: number): number {
    return this.raw.charCodeAt(this.startOf(index));
  }

  rawAt(index: number): string {
    const start = this.startOf(index);
    return this.raw.slice(start, start + this.lengthOf(index));
  }

  /** Decoded line by line, so that V8 goes on holding the lines of plain ASCII in one byte a character. */
  textAt(index: number): string {
    const raw = this.rawAt(index);
    return this.isAscii(index) ? raw : this.charset.decode(raw);
  }

  /** Lines are mostly asked for in order, so one search for the next other character serves many of them. */
  private isAscii(index: number): boolean {
    const start = this.startOf(index);
    if (start < this.asciiFrom || start > this.asciiTo) {
      NOT_ASCII.lastIndex = start;
      this.asciiFrom = start;
      this.asciiTo = NOT_ASCII.test(this.raw) ? NOT_ASCII.lastIndex - 1 : this.raw.length;
    }
    return this.startOf(index + 1) <= this.asciiTo;
  }

  texts(): string[] {
    return Array.from({ length: this.count }, (_, index) => this.textAt(index));
  }
}

const BLOCK_BYTES = 64 * 1024;
const TAG = '[CDEHKPSXABW]|S[NDPTGOX]|SXC|XC|N[SUK]|DS|E[SO]|T[DPR]|TP[WN]|W[EPRWNGL]|[FZVJ]D|[VJ]K|G[LX]|P[ZXR]';
const STARTS_LINE = `[ \\t]*(?:(?:${TAG}|R[DCPLOMRF]|RK[MC]|I[LPHTES]|O[LKOB]|OA[DM]|OB[X.])[ \\t]*[,;]|SWING[X.]|SWDE[X.])`;

/**
 * §32 says to pass over a carriage return. Before what is plainly a new line, that would turn the line into a
 * comment, and no checksum would notice. So there it ends the line.
 */
const RETURNS_ENDING_LINE = new RegExp(`(?<!\\r)\\r+(?=${STARTS_LINE})`, 'g');

function hasLoneReturn(raw: string): boolean {
  for (let at = raw.indexOf('\r'); at >= 0; at = raw.indexOf('\r', at + 2))
    if (raw.charAt(at + 1) !== '\n') return true;
  return false;
}

function withLineFeeds(raw: string): string {
  const text = raw.replaceAll('\r\n', '\n');
  return text.replace(RETURNS_ENDING_LINE, (run) => '\n'.repeat(run.length)).replaceAll('\r', '');
}

/** The length of the part that ends with a line. */
function wholeLines(raw: string): number {
  const feed = raw.lastIndexOf('\n');
  if (feed >= 0) return feed + 1;
  const last = [...raw.matchAll(RETURNS_ENDING_LINE)].at(-1);
  return last ? last.index + last[0].length : 0;
}

export function tooLarge(what: 'line' | 'record', { name, limits }: SwingText, line: number): Error {
  return refused(`record-too-large.swing-${what}`, { limit: limits.recordBytes }, { file: name, line });
}

export async function* blocksOf(file: SwingText): AsyncIterable<Block> {
  let line = 1;
  let rest = '';

  function block(ended: string): Block {
    const made = new Block(hasLoneReturn(ended) ? withLineFeeds(ended) : ended, line, file.charset);
    line += made.count;
    return made;
  }

  for await (const chunk of file.chunks(true)) {
    for (let at = 0; at < chunk.length; at += BLOCK_BYTES) {
      const raw = chunk.toString('latin1', at, at + BLOCK_BYTES);
      const cut = wholeLines(raw);
      if (cut > 0) {
        const head = rest + raw.slice(0, cut);
        rest = '';
        // Cut from the line that it stands before, a carriage return would no longer be known as a line's end.
        yield block(head.endsWith('\n') ? head : head.replace(/(?<!\r)\r+$/, (run) => '\n'.repeat(run.length)));
      }
      rest += raw.slice(cut);
      if (rest.length > file.limits.recordBytes) throw tooLarge('line', file, line);
    }
  }
  if (rest !== '') yield block(`${rest}\n`);
}
