import { keyOf } from '../../model/feature.js';
import { misuse } from '../../model/problem.js';
import type { Ref } from '../../model/ref.js';
import type { StoreReader } from '../../store/store.js';
import { redeliver } from '../delivery/pipeline.js';
import type { HubContext } from '../records/context.js';
import type { Receipt } from '../records/receipt.js';
import { type DecisionOptions, reviewOf } from '../records/review.js';
import { conflicts, heldChanges, savedBases, within } from '../records/tables.js';
import { withHeld } from './held.js';

export interface ApproveOptions extends DecisionOptions {
  /** Features that stay as the hub has them, by the hub's kinds and IDs. The partner is told, with any remark. */
  readonly leaveOut?: readonly (Ref & { readonly remark?: string })[];
}

/** A misspelt ID must not pass, or the very feature that the owner meant to leave out would go in. */
async function checkCanBeLeftOut(reader: StoreReader, transaction: string, { kind, id }: Ref): Promise<void> {
  const key = within(transaction, keyOf({ kind, id }));
  if ((await conflicts.list(reader, { prefix: within(key, ''), limit: 1 })).length > 0) return;
  const change = await heldChanges.get(reader, key);
  if (!change) throw misuse('not-in-delivery.unchanged', { transaction }, { kind, id });
  if (change.op === 'update' && !(await savedBases.get(reader, key)))
    throw misuse('not-in-delivery.follows', { transaction }, { kind, id });
}

/**
 * Merges a held file again, against the newest revision, and applies it in spite of what guards have found. It stays
 * held if it has undecided conflicts, or breaks a rule that it did not break when it was shown.
 */
export function approve(context: HubContext, id: string, options: ApproveOptions): Promise<Receipt> {
  const { leaveOut = [] } = options;
  return withHeld(context, id, options.state, async ({ record, held, delivery }) => {
    for (const ref of leaveOut) await checkCanBeLeftOut(delivery.writer, record.id, ref);
    return redeliver(delivery, record, {
      transaction: record.id,
      held,
      review: reviewOf('approve', options, context.now()),
      approval: { leftOut: new Map(leaveOut.map((ref) => [keyOf(ref), ref.remark?.trim() || undefined])) },
    });
  });
}
