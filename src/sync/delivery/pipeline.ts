import { noCounts } from '../../model/change.js';
import type { SizedSource } from '../../model/codec.js';
import type { Problem } from '../../model/problem.js';
import { error, GeodeltaError, refused } from '../../model/problem.js';
import type { StoreWriter } from '../../store/store.js';
import { pageFor } from '../base/page.js';
import { examineDelivery } from '../io/examine.js';
import { withWrite } from '../lifecycle/with-write.js';
import { notify } from '../mailbox/notify.js';
import { requireOutbox } from '../mailbox/outbox.js';
import type { HubContext } from '../records/context.js';
import { agreementOf } from '../records/context.js';
import { OPERATOR } from '../records/partner.js';
import type { Receipt } from '../records/receipt.js';
import { claims, deliveries, nextNumber, ordinal } from '../records/tables.js';
import type { TransactionRecord } from '../records/transaction.js';
import { PartnerSession } from '../replica/session.js';
import { prepareIndexes } from '../rules/prepare.js';
import type { Admission, DeliveryRequest } from './admit.js';
import { admit, readmit } from './admit.js';
import { runAttempt } from './attempt.js';
import { type Changes, collectChanges, listChanges } from './changes.js';
import { decidedRenumberings } from './checks/held-renumberings.js';
import { commit, ignore } from './commit.js';
import type { Outcome } from './decide.js';
import { decide } from './decide.js';
import { hold } from './hold.js';
import { draftReceipt, issueReceipt } from './receipt.js';
import { correctedPlan, firstPlan } from './retry.js';
import { BreachLog } from './rules/breach-log.js';
import { withEveryFinding, withSendersPlaces } from './rules/stage-findings.js';
import type { Delivery, DeliveryOptions, Evaluation, Redelivery } from './types.js';

/*
 * The one path of every incoming file, from an inbox, the command line or HTTP, and of a held file once it is decided:
 *
 *   admit -> attempts (open, identify, merge each record, whole-file checks) -> decide -> outcome -> receipt
 *
 * The outcome is commit, hold, refuse, duplicate, or ignore for an untrusted file that changes nothing.
 *
 * All of it happens in one write of the store. An attempt writes its changes as it goes, so that memory does not grow
 * with the file. Whatever is not to stand is discarded here, and nowhere else.
 */

/** Each retry adds to the plan, so attempts come to an end. This guards the daemon against a fault in that. */
const MOST_ATTEMPTS = 50;

async function evaluate(delivery: Delivery, options: DeliveryOptions): Promise<Evaluation> {
  let plan = firstPlan(options, await decidedRenumberings(delivery, options));
  for (let attempts = 0; attempts < MOST_ATTEMPTS; attempts++) {
    await delivery.writer.discard();
    delivery.breaches.clear();
    const result = await runAttempt(delivery, plan);
    if (result.type === 'evaluated') return result.evaluation;
    plan = correctedPlan(plan, result.retry, delivery.session.agreement);
  }
  throw refused('no-end', { attempts: MOST_ATTEMPTS }, { file: delivery.source.name });
}

/** A refusal is an outcome here, not an error: it is logged, and gets its receipt. */
async function judge(delivery: Delivery, admitting: () => Promise<Admission>): Promise<Outcome> {
  let admission: Admission | undefined;
  try {
    admission = await admitting();
    return admission.type === 'duplicate' ? admission : await decide(await evaluate(delivery, admission.options));
  } catch (cause) {
    if (!(cause instanceof GeodeltaError) || cause.category !== 'refused') throw cause;
    // Bytes that were accepted once, and now do not fit, have only been copied in again.
    const repeats = admission?.type === 'admitted' ? admission.options.repeats : undefined;
    if (repeats !== undefined) return { type: 'duplicate', of: repeats };
    return { type: 'refuse', problems: await delivery.breaches.addTo(cause.problems) };
  }
}

