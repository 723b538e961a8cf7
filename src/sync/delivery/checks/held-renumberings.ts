import { keyOf } from '../../../model/feature.js';
import type { StoreReader } from '../../../store/store.js';
import type { Conflict } from '../../records/conflict.js';
import type { Renumbering } from '../../records/renumbering.js';
import { conflicts, heldRenumberings, savedBases, within } from '../../records/tables.js';
import { isRenumbering } from '../../replica/renaming.js';
import { replicasOf } from '../../replica/table.js';
import type { Attempt, Delivery, DeliveryOptions } from '../types.js';

// A held snapshot is not paired again when it is decided: the pairs that it had on arrival are stored with it.

/** The owner's answers to doubtful pairs, by the key of the record. */
async function answersIn(reader: StoreReader, transaction: string): Promise<Map<string, Conflict>> {
  const answers = new Map<string, Conflict>();
  for await (const batch of conflicts.scan(reader, { prefix: within(transaction, '') }))
    for (const [, conflict] of batch)
      if (conflict.reason === 'maybe-renumbered') answers.set(keyOf(conflict.as), conflict);
  return answers;
}

/** The pairs of a held file that were sure, or that the owner has confirmed. None for a file that has just come. */
export async function decidedRenumberings(
  { writer, session }: Delivery,
  { redelivery }: DeliveryOptions,
): Promise<Renumbering[]> {
  const rows = redelivery ? await heldRenumberings.list(writer, { prefix: within(redelivery.transaction, '') }) : [];
  if (!redelivery || rows.length === 0) return [];
  const answers = await answersIn(writer, redelivery.transaction);
  const used = new Set<string>();
  const decided: Renumbering[] = [];
  for (const [, pair] of rows) {
    const { taken, as, basesIfSame } = pair;
    if (basesIfSame && answers.get(keyOf(as))?.decision?.take !== 'partner') continue;
    // A later file of the sender's may have settled what either ID means.
    const holder = { kind: taken.kind, id: session.aliases.hubId({ kind: taken.kind, id: as.id }) };
    const isSettled = (await replicasOf(writer, session, [taken, holder])).some((replica) => replica?.delivered);
    // Where the owner has confirmed two records as the same feature, the second is a new one.
    if (isSettled || used.has(keyOf(taken))) continue;
    used.add(keyOf(taken));
    decided.push(pair);
  }
  return decided;
}

/** Before a held file is merged again: gives the confirmed records their bases, and logs the owner's answers. */
export async function resumeRenumberings({ writer, plan, conflictLog }: Attempt): Promise<void> {
  if (!plan.redelivery || !plan.snapshot) return;
  const { transaction } = plan.redelivery;
  const confirmed = plan.exchanges.filter(isRenumbering).filter(({ basesIfSame }) => basesIfSame);
  await savedBases.setMany(
    writer,
    confirmed.map(({ taken, basesIfSame }) => [within(transaction, keyOf(taken)), basesIfSame]),
  );
  const features = new Map(confirmed.map(({ as, taken }) => [keyOf(as), taken]));
  for (const [key, answer] of await answersIn(writer, transaction))
    conflictLog.ask({ ...answer, ...features.get(key) }, []);
}
