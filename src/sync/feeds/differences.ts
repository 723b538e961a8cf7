import { sameState } from '../../diff/compare.js';
import type { Feature } from '../../model/feature.js';
import { keyOf, refOfKey, sameRef } from '../../model/feature.js';
import type { Ref } from '../../model/ref.js';
import type { ScratchTable } from '../../model/scratch.js';
import type { Version } from '../../store/store.js';
import type { BaseVersion, ReplicaState } from '../records/replica.js';
import { replicas } from '../records/tables.js';
import { remember } from '../replica/identities.js';
import { fileSent, finalVersions, NOTHING } from '../replica/protocol.js';
import { isStamped, stampFor } from '../replica/stamps.js';
import { replicaKey, replicasOf } from '../replica/table.js';
import { featuresOf } from '../replica/versions.js';
import { isNeeded } from '../view/companions.js';
import { withLinksAsKeys } from '../view/keys.js';
import { positionOf } from '../view/placing.js';
import { sharedKey } from '../view/regroup.js';
import { Announcer } from './announcer.js';
import type { FeedContext } from './candidates.js';
import { bringsPoints, feedCandidates, RESEND } from './candidates.js';
import { featuresUnder } from './keys.js';

/** A feature whose copy at the partner may differ from what it should be. All states are in the partner's view. */
export interface Difference {
  /**
   * The states that the partner may have once it has applied all earlier files, the likeliest first. Empty if it lacks
   * the feature.
   */
  readonly atPartner: readonly Feature[];
  /** The state that the partner should have. Undefined if it should not have the feature. */
  readonly due: Feature | undefined;
  readonly stamp?: string;
}

/**
 * The view of a feature that the partner should have. It gets the features in its scope, and the points that their
 * geometries refer to.
 */
async function dueOf(feed: FeedContext, version: Version | undefined): Promise<Feature | undefined> {
  const { writer, partnerView, problems } = feed;
  const feature = version?.feature;
  if (!feature) return undefined;
  const isDue =
    partnerView.covers(feature) ||
    (bringsPoints(feed) && positionOf(feature) && (await isNeeded(writer, version, partnerView.covers)));
  return isDue ? partnerView.of(feature, problems.losing(feature, partnerView.format.name)) : undefined;
}

/** For each of the partner's keys, the features that have this key and that the partner should have. */
export async function dueUnder(feed: FeedContext, keys: readonly Ref[]): Promise<Version[][]> {
  const lists: Version[][] = [];
  for (const versions of await featuresUnder(feed.writer, feed.partnerView, keys)) {
    const due: Version[] = [];
    for (const version of versions) if (await dueOf(feed, version)) due.push(version);
    lists.push(due);
  }
  return lists;
}

/** Reports each key that would stand for several features at the partner, even if only one of them has changed. */
async function checkKeys(feed: FeedContext, views: readonly Feature[], reported: ScratchTable): Promise<void> {
  for (const [i, due] of (await dueUnder(feed, views)).entries()) {
    const view = views[i] as Feature;
    if (due.length > 1 && reported.add(keyOf(view), '') === undefined) feed.problems.report(sharedKey(view));
  }
}

/**
 * The states as they were written for the partner: under the terms that applied then, and with links spelled as the
 * keys of its last feed.
 */
async function viewsAsSent(
  feed: FeedContext,
  versions: readonly BaseVersion[],
  features: readonly (Feature | undefined)[],
): Promise<(Feature | undefined)[]> {
  const { writer, session, partnerView } = feed;
  const views: (Feature | undefined)[] = [];
  for (const [i, { terms = 0 }] of versions.entries()) {
    const [then, feature] = [session.partnerView(partnerView.format, terms), features[i]];
    views.push(
      ...(await withLinksAsKeys(
        writer,
        then,
        [feature && then.of(feature)],
        [feature],
        session.record.cursor?.revision,
      )),
    );
  }
  return views;
}

/**
 * Adds an empty value for each property that the partner may have, but should not. The record goes out as an insert,
 * but the partner may have the feature after all. In a format with partial records, it would then keep every property
 * that the record does not mention.
 */
function withBlanks(due: Feature, atPartner: readonly (Feature | undefined)[]): Feature {
  const names = new Set(
    atPartner.flatMap((view) => (view && sameRef(view, due) ? view.properties.map(([name]) => name) : [])),
  );
  for (const [name] of due.properties) names.delete(name);
  return names.size > 0
    ? { ...due, properties: [...due.properties, ...[...names].map((name) => [name, ''] as const)] }
    : due;
}

