import { Readable } from 'node:stream';
import { crc32, createDeflateRaw, createGzip, type DeflateRaw, type Gzip } from 'node:zlib';
import { misuse } from '../../model/problem.js';
import { writeAtomically } from '../base/atomic-files.js';
import { type Format, outputName } from '../base/formats.js';
import { DATE, fields, MOST_BYTES, UTF_8_NAMES, VERSION } from './stored-zip.js';

const DEFLATED = 8;
/** The checksum and the sizes follow the data. */
const HAS_DESCRIPTOR = 0x8;

async function* through(chunks: AsyncIterable<Buffer>, packer: Gzip | DeflateRaw): AsyncIterable<Buffer> {
  const source = Readable.from(chunks, { objectMode: false });
  source.on('error', (cause) => packer.destroy(cause)).pipe(packer);
  try {
    yield* packer;
  } finally {
    source.destroy();
  }
}

/** A zip of one member, made as the bytes come. */
async function* zipped(chunks: AsyncIterable<Buffer>, member: string, file: string): AsyncIterable<Buffer> {
  const name = Buffer.from(member);
  let [sum, size, packed] = [0, 0, 0];
  async function* counted(): AsyncIterable<Buffer> {
    for await (const chunk of chunks) {
      if (chunk.length > 0) sum = crc32(chunk, sum);
      size += chunk.length;
      if (size > MOST_BYTES) throw misuse('bad-output.zip-size', {}, { file });
      yield chunk;
    }
  }
  const method = fields([2, VERSION], [2, UTF_8_NAMES | HAS_DESCRIPTOR], [2, DEFLATED], [2, 0], [2, DATE]);
  const lengths = fields([2, name.length], [2, 0]);
  const header = Buffer.concat([fields([4, 0x04034b50]), method, Buffer.alloc(12), lengths, name]);
  yield header;
  for await (const chunk of through(counted(), createDeflateRaw())) {
    packed += chunk.length;
    yield chunk;
  }
  const sizes = fields([4, sum], [4, packed], [4, size]);
  const descriptor = Buffer.concat([fields([4, 0x08074b50]), sizes]);
  const entry = Buffer.concat([fields([4, 0x02014b50], [2, VERSION]), method, sizes, lengths, Buffer.alloc(14), name]);
  const start = header.length + packed + descriptor.length;
  const end = fields([4, 0x06054b50], [4, 0], [2, 1], [2, 1], [4, entry.length], [4, start], [2, 0]);
  yield Buffer.concat([descriptor, entry, end]);
}

/** Writes a file that the user has named, packed if its name says so. It appears whole or not at all. */
export function writeOutput(path: string, format: Format, chunks: AsyncIterable<Buffer>): Promise<void> {
  const { packing, name, extension } = outputName(path);
  if (packing === '.zip')
    return writeAtomically(path, zipped(chunks, extension ? name : name + format.extension, path));
  return writeAtomically(path, packing ? through(chunks, createGzip()) : chunks);
}
