import { basename } from 'node:path';
import { noCounts, total } from '../../model/change.js';
import { keyOf } from '../../model/feature.js';
import { printable } from '../base/describe.js';
import { FORMAT_NAMES } from '../base/formats.js';
import { LIST_LIMIT } from '../base/problems.js';
import { advance } from '../lifecycle/advance.js';
import { keepHeldFile } from '../lifecycle/held-file.js';
import { activeTransactions, findTransaction } from '../lifecycle/transactions.js';
import { stage } from '../mailbox/outbox.js';
import { disputeInReceipt, receiptFileLines } from '../mailbox/receipt-text.js';
import { subjectKey } from '../records/conflict.js';
import { noteFileVersion } from '../records/file-versions.js';
import { keepHeader } from '../records/headers.js';
import { OPERATOR } from '../records/partner.js';
import type { Dispute, Receipt } from '../records/receipt.js';
import type { BaseVersion } from '../records/replica.js';
import { sealRevision } from '../records/revisions.js';
import {
  conflicts,
  deliveries,
  hashes,
  nextNumber,
  ordinal,
  origin,
  overruled,
  savedBases,
  within,
} from '../records/tables.js';
import type { TransactionRecord } from '../records/transaction.js';
import { asDelivered } from '../replica/table.js';
import type { DeliveryOptions } from './context.js';
import type { Evaluation, Job } from './evaluate.js';
import { sequenceNumber } from './sequence.js';

export function blankReceipt({ context, writer, session, source, hash }: Job, outcome: Receipt['outcome']): Receipt {
  return {
    outcome,
    delivery: null,
    file: basename(source.name),
    hash,
    from: session.name === OPERATOR ? null : session.name,
    time: context.now().toISOString(),
    revision: writer.head,
    ...noCounts(),
    conflicts: 0,
    decided: 0,
    disputes: [],
    lagging: 0,
    leftAlone: [],
    problems: [],
  };
}

/** What an evaluation comes to, before anything of it is recorded. */
export async function draftReceipt(
  job: Job,
  { checkout, keepOpen }: DeliveryOptions,
  { pass, identifier, problems }: Evaluation,
): Promise<Receipt> {
  const { conflictLog } = pass.attempt;
  const held = conflictLog.undecided > 0;
  const disputes: Dispute[] = [];
  for await (const batch of conflictLog.all()) {
    const listed = batch.filter(([, conflict]) => !held || !conflict.decision).slice(0, LIST_LIMIT - disputes.length);
    disputes.push(...listed.map(([, conflict]) => disputeInReceipt(conflict)));
    if (disputes.length === LIST_LIMIT) break;
  }
  return {
    ...blankReceipt(job, held ? 'held' : total(pass.counts) > 0 ? 'applied' : 'unchanged'),
    ...(held ? {} : pass.counts),
    ...(checkout && { transaction: checkout.id, returns: true, keptOpen: keepOpen }),
    conflicts: conflictLog.undecided,
    decided: held ? 0 : conflictLog.decided,
    disputes,
    lagging: pass.leftAloneCount,
    leftAlone: pass.leftAlone,
    ...(Object.values(identifier.matches).some(Boolean) && {
      matches: identifier.matches,
      recognised: identifier.recognitions,
    }),
    problems: problems.list(),
  };
}

/** Logs a delivery, and stages its receipt for a partner. */
export async function issueReceipt(
  { context, writer, session }: Job,
  receipt: Receipt,
  delivery: number,
  suffix = '',
): Promise<Receipt> {
  const numbered = { ...receipt, delivery, revision: writer.head };
  await deliveries.set(writer, ordinal(delivery), numbered);
  session.record.lastDelivery = Math.max(delivery, session.record.lastDelivery ?? 0);
  const number = receipt.outcome === 'refused' ? undefined : sequenceNumber(session.agreement.sequence, receipt.file);
  if (number !== undefined) session.record.sequence = Math.max(number, session.record.sequence ?? 0);
  await session.save(writer);
  if (session.name === OPERATOR) return numbered;
  const text = `${receiptFileLines(numbered).map(printable).join('\r\n')}\r\n`;
  const name = `receipt-${String(delivery).padStart(6, '0')}${suffix}.txt`;
  await stage(context, writer, { partner: session.name, name }, [Buffer.from(text)]);
  return numbered;
}

/** A snapshot says all that an earlier one did, so one that is still held has nothing left to decide. */
async function supersedeSnapshots(
  { context, writer, session }: Job,
  { snapshot, again }: DeliveryOptions,
): Promise<void> {
  if (!snapshot || again) return;
  for (const record of await activeTransactions(writer)) {
    if (record.partner === session.name && record.held?.snapshot)
      await advance(writer, record, ['cancel'], context.now());
  }
}

