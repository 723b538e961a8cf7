import type { DataFile, Entries, Entry, Reading, ReadOptions } from '../../model/codec.js';
import type { Feature } from '../../model/feature.js';
import { refused, warning } from '../../model/problem.js';
import type { Members } from '../table/json.js';
import { asPartial, kindsOf, type LooseRow, LooseTable } from '../table/loose-table.js';
import { ANGLE, nameOfColumn, OWN_COLUMNS } from '../table/names.js';
import { SAMPLE_ROWS, type TextRow, type TextTable } from '../table/text-table.js';
import { firstBytes } from '../text/bytes.js';
import { readProjection } from '../text/projection-file.js';
import { nodeOfText, typeOfField } from './cells.js';
import { type DbfBatch, NAME_BYTES, readDbfHeader } from './dbf.js';
import { DbfTable } from './dbf-table.js';
import { charsetOfTable } from './encoding.js';
import { wholeNames } from './field-names.js';
import { ShapeRecords } from './shape-file.js';
import { baseType, POINTS, readShape } from './shapes.js';
import { readSidecar, type Sidecar } from './sidecar.js';
import { SIDECAR, startsAsShapes } from './sniff.js';

function columnsOf(dbf: DbfTable, { names }: Sidecar, { report }: ReadOptions): string[] {
  const { source, header } = dbf;
  const whole = new Map(names);
  const seen = new Set<string>();
  return header.fields.map((field) => {
    const name = dbf.decode(field.name, NAME_BYTES);
    // Some programs write all names in capitals.
    const column = [...OWN_COLUMNS, ANGLE].find((own) => own === name.toLowerCase()) ?? whole.get(name) ?? name;
    if (seen.has(column)) throw refused('repeated-column', { column }, { file: source.name });
    seen.add(column);
    if (!typeOfField(field)) report(warning('column-skipped', { column, type: field.type }, { file: source.name }));
    return column;
  });
}

async function tableOf(file: DataFile, dbf: DbfTable, sidecar: Sidecar, options: ReadOptions): Promise<TextTable> {
  const sample: TextRow[] = [];
  for await (const rows of dbf.rows()) if (sample.push(...rows) >= SAMPLE_ROWS) break;
  const columns = columnsOf(dbf, sidecar, options);
  return { file, columns, sample, rows: () => dbf.rows(), column: (place) => dbf.column(place), kind: sidecar.kind };
}

function lacksLists(columns: readonly string[], examples: readonly Feature[]): boolean {
  const names = new Set(columns.map(nameOfColumn));
  return examples.some(({ properties }) =>
    properties.some(([name, value]) => Array.isArray(value) && !names.has(name)),
  );
}

/** Puts a record and its shape into one buffer for the filter. The buffer is used again for the next. */
function joiner(): (record: Uint8Array, shape: Uint8Array) => Uint8Array {
  let room = new ArrayBuffer(0);
  return (record, shape) => {
    const length = record.length + shape.length;
    if (length > room.byteLength) room = new ArrayBuffer(2 * length);
    const joined = new Uint8Array(room, 0, length);
    joined.set(record);
    joined.set(shape, record.length);
    return joined;
  };
}

async function* readEntries(
  file: DataFile,
  dbf: DbfTable,
  text: TextTable,
  envelope: Required<Pick<Reading, 'kinds'>> & Pick<Reading, 'crs' | 'unknownCrs'>,
  options: ReadOptions,
): Entries {
  const { header, charset, fieldTypes } = dbf;
  const table = await LooseTable.of(text, envelope.kinds, options);
  // A kind is given only by our sidecar, which has the whole names too.
  const names = text.kind === undefined ? await wholeNames(text, table, options) : text.columns;
  const types = new Map(names.map((name, i) => [name, fieldTypes[i] ?? 'text']));

  const shapes = dbf.source === file ? undefined : new ShapeRecords(file, options.limits);
  // A table that comes alone says nothing about geometry, and GDAL leaves out a column of lists.
  const isPartial = !shapes || lacksLists(names, table.examples);
  const { crs, unknownCrs } = envelope;
  const { fields, recordBytes } = header;
  const filter = table.filter(['shp', charset.name, crs, unknownCrs, fields, recordBytes, names, !shapes, isPartial]);
  const join = joiner();

  const entryOf = (batch: DbfBatch, record: number, shape: Buffer | undefined): Entry | undefined => {
    const digests = filter?.(shape ? join(batch.raw(record), shape) : batch.raw(record));
    if (filter && !digests) return undefined;
    const cells: Members = new Map();
    for (let i = 0; i < names.length; i++)
      cells.set(names[i] as string, nodeOfText(fieldTypes[i], dbf.cell(batch, record, i)) ?? (isPartial ? '' : null));
    const multi = baseType(shape?.[0] ?? 0) === POINTS;
    const geometry: LooseRow['geometry'] = (drop) => (shape ? readShape(shape, drop) : []);
    const entry = table.read({ line: batch.first + record, cells, geometry, multi, digests }, types);
    return entry && isPartial ? asPartial(entry, shapes !== undefined) : entry;
  };
  const mismatch = (): Error => refused('bad-shapefile.count', { rows: header.count }, { file: file.name });
  try {
    for await (const batch of dbf.batches()) {
      const entries: Entry[] = [];
      for (let record = 0; record < batch.count; record++) {
        const shape = shapes && (shapes.loaded() ?? (await shapes.load()));
        if (shapes && !shape) throw mismatch();
        const entry = batch.isDeleted(record) ? undefined : entryOf(batch, record, shape);
        if (entry) entries.push(entry);
      }
      if (entries.length > 0) yield entries;
      await options.scratch.settle();
    }
    if (shapes && (shapes.loaded() ?? (await shapes.load()))) throw mismatch();
  } finally {
    await shapes?.close();
  }
}

export async function readShapefile(file: DataFile, options: ReadOptions): Promise<Reading> {
  const { companions } = file;
  if (/\.shx$/i.test(file.name)) throw refused('incomplete-set.index', { ending: '.shp' }, { file: file.name });
  const source = startsAsShapes(await firstBytes(file, 4)) ? companions.get('.dbf') : file;
  if (!source) throw refused('incomplete-set', { ending: '.dbf' }, { file: file.name });
  const header = await readDbfHeader(source);
  const charset = await charsetOfTable(source, header, companions.get('.cpg'), options);
  const sidecar = await readSidecar(companions.get(SIDECAR));
  const dbf = new DbfTable(source, header, charset);
  const text = await tableOf(file, dbf, sidecar, options);
  const kinds = await kindsOf(text, options);
  const { kind, role, transaction, part: [number, count] = [1, 1] } = sidecar;
  const projection = await readProjection(companions.get('.prj'));
  return {
    ...projection,
    role,
    transaction,
    kinds,
    layer: kind === undefined ? undefined : { kind, number, count },
    encoding: charset.name,
    entries: readEntries(file, dbf, text, { ...projection, kinds }, options),
  };
}
