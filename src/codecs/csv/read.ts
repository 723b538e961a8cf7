import { parse } from 'csv-parse/sync';
import type { DataFile, Entries, Entry, Reading, ReadOptions } from '../../model/codec.js';
import { error, refused } from '../../model/problem.js';
import type { Members } from '../table/json.js';
import { asPartial, kindsOf, LooseTable } from '../table/loose-table.js';
import { ID, SPELLING } from '../table/names.js';
import type { RowFilter } from '../table/row-filter.js';
import { isOurs, SAMPLE_ROWS, type TextRow, type TextTable } from '../table/text-table.js';
import { firstBytes } from '../text/bytes.js';
import { WINDOWS_1250 } from '../text/charset.js';
import { unescapeFormula } from '../text/formulas.js';
import { signatureOf } from '../text/head.js';
import { type Convention, openText, type TextFile } from '../text/open.js';
import { readProjection } from '../text/projection-file.js';
import { geometryColumnsOf } from './geometry-columns.js';
import { type Layout, layoutOf } from './layout.js';
import { parserOptions, type RowMaker, recordsOf, wholeRow } from './records.js';
import { Repair, withSpelledCells } from './repair.js';
import { rowCheck } from './row-check.js';
import type { CsvSettings } from './settings.js';

const CONVENTION: Convention = { declared: () => undefined, implied: 'utf-8', usual: WINDOWS_1250, trustsUsual: true };
/** The sample is held in memory, so it ends early if the rows are long. */
const SAMPLE_LENGTH = 8 * 1024 * 1024;
/** What starts a remark in a list without a header. */
const REMARK = /^\s*(?:#|\/\/|;)/;

/** Excel reads a file with another delimiter than its own as one column, and may save each line as one quoted cell. */
function unwrapped(cells: readonly string[], layout: Layout): readonly string[] {
  const [whole] = cells;
  if (cells.length > 1 || layout.columns.length < 2 || !whole?.includes(layout.delimiter)) return cells;
  try {
    const [row, second] = parse(whole, parserOptions(layout));
    return row && !second ? row : cells;
  } catch {
    return cells;
  }
}

const isBlank = (cell: string): boolean => cell.trim() === '' || cell === '\x1a';

/** Undefined for a record that is no row: one above the data, an empty one, or a remark. */
function rowOf({ line, cells: raw, digests }: TextRow, layout: Layout): TextRow | undefined {
  const { columns, headerLine, delimiter } = layout;
  if (line <= headerLine || raw.every(isBlank)) return undefined;
  if (headerLine === 0 && REMARK.test(raw[0] ?? '')) return undefined;
  const cells = unwrapped(raw, layout).map(unescapeFormula);
  // Where blanks separate the cells, the last column takes the rest of the line.
  if (delimiter === ' ' && cells.length > columns.length) cells.push(cells.splice(columns.length - 1).join(' '));
  return { line, cells: withSpelledCells(cells, columns), digests };
}

interface CsvTable extends TextTable {
  rows(make?: RowMaker): AsyncIterable<TextRow[]>;
}

async function* rowsOf(records: AsyncIterable<TextRow[]>, layout: Layout): AsyncIterable<TextRow[]> {
  for await (const batch of records)
    yield batch.map((record) => rowOf(record, layout)).filter((row) => row !== undefined);
}

/** Decodes only one cell of each record, unless that needs the others: see `unwrapped` and `withSpelledCells`. */
async function* columnOf(rows: CsvTable['rows'], place: number, layout: Layout): ReturnType<TextTable['column']> {
  const isSpelled = layout.columns.includes(SPELLING);
  let cells: (string | undefined)[] = [];
  const make: RowMaker = (record) => {
    if (isSpelled || record.width === 1) return wholeRow(record);
    if (place < record.width) cells.push(unescapeFormula(record.cell(place)));
    return undefined;
  };
  for await (const whole of rows(make)) {
    for (const row of whole) cells.push(row.cells[place]);
    yield cells;
    cells = [];
  }
}

/** Passes over the rows that the filter knows. */
function unknownRows(filter: RowFilter, { headerLine }: Layout): RowMaker {
  return (record) => {
    const digests = record.line > headerLine ? filter(record.raw()) : undefined;
    return digests && { line: record.line, cells: record.cells(), digests };
  };
}

async function sampleOf(batches: AsyncIterable<readonly TextRow[]>): Promise<TextRow[]> {
  const sample: TextRow[] = [];
  let length = 0;
  for await (const rows of batches) {
    for (const row of rows) {
      for (const cell of row.cells) length += cell.length;
      if (sample.push(row) >= SAMPLE_ROWS || length > SAMPLE_LENGTH) return sample;
    }
  }
  return sample;
}

async function tableOf(
  file: DataFile,
  text: TextFile,
  layout: Layout,
  settings: CsvSettings,
  options: ReadOptions,
): Promise<CsvTable> {
  const { columns } = layout;
  const rows: CsvTable['rows'] = (make) =>
    rowsOf(recordsOf(file.name, text, layout, options.limits.recordBytes, make), layout);
  const column: TextTable['column'] = (place) => columnOf(rows, place, layout);
  const idColumn = columns.find((name) => name.toLowerCase() === settings.id?.toLowerCase());
  if (settings.id !== undefined && idColumn === undefined && !columns.includes(ID))
    throw refused('missing-column', { column: settings.id }, { file: file.name, line: layout.headerLine });
  return { file, columns, sample: await sampleOf(rows()), rows, column, kind: settings.kind, idColumn };
}

/** A name whose case someone has changed is still the hub's property. */
function withKnownCase({ columns }: TextTable, { examples, idColumn }: LooseTable): string[] {
  const known = new Set(examples.flatMap(({ properties }) => properties.map(([name]) => name)));
  const byLowerCase = new Map([...known].map((name) => [name.toLowerCase(), name]));
  return columns.map((column) => {
    const name = byLowerCase.get(column.toLowerCase()) ?? column;
    const isSettled = known.has(column) || column === idColumn || column.startsWith('_') || columns.includes(name);
    return isSettled ? column : name;
  });
}

async function* readEntries(
  source: CsvTable,
  envelope: Omit<Reading, 'entries'> & { readonly kinds: readonly string[] },
  layout: Layout,
  settings: CsvSettings,
  options: ReadOptions,
): Entries {
  const { file, sample, rows } = source;
  const { delimiter } = layout;
  const table = await LooseTable.of(source, envelope.kinds, options);
  const columns = withKnownCase(source, table);
  const geometry = geometryColumnsOf(file.name, columns, sample, settings);
  const skipped = geometry?.places ?? [];
  // As we wrote it, a file has its values as they are, commas included.
  const isAsWritten = isOurs(columns) && signatureOf(await firstBytes(file, 3))?.encoding === 'utf-8';
  const hasCommas = settings.decimal ? settings.decimal === 'comma' : delimiter !== ',' && !isAsWritten;
  const repair = Repair.of({ ...source, columns }, table, options, { skipped, hasCommas });
  const isData = rowCheck(file.name, layout, geometry, options);

  const { encoding, crs, unknownCrs } = envelope;
  const context = ['csv', encoding, crs, unknownCrs, delimiter, columns, skipped, settings, repair.mendsZeros];
  // In a list without a header, the rows above decide whether a row is data.
  const filter = layout.headerLine > 0 ? table.filter(context, repair.respellings) : undefined;
  const named = columns.flatMap((column, place) => (skipped.includes(place) ? [] : [{ column, place }]));

  const entryOf = ({ line, cells: texts, digests }: TextRow): Entry | undefined => {
    const cells: Members = new Map();
    for (const { column, place } of named) cells.set(column, texts[place] ?? '');
    const multi = skipped.length === 1 && /^\s*multi/i.test(texts[skipped[0] as number] ?? '');
    const entry = table.read({ line, cells, geometry: (drop) => geometry?.read(texts, drop) ?? [], multi, digests });
    return entry && asPartial(entry, geometry !== undefined);
  };
  let count = 0;
  for await (const batch of rows(filter && unknownRows(filter, layout))) {
    const data = batch.filter(isData);
    const entries = (await repair.rows(data)).map(entryOf).filter((entry) => entry !== undefined);
    if (entries.length > 0) yield entries;
    count += data.length;
    await options.scratch.settle();
  }
  if (count === 0 && sample.length > 0 && layout.headerLine === 0)
    options.report(error('bad-row.no-points', { columns }, { file: file.name, line: sample[0]?.line }));
}

export async function readCsv(file: DataFile, settings: CsvSettings, options: ReadOptions): Promise<Reading> {
  const text = await openText(file, CONVENTION, options);
  const layout = await layoutOf(file.name, text, settings);
  const table = await tableOf(file, text, layout, settings, options);
  const kinds = await kindsOf(table, options);
  const projection = await readProjection(file.companions.get('.prj'));
  const envelope = { ...projection, header: [], encoding: text.encoding, kinds };
  return { ...envelope, entries: readEntries(table, envelope, layout, settings, options) };
}
