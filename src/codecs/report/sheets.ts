import { stringify } from 'csv-stringify/sync';
import writeExcelFile, { type Sheet, type SheetData } from 'write-excel-file/node';
import type { WorkReport } from '../../model/work-report.js';
import { QUANTITIES } from '../../model/work-report.js';
import { escapeFormula } from '../text/formulas.js';

type Cell = string | number | null;

/** One row of names, then the report's rows. There is no row of totals, which would spoil a sum or a pivot table. */
function workTable({ by, rows }: WorkReport): Cell[][] {
  return [
    ['kind', ...by, ...QUANTITIES],
    ...rows.map((row) => [
      row.kind,
      ...by.map((name) => row.group[name] ?? null),
      ...QUANTITIES.map((name) => row[name]),
    ]),
  ];
}

function revisionTable({ revisions }: WorkReport): Cell[][] {
  return [
    ['revision', 'time', 'sender', 'file', 'transaction', 'reverts', 'decidedBy', 'decidedAt', 'reason'],
    ...revisions.map(({ revision, time, sender, file, transaction, reverts, review }) =>
      [revision, time, sender, file, transaction, reverts, review?.by, review?.time, review?.reason].map(
        (cell) => cell ?? null,
      ),
    ),
  ];
}

/** The byte order mark makes Excel read the file as UTF-8. */
export function toCsv(report: WorkReport): Buffer {
  const options = { bom: true, record_delimiter: 'windows', cast: { string: escapeFormula } } as const;
  // Where the list separator is a semicolon, a spreadsheet starts a new cell after one, and that could be a formula.
  return Buffer.from(stringify(workTable(report), { ...options, quoted_match: /[;\t\r\n]/ }));
}

/** The most characters that a cell of Excel holds. */
const LONGEST_CELL = 32_767;

/** A cell of the type text is never a formula, whatever it starts with. */
function typed(value: Cell, isHeading: boolean): SheetData[number][number] {
  if (value === null) return null;
  if (typeof value === 'number') return { type: Number, value };
  return { type: String, value: value.slice(0, LONGEST_CELL), format: '@', ...(isHeading && { fontWeight: 'bold' }) };
}

function sheetOf(sheet: string, table: readonly Cell[][]): Sheet<Buffer> {
  const widthOf = (column: number): number =>
    table.reduce((widest, row) => Math.max(widest, String(row[column] ?? '').length), 8);
  return {
    sheet,
    data: table.map((row, i) => row.map((cell) => typed(cell, i === 0))),
    columns: table[0]?.map((_, column) => ({ width: Math.min(60, widthOf(column) + 2) })),
    stickyRowsCount: 1,
  };
}

export function toXlsx(report: WorkReport): Promise<Buffer> {
  const sheets = [sheetOf('Work', workTable(report)), sheetOf('Revisions', revisionTable(report))];
  return writeExcelFile(sheets).toBuffer();
}
