import { keyOf, type Ref, refOf, refOfKey } from '../../model/feature.js';
import type { Scratch, ScratchTable } from '../../model/scratch.js';
import { byBytes } from '../../store/by-bytes.js';
import type { StoreWriter, Version } from '../../store/store.js';
import type { Problems } from '../base/problems.js';
import type { ReplicaState } from '../records/replica.js';
import { listedIn, pendingFeed, replicas, unanswered, within } from '../records/tables.js';
import { NOTHING, possibleVersions } from '../replica/protocol.js';
import type { PartnerSession } from '../replica/session.js';
import { featuresInReplica, replicasOf } from '../replica/table.js';
import { featuresOf } from '../replica/versions.js';
import { pointsOf } from '../view/links.js';
import type { PartnerView } from '../view/partner-view.js';
import { candidates } from '../view/scope.js';
import { withOutdatedLinks } from './keys.js';

/** Everything that is needed to compute one feed file. */
export interface FeedContext {
  readonly writer: StoreWriter;
  readonly scratch: Scratch;
  readonly session: PartnerSession;
  readonly partnerView: PartnerView;
  readonly problems: Problems;
  /** The file has the partner's whole view, and replaces its copy. */
  readonly full: boolean;
  /** The partner has refused the inserts that it has not answered, so they are sent again. */
  readonly repeatsUnanswered: boolean;
  /** Counts the changes that are held back until the partner has answered. */
  readonly tally: { waiting: number };
}

/** Marks a candidate that is sent even if its view is unchanged, for example because a link in it has a new key. */
export const RESEND = 'resend';

/** A batch of features that the next feed may have to send. The lists run in parallel, and the last two may be empty. */
export interface Candidates {
  readonly refs: readonly Ref[];
  readonly newest: readonly (Version | undefined)[];
  readonly replicas: readonly (ReplicaState | undefined)[];
  /** The value of each in the table of keys, such as `RESEND`. */
  readonly marks: readonly (string | undefined)[];
  /** None of them has a row in the table of replicas yet. */
  readonly areUnrecorded: boolean;
}

/** Whether the feed must include points outside the partner's scope, because geometries inside it refer to them. */
export function bringsPoints({ partnerView }: FeedContext): boolean {
  return partnerView.format.codec.abilities.references && partnerView.isSelective;
}

/** Adds the points that the candidates' geometries refer to, now or in any state that the partner may have. */
async function addPoints({ writer, scratch, session }: FeedContext, keys: ScratchTable): Promise<void> {
  for (let round = keys, found = true; found; ) {
    const next = scratch.table();
    found = false;
    for await (const batch of round.entries()) {
      const refs = batch.map(([key]) => refOfKey(key));
      const versions = await writer.newest(refs);
      const replicas = await replicasOf(writer, session, refs, versions);
      const wanted = refs.flatMap((ref, i) =>
        possibleVersions(replicas[i] ?? NOTHING).map((version) => ({ ref, version, newest: versions[i] })),
      );
      for (const feature of [...versions.map((version) => version?.feature), ...(await featuresOf(writer, wanted))]) {
        for (const key of feature ? pointsOf(feature).map(keyOf) : [])
          if (keys.get(key) === undefined) next.set(key, '');
      }
      await scratch.settle();
    }
    for await (const batch of next.entries()) {
      for (const [key] of batch) keys.set(key, '');
      found = true;
    }
    round = next;
  }
}

/** Loads the features whose keys are in a table. */
export async function* candidatesIn({ writer, session }: FeedContext, keys: ScratchTable): AsyncIterable<Candidates> {
  for await (const batch of keys.entries()) {
    const refs = batch.map(([key]) => refOfKey(key));
    const loading = writer.newest(refs);
    const [newest, replicas] = await Promise.all([loading, replicasOf(writer, session, refs, loading)]);
    yield { refs, newest, replicas, marks: batch.map(([, mark]) => mark), areUnrecorded: false };
  }
}

/**
 * Every feature of the partner's kinds, straight from the store's scan, and in the order that a table of their keys would
 * have. Only for a partner that has no rows in the table of replicas.
 */
async function* scanned({ writer, session, partnerView }: FeedContext): AsyncIterable<Candidates> {
  const kinds = partnerView.selection.kinds ?? (await writer.kinds());
  for await (const newest of writer.scan(kinds.toSorted(byBytes))) {
    const refs = newest.map(refOf);
    // The sender of revision 1 has its features without any rows.
    const replicas = session.record.founded ? await replicasOf(writer, session, refs, newest) : [];
    yield { refs, newest, replicas, marks: [], areUnrecorded: true };
  }
}

/**
 * All features that the next feed may have to send, once each. Usually these are the ones that have changed since the last
 * feed, and those that the partner's own deliveries have put into `pendingFeed`. A first feed, a full feed and a change of
 * terms need a look at every feature.
 */
export async function* feedCandidates(feed: FeedContext): AsyncIterable<Candidates> {
  const { writer, scratch, session, partnerView, full } = feed;
  const { cursor } = session.record;
  const keys = scratch.table();
  let listed = 0;
  const add = async (source: AsyncIterable<readonly Ref[]>, mark = ''): Promise<void> => {
    for await (const refs of source) {
      for (const ref of refs) keys.set(keyOf(ref), mark);
      listed += refs.length;
      await scratch.settle();
    }
  };
  const takesAll = full || cursor?.terms !== session.termsVersion;
  if (takesAll) {
    // `featuresInReplica` also lists features of revision 1 that have no row. A partner without a scope does not need
    // that, since its selection has every feature anyway.
    await add(partnerView.isSelective ? featuresInReplica(writer, session) : listedIn(writer, replicas, session.name));
  } else {
    await add(writer.touched(cursor.revision + 1, writer.head));
    await add(listedIn(writer, pendingFeed, session.name));
  }
  await add(withOutdatedLinks(writer, session, partnerView), RESEND);
  if (feed.repeatsUnanswered) await add(listedIn(writer, unanswered, session.name), RESEND);
  await pendingFeed.clear(writer, within(session.name, ''));
  // The usual first feed has nothing to merge with the scan, so it reads the store once, without a table of keys.
  if (takesAll && listed === 0 && !partnerView.selection.region && !bringsPoints(feed)) return yield* scanned(feed);
  for await (const versions of takesAll ? candidates(writer, partnerView.selection) : []) {
    for (const version of versions) keys.add(keyOf(version), '');
    await scratch.settle();
  }
  if (bringsPoints(feed)) await addPoints(feed, keys);
  yield* candidatesIn(feed, keys);
}
