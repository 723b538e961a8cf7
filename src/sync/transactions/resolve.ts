import { error, GeodeltaError, misuse } from '../../model/problem.js';
import type { Scratch } from '../../model/scratch.js';
import type { StoreWriter } from '../../store/store.js';
import type { SizedSource } from '../files/source.js';
import { blankReceipt, commit, draftReceipt, issueReceipt, saveConflicts } from '../intake/conclude.js';
import type { Manner } from '../intake/context.js';
import { evaluate, type Job } from '../intake/evaluate.js';
import type { Dispute, Receipt } from '../intake/receipt.js';
import { disputeInReceipt } from '../intake/receipt-text.js';
import { Party } from '../partners.js';
import { LIST_LIMIT } from '../problems.js';
import { changing, type Site } from '../site.js';
import { conflicts, within } from '../tables.js';
import { advance } from './advance.js';
import { fromFile, type ResolveOptions, recordDecisions, taking } from './decide.js';
import { heldFile } from './held-file.js';
import { findTransaction, type HeldDelivery, saveTransaction, type TransactionRecord } from './record.js';

interface Held {
  readonly record: TransactionRecord;
  readonly held: HeldDelivery;
  readonly job: Job;
}

async function findHeld(site: Site, writer: StoreWriter, scratch: Scratch, id: string): Promise<Held> {
  const record = await findTransaction(writer, id);
  const { held } = record;
  if (!held) throw misuse('wrong-state', `${record.id} is ${record.state}, and has nothing to decide`);
  const party = await Party.load(site, writer, record.partner);
  await party.noticeTakenFiles(writer);
  return {
    record,
    held,
    job: { site, writer, scratch, party, source: heldFile(writer, record.id, held), hash: held.hash },
  };
}

async function stillHeld({ record, held, job }: Held, undecided: number): Promise<Receipt> {
  const disputes: Dispute[] = [];
  for await (const batch of conflicts.scan(job.writer, { prefix: within(record.id, '') })) {
    const open = batch.filter(([, { decision }]) => !decision).slice(0, LIST_LIMIT - disputes.length);
    disputes.push(...open.map(([, conflict]) => disputeInReceipt(conflict)));
    if (disputes.length >= Math.min(LIST_LIMIT, undecided)) break;
  }
  return {
    ...blankReceipt(job, 'held'),
    delivery: held.delivery,
    transaction: record.id,
    conflicts: undecided,
    disputes,
  };
}

/** Judges the held file again, against the newest revision and with the recorded decisions. */
async function judgeAgain({ record, held, job }: Held): Promise<Receipt> {
  const { writer, site } = job;
  const checkout = record.type === 'checkout' ? record : undefined;
  const manner: Manner = { ...held, force: false, checkout, again: { transaction: record.id, held } };
  try {
    const evaluation = await evaluate(job, manner);
    const receipt = {
      ...(await draftReceipt(job, manner, evaluation)),
      delivery: held.delivery,
      transaction: record.id,
    };
    if (receipt.outcome !== 'held') {
      await commit(job, manner, evaluation, receipt, held.delivery);
      return await issueReceipt(job, receipt, held.delivery, '-decided');
    }
    await writer.discard();
    await saveConflicts(job, record.id, evaluation);
    await advance(
      writer,
      { ...record, held: { ...held, conflicts: receipt.conflicts } },
      ['decide', 'hold'],
      site.now(),
    );
    return receipt;
  } catch (cause) {
    if (!(cause instanceof GeodeltaError) || cause.category !== 'refused') throw cause;
    const advice = `with these decisions the file cannot be applied, so ${record.id} stays held. Change them, or cancel it`;
    throw new GeodeltaError('refused', [...cause.problems, error('decisions-refused', advice)]);
  }
}

/** Records decisions, and commits nothing. The receipt says what is still undecided, which may be nothing. */
export async function decideTransaction(
  site: Site,
  id: string,
  options: ResolveOptions,
  file?: SizedSource,
): Promise<Receipt> {
  const { take } = options;
  if (take && !['hub', 'partner', 'merged'].includes(take)) throw misuse('bad-call', 'take hub, partner or merged');
  if (Boolean(take) === Boolean(file)) throw misuse('bad-call', 'decide either with --take or with --file');
  return changing(site, async (writer, scratch) => {
    const found = await findHeld(site, writer, scratch, id);
    const decide = take ? taking(take) : await fromFile(file as SizedSource, found.job.party, scratch);
    const undecided = await recordDecisions(writer, found.record.id, options, decide);
    await saveTransaction(writer, { ...found.record, held: { ...found.held, conflicts: undecided } });
    return stillHeld(found, undecided);
  });
}

/** Applies a held delivery as decided. It stays held while anything is undecided, or if the hub has moved under it. */
export function commitTransaction(site: Site, id: string): Promise<Receipt> {
  return changing(site, async (writer, scratch) => {
    const found = await findHeld(site, writer, scratch, id);
    return found.held.conflicts > 0 ? stillHeld(found, found.held.conflicts) : judgeAgain(found);
  });
}

/** Records decisions, and commits the held delivery once none is lacking. */
export async function resolveTransaction(
  site: Site,
  id: string,
  options: ResolveOptions,
  file?: SizedSource,
): Promise<Receipt> {
  const decided = await decideTransaction(site, id, options, file);
  // Judging may discard what it writes, so the decisions are committed before it starts.
  return decided.conflicts > 0 ? decided : commitTransaction(site, id);
}