/** Carries an outcome out, and records its receipt. A file that was held keeps the number that it had. */
async function conclude(delivery: Delivery, outcome: Outcome, heldAs?: number): Promise<Receipt> {
  const { writer } = delivery;
  const draft = await withSendersPlaces(delivery, await draftReceipt(delivery, outcome));
  const changes = outcome.type === 'hold' ? await collectChanges(outcome.evaluation) : undefined;
  if (outcome.type !== 'commit') await writer.discard();
  const receipt = { ...draft, delivery: heldAs ?? (await nextNumber(writer, 'deliveries')) };
  switch (outcome.type) {
    case 'commit':
      await commit(outcome.evaluation, receipt);
      return issueReceipt(outcome.evaluation.attempt, receipt, heldAs !== undefined);
    case 'ignore':
      await ignore(delivery, outcome.evaluation, receipt);
      return issueReceipt(delivery, receipt, heldAs !== undefined);
    case 'hold': {
      const held = { ...receipt, transaction: await hold(delivery, outcome, changes as Changes, receipt) };
      return heldAs === undefined ? issueReceipt(delivery, held, false) : held;
    }
    default:
      return issueReceipt(delivery, receipt, false);
  }
}

async function dryRun(delivery: Delivery, outcome: Outcome, request: DeliveryRequest): Promise<Receipt> {
  const receipt = await withSendersPlaces(delivery, await draftReceipt(delivery, outcome));
  const preview =
    'evaluation' in outcome
      ? {
          pending: outcome.evaluation.counts,
          ...(await listChanges(outcome.evaluation, pageFor(request), request.inSendersView === true)),
        }
      : { pending: noCounts(), changes: [], changeCount: 0 };
  await delivery.writer.discard();
  return { ...receipt, ...preview };
}

/** The sender, with the confirmations that it has given up to now. */
export async function senderSession(context: HubContext, writer: StoreWriter, name: string): Promise<PartnerSession> {
  const session = await PartnerSession.load(context, writer, name);
  await session.noticePickups(writer);
  return session;
}

function eventOf({ outcome, awaitsApproval }: Receipt): 'rejection' | 'conflict' | 'approval' | undefined {
  if (outcome === 'held') return awaitsApproval ? 'approval' : 'conflict';
  return outcome === 'refused' ? 'rejection' : undefined;
}

async function receive(
  context: HubContext,
  source: SizedSource,
  request: DeliveryRequest,
  admitting: (delivery: Delivery) => Promise<Admission>,
): Promise<Receipt> {
  const name = request.from ?? OPERATOR;
  agreementOf(context, name);
  if (name !== OPERATOR && !request.dryRun) requireOutbox(context, name);
  const hash = source.size > context.config.limits.fileBytes ? '' : await examineDelivery(source);
  const claim = request.claim && `${request.claim} ${hash}`;

  await prepareIndexes(context, name);
  const { receipt, isNew } = await withWrite(context, async (writer, scratch) => {
    const claimed = claim ? await claims.get(writer, claim) : undefined;
    if (claimed) return { receipt: (await deliveries.get(writer, ordinal(claimed))) as Receipt, isNew: false };
    const session = await senderSession(context, writer, name);
    const delivery = { context, writer, scratch, source, hash, session, breaches: new BreachLog(scratch) };
    const outcome = await judge(delivery, () => admitting(delivery));
    const receipt = await (request.dryRun ? dryRun(delivery, outcome, request) : conclude(delivery, outcome));
    if (claim && receipt.delivery) await claims.set(writer, claim, receipt.delivery);
    return { receipt: request.findings ? await withEveryFinding(delivery, receipt) : receipt, isNew: true };
  });

  const event = eventOf(receipt);
  // With several daemons, another has sent the notice. With one, a claim is repeated only after a crash, which may
  // have come before the notice.
  if (event && !request.dryRun && (isNew || !context.store.sharing))
    await notify(context, { event, partner: receipt.from, receipt });
  return receipt;
}

/** Takes a file that has just come. */
export function deliver(context: HubContext, source: SizedSource, request: DeliveryRequest): Promise<Receipt> {
  return receive(context, source, request, (delivery) => admit(delivery, request));
}

/** Refuses something in an inbox without reading it. */
export function turnAway(
  context: HubContext,
  name: string,
  request: DeliveryRequest,
  problem: Problem,
): Promise<Receipt> {
  return receive(context, { name, size: 0, async *chunks() {} }, request, () =>
    Promise.reject(new GeodeltaError('refused', [problem])),
  );
}

/** Takes a held file again, with the recorded decisions and against the newest revision. */
export async function redeliver(
  delivery: Delivery,
  record: TransactionRecord,
  redelivery: Redelivery,
): Promise<Receipt> {
  const outcome = await judge(delivery, async () => readmit(record, redelivery));
  if (outcome.type !== 'refuse') return conclude(delivery, outcome, redelivery.held.delivery);
  throw new GeodeltaError('refused', [...outcome.problems, error('decisions-refused', { id: record.id })]);
}
