import iconv from 'iconv-lite';
import { shapefile } from '../../../src/codecs/shp/codec.js';
import { unzipped, written } from '../../support/layer-files.js';

/** A dBASE table. A field is a name, or `[name, type, width, decimals]`. A row that starts with `*` is deleted. */
export function dbf(fields, rows, { encoding = 'utf8', driver = 0 } = {}) {
  const specs = fields.map((field) => (Array.isArray(field) ? field : [field, 'C', 254]));
  const padded = (text, width, filler) => {
    const bytes = Buffer.isBuffer(text) ? text : iconv.encode(text, encoding);
    return Buffer.concat([bytes, Buffer.alloc(width, filler)], width);
  };
  const header = Buffer.alloc(32);
  header.set([3, 124, 1, 1]);
  header.writeUInt32LE(rows.length, 4);
  header.writeUInt16LE(33 + 32 * specs.length, 8);
  header.writeUInt16LE(
    specs.reduce((sum, [, , width]) => sum + width, 1),
    10,
  );
  header[29] = driver;
  const descriptors = specs.map(([name, type, width, decimals = 0]) =>
    Buffer.concat([padded(name, 10, 0), padded(`\0${type}`, 6, 0), Buffer.from([width, decimals]), Buffer.alloc(14)]),
  );
  const records = rows.flatMap((row) => {
    const [flag, ...cells] = row[0] === '*' ? row : [' ', ...row];
    return [Buffer.from(flag), ...specs.map(([, , width], i) => padded(cells[i] ?? '', width, ' '))];
  });
  return Buffer.concat([header, ...descriptors, Buffer.from('\r'), ...records]);
}

/** The files `a.shp` and `a.shx` with these geometries. */
export async function shapeFiles(...geometries) {
  const entries = geometries.map((shapes, i) => ({
    feature: { kind: 'a', id: String(i), properties: [], geometries: shapes ? [['geometry', shapes]] : [] },
  }));
  const files = unzipped(await written(shapefile, entries));
  return { 'a.shp': files['a.shp'], 'a.shx': files['a.shx'] };
}

export const lineOf = (...points) => [{ type: 'line', vertices: points.map(([x, y]) => ({ x, y })) }];
