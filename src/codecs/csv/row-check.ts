import type { ReadOptions } from '../../model/codec.js';
import { error, warning } from '../../model/problem.js';
import { ID, KIND } from '../table/names.js';
import type { TextRow } from '../table/text-table.js';
import type { GeometryColumns } from './geometry-columns.js';
import type { Layout } from './layout.js';

const TOTAL = /^(?:total|sum|celkem|součet|spolu|suma|razem|summe|gesamt):?$/i;

/** The line of sums below a table: a label, and otherwise only numbers. */
function isTotal(cells: readonly string[]): boolean {
  const label = cells.findIndex((cell) => cell !== '');
  return TOTAL.test(cells[label]?.trim() ?? '') && cells.slice(label + 1).every((cell) => /^[-\d\s.,]*$/.test(cell));
}

/** Tells the rows of data from a title, a total, and rows that do not fit the header. It reports the last two. */
export function rowCheck(
  file: string,
  { columns, headerLine, delimiter }: Layout,
  geometry: GeometryColumns | undefined,
  { report }: ReadOptions,
): (row: TextRow) => boolean {
  // Excel leaves out empty cells at the end of a row. If one of these is missing, the row has slipped or is cut short.
  const vital = [columns.indexOf(ID), columns.indexOf(KIND), ...(geometry?.places.slice(0, 2) ?? [])];
  const least = Math.max(...vital) + 1;
  let hasBegun = headerLine > 0;
  return ({ line, cells }) => {
    hasBegun ||= geometry?.isIn(cells) ?? true;
    if (!hasBegun) return false;
    if (!geometry?.isIn(cells) && isTotal(cells)) {
      report(warning('records-ignored.total', {}, { file, line }));
      return false;
    }
    if (
      cells.length >= least &&
      (cells.length <= columns.length || cells.slice(columns.length).every((cell) => cell.trim() === ''))
    )
      return true;
    const params = { cells: cells.length, columns: columns.length, delimiter };
    report(error(cells.length < least ? 'bad-row.short' : 'bad-row.long', params, { file, line }));
    return false;
  };
}
