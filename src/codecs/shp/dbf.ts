/**
 * The layout of a dBASE table: a header of 32 bytes, 32 more for each field, and then records of one length. Each record
 * starts with a byte that marks it as deleted or not. Texts are given raw here, with one byte in each character.
 */
import type { Source } from '../../model/codec.js';
import { refused } from '../../model/problem.js';
import { RawText } from '../table/raw-text.js';
import { firstBytes } from '../text/bytes.js';
import { ByteReader } from './byte-reader.js';

export const NAME_BYTES = 10;
export const VALUE_BYTES = 254;
export const BLOCK = 32;
export const END_OF_FIELDS = 0x0d;
export const END_OF_FILE = 0x1a;
/** The lengths of the header and of a record have 16 bits. */
export const MOST_RECORD_BYTES = 0xffff;
const DELETED = 0x2a;
const SPACE = 0x20;
const BATCH_BYTES = 256 * 1024;
const BATCH_RECORDS = 250;

export interface DbfField {
  readonly name: string;
  /** C for text, N or F for a number, D for a date, L for a boolean. */
  readonly type: string;
  readonly width: number;
  readonly decimals: number;
}

export interface DbfHeader {
  readonly count: number;
  readonly headerBytes: number;
  readonly recordBytes: number;
  /** The language driver, which may tell the code page. */
  readonly driver: number;
  readonly fields: readonly DbfField[];
}

export async function readDbfHeader(source: Source): Promise<DbfHeader> {
  const place = { file: source.name };
  const bytes = await firstBytes(source, MOST_RECORD_BYTES);
  if (bytes.length < BLOCK || bytes.length < bytes.readUInt16LE(8)) throw refused('truncated.shapefile', {}, place);
  const [count, headerBytes, recordBytes] = [bytes.readUInt32LE(4), bytes.readUInt16LE(8), bytes.readUInt16LE(10)];
  const fields: DbfField[] = [];
  for (let at = BLOCK; at + BLOCK <= headerBytes && bytes[at] !== END_OF_FIELDS; at += BLOCK) {
    const name = bytes.toString('latin1', at, at + NAME_BYTES + 1).replace(/ *(?:\0.*)?$/s, '');
    const type = bytes.toString('latin1', at + 11, at + 12);
    fields.push({ name, type, width: bytes.readUInt8(at + 16), decimals: bytes.readUInt8(at + 17) });
  }
  if (headerBytes < BLOCK || fields.reduce((sum, { width }) => sum + width, 1) > recordBytes)
    throw refused('bad-shapefile.table', {}, place);
  return { count, headerBytes, recordBytes, driver: bytes.readUInt8(29), fields };
}

/** Some consecutive records. A cell is cut out only when it is asked for. */
export class DbfBatch {
  private readonly text: RawText;

  /**
   * @param first The number of its first record, counted from 1.
   * @param offsets Where each field starts in a record, and where the last one ends.
   */
  constructor(
    readonly bytes: Buffer,
    readonly first: number,
    readonly count: number,
    private readonly recordBytes: number,
    private readonly offsets: readonly number[],
  ) {
    this.text = new RawText(bytes);
  }

  /** A deleted record still has its shape in the `.shp`. */
  isDeleted(record: number): boolean {
    return this.bytes[record * this.recordBytes] === DELETED;
  }

  raw(record: number): Uint8Array {
    return this.text.view(record * this.recordBytes, (record + 1) * this.recordBytes);
  }

  /** Without the padding: spaces on either side, and anything after a zero byte. */
  cell(record: number, field: number): string {
    const { bytes } = this;
    const end = record * this.recordBytes + (this.offsets[field + 1] as number);
    let from = record * this.recordBytes + (this.offsets[field] as number);
    while (from < end && bytes[from] === SPACE) from++;
    let to = from;
    for (let at = from; at < end; at++) {
      const byte = bytes[at];
      if (byte === 0) break;
      if (byte !== SPACE) to = at + 1;
    }
    return this.text.slice(from, to);
  }
}

export async function* dbfBatches(source: Source, header: DbfHeader): AsyncIterable<DbfBatch> {
  const { count, headerBytes, recordBytes, fields } = header;
  const offsets = [1];
  for (const { width } of fields) offsets.push((offsets.at(-1) as number) + width);
  const reader = new ByteReader(source.chunks());
  try {
    await reader.skipTo(headerBytes);
    for (let done = 0; done < count; ) {
      const size = Math.min(count - done, BATCH_RECORDS, Math.ceil(BATCH_BYTES / recordBytes));
      const bytes = await reader.take(size * recordBytes);
      const line = done + Math.floor(bytes.length / recordBytes) + 1;
      if (line <= done + size) throw refused('truncated.shapefile', {}, { file: source.name, line });
      yield new DbfBatch(bytes, done + 1, size, recordBytes, offsets);
      done += size;
    }
    await reader.finish();
  } finally {
    await reader.close();
  }
}
