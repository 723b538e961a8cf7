import { keyOf, refOfKey } from '../../model/feature.js';
import type { Scratch, ScratchTable } from '../../model/scratch.js';
import type { StoreWriter } from '../../store/store.js';
import type { Problems } from '../base/problems.js';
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

/**
 * The keys of all features that the next feed may have to send. Usually these are the ones that have changed since the
 * last feed, and those that the partner's own deliveries have put into `pendingFeed`. A first feed, a full feed and a
 * change of terms need a look at every feature.
 */
export async function feedCandidates(feed: FeedContext): Promise<ScratchTable> {
  const { writer, scratch, session, partnerView, full } = feed;
  const { cursor } = session.record;
  // `featuresInReplica` also lists features of revision 1 that have no row. A partner without a scope does not need
  // that, since `candidates` then gives every feature anyway.
  const inReplica = partnerView.isSelective
    ? featuresInReplica(writer, session)
    : listedIn(writer, replicas, session.name);
  const sources =
    full || cursor?.terms !== session.termsVersion
      ? [candidates(writer, partnerView.selection), inReplica]
      : [writer.touched(cursor.revision + 1, writer.head), listedIn(writer, pendingFeed, session.name)];
  const keys = scratch.table();
  for (const source of sources) {
    for await (const refs of source) {
      for (const ref of refs) keys.set(keyOf(ref), '');
      await scratch.settle();
    }
  }
  const repeated = feed.repeatsUnanswered ? listedIn(writer, unanswered, session.name) : [];
  for (const source of [withOutdatedLinks(writer, session, partnerView), repeated]) {
    for await (const refs of source) {
      for (const ref of refs) keys.set(keyOf(ref), RESEND);
      await scratch.settle();
    }
  }
  await pendingFeed.clear(writer, within(session.name, ''));
  if (bringsPoints(feed)) await addPoints(feed, keys);
  return keys;
}
