import type { Entries, LastChange } from '../../model/codec.js';
import { type Feature, keyOf, type Ref, refOfKey } from '../../model/feature.js';
import type { Scratch } from '../../model/scratch.js';
import type { StoreReader, StoreWriter } from '../../store/store.js';
import { lastChangesAt } from '../records/last-changes.js';
import type { BaseVersion, ReplicaState } from '../records/replica.js';
import { loans, within } from '../records/tables.js';
import { remember } from '../replica/identities.js';
import { knownVersions, revisionOf } from '../replica/protocol.js';
import type { PartnerSession } from '../replica/session.js';
import { isStamped, stamped, stampFor } from '../replica/stamps.js';
import { featuresInReplica, replicasOf } from '../replica/table.js';
import { featuresOf } from '../replica/versions.js';
import { withLinksAsKeys } from '../view/keys.js';
import type { PartnerView } from '../view/partner-view.js';
import { positionOf } from '../view/placing.js';

/*
 * A partner's copy, a loan or its fed data, as the hub's own books have it.
 *
 * A download in another format is not converted from the file that was sent, which would add one format's losses to
 * the other's. Nor is it made from the newest revision, which the books do not know the partner to have. It is written
 * from the very states that the hub uses as merge bases, so a record that comes back untouched equals its base in
 * whatever format it travelled. After an interim return, those states include the partner's own edits.
 */

/** One feature of a copy. */
export interface Holding {
  readonly ref: Ref;
  readonly version: BaseVersion;
}

export type Holdings = AsyncIterable<readonly Holding[]>;

/** The state that a copy has once the last file is applied. A stamp that names that file keeps it among the bases. */
function latestVersion(replica: ReplicaState): BaseVersion {
  return (
    replica.sent?.at(-1) ??
    knownVersions(replica).reduce((latest, version) => ((version.file ?? 0) > (latest.file ?? 0) ? version : latest))
  );
}

export async function* loanHoldings(reader: StoreReader, transaction: string, writable: boolean): Holdings {
  const prefix = within(transaction, '');
  for await (const batch of loans.scan(reader, { prefix })) {
    yield batch
      .filter(([, loan]) => Boolean(loan.writable) === writable)
      .map(([key, loan]) => ({ ref: refOfKey(key.slice(prefix.length)), version: latestVersion(loan) }));
  }
}

export async function* fedHoldings(reader: StoreReader, scratch: Scratch, session: PartnerSession): Holdings {
  const seen = scratch.table();
  for await (const listed of featuresInReplica(reader, session)) {
    const refs = listed.filter((ref) => seen.add(keyOf(ref), '') === undefined);
    const found = await replicasOf(reader, session, refs);
    yield refs.flatMap((ref, i) => (found[i] ? [{ ref, version: latestVersion(found[i]) }] : []));
    await scratch.settle();
  }
}

/** For a format that dates its records: when each feature got the state that the copy has, not its newest one. */
export async function lastChangesIn(
  reader: StoreReader,
  refs: readonly Ref[],
  copies: readonly (ReplicaState | undefined)[],
): Promise<(LastChange | undefined)[]> {
  const byRevision = new Map<number, number[]>();
  for (const [i, copy] of copies.entries()) {
    const revision = Math.min(copy ? revisionOf(latestVersion(copy)) : Infinity, reader.head);
    if (!byRevision.get(revision)?.push(i)) byRevision.set(revision, [i]);
  }
  const changes: (LastChange | undefined)[] = [];
  for (const [revision, indexes] of byRevision) {
    const found = await lastChangesAt(
      reader,
      indexes.map((i) => refs[i] as Ref),
      revision,
    );
    for (const [k, i] of indexes.entries()) changes[i] = found[k];
  }
  return changes;
}

/** Who a copy is shown to, and in what format. */
export interface Viewer {
  readonly reader: StoreReader;
  readonly session: PartnerSession;
  readonly partnerView: PartnerView;
}

/** The agreement may have been narrowed since a feature was sent. A point is also sent for those drawn through it. */
function isVisible({ session, partnerView }: Viewer, stored: Feature, { terms = 0 }: BaseVersion): boolean {
  if (partnerView.covers(stored)) return true;
  return partnerView.format.codec.abilities.references && terms === session.termsVersion && !!positionOf(stored);
}

/** The holdings that exist and that the partner may see, each as it is stored and as the partner sees it. */
export async function viewsOf(
  viewer: Viewer,
  holdings: readonly Holding[],
): Promise<(Holding & { stored: Feature; view: Feature; written: Feature })[]> {
  const { reader, partnerView } = viewer;
  const features = await featuresOf(
    reader,
    holdings.map((holding) => ({ ...holding, newest: undefined })),
  );
  const shown = holdings.flatMap((holding, i) => {
    const stored = features[i];
    const view = stored && isVisible(viewer, stored, holding.version) && partnerView.of(stored);
    return view ? [{ ...holding, stored, view }] : [];
  });
  const written = await withLinksAsKeys(
    reader,
    partnerView,
    shown.map(({ view }) => view),
    shown.map(({ stored }) => stored),
  );
  return shown.map((one, i) => ({ ...one, written: written[i] ?? one.view }));
}

/**
 * The records of a copy, stamped as coming from its last file. For a format that loses IDs, the hub must note what each
 * record looks like, so `reader` must then be a writer.
 */
export async function* entriesOf(
  viewer: Viewer,
  holdings: Holdings,
  origin: { readonly transaction?: string; readonly file: number },
): Entries {
  const { reader, session, partnerView } = viewer;
  const { format } = partnerView;
  for await (const batch of holdings) {
    const views = await viewsOf(viewer, batch);
    if (format.codec.abilities.losesIds)
      await remember(
        reader as StoreWriter,
        session.name,
        views.map(({ ref, view }) => ({ id: ref.id, view })),
      );
    yield views.map(({ ref, version: { state, at, terms }, written: feature }) => {
      if (!isStamped(format, session.agreement)) return { feature };
      const revision = typeof state === 'number' ? state : Math.min(at ?? 0, reader.head);
      return stamped(
        { feature },
        stampFor(session.name, ref, { ...origin, revision, terms }),
        format,
        session.agreement,
      );
    });
  }
}
