import type { Codec } from '../../model/codec.js';

const TAIL_BYTES = 64 * 1024;
/**
 * Some network shares reserve a file's full size before it is written, and the unwritten parts read as zeros.
 * No text has eight zero bytes in a row, in any encoding. Binary formats do, so this test is only for text.
 */
const UNWRITTEN = Buffer.alloc(8);

/** The bytes of a text up to the first part that has not been written yet. */
export function writtenPart(bytes: Buffer): Buffer {
  const end = bytes.indexOf(UNWRITTEN);
  return end < 0 ? bytes : bytes.subarray(0, end);
}

/** Makes `isComplete` for a text format. `ends` judges whether the last bytes of a file are the format's ending. */
export function completeText(ends: (tail: Buffer) => boolean): Codec['isComplete'] {
  return async (file) => {
    const tail: Buffer[] = [];
    for await (const chunk of file.chunks(false, Math.max(0, file.size - TAIL_BYTES))) tail.push(chunk);
    if (!ends(Buffer.concat(tail))) return false;
    for await (const chunk of file.chunks(true)) if (chunk.includes(UNWRITTEN)) return false;
    return true;
  };
}
