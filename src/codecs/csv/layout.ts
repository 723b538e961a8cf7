/** Finds the delimiter and the header of a file, below any title and empty rows. */
import { refused } from '../../model/problem.js';
import { ANGLE, OWN_COLUMNS } from '../table/names.js';
import { isOurs, type TextRow } from '../table/text-table.js';
import { firstBytes } from '../text/bytes.js';
import { unescapeFormula } from '../text/formulas.js';
import type { TextFile } from '../text/open.js';
import { type Dialect, recordsOf } from './records.js';
import { axisOf, type CsvSettings, DELIMITERS } from './settings.js';
import { isGeodataHeader, SURVEYED_POINT } from './sniff.js';

export interface Layout extends Dialect {
  readonly columns: readonly string[];
  /** The rows of data are those below this line. It is 0 in a file without a header. */
  readonly headerLine: number;
}

const HEAD_BYTES = 128 * 1024;
const HEAD_ROWS = 50;
/** In the order of preference: the later ones are more likely to occur inside cells. */
const USUAL_DELIMITERS = ['\t', ';', '|', ','];
const IS_DATA = /^\s*-?\d+[.,]\d+\s*$|^\s*[A-Z]+ ?Z?M? ?\(+-?\d/;

const filled = ({ cells }: TextRow): number => cells.filter((cell) => cell.trim() !== '').length;
const median = (numbers: readonly number[]): number => numbers.toSorted((a, b) => a - b)[numbers.length >> 1] ?? 0;

/** The first rows that are not empty. The head may end inside a row, so a fault only ends the list. */
async function firstRows(text: TextFile, head: Buffer, delimiter: string): Promise<TextRow[]> {
  const rows: TextRow[] = [];
  async function* chunks(): AsyncIterable<Buffer> {
    for (let at = 0; at < head.length && rows.length < HEAD_ROWS; at += 2048) yield head.subarray(at, at + 2048);
  }
  const read = async (): Promise<void> => {
    for await (const batch of recordsOf('', { ...text, chunks }, { delimiter }, 2 * HEAD_BYTES))
      rows.push(...batch.filter((row) => filled(row) > 0));
  };
  await read().catch(() => {});
  return rows.slice(0, HEAD_ROWS);
}

/** How many rows have the usual number of cells, if that is several. */
function regularity(rows: readonly TextRow[]): number {
  const width = median(rows.map(({ cells }) => cells.length));
  return width < 2 ? 0 : rows.filter(({ cells }) => cells.length === width).length;
}

/** Whether a row has a name that the agreement gives to a column, or one that we know. */
function isNamedHeader({ cells }: TextRow, { columns, id, geometry, east }: CsvSettings): boolean {
  const names = cells.map((cell) => cell.trim().toLowerCase());
  if (columns) return names.includes('_id') || columns.every((column) => names.includes(column.toLowerCase()));
  const agreed = [id, geometry, east && axisOf(east).name];
  return isGeodataHeader(cells) || agreed.some((name) => name !== undefined && names.includes(name.toLowerCase()));
}

/** Below a row that is just as full, `x` and `y` or `id` are only values. Our own names still mark a misplaced header. */
function namedHeaderIn(rows: readonly TextRow[], settings: CsvSettings): TextRow | undefined {
  const isTopmost = (row: TextRow, i: number): boolean =>
    rows.slice(0, i).every((above) => filled(above) < filled(row));
  return rows.find((row, i) => isNamedHeader(row, settings) && (isOurs(row.cells) || isTopmost(row, i)));
}

function namesIn(header: TextRow, file: string): string[] {
  const cells = header.cells.slice(0, header.cells.findLastIndex((cell) => cell.trim() !== '') + 1);
  const ownName = (cell: string) => [...OWN_COLUMNS, ANGLE].find((own) => own === cell.trim().toLowerCase());
  // In a file of ours, a space at the end of a name is part of it.
  const keepsSpaces = cells.includes('_id') && cells.includes('_kind');
  const names = cells.map(
    (cell, i) => ownName(cell) ?? (unescapeFormula(keepsSpaces ? cell : cell.trim()) || `field_${i + 1}`),
  );
  const seen = new Set<string>();
  const column = names.find((name) => seen.size === seen.add(name).size);
  if (column === undefined) return names;
  throw refused('repeated-column', { column }, { file, line: header.line });
}

export async function layoutOf(file: string, text: TextFile, settings: CsvSettings): Promise<Layout> {
  const head = await firstBytes({ name: file, chunks: text.chunks }, HEAD_BYTES);
  const agreed = settings.delimiter && DELIMITERS[settings.delimiter];
  // Blanks separate the cells of a surveyor's list. They go before the comma, which may be its decimal sign.
  const usual = settings.columns ? [';', '|', '\t', ' ', ','] : USUAL_DELIMITERS;
  const tries: { delimiter: string; rows: TextRow[]; header: TextRow | undefined }[] = [];
  for (const delimiter of new Set(agreed ? [agreed, ...usual] : usual)) {
    const rows = await firstRows(text, head, delimiter);
    tries.push({ delimiter, rows, header: namedHeaderIn(rows, settings) });
  }
  const width = (rows: readonly TextRow[]): number => median(rows.map(filled));
  const fitsList = (rows: readonly TextRow[]): number =>
    Number(width(rows) >= Math.min(3, settings.columns?.length ?? 0));
  const score = ({ rows, header }: (typeof tries)[number]): number =>
    header ? HEAD_ROWS + header.cells.length : settings.columns ? fitsList(rows) : regularity(rows);
  const { delimiter, rows, header: named } = tries.reduce((best, next) => (score(next) > score(best) ? next : best));
  if (settings.columns && !named) return { delimiter, columns: settings.columns, headerLine: 0 };

  // A title has fewer cells than the rows below it, and a header has at least as many.
  const header = named ?? rows.find((row) => filled(row) >= width(rows) && !/^sep=/i.test(row.cells[0] ?? ''));
  if (!header) throw refused('empty-file.file', {}, { file });
  const place = { file, line: header.line };
  if (!named && header.cells.some((cell) => IS_DATA.test(cell) || SURVEYED_POINT.test(cell)))
    throw refused('missing-header', {}, place);
  const mostInTitle = filled(header) < 3 ? 1 : Math.max(2, filled(header) / 2);
  const above = rows.find((row) => row.line < header.line && filled(row) > mostInTitle);
  if (above) throw refused('bad-row.above-header', { header: header.line }, { file, line: above.line });
  const isPadded =
    delimiter !== '\t' && header.cells.length > 1 && header.cells.slice(1).every((cell) => cell.startsWith(' '));
  return { delimiter, isPadded, columns: namesIn(header, file), headerLine: header.line };
}
