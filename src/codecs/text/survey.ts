import { isAscii, isUtf8 } from 'node:buffer';
import { type Clues, cluesOf } from './clues.js';

export interface Tally {
  count: number;
  /** The byte offset of the first one. */
  offset: number;
}

/** What all the bytes of a file say about its encoding. The tallies count words. */
export interface Survey extends Record<keyof Clues, Tally> {
  /** For each byte over 127 that occurs, its first offset. */
  readonly high: ReadonlyMap<number, number>;
}

const CLUES = ['notUtf8', 'likelyUtf8', 'surelyUtf8', 'iso', 'windows'] as const;
const LONGEST_WORD = 4096;
const REMEMBERED_WORDS = 20_000;

function inWord(byte: number | undefined): boolean {
  return byte !== undefined && (byte > 0x7f || ((byte | 0x20) >= 0x61 && (byte | 0x20) <= 0x7a));
}

function isContinuation(byte: number | undefined): boolean {
  return byte !== undefined && (byte & 0xc0) === 0x80;
}

/** Where the last character starts, if the bytes are UTF-8. */
function lastCharacter(bytes: Buffer): number {
  let start = bytes.length - 1;
  while (start > bytes.length - 4 && isContinuation(bytes[start])) start--;
  return Math.max(0, start);
}

/** The same bytes, cut between words. A piece lasts until the next is asked for. */
async function* wholeWords(chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  let rest: Buffer = Buffer.alloc(0);
  let unicode = false;
  let joined = Buffer.alloc(0);
  for await (const chunk of chunks) {
    if (joined.length < rest.length + chunk.length) joined = Buffer.allocUnsafe(2 * LONGEST_WORD + chunk.length);
    const bytes = rest.length > 0 ? joined.subarray(0, rest.copy(joined) + chunk.copy(joined, rest.length)) : chunk;
    let cut = bytes.length;
    while (inWord(bytes[cut - 1]) && bytes.length - cut <= LONGEST_WORD) cut--;
    if (bytes.length - cut > LONGEST_WORD) cut = lastCharacter(bytes);
    const words = bytes.subarray(0, cut);
    unicode ||= !isAscii(words) && isUtf8(words);
    yield words;
    rest = Buffer.from(bytes.subarray(cut));
  }
  // A UTF-8 file that breaks off inside a character is truncated, which its format reports, and not misencoded.
  yield unicode && !isUtf8(rest) ? rest.subarray(0, lastCharacter(rest)) : rest;
}

/** Much quicker than a survey. */
export async function isAllUtf8(chunks: AsyncIterable<Buffer>): Promise<boolean> {
  for await (const bytes of wholeWords(chunks)) if (!isUtf8(bytes)) return false;
  return true;
}

/** Finds the next byte over 127, eight bytes at a step. */
function nextHigh(view: DataView, from: number): number {
  const length = view.byteLength;
  let at = from;
  while (at + 8 <= length && ((view.getInt32(at, true) | view.getInt32(at + 4, true)) & 0x80808080) === 0) at += 8;
  while (at < length && view.getUint8(at) < 0x80) at++;
  return at;
}

/** The survey of a file that is all ASCII. */
export function emptySurvey(high = new Map<number, number>()): Survey {
  const none = (): Tally => ({ count: 0, offset: 0 });
  return { high, notUtf8: none(), likelyUtf8: none(), surelyUtf8: none(), iso: none(), windows: none() };
}

export async function survey(chunks: AsyncIterable<Buffer>): Promise<Survey> {
  const high = new Map<number, number>();
  const result = emptySurvey(high);
  const known = new Map<string, Tally[]>();
  const loneLeadBytes = [result.notUtf8];

  /** The tallies that a word counts in. */
  function judge(word: string): Tally[] {
    let tallies = known.get(word);
    if (tallies) return tallies;
    const clues = cluesOf(word);
    tallies = CLUES.filter((clue) => clues[clue]).map((clue) => result[clue]);
    if (known.size > REMEMBERED_WORDS) known.clear();
    if (word.length < 64) known.set(word, tallies);
    return tallies;
  }

  function scan(bytes: Buffer, offset: number): void {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    for (let end = nextHigh(view, 0); end < bytes.length; end = nextHigh(view, end)) {
      let start = end;
      while (inWord(bytes[start - 1])) start--;
      // The bytes from 0xC0 are the same letters in both code pages, and cannot be UTF-8 by themselves.
      let telling = false;
      for (; inWord(bytes[end]); end++) {
        const byte = bytes[end] as number;
        if (byte > 0x7f && !high.has(byte)) high.set(byte, offset + end);
        telling ||= isContinuation(byte);
      }
      const tallies = telling ? judge(bytes.toString('latin1', start, end)) : loneLeadBytes;
      for (const tally of tallies) if (tally.count++ === 0) tally.offset = offset + start;
    }
  }

  let offset = 0;
  for await (const bytes of wholeWords(chunks)) {
    if (!isAscii(bytes)) scan(bytes, offset);
    offset += bytes.length;
  }
  return result;
}
