/** Writes a zip as a stream. Sizes and checksums follow each member's data, so nothing has to be known beforehand. */
import { Readable } from 'node:stream';
import { crc32, createDeflateRaw, type DeflateRaw, type Gzip } from 'node:zlib';
import { misuse } from '../../model/problem.js';

/** Sizes and offsets have 32 bits, and the highest value is reserved for ZIP64. */
export const MOST_BYTES = 0xffff_fffe;
export const VERSION = 20;
export const UTF_8_NAMES = 0x800;
/** 1 January 1980. A fixed date gives the same files the same hash, whenever they were saved. */
export const DATE = 0x21;
const DEFLATED = 8;
const HAS_DESCRIPTOR = 0x8;

export interface ZipMember {
  readonly name: string;
  /** Iterated only once the members before it have been written. */
  readonly chunks: AsyncIterable<Buffer> | Iterable<Buffer>;
}

export function startsAsZip(head: Buffer): boolean {
  return ['PK\x03\x04', 'PK\x05\x06'].includes(head.toString('latin1', 0, 4));
}

/** Little-endian numbers, each given with its width in bytes. */
export function fields(...numbers: readonly (readonly [width: 2 | 4, value: number])[]): Buffer {
  const bytes = Buffer.alloc(numbers.reduce((sum, [width]) => sum + width, 0));
  numbers.reduce((at, [width, value]) => bytes.writeUIntLE(value, at, width), 0);
  return bytes;
}

/** The list of members that ends a zip. `start` is its own offset. */
export function directory(entries: readonly Buffer[], start: number): Buffer {
  const listing = Buffer.concat(entries);
  const count = [2, entries.length] as const;
  const end = fields([4, 0x06054b50], [4, 0], count, count, [4, listing.length], [4, start], [2, 0]);
  return Buffer.concat([listing, end]);
}

export async function* compressed(chunks: AsyncIterable<Buffer>, packer: Gzip | DeflateRaw): AsyncIterable<Buffer> {
  const source = Readable.from(chunks, { objectMode: false });
  source.on('error', (cause) => packer.destroy(cause)).pipe(packer);
  try {
    yield* packer;
  } finally {
    source.destroy();
  }
}

export async function* zipOf(members: Iterable<ZipMember>): AsyncIterable<Buffer> {
  const method = fields([2, VERSION], [2, UTF_8_NAMES | HAS_DESCRIPTOR], [2, DEFLATED], [2, 0], [2, DATE]);
  const entries: Buffer[] = [];
  let offset = 0;
  for (const member of members) {
    let [sum, size, packed] = [0, 0, 0];
    async function* counted(): AsyncIterable<Buffer> {
      for await (const chunk of member.chunks) {
        if (chunk.length > 0) sum = crc32(chunk, sum);
        size += chunk.length;
        if (size > MOST_BYTES) throw misuse('bad-output.zip-size', {});
        yield chunk;
      }
    }
    const name = Buffer.from(member.name);
    const lengths = fields([2, name.length], [2, 0]);
    const header = Buffer.concat([fields([4, 0x04034b50]), method, Buffer.alloc(12), lengths, name]);
    yield header;
    for await (const chunk of compressed(counted(), createDeflateRaw())) {
      packed += chunk.length;
      yield chunk;
    }
    const end = offset + header.length + packed + 16;
    if (end > MOST_BYTES) throw misuse('bad-output.zip-size', {});
    const sizes = fields([4, sum], [4, packed], [4, size]);
    yield Buffer.concat([fields([4, 0x08074b50]), sizes]);
    const start = fields([4, 0x02014b50], [2, VERSION]);
    entries.push(Buffer.concat([start, method, sizes, lengths, Buffer.alloc(10), fields([4, offset]), name]));
    offset = end;
  }
  yield directory(entries, offset);
}

const NOT_IN_NAMES = /[\p{Cc}\p{Cs}<>:"/\\|?*]|^[.~ ]|[. ]$/gu;
const DEVICE = /^(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$)/i;

/** Makes names, without an extension, that any file system takes and that differ in more than case. */
export function fileStems(wishes: readonly string[]): string[] {
  const taken = new Set<string>();
  return wishes.map((wish) => {
    const clean = [...wish].slice(0, 50).join('').replace(NOT_IN_NAMES, '_');
    const safe = DEVICE.test(clean) ? `_${clean}` : clean;
    let stem = safe;
    for (let number = 2; taken.has(stem.toLowerCase()); number++) stem = `${safe}_${number}`;
    taken.add(stem.toLowerCase());
    return stem;
  });
}
