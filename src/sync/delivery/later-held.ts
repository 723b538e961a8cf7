import { editsBetween, sameState } from '../../diff/compare.js';
import { EXACT } from '../../diff/equal.js';
import type { Feature } from '../../model/feature.js';
import { keyOf } from '../../model/feature.js';
import { withEdits } from '../../model/field.js';
import type { StoreReader, Version } from '../../store/store.js';
import { saveTransaction } from '../lifecycle/transactions.js';
import { readTogether } from '../records/batched-reads.js';
import type { RecordBase } from '../records/replica.js';
import { savedBases, within } from '../records/tables.js';
import type { HeldDelivery, HeldRecord } from '../records/transaction.js';
import { revisionOf } from '../replica/protocol.js';
import { featuresOf } from '../replica/versions.js';
import type { Evaluation } from './types.js';

/*
 * Where every delivery awaits approval, a partner often has several waiting. Say that Monday's file changes a DN from
 * 90 to 110, and Tuesday's to 125. Both were held with the base 90. Once Monday's is applied, Tuesday's would conflict
 * with its sender's own work, and had it gone back to 90, it would be no edit at all. But the sender made Tuesday's file
 * from the copy that had 110, so that becomes its base.
 */

/** Whether a feed file may have overwritten the first file's edits in the sender's copy before the second was made. */
function mayBeFedBetween(first: HeldDelivery, second: HeldDelivery): boolean {
  return !first.feed || !second.feed || second.feed.sent > first.feed.confirmed;
}

/**
 * The bases that a later file had on arrival, with what the first file has changed in the hub. The first file may be
 * partial, and then does not show which of several bases its sender had. A value that was left alone must stay so.
 */
async function withFirstEdits(
  writer: StoreReader,
  version: Version,
  bases: readonly RecordBase[],
): Promise<RecordBase[]> {
  const { feature, previous } = version;
  if (bases.length < 2 || !feature || !previous) return [];
  const [before, ...states] = await featuresOf(
    writer,
    [{ state: previous }, ...bases].map((base) => ({ ref: version, version: base, newest: undefined })),
  );
  const edits = editsBetween(before, feature, EXACT);
  const distinct: (RecordBase & { readonly state: Feature })[] = [];
  for (const [i, base] of bases.entries()) {
    const old = base.doubtful ? undefined : states[i];
    const state = old && withEdits(old, edits);
    if (!state || [feature, ...distinct.map((one) => one.state)].some((one) => sameState(one, state, EXACT))) continue;
    distinct.push({ ...base, state, at: Math.min(revisionOf(base), version.revision), passed: true });
  }
  return distinct;
}

/** Call it once a held file's revision is sealed. */
export async function rebaseLaterFiles({ attempt, heldState }: Evaluation): Promise<void> {
  const { writer, plan, others, session, partnerView, nextRevision: revision } = attempt;
  if (!plan.redelivery || plan.checkout) return;
  const first = plan.redelivery.held;
  const terms = session.termsVersion || undefined;
  for (const record of others) {
    const { id, type, held } = record;
    if (type !== 'delivery' || !held || held.delivery < first.delivery) continue;
    for await (const refs of writer.touched(revision, revision)) {
      // If an insert has collided, a feed file may have put the other feature under that ID into the sender's copy. The
      // later file may then mean either, so it gets no base here, and any difference is put to the owner.
      const mayMeanOther = (ref: Version): boolean =>
        mayBeFedBetween(first, held) && partnerView.toPartner(ref).id !== ref.id && ref.previous === undefined;
      const edited = ((await writer.newest(refs)) as Version[]).filter(
        (version) => !version.derived && !mayMeanOther(version),
      );
      const keys = edited.map((version) => within(id, keyOf(version)));
      const saved = await savedBases.getMany(writer, keys);
      const onArrival = await writer.at(edited.map(({ kind, id }) => ({ kind, id, revision: held.revision })));
      const rows: [string, RecordBase[]][] = [];
      const rebase = async (reader: StoreReader, version: Version, i: number): Promise<void> => {
        const { version: delivered = { state: revision, terms } } = JSON.parse(
          heldState.records.get(keyOf(version)) ?? '{}',
        ) as Partial<HeldRecord>;
        // A value of the old bases may then be the feed's or be set back on purpose, which the owner is asked.
        const old: readonly RecordBase[] = saved[i] ?? (onArrival[i] ? [{ state: onArrival[i].revision, terms }] : []);
        const fed = mayBeFedBetween(first, held) ? old.map((base) => ({ ...base, doubtful: true as const })) : [];
        rows[i] = [keys[i] as string, [delivered, ...(await withFirstEdits(reader, version, old)), ...fed]];
      };
      await readTogether(writer, (reader) => edited.map((version, i) => rebase(reader, version, i)));
      await savedBases.setMany(writer, rows);
    }
    await saveTransaction(writer, { ...record, held: { ...held, judged: null, follows: first.delivery } });
  }
}
