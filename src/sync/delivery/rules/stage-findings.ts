import { GeodeltaError, type Problem } from '../../../model/problem.js';
import { outputOf } from '../../io/output.js';
import { stage } from '../../mailbox/outbox.js';
import { OPERATOR } from '../../records/partner.js';
import type { Receipt } from '../../records/receipt.js';
import { FindingsLayer, movePlaces, senderFrame } from '../../rules/layer.js';
import type { Delivery } from '../types.js';

/** The receipt with the places of its problems in the coordinates that are agreed with its sender. */
export async function withSendersPlaces<R extends Receipt>({ session, writer }: Delivery, receipt: R): Promise<R> {
  if (!receipt.problems.some(({ at }) => at)) return receipt;
  return { ...receipt, problems: movePlaces(receipt.problems, (await senderFrame(session, writer)).show) };
}

/** Every finding with its place in the store's CRS. Unlike the receipt's list, this has every breach. */
async function* everyFinding(
  { writer, session, breaches }: Delivery,
  { problems }: Receipt,
): AsyncIterable<readonly Problem[]> {
  const others = problems.filter(({ at, code }) => at && !breaches.hasCode(code));
  yield movePlaces(others, (await senderFrame(session, writer)).adopt);
  yield* breaches.all();
}

/** These are returned in one piece, so memory sets a limit. */
const MOST_RETURNED = 50_000;

/** The receipt for a caller that wants to write its findings as a layer. The log of deliveries does not keep them. */
export async function withEveryFinding(delivery: Delivery, receipt: Receipt): Promise<Receipt> {
  if (!receipt.problems.some(({ at }) => at)) return { ...receipt, findings: [] };
  const { show } = await senderFrame(delivery.session, delivery.writer);
  const findings: Problem[] = [];
  for await (const batch of everyFinding(delivery, receipt))
    if (findings.push(...movePlaces(batch, show)) >= MOST_RETURNED) break;
  return { ...receipt, findings: findings.slice(0, MOST_RETURNED) };
}

/** Stages a partner's findings as a layer beside its receipt. */
export async function stageFindings(delivery: Delivery, receipt: Receipt, wasHeld: boolean): Promise<void> {
  const { context, writer, scratch, session } = delivery;
  if (session.name === OPERATOR || !receipt.problems.some(({ at }) => at)) return;
  const layer = await FindingsLayer.for(session, writer);
  const name = `findings-${String(receipt.delivery).padStart(6, '0')}${wasHeld ? '-decided' : ''}`;
  try {
    const { extension, chunks } = await outputOf(layer.format, layer.encode(everyFinding(delivery, receipt), scratch));
    await stage(context, writer, { partner: session.name, name: name + extension }, chunks);
  } catch (cause) {
    // The receipt has the findings too, so a format that cannot write one of them must not undo the delivery.
    if (!(cause instanceof GeodeltaError) || cause.category !== 'refused') throw cause;
    context.observer?.trouble(cause, { partner: session.name, name });
  }
}
