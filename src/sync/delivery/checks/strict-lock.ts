import { locksStrictly } from '../../records/context.js';
import { transactions } from '../../records/tables.js';
import type { Attempt } from '../types.js';

/** Whether the lock of this transaction keeps the sender from changing a feature without a decision. */
export async function isStrictLock(
  { writer, context, session, plan }: Attempt,
  transaction: string | undefined,
): Promise<boolean> {
  if (transaction === undefined || transaction === plan.checkout?.id) return false;
  return locksStrictly(context, session.agreement, (await transactions.get(writer, transaction))?.partner);
}
