import { extname } from 'node:path';
import type { ReportWriter } from '../../../codecs/report/writers.js';
import { REPORT_WRITERS } from '../../../codecs/report/writers.js';
import { sameData } from '../../../diff/equal.js';
import { count } from '../../../model/change.js';
import { shapesOf } from '../../../model/extent.js';
import type { Feature } from '../../../model/feature.js';
import type { Problem } from '../../../model/problem.js';
import { misuse, warning } from '../../../model/problem.js';
import type { Scratch } from '../../../model/scratch.js';
import type { WorkRecord, WorkReport, WorkRow } from '../../../model/work-report.js';
import { writeAtomically } from '../../base/atomic-files.js';
import { findTransaction } from '../../lifecycle/transactions.js';
import { withRead } from '../../lifecycle/with-write.js';
import type { HubContext } from '../../records/context.js';
import { agreementOf } from '../../records/context.js';
import { crsOf } from '../../records/origin.js';
import type { Ground } from '../../view/ground.js';
import { groundOf } from '../../view/ground.js';
import { areas } from './areas.js';
import type { Booked } from './balance.js';
import { Balance } from './balance.js';
import { DrawnChanges } from './drawn-changes.js';
import type { FeatureWork } from './feature-work.js';
import { featureWork } from './feature-work.js';
import { lengths } from './lines.js';
import { Rows, totalOf } from './rows.js';
import type { WorkFilter } from './selection.js';
import { selectRevisions } from './selection.js';

export { REPORT_WRITERS };

export interface ReportOptions extends WorkFilter {
  /** The properties by whose values each kind's row is divided, under the hub's names. */
  readonly by?: string | readonly string[];
  /** A file to write as well. Its extension chooses the form. */
  readonly output?: string;
}

/** Counts and measures the work, and draws its first changes. */
async function addUp(
  work: AsyncIterable<FeatureWork[]>,
  scratch: Scratch,
  ground: Ground,
  by: readonly string[],
): Promise<{ rows: WorkRow[]; drawn: DrawnChanges; problems: Problem[] }> {
  let unmeasured = 0;
  const [rows, drawn] = [new Rows(by), new DrawnChanges(ground)];
  const length = new Balance(scratch, ground, lengths(ground));
  const area = new Balance(
    scratch,
    ground,
    areas(ground, () => unmeasured++),
  );
  for await (const batch of work) {
    for (const one of batch) {
      const { op, steps, feature } = one;
      const row = rows.numberOf(feature);
      if (op) count(rows.quantities(row), op);
      drawn.note(one);
      // What is removed counts under the values that it had, and what is added under those that it ends up with.
      const booked = (state: Feature | undefined, as = state): Booked => ({
        row: as ? rows.numberOf(as) : row,
        shapes: state ? shapesOf(state) : [],
      });
      for (const step of steps) {
        const [before, after] = [booked(step.before), booked(step.after, feature)];
        if (sameData(before.shapes, after.shapes)) continue;
        length.note(feature.kind, before, after);
        area.note(feature.kind, before, after);
      }
    }
    await scratch.settle();
  }
  await length.close((row, side, size) => {
    rows.quantities(row)[`length${side}`] += size;
  });
  await area.close((row, side, size) => {
    rows.quantities(row)[`area${side}`] += size;
  });

  const list = rows.list();
  const unknown = by.filter((name) => list.length > 0 && list.every(({ group }) => group[name] === null));
  const problems = unknown.map((name) => warning('unknown-property', { name }));
  if (unmeasured > 0) problems.push(warning('unmeasured-area', { count: unmeasured }));
  return { rows: list, drawn, problems };
}

/** A report, with the changes that a printed record shows. */
export function workRecord(context: HubContext, options: ReportOptions): Promise<WorkRecord> {
  const { partner } = options;
  const by = [...new Set([options.by ?? []].flat())];
  return withRead(context, async (reader, scratch) => {
    const record = options.transaction === undefined ? undefined : await findTransaction(reader, options.transaction);
    const { spans, ...selection } = await selectRevisions(reader, { ...options, transaction: record?.id });
    // A partner whose agreement has ended still has its work in the history. Any other unknown name is a mistake.
    if (partner !== undefined && spans.length === 0) agreementOf(context, partner);
    const crs = await crsOf(context, reader);
    const { rows, drawn, problems } = await addUp(featureWork(reader, scratch, spans), scratch, groundOf(crs), by);
    return {
      partner: partner ?? (record?.partner || null),
      transaction: record?.id ?? null,
      by,
      rows,
      total: totalOf(rows),
      ...selection,
      problems: record?.held ? [warning('no-work.held', { id: record.id }), ...problems] : problems,
      made: context.now().toISOString(),
      crs: crs ?? null,
      changes: drawn.changes,
      origin: drawn.origin,
    };
  });
}

function writerFor(file: string): ReportWriter {
  const writer = REPORT_WRITERS.find(({ extensions }) => extensions.includes(extname(file).toLowerCase()));
  if (writer) return writer;
  throw misuse('bad-output.report', { extensions: REPORT_WRITERS.flatMap(({ extensions }) => extensions) }, { file });
}

/** What was done by a partner, in a transaction or in a period. `pathOf` says where the output is to be written. */
export async function reportWork(
  context: HubContext,
  options: ReportOptions,
  pathOf: (file: string) => string,
): Promise<WorkReport> {
  const { output } = options;
  const writer = output === undefined ? undefined : writerFor(output);
  const record = await workRecord(context, options);
  if (writer && output) await writeAtomically(pathOf(output), [await writer.write(record)]);
  const { made: _made, crs: _crs, changes: _changes, origin: _origin, ...report } = record;
  return report;
}
