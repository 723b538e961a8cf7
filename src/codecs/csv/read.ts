import { parse } from 'csv-parse/sync';
import type { DataFile, Entries, Entry, Reading, ReadOptions } from '../../model/codec.js';
import { error, refused } from '../../model/problem.js';
import type { Members } from '../table/json.js';
import {
  asPartial,
  isOurs,
  kindsOf,
  LooseTable,
  SAMPLE_ROWS,
  type TextRow,
  type TextTable,
} from '../table/loose-table.js';
import { ID } from '../table/names.js';
import { firstBytes } from '../text/bytes.js';
import { WINDOWS_1250 } from '../text/charset.js';
import { unescapeFormula } from '../text/formulas.js';
import { signatureOf } from '../text/head.js';
import { type Convention, openText, type TextFile } from '../text/open.js';
import { readProjection } from '../text/projection-file.js';
import { geometryColumnsOf } from './geometry-columns.js';
import { type Layout, layoutOf } from './layout.js';
import { parserOptions, recordsOf } from './records.js';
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

async function* rowsOf(file: string, text: TextFile, layout: Layout, options: ReadOptions): AsyncIterable<TextRow[]> {
  const { columns, headerLine, delimiter } = layout;
  for await (const records of recordsOf(file, text, layout, options.limits.recordBytes)) {
    yield records.flatMap(({ line, cells: raw }) => {
      if (line <= headerLine || raw.every((cell) => cell.trim() === '' || cell === '\x1a')) return [];
      if (headerLine === 0 && REMARK.test(raw[0] ?? '')) return [];
      const cells = unwrapped(raw, layout).map(unescapeFormula);
      // Where blanks separate the cells, the last column takes the rest of the line.
      if (delimiter === ' ' && cells.length > columns.length) cells.push(cells.splice(columns.length - 1).join(' '));
      return withSpelledCells({ line, cells }, columns);
    });
  }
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
): Promise<TextTable> {
  const { columns } = layout;
  const rows = (): AsyncIterable<TextRow[]> => rowsOf(file.name, text, layout, options);
  const idColumn = columns.find((column) => column.toLowerCase() === settings.id?.toLowerCase());
  if (settings.id !== undefined && idColumn === undefined && !columns.includes(ID))
    throw refused('missing-column', { column: settings.id }, { file: file.name, line: layout.headerLine });
  return { file, columns, sample: await sampleOf(rows()), rows, kind: settings.kind, idColumn };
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
  source: TextTable,
  kinds: readonly string[],
  layout: Layout,
  settings: CsvSettings,
  options: ReadOptions,
): Entries {
  const { file, sample, rows } = source;
  const { delimiter } = layout;
  const table = await LooseTable.of(source, kinds, options);
  const columns = withKnownCase(source, table);
  const geometry = geometryColumnsOf(file.name, columns, sample, settings);
  const skipped = geometry?.places ?? [];
  // As we wrote it, a file has its values as they are, commas included.
  const isAsWritten = isOurs(columns) && signatureOf(await firstBytes(file, 3))?.encoding === 'utf-8';
  const hasCommas = settings.decimal ? settings.decimal === 'comma' : delimiter !== ',' && !isAsWritten;
  const repair = Repair.of({ ...source, columns }, table, options, { skipped, hasCommas });
  const isData = rowCheck(file.name, layout, geometry, options);

  const entryOf = ({ line, cells }: TextRow): Entry[] => {
    const named: Members = new Map();
    for (const [i, column] of columns.entries()) if (!skipped.includes(i)) named.set(column, cells[i] ?? '');
    const multi = skipped.length === 1 && /^\s*multi/i.test(cells[skipped[0] as number] ?? '');
    const entry = table.read({ line, cells: named, multi, geometry: (drop) => geometry?.read(cells, drop) ?? [] });
    return entry ? [asPartial(entry, geometry !== undefined)] : [];
  };
  let count = 0;
  for await (const batch of rows()) {
    const data = batch.filter(isData);
    const entries = (await repair.rows(data)).flatMap(entryOf);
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
  return {
    ...(await readProjection(file.companions.get('.prj'))),
    header: [],
    encoding: text.encoding,
    kinds,
    entries: readEntries(table, kinds, layout, settings, options),
  };
}
