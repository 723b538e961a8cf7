import { sameState } from '../../diff/compare.js';
import type { Feature } from '../../model/feature.js';
import { refOfKey, sameRef } from '../../model/feature.js';
import type { Version } from '../../store/store.js';
import type { BaseVersion, ReplicaState } from '../records/replica.js';
import { replicas } from '../records/tables.js';
import { remember } from '../replica/identities.js';
import { fileSent, finalVersions, NOTHING } from '../replica/protocol.js';
import { isStamped, stampFor } from '../replica/stamps.js';
import { replicaKey, replicasOf } from '../replica/table.js';
import { featuresOf } from '../replica/versions.js';
import { isNeeded } from '../view/companions.js';
import { positionOf } from '../view/placing.js';
import type { FeedContext } from './suspects.js';
import { bringsPoints, suspectsOf } from './suspects.js';

/** A feature in which a partner may differ from its view. All states are in that view. */
export interface Difference {
  /** The states that it may have once it has applied all earlier files, the likeliest first. None: it lacks the feature. */
  readonly held: readonly Feature[];
  readonly due: Feature | undefined;
  readonly stamp?: string;
}

/** The partner is due what is in its scope, and the points which that is drawn through. */
async function dueOf(feed: FeedContext, version: Version | undefined): Promise<Feature | undefined> {
  const { writer, partnerView, problems } = feed;
  const feature = version?.feature;
  if (!feature) return undefined;
  const isDue =
    partnerView.covers(feature) ||
    (bringsPoints(feed) && positionOf(feature) && (await isNeeded(writer, version, partnerView.covers)));
  return isDue ? partnerView.of(feature, problems.losing(feature, partnerView.format.name)) : undefined;
}

/** The final states, with that of the last unconfirmed file first, since the partner is expected to apply that. */
function expectedVersions({ session }: FeedContext, replica: ReplicaState): BaseVersion[] {
  // The first file is the whole view. It spares only what the partner has delivered itself.
  if (!session.record.cursor && !replica.delivered && !replica.strays) return [NOTHING];
  const last = replica.sent?.at(-1);
  return last?.crossed || replica.strays
    ? [...(last ? [last] : []), ...finalVersions(replica)]
    : finalVersions(replica);
}

/** Compares each suspect with what the partner may hold, and records those that differ as sent. */
export async function* differencesOf(feed: FeedContext): AsyncIterable<Difference[]> {
  const { writer, session, partnerView, full } = feed;
  const { format, rules } = partnerView;
  const [file, terms] = [session.record.sent + 1, session.termsVersion || undefined];
  const hasStamps = isStamped(format, session.agreement);
  for await (const batch of (await suspectsOf(feed)).entries()) {
    const refs = batch.map(([key]) => refOfKey(key));
    const loading = writer.newest(refs);
    const [newest, found] = await Promise.all([loading, replicasOf(writer, session, refs, loading)]);
    const expected = found.map((replica) => expectedVersions(feed, replica ?? NOTHING));
    const features = await featuresOf(
      writer,
      refs.flatMap((ref, i) => (expected[i] ?? []).map((version) => ({ ref, version, newest: newest[i] }))),
    );

    let next = 0;
    const differences: Difference[] = [];
    const sent: { id: string; view: Feature }[] = [];
    const rows: [string, ReplicaState][] = [];
    for (const [i, ref] of refs.entries()) {
      const [version, replica] = [newest[i], found[i] ?? NOTHING];
      const views = (expected[i] ?? []).map((one) => {
        const feature = features[next++];
        return feature && session.partnerView(format, one.terms ?? 0).of(feature);
      });
      const due = await dueOf(feed, version);
      const isDue = (view: Feature | undefined): boolean =>
        sameState(view, due, rules) && (!view || !due || sameRef(view, due));
      if (views.every(isDue) && !(full && due)) continue;

      const state = due && version ? version.revision : null;
      rows.push([replicaKey(session, ref), fileSent(replica, { file, state, terms })]);
      if (due) sent.push({ id: ref.id, view: due });
      // Where it may lack the feature and no file is about to bring that, the record is an insert.
      const mayLack = due && (replica.sent ? !views[0] : views.includes(undefined));
      const held = views
        .filter((view) => view !== undefined)
        .filter((view) => !full && !(mayLack && sameRef(view, due)));
      const stamp = hasStamps && state ? stampFor(session.name, ref, { file, revision: state, terms }) : undefined;
      differences.push({ held, due, stamp });
    }
    await replicas.setMany(writer, rows);
    if (format.codec.abilities.losesIds) await remember(writer, session.name, sent);
    yield differences;
  }
}
