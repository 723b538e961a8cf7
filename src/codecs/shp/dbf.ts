/**
 * The layout of a dBASE table: a header of 32 bytes, 32 more for each field, and then records of one length. Each record
 * starts with a byte that marks it as deleted or not. Texts are given raw here, with one byte in each character.
 */
import type { Source } from '../../model/codec.js';
import { refused } from '../../model/problem.js';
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
const BATCH_BYTES = 256 * 1024;
const BATCH_RECORDS = 500;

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

/** Without the padding: spaces on either side, and anything after a zero byte. */
function cellAt(record: string, start: number, width: number): string {
  const zero = record.indexOf('\0', start);
  let [from, to] = [start, zero < 0 ? start + width : Math.min(zero, start + width)];
  while (to > from && record.charCodeAt(to - 1) === 0x20) to--;
  while (from < to && record.charCodeAt(from) === 0x20) from++;
  return record.slice(from, to);
}

/** The cells of each record. A deleted record is undefined, since its shape still has a place in the `.shp`. */
export async function* dbfRecords(source: Source, header: DbfHeader): AsyncIterable<(string[] | undefined)[]> {
  const { count, headerBytes, recordBytes, fields } = header;
  const reader = new ByteReader(source.chunks());
  try {
    await reader.skipTo(headerBytes);
    for (let done = 0; done < count; ) {
      const size = Math.min(count - done, BATCH_RECORDS, Math.ceil(BATCH_BYTES / recordBytes));
      const bytes = await reader.take(size * recordBytes);
      const line = done + Math.floor(bytes.length / recordBytes) + 1;
      if (line <= done + size) throw refused('truncated.shapefile', {}, { file: source.name, line });
      yield Array.from({ length: size }, (_, i) => {
        if (bytes[i * recordBytes] === DELETED) return undefined;
        const record = bytes.toString('latin1', i * recordBytes, (i + 1) * recordBytes);
        let end = 1;
        return fields.map(({ width }) => {
          end += width;
          return cellAt(record, end - width, width);
        });
      });
      done += size;
    }
    await reader.finish();
  } finally {
    await reader.close();
  }
}
