import type { Limits } from '../../model/codec.js';
import { refused } from '../../model/problem.js';
import { isAsciiText } from '../text/charset.js';
import type { TextFile } from '../text/open.js';

/** A file whose encoding is settled. */
export interface SwingText extends TextFile {
  readonly name: string;
  readonly limits: Limits;
}

/** Whole lines. */
export interface Block {
  /** One byte in each character, with every line ended by LF, or every line by CR LF. */
  readonly raw: string;
  readonly rawLines: readonly string[];
  readonly lines: readonly string[];
  /** The number of the first line. */
  readonly line: number;
}

const BLOCK_BYTES = 64 * 1024;
const TAG = '[CDEHKPSXABW]|S[NDPTGOX]|SXC|XC|N[SUK]|DS|E[SO]|T[DPR]|TP[WN]|W[EPRWNGL]|[FZVJ]D|[VJ]K|G[LX]|P[ZXR]';
const STARTS_LINE = `[ \\t]*(?:(?:${TAG}|R[DCPLOMRF]|RK[MC]|I[LPHTES]|O[LKOB]|OA[DM]|OB[X.])[ \\t]*[,;]|SWING[X.]|SWDE[X.])`;

/**
 * §32 says to pass over a carriage return. Before what is plainly a new line, that would turn the line into a
 * comment, and no checksum would notice. So there it ends the line.
 */
const RETURNS_ENDING_LINE = new RegExp(`(?<!\\r)\\r+(?=${STARTS_LINE})`, 'g');

const LONE_RETURN_OR_FEED = /\r(?!\n)|(?<!\r)\n/;

function withLineFeeds(raw: string): string {
  const text = raw.replaceAll('\r\n', '\n');
  if (!text.includes('\r')) return text;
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
    const usual = !LONE_RETURN_OR_FEED.test(ended);
    const raw = usual ? ended : withLineFeeds(ended);
    const rawLines = raw.split(usual ? '\r\n' : '\n');
    rawLines.pop();
    // Line by line, so that V8 goes on holding the lines of plain ASCII in one byte a character.
    const lines = isAsciiText(raw) ? rawLines : rawLines.map(file.charset.decode);
    line += lines.length;
    return { raw, rawLines, lines, line: line - lines.length };
  }

  for await (const chunk of file.chunks()) {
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
