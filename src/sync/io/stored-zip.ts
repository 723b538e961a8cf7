import { basename } from 'node:path';
import { crc32 } from 'node:zlib';
import { DATE, directory, fields, MOST_BYTES, UTF_8_NAMES, VERSION } from '../../codecs/text/zip.js';
import { refused } from '../../model/problem.js';
import type { SizedSource } from './source.js';

export interface StoredZip extends SizedSource {
  /** Its members, which are quicker to read as they are than out of the zip. */
  readonly files: readonly SizedSource[];
}

export const isStoredZip = (source: SizedSource): source is StoredZip => 'files' in source;

/** Presents files as an uncompressed zip. Nothing is copied: their bytes are read whenever the zip's are. */
export async function storedZip(name: string, files: readonly SizedSource[]): Promise<StoredZip> {
  const parts: (Buffer | SizedSource)[] = [];
  const entries: Buffer[] = [];
  let offset = 0;
  for (const file of files) {
    const member = Buffer.from(basename(file.name));
    const next = offset + 30 + member.length + file.size;
    if (next > MOST_BYTES) throw refused('file-too-large.set', { limit: MOST_BYTES }, { file: name });
    let sum = 0;
    for await (const chunk of file.chunks(true)) sum = crc32(chunk, sum);
    // The local header and the directory entry share these fields. The three zeros are method, time and extra length.
    const shared = Buffer.concat([
      fields([2, VERSION], [2, UTF_8_NAMES], [2, 0], [2, 0], [2, DATE]),
      fields([4, sum], [4, file.size], [4, file.size], [2, member.length], [2, 0]),
    ]);
    parts.push(Buffer.concat([fields([4, 0x04034b50]), shared, member]), file);
    const start = fields([4, 0x02014b50], [2, VERSION]);
    entries.push(Buffer.concat([start, shared, Buffer.alloc(10), fields([4, offset]), member]));
    offset = next;
  }
  parts.push(directory(entries, offset));

  const sizeOf = (part: Buffer | SizedSource): number => (Buffer.isBuffer(part) ? part.length : part.size);
  return {
    name,
    files,
    size: parts.reduce((sum, part) => sum + sizeOf(part), 0),
    async *chunks(borrowed, start = 0) {
      let skip = start;
      for (const part of parts) {
        if (skip < sizeOf(part)) yield* Buffer.isBuffer(part) ? [part.subarray(skip)] : part.chunks(borrowed, skip);
        skip = Math.max(0, skip - sizeOf(part));
      }
    },
  };
}
