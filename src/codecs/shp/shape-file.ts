/**
 * Finds the records of a `.shp`. The `.shx` says where each one is. An editor that saves in place may leave gaps between
 * them, and puts a shape that has grown at the end of the file.
 */
import { open } from 'node:fs/promises';
import type { DataFile, Limits, Source } from '../../model/codec.js';
import { refused } from '../../model/problem.js';
import { once } from '../text/bytes.js';
import { ByteReader } from './byte-reader.js';
import { startsAsShapes } from './sniff.js';

export const HEADER_BYTES = 100;
/** A record's number and length in the `.shp`, and its offset and length in the `.shx`. */
export const PREFIX_BYTES = 8;

/** Lengths and offsets are counted in words of two bytes. */
export const wordsAt = (bytes: Buffer, at: number): number => 2 * bytes.readUInt32BE(at);

async function declaredSize(reader: ByteReader, file: string): Promise<number> {
  const header = await reader.take(HEADER_BYTES);
  if (header.length < HEADER_BYTES) throw refused('truncated.shapefile', {}, { file });
  if (!startsAsShapes(header)) throw refused('bad-shapefile.shapes', {}, { file });
  return wordsAt(header, 24);
}

const offsetAt = (entries: Buffer, at: number): number => wordsAt(entries, at) + PREFIX_BYTES;
const lengthAt = (entries: Buffer, at: number): number => wordsAt(entries, at + 4);

/** The entries of the index, some at a time. Each gives the offset and the length of a record's content. */
async function* entriesIn(shx: Source): AsyncIterable<Buffer> {
  const reader = new ByteReader(shx.chunks());
  try {
    const size = await declaredSize(reader, shx.name);
    while (reader.position + PREFIX_BYTES <= size) {
      const count = Math.min(1024, Math.floor((size - reader.position) / PREFIX_BYTES));
      const bytes = await reader.take(count * PREFIX_BYTES);
      if (bytes.length < count * PREFIX_BYTES) throw refused('truncated.shapefile', {}, { file: shx.name });
      yield bytes;
    }
    await reader.finish();
  } finally {
    await reader.close();
  }
}

async function isInOrder(shx: Source): Promise<boolean> {
  let end = HEADER_BYTES;
  for await (const entries of entriesIn(shx)) {
    for (let at = 0; at < entries.length; at += PREFIX_BYTES) {
      if (offsetAt(entries, at) < end) return false;
      end = offsetAt(entries, at) + lengthAt(entries, at);
    }
  }
  return true;
}

/** The content of each record, in the order of the table's rows. A batch has those that were in memory together. */
async function* shapeBatches(shp: DataFile, { recordBytes }: Limits): AsyncGenerator<Buffer[], void> {
  const shx = shp.companions.get('.shx');
  const reader = new ByteReader(shp.chunks());
  const canStream = !shx || (await once(shx, 'order', () => isInOrder(shx)));
  const handle = canStream ? undefined : await open(await shp.localPath());
  let line = 0;
  let total = 0;
  const contentAt = async (offset: number, length: number): Promise<Buffer> => {
    const place = { file: shp.name, line: ++line };
    if (length > recordBytes) throw refused('record-too-large.changes', { limit: recordBytes }, place);
    total += length;
    // Records that overlap could make a small file stand for any amount of data.
    if (handle && total > size) throw refused('bad-shapefile.shapes', {}, place);
    if (!handle) await reader.skipTo(offset);
    const content = handle ? Buffer.alloc(length) : await reader.take(length);
    const read = handle ? (await handle.read(content, 0, length, offset)).bytesRead : content.length;
    if (read < length) throw refused('truncated.shapefile', {}, place);
    return content;
  };
  let size = 0;
  try {
    const declared = await declaredSize(reader, shp.name);
    size = handle ? (await handle.stat()).size : declared;
    for await (const entries of shx ? entriesIn(shx) : []) {
      let batch: Buffer[] = [];
      for (let at = 0; at < entries.length; at += PREFIX_BYTES) {
        const offset = offsetAt(entries, at);
        const length = lengthAt(entries, at);
        const loaded = handle || length > recordBytes ? undefined : reader.takeLoaded(offset, length);
        if (loaded) {
          batch.push(loaded);
          line++;
          continue;
        }
        if (batch.length > 0) yield batch;
        batch = [await contentAt(offset, length)];
      }
      yield batch;
    }
    while (!shx && reader.position < size) {
      const prefix = await reader.take(PREFIX_BYTES);
      if (prefix.length < PREFIX_BYTES) throw refused('truncated.shapefile', {}, { file: shp.name, line: line + 1 });
      yield [await contentAt(reader.position, wordsAt(prefix, 4))];
    }
    if (!handle) await reader.finish();
  } finally {
    await handle?.close();
    await reader.close();
  }
}

/** Hands out the shapes one at a time, without an `await` for each: `shapes.loaded() ?? (await shapes.load())`. */
export class ShapeRecords {
  private readonly batches: AsyncGenerator<Buffer[], void>;
  private batch: Buffer[] = [];
  private taken = 0;

  constructor(shp: DataFile, limits: Limits) {
    this.batches = shapeBatches(shp, limits);
  }

  /** The next shape, if it is in memory. */
  loaded(): Buffer | undefined {
    return this.taken < this.batch.length ? this.batch[this.taken++] : undefined;
  }

  /** The next shape, when none is in memory. Undefined at the end of the file. */
  async load(): Promise<Buffer | undefined> {
    this.batch = (await this.batches.next()).value ?? [];
    this.taken = 0;
    return this.loaded();
  }

  async close(): Promise<void> {
    await this.batches.return();
  }
}
