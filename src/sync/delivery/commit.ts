import { total } from '../../model/change.js';
import { keyOf } from '../../model/feature.js';
import { FORMAT_NAMES, loadFormat } from '../base/formats.js';
import { advance } from '../lifecycle/advance.js';
import { findTransaction } from '../lifecycle/transactions.js';
import { isLeftOut, type Overruled, subjectKey } from '../records/conflict.js';
import { noteFileVersion } from '../records/file-versions.js';
import { keepHeader } from '../records/headers.js';
import { OPERATOR } from '../records/partner.js';
import type { NumberedReceipt, Receipt } from '../records/receipt.js';
import { sealRevision } from '../records/revisions.js';
import { hashes, heldRecords, ordinal, origin, overruled, reviews, within } from '../records/tables.js';
import { type HeldRecord, withReview } from '../records/transaction.js';
import { addStrays, asDelivered } from '../replica/table.js';
import { dropReplaced } from './hold.js';
import { rebaseLaterFiles } from './later-held.js';
import type { Attempt, Delivery, Evaluation } from './types.js';

async function seal({ attempt, counts }: Evaluation, receipt: Receipt, format: string): Promise<void> {
  const { writer, plan, partnerView } = attempt;
  const { time, from: sender, file, hash, transaction } = receipt;
  const action = plan.checkout ? 'checkin' : 'import';
  const revision = await sealRevision(writer, { time, sender, action, file, hash, transaction, ...counts });
  if (receipt.review) await reviews.set(writer, ordinal(revision), receipt.review);
  // The first revision fixes the store's format and CRS. A CRS that is configured only later is fixed then.
  const [first, crs] = [await origin.get(writer, ''), partnerView.frame.storeCrs];
  if (!first || first.crs !== crs) await origin.set(writer, '', { format: first?.format ?? format, crs });
}

/** Keeps each decided conflict in the feature's history, with the value that lost. */
async function logDecisions(
  { writer, session, conflictLog }: Attempt,
  { delivery, time }: NumberedReceipt,
): Promise<void> {
  const source = { sender: session.name, delivery, revision: writer.head, time };
  for await (const batch of conflictLog.all()) {
    const rows = batch
      .filter(([, conflict]) => conflict.decision)
      .map(([, conflict]): [string, Overruled] => [
        within(keyOf(conflict), within(ordinal(delivery), subjectKey(conflict))),
        Object.assign(conflict as Overruled, source),
      ]);
    // A delivery is concluded once, so no key has its number yet.
    await overruled.setMany(writer, rows, true);
  }
}

/**
 * A feature that the owner leaves out counts like one in a rejected file. The hub learns nothing from its record, so
 * the same edits are edits again in a corrected file, and until then the sender's feed undoes them.
 */
async function strayLeftOut({ writer, session, plan, conflictLog }: Attempt): Promise<void> {
  if (!plan.redelivery || (plan.checkout && !plan.guessed)) return;
  const { transaction } = plan.redelivery;
  for await (const batch of conflictLog.withReason('left-out')) {
    const keys = batch.filter((conflict) => isLeftOut([conflict])).map(keyOf);
    if (keys.length === 0) continue;
    const records = await heldRecords.getMany(
      writer,
      keys.map((key) => within(transaction, key)),
    );
    await addStrays(
      writer,
      session,
      records.flatMap((record, i) => (record ? [[keys[i] as string, record] as const] : [])),
    );
  }
}

/** Moves on the check-out that the file returns, or the transaction that held it. */
async function advanceTransaction(
  { context, writer, plan }: Attempt,
  { delivery, review }: NumberedReceipt,
): Promise<void> {
  const { checkout, redelivery, keepOpen } = plan;
  const record = redelivery ? await findTransaction(writer, redelivery.transaction) : checkout;
  const events = [redelivery ? 'decide' : 'deliver', checkout && keepOpen ? 'keepOpen' : 'commit'] as const;
  if (record) await advance(writer, withReview({ ...record, delivery }, review), events, context.now());
}

/** Seals what an attempt has written as a revision, and does the bookkeeping of an accepted file. */
export async function commit(evaluation: Evaluation, receipt: NumberedReceipt): Promise<void> {
  const { attempt, input, counts } = evaluation;
  const { writer, session, plan, hash } = attempt;
  const { delivery } = receipt;
  const head = writer.head;
  const format = FORMAT_NAMES.find((name) => name === input.headerFormat) ?? input.format.name;
  if (total(counts) > 0) {
    await seal(evaluation, receipt, format);
    await rebaseLaterFiles(evaluation);
  }
  // The owner and a master system speak for the whole data set. Anyone else's file only adds what its features need.
  const speaksForAll = session.name === OPERATOR || plan.snapshot || head === 0;
  const { isShared = () => true, abilities } = (await loadFormat(format)).codec;
  const header = speaksForAll ? input.header : input.header.filter(([item]) => isShared(item));
  // A schema in a partner's own words does not describe the hub's data.
  if (!abilities.headerIsSchema || attempt.partnerView.translation.empty)
    await keepHeader(writer, format, header, speaksForAll);
  if (input.fileVersion !== undefined) await noteFileVersion(writer, evaluation.newerKinds, input.fileVersion);
  await logDecisions(attempt, receipt);
  await strayLeftOut(attempt);
  await advanceTransaction(attempt, receipt);
  await dropReplaced(evaluation);

  const confirmed = plan.redelivery?.held.feed?.confirmed ?? session.record.confirmed;
  await hashes.set(writer, within(session.name, hash), { delivery, snapshot: plan.snapshot, confirmed });
  const firstImport = evaluation.digestCache?.firstImport;
  if (firstImport?.isWorthNoting) await firstImport.noteExceptions();
  const hasRevisionOne = (head === 0 && writer.head === 1) || firstImport?.isWorthNoting;
  session.noteAcceptance({
    delivery,
    head,
    delivered: evaluation.newlyDelivered,
    founded: hasRevisionOne ? asDelivered(session, 1) : undefined,
    digestCache: await evaluation.digestCache?.save(delivery, attempt.partnerView.frame.storeCrs),
  });
}

/**
 * Finishes a file from which the hub learns nothing. The caller has discarded what its attempt wrote. Should the file
 * be what its sender really has, the next feed corrects the features in which it was left alone or overruled.
 */
export async function ignore(
  { writer, session }: Delivery,
  { attempt, heldState }: Evaluation,
  receipt: NumberedReceipt,
): Promise<void> {
  for await (const batch of heldState.records.entries())
    await addStrays(
      writer,
      session,
      batch.map(([key, text]) => [key, JSON.parse(text) as HeldRecord]),
    );
  await logDecisions(attempt, receipt);
  await advanceTransaction(attempt, receipt);
}
