import type { DataFile, Entries, Entry, Reading, ReadOptions, Source } from '../../model/codec.js';
import type { Feature } from '../../model/feature.js';
import { refused, warning } from '../../model/problem.js';
import type { Members } from '../table/json.js';
import { asPartial, kindsOf, LooseTable, SAMPLE_ROWS, type TextRow, type TextTable } from '../table/loose-table.js';
import { ANGLE, nameOfColumn, OWN_COLUMNS } from '../table/names.js';
import { firstBytes } from '../text/bytes.js';
import { type Charset, UTF_8 } from '../text/charset.js';
import { readProjection } from '../text/projection-file.js';
import { nodeOfText, textOfCell, typeOfField } from './cells.js';
import { type DbfHeader, dbfRecords, NAME_BYTES, readDbfHeader } from './dbf.js';
import { charsetOfTable, withoutCutCharacter } from './encoding.js';
import { wholeNames } from './field-names.js';
import { shapeRecords } from './shape-file.js';
import { baseType, POINTS, readShape } from './shapes.js';
import { readSidecar, type Sidecar } from './sidecar.js';
import { SIDECAR, startsAsShapes } from './sniff.js';

interface Dbf {
  readonly source: Source;
  readonly header: DbfHeader;
  readonly charset: Charset;
}

const decode = (charset: Charset, raw: string, width: number): string =>
  charset.decode(charset === UTF_8 ? withoutCutCharacter(raw, width) : raw);

/** A row's line is the number of its record. Deleted records are left out. */
async function* rowsOf({ source, header, charset }: Dbf): AsyncIterable<TextRow[]> {
  const fields = header.fields.map((field) => ({ type: typeOfField(field), width: field.width }));
  let line = 0;
  for await (const records of dbfRecords(source, header)) {
    yield records.flatMap((raw) => {
      line++;
      if (!raw) return [];
      return [
        { line, cells: fields.map(({ type, width }, i) => textOfCell(type, decode(charset, raw[i] ?? '', width))) },
      ];
    });
  }
}

function columnsOf({ source, header, charset }: Dbf, { names }: Sidecar, { report }: ReadOptions): string[] {
  const whole = new Map(names);
  const seen = new Set<string>();
  return header.fields.map((field) => {
    const name = decode(charset, field.name, NAME_BYTES);
    // Some programs write all names in capitals.
    const column = [...OWN_COLUMNS, ANGLE].find((own) => own === name.toLowerCase()) ?? whole.get(name) ?? name;
    if (seen.has(column)) throw refused('repeated-column', { column }, { file: source.name });
    seen.add(column);
    if (!typeOfField(field)) report(warning('column-skipped', { column, type: field.type }, { file: source.name }));
    return column;
  });
}

async function tableOf(file: DataFile, dbf: Dbf, sidecar: Sidecar, options: ReadOptions): Promise<TextTable> {
  const sample: TextRow[] = [];
  for await (const rows of rowsOf(dbf)) if (sample.push(...rows) >= SAMPLE_ROWS) break;
  return { file, columns: columnsOf(dbf, sidecar, options), sample, rows: () => rowsOf(dbf), kind: sidecar.kind };
}

function lacksLists(columns: readonly string[], examples: readonly Feature[]): boolean {
  const names = new Set(columns.map(nameOfColumn));
  return examples.some(({ properties }) =>
    properties.some(([name, value]) => Array.isArray(value) && !names.has(name)),
  );
}

async function* readEntries(
  file: DataFile,
  dbf: Dbf,
  text: TextTable,
  kinds: readonly string[],
  options: ReadOptions,
): Entries {
  const table = await LooseTable.of(text, kinds, options);
  // A kind is given only by our sidecar, which has the whole names too.
  const names = text.kind === undefined ? await wholeNames(text, table, options) : text.columns;
  const fieldTypes = dbf.header.fields.map(typeOfField);
  const types = new Map(names.map((name, i) => [name, fieldTypes[i] ?? 'text']));

  const shapes = dbf.source === file ? undefined : shapeRecords(file, options.limits);
  // A table that comes alone says nothing about geometry, and GDAL leaves out a column of lists.
  const isPartial = !shapes || lacksLists(names, table.examples);
  const mismatch = (): Error => refused('bad-shapefile.count', { rows: dbf.header.count }, { file: file.name });
  let passed = 0;
  const shapeOf = async (line: number): Promise<Buffer | undefined> => {
    let shape: Buffer | undefined;
    for (; shapes && passed < line; passed++) {
      shape = (await shapes.next()).value ?? undefined;
      if (!shape) throw mismatch();
    }
    return shape;
  };
  try {
    for await (const rows of rowsOf(dbf)) {
      const entries: Entry[] = [];
      for (const row of rows) {
        const shape = await shapeOf(row.line);
        const cells: Members = new Map();
        for (const [i, name] of names.entries())
          cells.set(name, nodeOfText(fieldTypes[i], row.cells[i] ?? '') ?? (isPartial ? '' : null));
        const multi = baseType(shape?.[0] ?? 0) === POINTS;
        const entry = table.read(
          { line: row.line, cells, multi, geometry: (drop) => (shape ? readShape(shape, drop) : []) },
          types,
        );
        if (entry) entries.push(isPartial ? asPartial(entry, shapes !== undefined) : entry);
      }
      if (entries.length > 0) yield entries;
      await options.scratch.settle();
    }
    await shapeOf(dbf.header.count);
    if (shapes && !(await shapes.next()).done) throw mismatch();
  } finally {
    await shapes?.return();
  }
}

export async function readShapefile(file: DataFile, options: ReadOptions): Promise<Reading> {
  const { companions } = file;
  if (/\.shx$/i.test(file.name)) throw refused('incomplete-set', { ending: '.shp' }, { file: file.name });
  const source = startsAsShapes(await firstBytes(file, 4)) ? companions.get('.dbf') : file;
  if (!source) throw refused('incomplete-set', { ending: '.dbf' }, { file: file.name });
  const header = await readDbfHeader(source);
  const charset = await charsetOfTable(source, header, companions.get('.cpg'), options);
  const sidecar = await readSidecar(companions.get(SIDECAR));
  const dbf = { source, header, charset };
  const text = await tableOf(file, dbf, sidecar, options);
  const kinds = await kindsOf(text, options);
  const { kind, role, transaction, part: [number, count] = [1, 1] } = sidecar;
  return {
    ...(await readProjection(companions.get('.prj'))),
    role,
    transaction,
    kinds,
    layer: kind === undefined ? undefined : { kind, number, count },
    encoding: charset.name,
    entries: readEntries(file, dbf, text, kinds, options),
  };
}
