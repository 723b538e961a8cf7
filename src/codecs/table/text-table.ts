/** A table whose cells are all texts, as in CSV and dBASE, and how its column of IDs is found. */
import type { ReadOptions, Source } from '../../model/codec.js';
import { warning } from '../../model/problem.js';
import { once } from '../text/bytes.js';
import { ID, KIND } from './names.js';
import type { RowDigests } from './row-filter.js';

/** How many rows at the start of a file are looked at before any is handed on. */
export const SAMPLE_ROWS = 2000;

export interface TextRow {
  readonly line: number;
  readonly cells: readonly string[];
  /** Absent where the row must not be skipped next time. */
  readonly digests?: RowDigests;
}

export interface TextTable {
  readonly file: Source;
  readonly columns: readonly string[];
  /** The first `SAMPLE_ROWS` rows. */
  readonly sample: readonly TextRow[];
  rows(): AsyncIterable<readonly TextRow[]>;
  /** The cells of one column, without the cost of the others. There may be some more than `rows` has. */
  column(place: number): AsyncIterable<readonly (string | undefined)[]>;
  /** The kind, where something other than the file's name gives it. */
  readonly kind?: string;
  /** The column that the agreement names as the ID. */
  readonly idColumn?: string;
}

export const isFilled = (cell: string | undefined): cell is string => cell !== undefined && cell.trim() !== '';

export const isOurs = (columns: readonly string[]): boolean => columns.includes(ID) || columns.includes(KIND);

/** 53 bits, which a double holds exactly. */
function hashOf(text: string): number {
  let low = 0x811c9dc5;
  let high = text.length;
  for (let i = 0; i < text.length; i++) {
    low = Math.imul(low ^ text.charCodeAt(i), 0x01000193);
    high = Math.imul((high ^ (high >>> 15)) + text.charCodeAt(i), 0x85ebca6b);
  }
  return (high >>> 11) * 2 ** 32 + (low >>> 0);
}

/** The hashes that several cells of a column have. They take a fraction of the memory of a scratch table. */
async function sharedHashes(table: TextTable, place: number): Promise<Set<number>> {
  let hashes = new Float64Array(SAMPLE_ROWS);
  let count = 0;
  for await (const cells of table.column(place)) {
    if (count + cells.length > hashes.length) {
      const larger = new Float64Array(2 * (count + cells.length));
      larger.set(hashes);
      hashes = larger;
    }
    for (const cell of cells) if (isFilled(cell)) hashes[count++] = hashOf(cell);
  }
  hashes.subarray(0, count).sort();
  const shared = new Set<number>();
  for (let i = 1; i < count; i++) if (hashes[i] === hashes[i - 1]) shared.add(hashes[i] as number);
  return shared;
}

/** The line of the first row that repeats a value in a column. Values are compared only where their hashes are equal. */
async function firstRepeat(table: TextTable, place: number, { scratch }: ReadOptions): Promise<number | undefined> {
  const sampled = new Set<string>();
  const early = table.sample.find(
    ({ cells }) => isFilled(cells[place]) && sampled.size === sampled.add(cells[place]).size,
  );
  if (early) return early.line;
  const shared = await sharedHashes(table, place);
  const seen = scratch.table();
  for await (const rows of shared.size > 0 ? table.rows() : []) {
    for (const { line, cells } of rows) {
      const id = cells[place];
      if (isFilled(id) && shared.has(hashOf(id)) && seen.add(id, '') !== undefined) return line;
    }
    await scratch.settle();
  }
  return undefined;
}

/** Without `_id`, a column `id` gives the IDs, unless it repeats a value. ArcGIS fills its column `Id` with zeros. */
export async function idColumnOf(table: TextTable, options: ReadOptions): Promise<string | undefined> {
  const { file, columns } = table;
  if (columns.includes(ID)) return ID;
  const place = columns.findIndex((name) => name.toLowerCase() === 'id');
  const column = columns[place];
  if (table.idColumn !== undefined || column === undefined) return table.idColumn;
  const line = await once(file, `repeat in ${place}`, () => firstRepeat(table, place, options));
  if (line === undefined) return column;
  options.report(warning('duplicate-key.column', { column }, { file: file.name, line }));
  return undefined;
}
