import { keyOf, refOfKey } from '../../model/feature.js';
import type { Scratch, ScratchTable } from '../../model/scratch.js';
import type { StoreWriter } from '../../store/store.js';
import type { Problems } from '../base/problems.js';
import { listedIn, pendingFeed, replicas, within } from '../records/tables.js';
import { NOTHING, possibleVersions } from '../replica/protocol.js';
import type { PartnerSession } from '../replica/session.js';
import { featuresInReplica, replicasOf } from '../replica/table.js';
import { featuresOf } from '../replica/versions.js';
import { pointsOf } from '../view/links.js';
import type { PartnerView } from '../view/partner-view.js';
import { candidates } from '../view/scope.js';
import { withOutdatedLinks } from './keys.js';

/** What one feed file is worked out with. */
export interface FeedContext {
  readonly writer: StoreWriter;
  readonly scratch: Scratch;
  readonly session: PartnerSession;
  readonly partnerView: PartnerView;
  readonly problems: Problems;
  /** The file has the partner's whole view, and replaces all that it holds. */
  readonly full: boolean;
}

/** Marks a suspect that is sent even if the partner has its view, since its record must be written again. */
export const RESEND = 'resend';

/** A partner with a scope is also due the points outside it that its features are drawn through. */
export function bringsPoints({ partnerView }: FeedContext): boolean {
  return partnerView.format.codec.abilities.references && partnerView.isSelective;
}

/** Adds the points that the suspects are drawn through, or were when the partner got them. */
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
 * The keys of all features in which the partner may differ from its view. Usually these are the ones that have changed
 * since its last feed, and those that its own deliveries have put on the list. A new view needs a look at everything.
 */
export async function suspectsOf(feed: FeedContext): Promise<ScratchTable> {
  const { writer, scratch, session, partnerView, full } = feed;
  const { cursor } = session.record;
  // Without a selection, the candidates are all features, and so include all that it holds of revision 1.
  const held = partnerView.isSelective ? featuresInReplica(writer, session) : listedIn(writer, replicas, session.name);
  const sources =
    full || cursor?.terms !== session.termsVersion
      ? [candidates(writer, partnerView.selection), held]
      : [writer.touched(cursor.revision + 1, writer.head), listedIn(writer, pendingFeed, session.name)];
  const keys = scratch.table();
  for (const source of sources) {
    for await (const refs of source) {
      for (const ref of refs) keys.set(keyOf(ref), '');
      await scratch.settle();
    }
  }
  for await (const refs of withOutdatedLinks(writer, session, partnerView)) {
    for (const ref of refs) keys.set(keyOf(ref), RESEND);
    await scratch.settle();
  }
  await pendingFeed.clear(writer, within(session.name, ''));
  if (bringsPoints(feed)) await addPoints(feed, keys);
  return keys;
}
