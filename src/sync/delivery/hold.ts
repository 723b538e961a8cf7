import type { Change } from '../../model/change.js';
import { keyOf } from '../../model/feature.js';
import type { ScratchTable } from '../../model/scratch.js';
import type { StoreWriter } from '../../store/store.js';
import { advance } from '../lifecycle/advance.js';
import { keepHeldFile } from '../lifecycle/held-file.js';
import { findTransaction } from '../lifecycle/transactions.js';
import { logDropped } from '../records/fate.js';
import { OPERATOR } from '../records/partner.js';
import type { NumberedReceipt } from '../records/receipt.js';
import type { Table } from '../records/table.js';
import {
  conflicts,
  heldChanges,
  heldEdits,
  heldKeys,
  heldRecords,
  heldRenumberings,
  nextNumber,
  savedBases,
  within,
} from '../records/tables.js';
import type { HeldDelivery, HeldRecord, TransactionRecord } from '../records/transaction.js';
import { isCollision } from '../replica/renaming.js';
import type { Changes } from './changes.js';
import type { Outcome } from './decide.js';
import type { Attempt, Delivery, Evaluation } from './types.js';

/** Whether a newer file leaves nothing to decide in one of its sender's that is still held. */
export function supersedes({ plan, hash }: Attempt, cut: boolean, { type, held }: TransactionRecord): boolean {
  if (!held || type !== 'delivery') return false;
  if (held.hash === hash) return true;
  // A snapshot says all that an earlier one did. One that may be old or cut short replaces only others like it.
  const isSuspect = !plan.force && (plan.stale || cut);
  return plan.snapshot && !plan.redelivery && held.snapshot && (!isSuspect || held.stale || held.cut === true);
}

/** The sender's held deliveries that this file takes the place of: an earlier return of its loan, or what it supersedes. */
export function replacedBy({ attempt, cut }: Evaluation): number[] {
  const { checkout, redelivery } = attempt.plan;
  const records = [
    redelivery ? undefined : checkout,
    ...attempt.others.filter((record) => supersedes(attempt, cut, record)),
  ];
  return records.flatMap((record) => record?.held?.delivery ?? []);
}

export async function dropReplaced(evaluation: Evaluation): Promise<void> {
  const { attempt, cut } = evaluation;
  const { context, writer, others } = attempt;
  for (const delivery of replacedBy(evaluation)) await logDropped(writer, delivery, 'replaced');
  for (const record of others)
    if (supersedes(attempt, cut, record)) await advance(writer, record, ['cancel'], context.now());
}

async function copyInto<T>(writer: StoreWriter, table: Table<T>, id: string, rows: ScratchTable): Promise<void> {
  for await (const batch of rows.entries()) {
    await table.setMany(
      writer,
      batch.map(([key, text]) => [within(id, key), JSON.parse(text) as T]),
    );
  }
}

/** The revision that a held file was to become will be another file's, so a state that names it is spelled out. */
async function saveRecords(
  { writer, nextRevision }: Attempt,
  id: string,
  records: ScratchTable,
  changes: ScratchTable,
): Promise<void> {
  for await (const batch of records.entries()) {
    const rows = batch.map(([key, text]): [string, HeldRecord] => {
      const row = JSON.parse(text) as HeldRecord;
      if (row.version.state !== nextRevision) return [within(id, key), row];
      // An edit can come to nothing once its vertices have followed their points.
      const { after: state = writer.head } = JSON.parse(changes.get(key) ?? '{}') as Partial<Change>;
      return [within(id, key), { ...row, version: { ...row.version, state, at: nextRevision } }];
    });
    await heldRecords.setMany(writer, rows);
  }
}

/** Plain inserts are too common to note during the merge, so their records are made from the changes. */
async function saveInserts(
  { writer, session, partnerView }: Attempt,
  id: string,
  changes: ScratchTable,
): Promise<void> {
  for await (const batch of changes.entries()) {
    const rows = batch.flatMap(([key, text]): [string, HeldRecord][] => {
      const { op, after: state } = JSON.parse(text) as Change;
      if (op !== 'insert') return [];
      const version = { state, terms: session.termsVersion || undefined, at: writer.head };
      return [[within(id, key), { as: partnerView.toPartner(state), version, fields: [] }]];
    });
    await heldRecords.setMany(writer, rows);
  }
}

