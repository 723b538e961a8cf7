import type { SizedSource } from '../../model/codec.js';
import { misuse } from '../../model/problem.js';
import { redeliver } from '../delivery/pipeline.js';
import { blankReceipt, listDisputes } from '../delivery/receipt.js';
import { stateToken } from '../lifecycle/state-token.js';
import { saveTransaction } from '../lifecycle/transactions.js';
import type { HubContext } from '../records/context.js';
import type { Receipt } from '../records/receipt.js';
import { type DecisionOptions, reviewOf } from '../records/review.js';
import { conflicts, deliveries, ordinal, within } from '../records/tables.js';
import { fromFile } from './decision-file.js';
import type { ResolveOptions } from './decisions.js';
import { recordDecisions, taking, undoDecisions } from './decisions.js';
import { type HeldFile, withHeld } from './held.js';

async function stillHeld({ record, held, delivery }: HeldFile, undecided: number): Promise<Receipt> {
  const all = conflicts.scan(delivery.writer, { prefix: within(record.id, '') });
  return {
    ...blankReceipt(delivery, 'held'),
    delivery: held.delivery,
    transaction: record.id,
    conflicts: undecided,
    pending: held.pending,
    problems: held.findings ?? [],
    disputes: undecided > 0 ? await listDisputes(all, 'undecided') : [],
  };
}

function checkCall({ take }: ResolveOptions, file: SizedSource | undefined): void {
  if (take && !['hub', 'partner', 'merged', 'none'].includes(take)) throw misuse('bad-call.take', {});
  if (Boolean(take) === Boolean(file)) throw misuse('bad-call.take-or-file', {});
}

/** How many deletes of a mass delete the owner has not turned down. They count among the pending changes. */
async function standingDeletes({ record, held, delivery }: HeldFile): Promise<number> {
  let count = 0;
  if (!held.findings?.some(({ code }) => code === 'mass-delete')) return count;
  for await (const batch of conflicts.scan(delivery.writer, { prefix: within(record.id, '') }))
    count += batch.filter(([, { reason, decision }]) => reason === 'mass-delete' && decision?.take !== 'hub').length;
  return count;
}

async function decide(found: HeldFile, options: ResolveOptions, file: SizedSource | undefined): Promise<Receipt> {
  const { take } = options;
  const { record, held, delivery } = found;
  const { writer } = delivery;
  // A file that is held as a whole has no conflicts to decide, so any decision would go on to apply it. Only
  // `partner` means that: with `hub`, the owner would get the opposite of what was asked.
  const [anyConflict] = await conflicts.list(writer, { prefix: within(record.id, ''), limit: 1 });
  // One whose conflicts have all lapsed is still decided like any that had some.
  const hadConflicts = anyConflict ?? (await deliveries.get(writer, ordinal(held.delivery)))?.conflicts;
  if (!hadConflicts && take !== 'partner') throw misuse('no-such-conflict.held-whole', { transaction: record.id });
  const deletes = await standingDeletes(found);
  const undecided =
    take === 'none'
      ? await undoDecisions(writer, record.id, options)
      : await recordDecisions(
          writer,
          record.id,
          options,
          take ? taking(take) : await fromFile(delivery, record.id, held, file as SizedSource),
        );
  const spared = deletes - (await standingDeletes(found));
  // Once the file has been merged again, its listed changes are those under the decisions of that time.
  const judged = held.judged === undefined && spared === 0 ? undefined : null;
  const pending = held.pending && { ...held.pending, deleted: held.pending.deleted - spared };
  const decided = { ...held, conflicts: undecided, judged, pending };
  await saveTransaction(writer, { ...record, held: decided });
  return stillHeld({ ...found, held: decided }, undecided);
}

/** Records decisions without applying the file. The receipt lists the conflicts that are still undecided, if any. */
export async function decideTransaction(context: HubContext, id: string, options: ResolveOptions): Promise<Receipt> {
  checkCall(options, undefined);
  return withHeld(context, id, options.state, (found) => decide(found, options, undefined));
}

/**
 * Applies a held delivery as decided, which also approves it. It stays held if a conflict is undecided, or if later
 * changes in the hub have caused new ones.
 */
export function commitTransaction(context: HubContext, id: string, options: DecisionOptions = {}): Promise<Receipt> {
  return withHeld(context, id, options.state, (found) => {
    const { record, held, delivery } = found;
    if (held.conflicts > 0) return stillHeld(found, held.conflicts);
    return redeliver(delivery, record, {
      transaction: record.id,
      held,
      review: reviewOf('approve', options, context.now()),
    });
  });
}

/** Records decisions, and applies the held delivery if no conflict is left undecided. */
export async function resolveTransaction(
  context: HubContext,
  id: string,
  options: ResolveOptions,
  file?: SizedSource,
): Promise<Receipt> {
  checkCall(options, file);
  // Use two writes: the pipeline may discard the second one, and the decisions must survive that. The second names the
  // state of the first, since another file may come between them.
  const { receipt, state } = await withHeld(context, id, options.state, async (found) => ({
    receipt: await decide(found, options, file),
    state: stateToken(found.record, found.delivery.writer.head),
  }));
  return receipt.conflicts > 0 || options.take === 'none'
    ? receipt
    : commitTransaction(context, id, { ...options, state });
}
