import { GeodeltaError, type Problem } from '../../../model/problem.js';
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

/** Stages a partner's findings as a layer beside its receipt. Unlike the receipt's list, the layer has every breach. */
export async function stageFindings(delivery: Delivery, receipt: Receipt, wasHeld: boolean): Promise<void> {
  const { context, writer, scratch, session, breaches } = delivery;
  const located = receipt.problems.filter(({ at }) => at);
  if (session.name === OPERATOR || located.length === 0) return;
  const others = movePlaces(
    located.filter(({ code }) => !breaches.hasCode(code)),
    (await senderFrame(session, writer)).adopt,
  );
  async function* findings(): AsyncIterable<readonly Problem[]> {
    yield others;
    yield* breaches.all();
  }
  const layer = await FindingsLayer.for(session, writer);
  const name = `findings-${String(receipt.delivery).padStart(6, '0')}${wasHeld ? '-decided' : ''}`;
  const to = { partner: session.name, name: name + layer.format.extension };
  await stage(context, writer, to, layer.encode(findings(), scratch)).catch((cause: unknown) => {
    // The receipt has the findings too, so a format that cannot write one of them must not undo the delivery.
    if (!(cause instanceof GeodeltaError) || cause.category !== 'refused') throw cause;
    context.observer?.trouble(cause, to);
  });
}
