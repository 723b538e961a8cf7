import { error, type Report } from '../../model/problem.js';
import type { Column, Layer } from '../table/layers.js';
import { SPELLING } from '../table/names.js';
import { isAsciiText } from '../text/charset.js';
import { BLOCK, type DbfField, END_OF_FIELDS, END_OF_FILE, MOST_RECORD_BYTES, VALUE_BYTES } from './dbf.js';
import { fieldNames } from './field-names.js';

/** The widths by which GDAL tells integers of 32 and of 64 bits, and the field that it makes for a real number. */
const [INTEGER_WIDTH, LONG_WIDTH, REAL_WIDTH, REAL_DECIMALS] = [9, 18, 24, 15];
/** How much padding all text fields of a file may have together. */
const PADDING_BYTES = 16 * 1024 * 1024;
const MOST_FIELDS = Math.floor(MOST_RECORD_BYTES / BLOCK) - 1;

/** A boolean is text, since GDAL shows the type L as the letters T and F. */
function fieldFor({ type, width, decimals, own }: Column, name: string, room: number): DbfField {
  if (type === 'date') return { name, type: 'D', width: 8, decimals: 0 };
  if (type === 'integer' && width <= LONG_WIDTH)
    return { name, type: 'N', width: width <= INTEGER_WIDTH ? INTEGER_WIDTH : LONG_WIDTH, decimals: 0 };
  if (type === 'real' && width <= REAL_WIDTH && decimals <= REAL_DECIMALS)
    return { name, type: 'N', width: REAL_WIDTH, decimals: REAL_DECIMALS };
  return {
    name,
    type: 'C',
    width: Math.min(VALUE_BYTES, Math.max(width, own ? Math.min(room, 80) : room, 10)),
    decimals: 0,
  };
}

/**
 * An editor lets nobody type more than a field's width. So text fields are as wide as they can be in a small file, and
 * as wide as their values in a large one.
 * @param cells How many cells all layers of the file have.
 */
export function fieldsFor({ kind, columns }: Layer, cells: number, report: Report): DbfField[] {
  const room = Math.floor(Math.min(PADDING_BYTES / cells, MOST_RECORD_BYTES / 2 / columns.length));
  const names = fieldNames(columns.map(({ name }) => name));
  const fields = columns.map((column, i) => fieldFor(column, names[i] as string, room));
  if (fields.length <= MOST_FIELDS && recordLength(fields) <= MOST_RECORD_BYTES) return fields;
  report(error('unwritable-layer.columns', { count: fields.length }, { kind }));
  return [];
}

const recordLength = (fields: readonly DbfField[]): number => fields.reduce((sum, { width }) => sum + width, 1);

function headerOf(fields: readonly DbfField[], count: number): Buffer {
  const bytes = Buffer.alloc(BLOCK * (fields.length + 1) + 1);
  // The version, and a fixed date, so that the same data gives the same bytes.
  bytes.set([3, 80, 1, 1]);
  bytes.writeUInt32LE(count, 4);
  bytes.writeUInt16LE(bytes.length, 8);
  bytes.writeUInt16LE(recordLength(fields), 10);
  for (const [i, { name, type, width, decimals }] of fields.entries()) {
    const at = BLOCK * (i + 1);
    bytes.write(name, at);
    bytes.write(type, at + 11);
    bytes.set([width, decimals], at + 16);
  }
  bytes[bytes.length - 1] = END_OF_FIELDS;
  return bytes;
}

export async function* dbfChunks(layer: Layer, fields: readonly DbfField[]): AsyncIterable<Buffer> {
  yield headerOf(fields, layer.count);
  const length = recordLength(fields);
  for await (const rows of layer.rows()) {
    const bytes = Buffer.alloc(length * rows.length, ' ');
    for (const [row, { cells }] of rows.entries()) {
      let at = row * length + 1;
      for (const [i, { name, type, width }] of fields.entries()) {
        const cell = cells[i] ?? '';
        if (type === 'D') bytes.write(cell.replaceAll('-', '') || '00000000', at);
        else if (type === 'N') bytes.write(cell, at + width - cell.length);
        // Half of `_spelling` would be of no use. Without it, the values are compared with those that were sent.
        else if (name !== SPELLING || Buffer.byteLength(cell) <= width)
          bytes.write(cell, at, width, isAsciiText(cell) ? 'latin1' : 'utf8');
        at += width;
      }
    }
    yield bytes;
  }
  yield Buffer.from([END_OF_FILE]);
}