/**
 * The states that the partner may have after applying all files sent so far. That of the last unconfirmed file comes
 * first, as the likeliest.
 */
function expectedVersions({ session }: FeedContext, replica: ReplicaState): BaseVersion[] {
  // The first feed has the partner's whole view, except for features that the partner delivered itself.
  if (!session.record.cursor && !replica.delivered && !replica.strays) return [NOTHING];
  const last = replica.sent?.at(-1);
  return last?.crossed || replica.strays
    ? [...(last ? [last] : []), ...finalVersions(replica)]
    : finalVersions(replica);
}

/** Compares each candidate with what the partner may have, and records those that differ as sent. */
export async function* differencesOf(feed: FeedContext, candidateKeys?: ScratchTable): AsyncIterable<Difference[]> {
  const { writer, session, partnerView, full } = feed;
  const { format, rules } = partnerView;
  const [file, terms] = [session.record.sent + 1, session.termsVersion || undefined];
  const hasStamps = isStamped(format, session.agreement);
  const sharedKeys = feed.scratch.table();
  const hasKeys = session.record.terms.some((_, version) => session.partnerView(format, version).isKeyed);
  for await (const batch of (candidateKeys ?? (await feedCandidates(feed))).entries()) {
    const refs = batch.map(([key]) => refOfKey(key));
    const loading = writer.newest(refs);
    const [newest, found] = await Promise.all([loading, replicasOf(writer, session, refs, loading)]);
    const expected = found.map((replica) => expectedVersions(feed, replica ?? NOTHING));
    const features = await featuresOf(
      writer,
      refs.flatMap((ref, i) => (expected[i] ?? []).map((version) => ({ ref, version, newest: newest[i] }))),
    );

    const dues: (Feature | undefined)[] = [];
    for (const version of newest) dues.push(await dueOf(feed, version));
    if (partnerView.isKeyed)
      await checkKeys(
        feed,
        dues.filter((due) => due !== undefined),
        sharedKeys,
      );
    const written = await withLinksAsKeys(
      writer,
      partnerView,
      dues,
      newest.map((version) => version?.feature),
    );

    const announcer = await Announcer.load(feed, refs, written);

    let next = 0;
    const differences: Difference[] = [];
    const sent: { id: string; view: Feature }[] = [];
    const rows: [string, ReplicaState][] = [];
    for (const [i, ref] of refs.entries()) {
      const [version, replica] = [newest[i], found[i] ?? NOTHING];
      const versions = expected[i] ?? [];
      const states = versions.map(() => features[next++]);
      const views = versions.map((one, k) => states[k] && session.partnerView(format, one.terms ?? 0).of(states[k]));
      const due = dues[i];
      const isDue = (view: Feature | undefined): boolean =>
        sameState(view, due, rules) && (!view || !due || sameRef(view, due));
      const isInStep = views.every(isDue) && !(due && (full || batch[i]?.[1] === RESEND));
      // Under other terms, the same links may have been spelled with other keys.
      const mayBeRespelled = hasKeys && versions.some((one) => (one.terms ?? 0) !== session.termsVersion);
      if (isInStep && !mayBeRespelled) continue;
      const spelled = hasKeys ? await viewsAsSent(feed, versions, states) : views;
      if (isInStep && spelled.every((view) => sameState(view, written[i], rules))) continue;

      if (announcer?.holdsBack(ref, due)) continue;

      const state = due && version ? version.revision : null;
      rows.push([replicaKey(session, ref), fileSent(replica, { file, state, terms })]);
      if (due) sent.push({ id: ref.id, view: due });
      // The record is an insert if the partner may lack the feature, and no unconfirmed file is about to bring it.
      const mayLack = due && (replica.sent ? !views[0] : views.includes(undefined));
      const possible = spelled.filter((view) => view !== undefined);
      const atPartner = possible.filter((view) => !full && !(mayLack && sameRef(view, due)));
      const stamp = hasStamps && state ? stampFor(session.name, ref, { file, revision: state, terms }) : undefined;
      const mayBeMerged = mayLack && !full && spelled.some(Boolean) && format.codec.abilities.partialRecords;
      const outgoing = { atPartner, due: mayBeMerged ? withBlanks(written[i] as Feature, spelled) : written[i] };
      differences.push({ ...(announcer ? await announcer.relabel(ref, outgoing, possible) : outgoing), stamp });
    }
    await announcer?.save();
    await replicas.setMany(writer, rows);
    if (format.codec.abilities.losesIds) await remember(writer, session.name, sent);
    yield differences;
  }
}
