import { compare, fieldChanges } from '../../diff/compare.js';
import { EXACT } from '../../diff/equal.js';
import { type Change, subjectOf } from '../../model/change.js';
import { type Feature, keyOf } from '../../model/feature.js';
import type { ScratchTable } from '../../model/scratch.js';
import type { Version } from '../../store/store.js';
import type { Page } from '../base/page.js';
import type { PendingChange, Receipt } from '../records/receipt.js';
import { statesAt } from '../records/versions.js';
import { undecidedDeletes } from './guards/mass-delete.js';
import type { Attempt, Evaluation } from './types.js';

// What a merged file would change. It can be read only until the pipeline discards the attempt's write.

export interface Changes {
  /** By feature, a `Change` as JSON. */
  readonly table: ScratchTable;
  readonly count: number;
  readonly inserts: number;
}

/** Under `asSender`, a feature that only follows a moved point is left out if the sender does not see it. */
async function* changesOf(attempt: Attempt, asSender: boolean): AsyncIterable<Change[]> {
  const { writer, nextRevision, partnerView } = attempt;
  const changeOf = (old: Feature | undefined, next: Feature | undefined): Change | [] =>
    (asSender
      ? compare(partnerView.seen(old), partnerView.seen(next), partnerView.rules)
      : compare(old, next, EXACT)) ?? [];
  for await (const refs of writer.touched(nextRevision, nextRevision)) {
    const newest = (await writer.newest(refs)) as Version[];
    const before = await statesAt(writer, newest, writer.head);
    yield newest.flatMap(({ feature }, i) => changeOf(before[i], feature));
  }
  for await (const features of undecidedDeletes(attempt)) yield features.flatMap((one) => changeOf(one, undefined));
}

export async function collectChanges({ attempt }: Evaluation): Promise<Changes> {
  const table = attempt.scratch.table();
  let count = 0;
  let inserts = 0;
  for await (const changes of changesOf(attempt, false)) {
    for (const change of changes) table.set(keyOf(subjectOf(change)), JSON.stringify(change));
    count += changes.length;
    inserts += changes.filter(({ op }) => op === 'insert').length;
    await attempt.scratch.settle();
  }
  return { table, count, inserts };
}

export function pendingChange(change: Change): PendingChange {
  const { kind, id } = subjectOf(change);
  const fields = fieldChanges(change.before, change.after, EXACT).map((field) => ({
    ...field,
    before: field.before ?? null,
    after: field.after ?? null,
  }));
  return { ...change, kind, id, fields };
}

/** One page of a dry run's changes. */
export async function listChanges(
  evaluation: Evaluation,
  page: Page,
  asSender: boolean,
): Promise<Pick<Receipt, 'changes' | 'changeCount' | 'crs'>> {
  const { frame } = evaluation.attempt.partnerView;
  const changes: Change[] = [];
  let changeCount = 0;
  for await (const batch of changesOf(evaluation.attempt, asSender)) {
    for (const change of batch) if (changeCount++ >= page.offset && changes.length < page.limit) changes.push(change);
  }
  return { changes: changes.map(pendingChange), changeCount, crs: asSender ? frame.crs : frame.storeCrs };
}