/** A held file that is delivered again and now goes through leaves nothing to decide either. */
async function cancelHeldCopies({ context, writer, session, hash }: Job): Promise<void> {
  for (const record of await activeTransactions(writer)) {
    if (record.type === 'delivery' && record.partner === session.name && record.held?.hash === hash) {
      await advance(writer, record, ['cancel'], context.now());
    }
  }
}

/** Seals what an evaluation has written, and closes its transaction. */
export async function commit(
  job: Job,
  options: DeliveryOptions,
  { input, pass }: Evaluation,
  receipt: Receipt,
  delivery: number,
): Promise<void> {
  const { context, writer, session, hash } = job;
  const { checkout, again, keepOpen, snapshot } = options;
  const { time, from: sender, file } = receipt;
  const formatName = FORMAT_NAMES.find((name) => name === input.headerFormat) ?? input.format.name;
  session.record.since ??= writer.head;
  if (total(pass.counts) > 0) {
    const transaction = checkout?.id ?? again?.transaction;
    await sealRevision(writer, {
      time,
      sender,
      action: checkout ? 'checkin' : 'import',
      file,
      hash,
      transaction,
      ...pass.counts,
    });
    if (writer.head === 1) session.record.founded = asDelivered(session, 1);
    // A CRS that is configured only later is pinned as well.
    const [first, crs] = [await origin.get(writer, ''), pass.attempt.partnerView.frame.storeCrs];
    if (!first || first.crs !== crs) await origin.set(writer, '', { format: first?.format ?? formatName, crs });
  }
  await pass.digestCache?.save(delivery);
  await keepHeader(writer, formatName, input.header, session.name === OPERATOR || snapshot);
  if (input.fileVersion !== undefined) await noteFileVersion(writer, pass.kinds, input.fileVersion);
  for await (const batch of pass.attempt.conflictLog.all()) {
    const decided = batch.flatMap(([, { decision, ...conflict }]) => (decision ? [{ ...conflict, decision }] : []));
    await overruled.setMany(
      writer,
      decided.map((conflict) => [
        within(keyOf(conflict), within(ordinal(delivery), subjectKey(conflict))),
        { ...conflict, sender: session.name, delivery, revision: writer.head, time },
      ]),
    );
  }

  const record = again ? await findTransaction(writer, again.transaction) : checkout;
  if (record)
    await advance(
      writer,
      { ...record, delivery },
      [again ? 'decide' : 'deliver', checkout && keepOpen ? 'keepOpen' : 'commit'],
      context.now(),
    );
  await supersedeSnapshots(job, options);
  await cancelHeldCopies(job);
  await hashes.set(writer, within(session.name, hash), { delivery, snapshot });
  session.record.lastAccepted = Math.max(delivery, session.record.lastAccepted ?? 0);
}

async function newTransaction({ context, writer, session }: Job): Promise<TransactionRecord> {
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

export async function saveConflicts({ writer }: Job, id: string, { pass }: Evaluation): Promise<void> {
  await conflicts.clear(writer, within(id, ''));
  for await (const batch of pass.attempt.conflictLog.all()) {
    await conflicts.setMany(
      writer,
      batch.map(([key, conflict]) => [within(id, key), conflict]),
    );
  }
}

/** Keeps a delivery for a decision. The caller has discarded what its evaluation wrote. Returns the transaction's ID. */
export async function hold(
  job: Job,
  options: DeliveryOptions,
  evaluation: Evaluation,
  receipt: Receipt,
  delivery: number,
): Promise<string> {
  const { context, writer, source, hash } = job;
  const { snapshot, keepOpen, stale, readOnlyFile, guessed, encoding } = options;
  await supersedeSnapshots(job, options);
  await cancelHeldCopies(job);
  const held = {
    delivery,
    file: receipt.file,
    hash,
    size: source.size,
    revision: writer.head,
    snapshot,
    keepOpen,
    stale,
    context: readOnlyFile,
    guessed,
    encoding,
    conflicts: receipt.conflicts,
  };
  const { id } = await advance(
    writer,
    { ...(options.checkout ?? (await newTransaction(job))), held, delivery },
    ['deliver', 'hold'],
    context.now(),
  );
  await keepHeldFile(writer, id, source);
  await saveConflicts(job, id, evaluation);
  await evaluation.pass.heldEdits.save(writer, id);
  for await (const batch of evaluation.pass.savedBases.entries()) {
    await savedBases.setMany(
      writer,
      batch.map(([key, text]) => [within(id, key), JSON.parse(text) as BaseVersion[]]),
    );
  }
  // The ID map was discarded with the rest, so each collision must be found again.
  const collided = evaluation.pass.attempt.session.aliases.swaps;
  await savedBases.setMany(
    writer,
    collided.map(([taken]) => [within(id, keyOf(taken)), []]),
  );
  return id;
}
