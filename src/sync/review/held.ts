import { GeodeltaError, misuse, type Problem } from '../../model/problem.js';
import type { Scratch } from '../../model/scratch.js';
import type { StoreWriter } from '../../store/store.js';
import { redeliver, senderSession } from '../delivery/pipeline.js';
import { BreachLog } from '../delivery/rules/breach-log.js';
import type { Delivery } from '../delivery/types.js';
import { heldFile } from '../lifecycle/held-file.js';
import { checkState } from '../lifecycle/state-token.js';
import { findTransaction } from '../lifecycle/transactions.js';
import { withWrite } from '../lifecycle/with-write.js';
import type { HubContext } from '../records/context.js';
import type { HeldDelivery, TransactionRecord } from '../records/transaction.js';

/** A held file, ready to go through the pipeline again. */
export interface HeldFile {
  readonly record: TransactionRecord;
  readonly held: HeldDelivery;
  readonly delivery: Delivery;
}

async function findHeld(
  context: HubContext,
  writer: StoreWriter,
  scratch: Scratch,
  id: string,
  state: string | undefined,
): Promise<HeldFile> {
  const record = await findTransaction(writer, id);
  await checkState(writer, record, state);
  const { held } = record;
  if (!held) throw misuse('wrong-state.nothing-held', { id: record.id, state: record.state });
  const session = await senderSession(context, writer, record.partner);
  const source = heldFile(writer, record.id, held);
  return {
    record,
    held,
    delivery: { context, writer, scratch, session, source, hash: held.hash, breaches: new BreachLog(scratch) },
  };
}

/** Runs `work` on a transaction's held file, in one write. `state` is the token that the caller was shown, if any. */
export function withHeld<T>(
  context: HubContext,
  id: string,
  state: string | undefined,
  work: (found: HeldFile) => Promise<T>,
): Promise<T> {
  return withWrite(context, async (writer, scratch) => work(await findHeld(context, writer, scratch, id, state)));
}

/**
 * Works out a held file's conflicts and changes again, against the newest revision. Gives the errors that would refuse
 * the file by now. What was worked out before then stays.
 */
export async function rejudge(context: HubContext, id: string): Promise<readonly Problem[]> {
  try {
    await withHeld(context, id, undefined, ({ record, held, delivery }) =>
      redeliver(delivery, record, { transaction: record.id, held }),
    );
    return [];
  } catch (cause) {
    if (!(cause instanceof GeodeltaError) || cause.category === 'failure') throw cause;
    // A wrong call here means that someone has just decided it, or that its sender has left the configuration.
    return cause.category === 'refused' ? cause.problems : [];
  }
}
