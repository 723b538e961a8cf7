import type { Change } from '../../model/change.js';
import { keyOf } from '../../model/feature.js';
import type { ScratchTable } from '../../model/scratch.js';
import { JsonText } from '../../store/json-text.js';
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

/** Writes the rows of one held file into the tables that keep them under its transaction. */
class HeldRows {
  /** `isNew`: the transaction has never had rows, which saves looking for old ones. */
  constructor(
    private readonly writer: StoreWriter,
    private readonly id: string,
    private readonly isNew: boolean,
  ) {}

  /** `rows` are by feature, and as JSON. No key may come twice. */
  add<T>(table: Table<T>, rows: readonly (readonly [key: string, text: string])[]): Promise<void> {
    const records = rows.map(([key, text]) => [within(this.id, key), new JsonText(text)] as const);
    return this.writer.setRecords(table.name, records, this.isNew);
  }

  async copy<T>(table: Table<T>, from: ScratchTable): Promise<void> {
    for await (const batch of from.entries()) await this.add(table, batch);
  }
}

/** The revision that a held file was to become will be another file's, so a state that names it is spelled out. */
async function saveRecords(
  { writer, nextRevision }: Attempt,
  rows: HeldRows,
  records: ScratchTable,
  changes: ScratchTable,
): Promise<void> {
  const spelledOut = (key: string, text: string): string => {
    // Most records have a state of their own, and need not be parsed to see that.
    if (!text.includes(`"state":${nextRevision}`)) return text;
    const row = JSON.parse(text) as HeldRecord;
    if (row.version.state !== nextRevision) return text;
    // An edit can come to nothing once its vertices have followed their points.
    const { after: state = writer.head } = JSON.parse(changes.get(key) ?? '{}') as Partial<Change>;
    return JSON.stringify({ ...row, version: { ...row.version, state, at: nextRevision } } satisfies HeldRecord);
  };
  for await (const batch of records.entries())
    await rows.add(
      heldRecords,
      batch.map(([key, text]) => [key, spelledOut(key, text)]),
    );
}

/** Plain inserts are too common to note during the merge, so their records are made from the changes. */
async function saveInserts(
  { writer, session, partnerView }: Attempt,
  rows: HeldRows,
  records: ScratchTable,
  changes: Changes,
): Promise<void> {
  if (changes.inserts === 0) return;
  for await (const batch of changes.table.entries()) {
    const inserts = batch.flatMap(([key, text]): [string, string][] => {
      const { op, after: state } = JSON.parse(text) as Change;
      if (op !== 'insert' || records.get(key) !== undefined) return [];
      const version = { state, terms: session.termsVersion || undefined, at: writer.head };
      return [[key, JSON.stringify({ as: partnerView.toPartner(state), version, fields: [] } satisfies HeldRecord)]];
    });
    await rows.add(heldRecords, inserts);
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
  const rows = new HeldRows(writer, id, !checkout);
  await keepHeldFile(writer, id, source, !checkout);
  await rows.copy(savedBases, heldState.bases);
  await rows.copy(heldEdits, heldState.edits);
  await rows.copy(heldKeys, heldState.keys);
  if (session.name !== OPERATOR) {
    await saveInserts(attempt, rows, heldState.records, changes);
    await saveRecords(attempt, rows, heldState.records, changes.table);
  }
  // The exchanged IDs were discarded with the rest. Without bases, each of these records will collide again.
  await savedBases.setMany(
    writer,
    exchanges.filter(isCollision).map(({ taken }) => [within(id, keyOf(taken)), []]),
  );
  await rows.copy(heldRenumberings, heldState.renumberings);
  return id;
}

/** A held file has been merged again, against a newer revision or with decisions, and stays held. */
async function holdAgain({ context, writer }: Delivery, id: string, held: HeldDelivery): Promise<string> {
  await advance(writer, { ...(await findTransaction(writer, id)), held }, ['decide', 'hold'], context.now());
  for (const table of [conflicts, heldChanges]) await writer.clearRecords(table.name, within(id, ''));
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
  const rows = new HeldRows(delivery.writer, id, !plan.redelivery && !plan.checkout);
  await rows.copy(conflicts, conflictLog.table);
  await rows.copy(heldChanges, changes.table);
  return id;
}