async function newTransaction({ context, writer, session }: Delivery): Promise<TransactionRecord> {
  const id = `T${await nextNumber(writer, 'transactions')}`;
  const opened = context.now().toISOString();
  return {
    id,
    type: 'delivery',
    partner: session.name,
    state: 'new',
    opened,
    revision: writer.head,
    features: 0,
    issues: 0,
  };
}

/** Opens a transaction for a file that has just come, or moves its check-out on, and stores the file with it. */
async function holdFirst(
  delivery: Delivery,
  { evaluation, findings }: Outcome & { type: 'hold' },
  changes: Changes,
  receipt: NumberedReceipt,
): Promise<string> {
  const { context, writer, session, source, hash } = delivery;
  const { attempt, heldState, cut } = evaluation;
  const { snapshot, keepOpen, stale, otherCopy, guessed, encoding, ignoreChecksums, checkout, exchanges } =
    attempt.plan;
  await dropReplaced(evaluation);
  const held: HeldDelivery = {
    delivery: receipt.delivery,
    file: receipt.file,
    conflicts: receipt.conflicts,
    hash,
    size: source.size,
    revision: writer.head,
    feed: { sent: session.record.sent, confirmed: session.record.confirmed },
    context: otherCopy,
    notation: { crs: attempt.partnerView.frame.crs, units: session.agreement.terms.units },
    ...{ snapshot, keepOpen, stale, guessed, encoding, ignoreChecksums, cut, findings },
    confidential: delivery.breaches.forOwner,
    pending: evaluation.counts,
    changeCount: changes.count,
  };
  const record = { ...(checkout ?? (await newTransaction(delivery))), held, delivery: receipt.delivery };
  const { id } = await advance(writer, record, ['deliver', 'hold'], context.now());
  await keepHeldFile(writer, id, source);
  await copyInto(writer, savedBases, id, heldState.bases);
  await copyInto(writer, heldEdits, id, heldState.edits);
  await copyInto(writer, heldKeys, id, heldState.keys);
  if (session.name !== OPERATOR) {
    await saveInserts(attempt, id, changes.table);
    await saveRecords(attempt, id, heldState.records, changes.table);
  }
  // The exchanged IDs were discarded with the rest. Without bases, each of these records will collide again.
  await savedBases.setMany(
    writer,
    exchanges.filter(isCollision).map(({ taken }) => [within(id, keyOf(taken)), []]),
  );
  await copyInto(writer, heldRenumberings, id, heldState.renumberings);
  return id;
}

/** A held file has been merged again, against a newer revision or with decisions, and stays held. */
async function holdAgain({ context, writer }: Delivery, id: string, held: HeldDelivery): Promise<string> {
  await advance(writer, { ...(await findTransaction(writer, id)), held }, ['decide', 'hold'], context.now());
  for (const table of [conflicts, heldChanges]) await table.clear(writer, within(id, ''));
  return id;
}

/** Keeps a file for the owner's decision, and gives its transaction. The caller has discarded what its attempt wrote. */
export async function hold(
  delivery: Delivery,
  outcome: Outcome & { type: 'hold' },
  changes: Changes,
  receipt: NumberedReceipt,
): Promise<string> {
  const { attempt, counts } = outcome.evaluation;
  const { plan, conflictLog } = attempt;
  const id = plan.redelivery
    ? await holdAgain(delivery, plan.redelivery.transaction, {
        ...plan.redelivery.held,
        conflicts: receipt.conflicts,
        findings: [...(plan.redelivery.held.findings ?? []), ...outcome.findings],
        confidential: delivery.breaches.forOwner,
        pending: counts,
        changeCount: changes.count,
        judged: delivery.writer.head,
      })
    : await holdFirst(delivery, outcome, changes, receipt);
  await copyInto(delivery.writer, conflicts, id, conflictLog.table);
  await copyInto(delivery.writer, heldChanges, id, changes.table);
  return id;
}
