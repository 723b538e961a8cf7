import type { Quantities, WorkReport } from '../../model/work-report.js';
import type { ReportOptions } from '../../sync/export/work-report/report.js';
import { define, present, withHub } from '../command.js';
import { repeated, when } from '../options.js';
import { plural, table } from '../terminal.js';

const HEADINGS = ['Inserted', 'Updated', 'Deleted', 'Added m', 'Removed m', 'Added m²', 'Removed m²'];

function cells({ inserted, updated, deleted, ...sizes }: Quantities): (string | number)[] {
  const measured = [sizes.lengthAdded, sizes.lengthRemoved, sizes.areaAdded, sizes.areaRemoved];
  return [inserted, updated, deleted, ...measured.map((size) => size.toFixed(2))];
}

function reportLines({ by, rows, total, revisionCount, since, until }: WorkReport): string[] {
  const period = `${since > 0 ? `after revision ${since}, ` : ''}up to revision ${until}`;
  if (rows.length === 0) return [`Nothing was changed ${period}.`];
  return [
    `The work of ${plural(revisionCount, 'revision')}, ${period}:`,
    ...table([
      ['Kind', ...by, ...HEADINGS],
      ...rows.map((row) => [row.kind, ...by.map((name) => row.group[name] ?? null), ...cells(row)]),
      ['Total', ...by.map(() => ''), ...cells(total)],
    ]),
  ];
}

export const report = define(
  'report',
  'add up what was done: counts, lengths and areas',
  'report --tx T7 --by DN -o acceptance.html',
)
  .option('--partner <partner>', 'only what this partner delivered')
  .option('--tx <id>', 'only what came with this transaction')
  .option('--since <when>', 'only the work after this revision, date or time', when)
  .option('--until <when>', 'only the work up to and including this revision, date or time', when)
  .option('--by <property>', "a row for each of this property's values; may be repeated", repeated)
  .option('-o, --output <file>', 'write it as .csv or .xlsx, or as a printable record in .html')
  .action(async ({ tx, ...options }: ReportOptions & { tx?: string }, command) => {
    const result = await withHub(command, (hub) => hub.report({ ...options, transaction: tx }));
    await present(command, result, () => [
      ...reportLines(result),
      ...(options.output ? [`Wrote ${options.output}`] : []),
    ]);
  });
