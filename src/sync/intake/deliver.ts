import { GeodeltaError, type Problem, refused } from '../../model/problem.js';
import { checkSize } from '../files/input.js';
import type { SizedSource } from '../files/source.js';
import { hashOf } from '../files/source.js';
import { notify } from '../notify.js';
import { requireOutbox } from '../outbox.js';
import { agreementOf, OPERATOR, Party } from '../partners.js';
import { changing, type Site } from '../site.js';
import { claims, deliveries, hashes, nextNumber, ordinal, within } from '../tables.js';
import { activeTransactions } from '../transactions/record.js';
import { blankReceipt, commit, draftReceipt, hold, issueReceipt } from './conclude.js';
import type { Manner } from './context.js';
import { type Evaluation, evaluate, type Job } from './evaluate.js';
import type { Receipt } from './receipt.js';
import { type Recognised, recognise } from './recognise.js';
import { nextInSequence, reasonToWait, sequenceNumber } from './sequence.js';

export interface Request {
  readonly mode: 'import' | 'checkin';
  readonly from?: string;
  readonly snapshot?: boolean;
  readonly dryRun?: boolean;
  readonly force?: boolean;
  readonly keepOpen?: boolean;
  readonly transaction?: string;
  readonly encoding?: string;
  /** Names this arrival of the file. A request that repeats it, as after a crash, gets the first one's receipt. */
  readonly claim?: string;
}

/** Whether a file with the bytes of the sender's last accepted one is just that file again. */
async function isRepeat({ writer, party }: Job, delivery: number): Promise<boolean> {
  if (delivery !== party.record.lastAccepted) return false;
  const first = await deliveries.get(writer, ordinal(delivery));
  // The operator's base is the newest version, so the same file means something else once that has moved.
  if (party.name === OPERATOR) return first?.revision === writer.head;
  const lent = (await activeTransactions(writer)).filter(
    ({ partner, type }) => partner === party.name && type === 'checkout',
  );
  // A check-out made since may be returned with the same bytes as the one before it.
  return !first?.returns || !lent.some(({ id, opened }) => id !== first.transaction && opened >= first.time);
}

type Judged = { receipt: Receipt; manner?: undefined } | { receipt: Receipt; manner: Manner; evaluation: Evaluation };

async function judgeFile(job: Job, request: Request): Promise<Judged> {
  const { writer, party, hash } = job;
  checkSize(job.source, job.site.config.limits);
  const encoding = request.encoding ?? party.agreement.encoding;
  const declared = request.snapshot || party.agreement.delivers === 'snapshot';
  const wait = request.force ? undefined : await reasonToWait(writer, party, job.source.name);
  if (wait)
    throw refused('out-of-sequence', `${wait}. Deliver the files in order, or use --force`, { file: job.source.name });
  const late =
    (sequenceNumber(party.agreement.sequence, job.source.name) ?? Infinity) < (nextInSequence(party) ?? 0) - 1;
  const earlier = await hashes.get(writer, within(party.name, hash));
  const earlierReceipt = earlier && (await deliveries.get(writer, ordinal(earlier.delivery)));
  // The same bytes ask for more where they now close a check-out, or are now declared a snapshot.
  const closing = earlierReceipt?.keptOpen && request.mode === 'checkin' && !request.keepOpen;
  const asksMore = closing || (request.snapshot && !earlier?.snapshot);
  if (earlier && !asksMore && (await isRepeat(job, earlier.delivery))) {
    return { receipt: { ...blankReceipt(job, 'duplicate'), duplicateOf: earlier.delivery } };
  }

  const { checkout, context, guessed }: Recognised =
    party.name === OPERATOR
      ? {}
      : await recognise(job, request.snapshot ? 'snapshot' : request.mode, request.transaction, encoding);
  const manner: Manner = {
    checkout,
    context,
    guessed,
    encoding,
    snapshot: declared && !checkout,
    force: request.force ?? false,
    keepOpen: request.keepOpen || context || false,
    stale:
      late ||
      (earlier !== undefined &&
        party.name !== OPERATOR &&
        !(asksMore && earlier.delivery === party.record.lastAccepted)),
  };
  const evaluation = await evaluate(job, manner);
  return { receipt: await draftReceipt(job, manner, evaluation), manner, evaluation };
}

/** A refusal is an outcome here, not an error: it is logged, and gets its receipt. */
async function receive(
  site: Site,
  source: SizedSource,
  request: Request,
  judge: (job: Job) => Promise<Judged>,
): Promise<Receipt> {
  const name = request.from ?? OPERATOR;
  agreementOf(site, name);
  if (name !== OPERATOR && !request.dryRun) requireOutbox(site, name);
  const hash = source.size > site.config.limits.fileBytes ? '' : await hashOf(source);
  const claim = request.claim && `${request.claim} ${hash}`;

  let claimed: number | undefined;
  const issued = await changing(site, async (writer, scratch) => {
    claimed = claim ? await claims.get(writer, claim) : undefined;
    if (claimed) return (await deliveries.get(writer, ordinal(claimed))) as Receipt;

    const begin = async (): Promise<Job> => {
      const party = await Party.load(site, writer, name);
      await party.noticeTakenFiles(writer);
      return { site, writer, scratch, party, source, hash };
    };
    let job = await begin();
    const judged = await judge(job).catch((cause: unknown): Judged => {
      if (!(cause instanceof GeodeltaError) || cause.category !== 'refused') throw cause;
      return { receipt: { ...blankReceipt(job, 'refused'), problems: cause.problems } };
    });
    let { receipt } = judged;
    if (request.dryRun || !judged.manner || receipt.outcome === 'held') {
      await writer.discard();
      job = await begin();
    }
    if (request.dryRun) return receipt;

    const delivery = await nextNumber(writer, 'deliveries');
    if (judged.manner && receipt.outcome === 'held') {
      receipt = { ...receipt, transaction: await hold(job, judged.manner, judged.evaluation, receipt, delivery) };
    } else if (judged.manner) await commit(job, judged.manner, judged.evaluation, receipt, delivery);
    if (claim) await claims.set(writer, claim, delivery);
    return issueReceipt(job, receipt, delivery);
  });
  const event = issued.outcome === 'refused' ? 'rejection' : issued.outcome === 'held' ? 'conflict' : undefined;
  // On a store of its own, a claim is repeated only after a crash, which may have come before the notice.
  const told = claimed !== undefined && site.store.sharing !== undefined;
  if (event && !request.dryRun && !told) await notify(site, { event, partner: issued.from, receipt: issued });
  return issued;
}

/** The one path of every delivery. */
export function deliver(site: Site, source: SizedSource, request: Request): Promise<Receipt> {
  return receive(site, source, request, (job) => judgeFile(job, request));
}

/** Refuses something in an inbox without reading it. */
export function turnAway(site: Site, name: string, request: Request, problem: Problem): Promise<Receipt> {
  return receive(site, { name, size: 0, async *chunks() {} }, request, () =>
    Promise.reject(new GeodeltaError('refused', [problem])),
  );
}
