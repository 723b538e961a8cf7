import { GeodeltaError, type Problem, refused } from '../../model/problem.js';
import { checkSize } from '../io/input.js';
import type { SizedSource } from '../io/source.js';
import { hashOf } from '../io/source.js';
import { activeTransactions } from '../lifecycle/transactions.js';
import { withWrite } from '../lifecycle/with-write.js';
import { notify } from '../mailbox/notify.js';
import { requireOutbox } from '../mailbox/outbox.js';
import type { HubContext } from '../records/context.js';
import { agreementOf } from '../records/context.js';
import { OPERATOR } from '../records/partner.js';
import type { Receipt } from '../records/receipt.js';
import { claims, deliveries, hashes, nextNumber, ordinal, within } from '../records/tables.js';
import { PartnerSession } from '../replica/session.js';
import { blankReceipt, commit, draftReceipt, hold, issueReceipt } from './conclude.js';
import type { DeliveryOptions } from './context.js';
import { type Evaluation, evaluate, type Job } from './evaluate.js';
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
async function isRepeat({ writer, session }: Job, delivery: number): Promise<boolean> {
  if (delivery !== session.record.lastAccepted) return false;
  const first = await deliveries.get(writer, ordinal(delivery));
  // The operator's base is the newest version, so the same file means something else once that has moved.
  if (session.name === OPERATOR) return first?.revision === writer.head;
  const lent = (await activeTransactions(writer)).filter(
    ({ partner, type }) => partner === session.name && type === 'checkout',
  );
  // A check-out made since may be returned with the same bytes as the one before it.
  return !first?.returns || !lent.some(({ id, opened }) => id !== first.transaction && opened >= first.time);
}

type Judged =
  { receipt: Receipt; options?: undefined } | { receipt: Receipt; options: DeliveryOptions; evaluation: Evaluation };

async function judgeFile(job: Job, request: Request): Promise<Judged> {
  const { writer, session, hash } = job;
  checkSize(job.source, job.context.config.limits);
  const encoding = request.encoding ?? session.agreement.encoding;
  const declared = request.snapshot || session.agreement.delivers === 'snapshot';
  const wait = request.force ? undefined : await reasonToWait(writer, session, job.source.name);
  if (wait) throw refused('out-of-sequence.refused', { wait }, { file: job.source.name });
  const late =
    (sequenceNumber(session.agreement.sequence, job.source.name) ?? Infinity) < (nextInSequence(session) ?? 0) - 1;
  const earlier = await hashes.get(writer, within(session.name, hash));
  const earlierReceipt = earlier && (await deliveries.get(writer, ordinal(earlier.delivery)));
  // The same bytes ask for more where they now close a check-out, or are now declared a snapshot.
  const closing = earlierReceipt?.keptOpen && request.mode === 'checkin' && !request.keepOpen;
  const asksMore = closing || (request.snapshot && !earlier?.snapshot);
  if (earlier && !asksMore && (await isRepeat(job, earlier.delivery))) {
    return { receipt: { ...blankReceipt(job, 'duplicate'), duplicateOf: earlier.delivery } };
  }

  const { checkout, readOnlyFile, guessed }: Recognised =
    session.name === OPERATOR
      ? {}
      : await recognise(job, request.snapshot ? 'snapshot' : request.mode, request.transaction, encoding);
  const options: DeliveryOptions = {
    checkout,
    readOnlyFile,
    guessed,
    encoding,
    snapshot: declared && !checkout,
    force: request.force ?? false,
    keepOpen: request.keepOpen || readOnlyFile || false,
    stale:
      late ||
      (earlier !== undefined &&
        session.name !== OPERATOR &&
        !(asksMore && earlier.delivery === session.record.lastAccepted)),
  };
  const evaluation = await evaluate(job, options);
  return { receipt: await draftReceipt(job, options, evaluation), options, evaluation };
}

/** A refusal is an outcome here, not an error: it is logged, and gets its receipt. */
async function receive(
  context: HubContext,
  source: SizedSource,
  request: Request,
  judge: (job: Job) => Promise<Judged>,
): Promise<Receipt> {
  const name = request.from ?? OPERATOR;
  agreementOf(context, name);
  if (name !== OPERATOR && !request.dryRun) requireOutbox(context, name);
  const hash = source.size > context.config.limits.fileBytes ? '' : await hashOf(source);
  const claim = request.claim && `${request.claim} ${hash}`;

  let claimed: number | undefined;
  const issued = await withWrite(context, async (writer, scratch) => {
    claimed = claim ? await claims.get(writer, claim) : undefined;
    if (claimed) return (await deliveries.get(writer, ordinal(claimed))) as Receipt;

    const begin = async (): Promise<Job> => {
      const session = await PartnerSession.load(context, writer, name);
      await session.noticePickups(writer);
      return { context, writer, scratch, session, source, hash };
    };
    let job = await begin();
    const judged = await judge(job).catch((cause: unknown): Judged => {
      if (!(cause instanceof GeodeltaError) || cause.category !== 'refused') throw cause;
      return { receipt: { ...blankReceipt(job, 'refused'), problems: cause.problems } };
    });
    let { receipt } = judged;
    if (request.dryRun || !judged.options || receipt.outcome === 'held') {
      await writer.discard();
      job = await begin();
    }
    if (request.dryRun) return receipt;

    const delivery = await nextNumber(writer, 'deliveries');
    if (judged.options && receipt.outcome === 'held') {
      receipt = { ...receipt, transaction: await hold(job, judged.options, judged.evaluation, receipt, delivery) };
    } else if (judged.options) await commit(job, judged.options, judged.evaluation, receipt, delivery);
    if (claim) await claims.set(writer, claim, delivery);
    return issueReceipt(job, receipt, delivery);
  });
  const event = issued.outcome === 'refused' ? 'rejection' : issued.outcome === 'held' ? 'conflict' : undefined;
  // On a store of its own, a claim is repeated only after a crash, which may have come before the notice.
  const told = claimed !== undefined && context.store.sharing !== undefined;
  if (event && !request.dryRun && !told) await notify(context, { event, partner: issued.from, receipt: issued });
  return issued;
}

/** The one path of every delivery. */
export function deliver(context: HubContext, source: SizedSource, request: Request): Promise<Receipt> {
  return receive(context, source, request, (job) => judgeFile(job, request));
}

/** Refuses something in an inbox without reading it. */
export function turnAway(context: HubContext, name: string, request: Request, problem: Problem): Promise<Receipt> {
  return receive(context, { name, size: 0, async *chunks() {} }, request, () =>
    Promise.reject(new GeodeltaError('refused', [problem])),
  );
}
