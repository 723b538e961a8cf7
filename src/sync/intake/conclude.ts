import { basename } from 'node:path';
import { noCounts, total } from '../../model/change.js';
import { keyOf } from '../../model/feature.js';
import { printable } from '../describe.js';
import { noteEdition } from '../editions.js';
import { FORMAT_NAMES } from '../formats.js';
import { keepHeader } from '../headers.js';
import { asDelivered } from '../held-by.js';
import type { Held } from '../holdings.js';
import { stage } from '../outbox.js';
import { OPERATOR } from '../partners.js';
import { LIST_LIMIT } from '../problems.js';
import { conflicts, deliveries, hashes, nextNumber, ordinal, origin, overruled, pins, within } from '../tables.js';
import { advance } from '../transactions/advance.js';
import { keepHeldFile } from '../transactions/held-file.js';
import { activeTransactions, findTransaction, type TransactionRecord } from '../transactions/record.js';
import { subjectKey } from './conflict.js';
import type { Manner } from './context.js';
import type { Evaluation, Job } from './evaluate.js';
import type { Dispute, Receipt } from './receipt.js';
import { disputeInReceipt, receiptFileLines } from './receipt-text.js';
import { sequenceNumber } from './sequence.js';

export function blankReceipt({ site, writer, party, source, hash }: Job, outcome: Receipt['outcome']): Receipt {
  return {
    outcome,
    delivery: null,
    file: basename(source.name),
    hash,
    from: party.name === OPERATOR ? null : party.name,
    time: site.now().toISOString(),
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
  { checkout, keepOpen }: Manner,
  { pass, identifier, problems }: Evaluation,
): Promise<Receipt> {
  const { inquiry } = pass.context;
  const held = inquiry.undecided > 0;
  const disputes: Dispute[] = [];
  for await (const batch of inquiry.all()) {
    const listed = batch.filter(([, conflict]) => !held || !conflict.decision).slice(0, LIST_LIMIT - disputes.length);
    disputes.push(...listed.map(([, conflict]) => disputeInReceipt(conflict)));
    if (disputes.length === LIST_LIMIT) break;
  }
  return {
    ...blankReceipt(job, held ? 'held' : total(pass.counts) > 0 ? 'applied' : 'unchanged'),
    ...(held ? {} : pass.counts),
    ...(checkout && { transaction: checkout.id, returns: true, keptOpen: keepOpen }),
    conflicts: inquiry.undecided,
    decided: held ? 0 : inquiry.decided,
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
  { site, writer, party }: Job,
  receipt: Receipt,
  delivery: number,
  suffix = '',
): Promise<Receipt> {
  const numbered = { ...receipt, delivery, revision: writer.head };
  await deliveries.set(writer, ordinal(delivery), numbered);
  party.record.lastDelivery = Math.max(delivery, party.record.lastDelivery ?? 0);
  const number = receipt.outcome === 'refused' ? undefined : sequenceNumber(party.agreement.sequence, receipt.file);
  if (number !== undefined) party.record.sequence = Math.max(number, party.record.sequence ?? 0);
  await party.save(writer);
  if (party.name === OPERATOR) return numbered;
  const text = `${receiptFileLines(numbered).map(printable).join('\r\n')}\r\n`;
  const name = `receipt-${String(delivery).padStart(6, '0')}${suffix}.txt`;
  await stage(site, writer, { partner: party.name, name }, [Buffer.from(text)]);
  return numbered;
}

/** A snapshot says all that an earlier one did, so one that is still held has nothing left to decide. */
async function supersedeSnapshots({ site, writer, party }: Job, { snapshot, again }: Manner): Promise<void> {
  if (!snapshot || again) return;
  for (const record of await activeTransactions(writer)) {
    if (record.partner === party.name && record.held?.snapshot) await advance(writer, record, ['cancel'], site.now());
  }
}

/** A held file that is delivered again and now goes through leaves nothing to decide either. */
async function cancelHeldCopies({ site, writer, party, hash }: Job): Promise<void> {
  for (const record of await activeTransactions(writer)) {
    if (record.type === 'delivery' && record.partner === party.name && record.held?.hash === hash) {
      await advance(writer, record, ['cancel'], site.now());
    }
  }
}

/** Seals what an evaluation has written, and closes its transaction. */
export async function commit(
  job: Job,
  manner: Manner,
  { input, pass }: Evaluation,
  receipt: Receipt,
  delivery: number,
): Promise<void> {
  const { site, writer, party, hash } = job;
  const { checkout, again, keepOpen, snapshot } = manner;
  const { time, from: sender, file } = receipt;
  const format = FORMAT_NAMES.find((name) => name === input.headerFormat) ?? input.dialect.name;
  party.record.since ??= writer.head;
  if (total(pass.counts) > 0) {
    const transaction = checkout?.id ?? again?.transaction;
    await writer.seal({
      time,
      sender,
      action: checkout ? 'checkin' : 'import',
      file,
      hash,
      transaction,
      ...pass.counts,
    });
    if (writer.head === 1) party.record.founded = asDelivered(party, 1);
    // A CRS that is configured only later is pinned as well.
    const [first, crs] = [await origin.get(writer, ''), pass.context.lens.frame.storeCrs];
    if (!first || first.crs !== crs) await origin.set(writer, '', { format: first?.format ?? format, crs });
  }
  await pass.memo?.save(delivery);
  await keepHeader(writer, format, input.header, party.name === OPERATOR || snapshot);
  if (input.edition !== undefined) await noteEdition(writer, pass.kinds, input.edition);
  for await (const batch of pass.context.inquiry.all()) {
    const decided = batch.flatMap(([, { decision, ...conflict }]) => (decision ? [{ ...conflict, decision }] : []));
    await overruled.setMany(
      writer,
      decided.map((conflict) => [
        within(keyOf(conflict), within(ordinal(delivery), subjectKey(conflict))),
        { ...conflict, sender: party.name, delivery, revision: writer.head, time },
      ]),
    );
  }

  const record = again ? await findTransaction(writer, again.transaction) : checkout;
  if (record)
    await advance(
      writer,
      { ...record, delivery },
      [again ? 'decide' : 'deliver', checkout && keepOpen ? 'keepOpen' : 'commit'],
      site.now(),
    );
  await supersedeSnapshots(job, manner);
  await cancelHeldCopies(job);
  await hashes.set(writer, within(party.name, hash), { delivery, snapshot });
  party.record.lastAccepted = Math.max(delivery, party.record.lastAccepted ?? 0);
}

async function newTransaction({ site, writer, party }: Job): Promise<TransactionRecord> {
  const id = `T${await nextNumber(writer, 'transactions')}`;
  const opened = site.now().toISOString();
  return {
    id,
    type: 'delivery',
    partner: party.name,
    state: 'new',
    opened,
    revision: writer.head,
    features: 0,
    issues: 0,
  };
}

export async function saveConflicts({ writer }: Job, id: string, { pass }: Evaluation): Promise<void> {
  await conflicts.clear(writer, within(id, ''));
  for await (const batch of pass.context.inquiry.all()) {
    await conflicts.setMany(
      writer,
      batch.map(([key, conflict]) => [within(id, key), conflict]),
    );
  }
}

/** Keeps a delivery for a decision. The caller has discarded what its evaluation wrote. Returns the transaction's ID. */
export async function hold(
  job: Job,
  manner: Manner,
  evaluation: Evaluation,
  receipt: Receipt,
  delivery: number,
): Promise<string> {
  const { site, writer, source, hash } = job;
  const { snapshot, keepOpen, stale, context, guessed, encoding } = manner;
  await supersedeSnapshots(job, manner);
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
    context,
    guessed,
    encoding,
    conflicts: receipt.conflicts,
  };
  const { id } = await advance(
    writer,
    { ...(manner.checkout ?? (await newTransaction(job))), held, delivery },
    ['deliver', 'hold'],
    site.now(),
  );
  await keepHeldFile(writer, id, source);
  await saveConflicts(job, id, evaluation);
  await evaluation.pass.heldEdits.save(writer, id);
  for await (const batch of evaluation.pass.pins.entries()) {
    await pins.setMany(
      writer,
      batch.map(([key, text]) => [within(id, key), JSON.parse(text) as Held[]]),
    );
  }
  // The ID map was discarded with the rest, so each collision must be found again.
  const collided = evaluation.pass.context.party.aliases.swaps;
  await pins.setMany(
    writer,
    collided.map(([taken]) => [within(id, keyOf(taken)), []]),
  );
  return id;
}
