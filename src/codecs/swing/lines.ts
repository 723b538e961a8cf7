import type { Limits } from '../../model/codec.js';
import { refused } from '../../model/problem.js';
import type { Charset } from '../text/charset.js';
import type { TextFile } from '../text/open.js';

/** A file whose encoding is settled. */
export interface SwingText extends TextFile {
  readonly name: string;
  readonly limits: Limits;
}

const TAB = 0x09;
const LF = 0x0a;
const CR = 0x0d;

/** Whole lines. Most are only looked at in place, so they become strings of their own on demand. */
export class Block {
  readonly count: number;
  /** A copy of `raw`, which the caller may change. */
  readonly bytes: Buffer;
  /** Some byte is a control code in ISO-8859-2. */
  mayHaveControls = false;
  /** Some CR has no LF after it. Such a block is of no use until that has been mended. */
  hasLoneReturn = false;
  /** Where each line starts, and where the last one ends. */
  private readonly starts = [0];
  private readonly isAscii: boolean[] = [];

  /**
   * @param raw One byte in each character. Every line ends with LF or CR LF.
   * @param line The number of the first line.
   */
  constructor(
    readonly raw: string,
    readonly line: number,
    private readonly charset: Charset,
  ) {
    this.bytes = Buffer.from(raw, 'latin1');
    this.findLines(this.bytes);
    this.count = this.isAscii.length;
  }

  private findLines(bytes: Buffer): void {
    const { length } = bytes;
    let isAscii = true;
    for (let at = 0; at < length; at++) {
      const byte = bytes[at] as number;
      if (byte >= 0x20 && byte < 0x80) continue;
      if (byte === LF) {
        this.starts.push(at + 1);
        this.isAscii.push(isAscii);
        isAscii = true;
      } else if (byte === CR) this.hasLoneReturn ||= bytes[at + 1] !== LF;
      else if (byte !== TAB) {
        isAscii = false;
        this.mayHaveControls ||= byte < 0xa0;
      }
    }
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
    return this.isAscii[index] ? raw : this.charset.decode(raw);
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
    const plain = new Block(ended, line, file.charset);
    const made = plain.hasLoneReturn ? new Block(withLineFeeds(ended), line, file.charset) : plain;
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
