import { crc32 } from 'node:zlib';

/** The CRC-32 of several texts or buffers, end to end. It is signed, to fit PostgreSQL's integer. */
export const checksumOf = (...parts: readonly (string | Buffer | null)[]): number =>
  parts.reduce((sum: number, part) => (part?.length ? crc32(part, sum) : sum), 0) | 0;
