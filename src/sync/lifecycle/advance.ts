import { keyOf, refOfKey } from '../../model/feature.js';
import { misuse, refused } from '../../model/problem.js';
import type { StoreReader, StoreWriter } from '../../store/store.js';
import {
  conflicts,
  heldChanges,
  heldEdits,
  heldFiles,
  heldKeys,
  heldRecords,
  heldRenumberings,
  lentForWriting,
  locks,
  savedBases,
  within,
} from '../records/tables.js';
import type { TransactionRecord } from '../records/transaction.js';
import { isFinished } from '../records/transaction.js';
import { closeLoan } from '../replica/loans.js';
import { archiveLoans, restoreLoans } from '../replica/returned-loans.js';
import type { Effect, TransactionEvent } from './machine.js';
import { saveTransaction } from './transactions.js';

/** The keys of the features that a check-out has for writing, each with the transaction that holds its lock. */
async function* lentWithLocks(reader: StoreReader, id: string): AsyncIterable<{ key: string; owner?: string }[]> {
  for await (const refs of lentForWriting(reader, id)) {
    const keys = refs.map(keyOf);
    const owners = await locks.getMany(reader, keys);
    yield keys.map((key, i) => ({ key, owner: owners[i] }));
  }
}

const EFFECTS: Record<Effect, (writer: StoreWriter, record: TransactionRecord) => Promise<void>> = {
  async releaseLocks(writer, { id }) {
    for await (const lent of lentWithLocks(writer, id)) {
      await locks.setMany(
        writer,
        lent.filter(({ owner }) => owner === id).map(({ key }) => [key, undefined]),
      );
    }
  },
  async retakeLocks(writer, { id, state }) {
    for await (const lent of lentWithLocks(writer, id)) {
      const taken = lent.find(({ owner }) => owner !== undefined && owner !== id);
      if (taken) {
        throw refused(
          `lent-elsewhere.${state === 'expired' ? 'expired' : 'returned'}`,
          { id, owner: taken.owner },
          refOfKey(taken.key),
        );
      }
      await locks.setMany(
        writer,
        lent.map(({ key }) => [key, id]),
      );
    }
  },
  async dropHeldFile(writer, { id }) {
    for (const table of [
      heldFiles,
      heldEdits,
      heldKeys,
      heldRecords,
      heldRenumberings,
      heldChanges,
      savedBases,
      conflicts,
    ])
      await writer.clearRecords(table.name, within(id, ''));
  },
  dropLoans: closeLoan,
  archiveLoans,
  restoreLoans,
};

/** Runs events through the state machine, carries out the effects of each transition, and saves the record. */
export async function advance(
  writer: StoreWriter,
  record: TransactionRecord,
  events: readonly TransactionEvent[],
  now: Date,
): Promise<TransactionRecord> {
  const { step } = await import('./machine.js');
  let { state } = record;
  for (const event of events) {
    const next = step(state, event);
    if (!next) throw misuse('wrong-state.event', { id: record.id, state, event });
    for (const effect of next.effects) await EFFECTS[effect](writer, record);
    state = next.state;
  }
  const moved = { ...record, state, held: state === 'held' ? record.held : undefined };
  const saved = { ...moved, closed: isFinished(moved) ? now.toISOString() : undefined };
  await saveTransaction(writer, saved);
  return saved;
}
