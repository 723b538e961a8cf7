import { sameState } from '../../diff/compare.js';
import type { Feature } from '../../model/feature.js';
import { keyOf, sameRef } from '../../model/feature.js';
import type { Ref } from '../../model/ref.js';
import type { ScratchTable } from '../../model/scratch.js';
import { JsonText } from '../../store/json-text.js';
import type { Version } from '../../store/store.js';
import type { BaseVersion, ReplicaState } from '../records/replica.js';
import { replicas } from '../records/tables.js';
import { remember } from '../replica/identities.js';
import { fileSent, finalVersions, NOTHING } from '../replica/protocol.js';
import { isStamped, stampFor } from '../replica/stamps.js';
import { replicaKey } from '../replica/table.js';
import { featuresOf } from '../replica/versions.js';
import { isNeeded } from '../view/companions.js';
import { convertedAhead } from '../view/convert-ahead.js';
import { withLinksAsKeys } from '../view/keys.js';
import { positionOf } from '../view/placing.js';
import { sharedKey } from '../view/regroup.js';
import { Announcer } from './announcer.js';
import type { Candidates, FeedContext } from './candidates.js';
import { bringsPoints, candidatesIn, feedCandidates, RESEND } from './candidates.js';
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
 * The view of each feature that the partner should have, and undefined for the others. It gets the features in its scope,
 * and the points that their geometries refer to.
 */
async function duesOf(feed: FeedContext, versions: readonly (Version | undefined)[]): Promise<(Feature | undefined)[]> {
  const { writer, partnerView, problems } = feed;
  const features = versions.map((version) =>
    version?.feature && partnerView.covers(version.feature) ? version.feature : undefined,
  );
  for (const [i, version] of bringsPoints(feed) ? versions.entries() : []) {
    const isOtherPoint = !features[i] && version?.feature && positionOf(version.feature);
    if (isOtherPoint && (await isNeeded(writer, version, partnerView.covers))) features[i] = version.feature;
  }
  return features.map(
    (feature) => feature && partnerView.of(feature, problems.losing(feature, partnerView.format.name)),
  );
}

/** For each of the partner's keys, the features that have this key and that the partner should have. */
export async function dueUnder(feed: FeedContext, keys: readonly Ref[]): Promise<Version[][]> {
  const lists: Version[][] = [];
  for (const versions of await featuresUnder(feed.writer, feed.partnerView, keys)) {
    const dues = await duesOf(feed, versions);
    lists.push(versions.filter((_, i) => dues[i]));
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

const NOTHING_YET: readonly BaseVersion[] = [NOTHING];

/**
 * The states that the partner may have after applying all files sent so far. That of the last unconfirmed file comes
 * first, as the likeliest.
 */
function expectedVersions({ session }: FeedContext, replica: ReplicaState): readonly BaseVersion[] {
  // The first feed has the partner's whole view, except for features that the partner delivered itself.
  if (!session.record.cursor && !replica.delivered && !replica.strays) return NOTHING_YET;
  const last = replica.sent?.at(-1);
  return last?.crossed || replica.strays
    ? [...(last ? [last] : []), ...finalVersions(replica)]
    : finalVersions(replica);
}

/** One candidate, with all that is needed to compare it. */
interface Comparison {
  readonly ref: Ref;
  readonly replica: ReplicaState;
  /** The states that the partner may have. The next two lists run in parallel with this one. */
  readonly versions: readonly BaseVersion[];
  readonly states: readonly (Feature | undefined)[];
  readonly views: readonly (Feature | undefined)[];
  readonly due: Feature | undefined;
  /** `due` with its links spelled as the partner's keys. */
  readonly written: Feature | undefined;
  /** The revision of `due`, or null without one. */
  readonly revision: number | null;
  /** It is sent even if the partner has it as it should be. */
  readonly isForced: boolean;
}

async function comparisonsOf(feed: FeedContext, batch: Candidates, sharedKeys: ScratchTable): Promise<Comparison[]> {
  const { writer, session, partnerView, full } = feed;
  const { refs, newest, replicas: found, marks } = batch;
  const expected = refs.map((_, i) => expectedVersions(feed, found[i] ?? NOTHING));
  const wanted: { ref: Ref; version: BaseVersion; newest: Version | undefined }[] = [];
  refs.forEach((ref, i) => {
    for (const version of expected[i] ?? []) wanted.push({ ref, version, newest: newest[i] });
  });
  const features = await featuresOf(writer, wanted);
  const dues = await duesOf(feed, newest);
  if (partnerView.isKeyed)
    await checkKeys(
      feed,
      dues.filter((due) => due !== undefined),
      sharedKeys,
    );
  const stored = newest.map((version) => version?.feature);
  const written = await withLinksAsKeys(writer, partnerView, dues, stored);

  let next = 0;
  return refs.map((ref, i) => {
    const versions = expected[i] ?? [];
    const states = versions.map(() => features[next++]);
    const due = dues[i];
    return {
      ref,
      replica: found[i] ?? NOTHING,
      versions,
      states,
      views: states.map(
        (state, k) => state && session.partnerView(partnerView.format, versions[k]?.terms ?? 0).of(state),
      ),
      due,
      written: written[i],
      revision: (due && newest[i]?.revision) ?? null,
      isForced: due !== undefined && (full || marks[i] === RESEND),
    };
  });
}

/** Whether the partner has the feature as it should, whichever of its possible states it has. */
function isInStep({ partnerView }: FeedContext, { views, due, isForced }: Comparison): boolean {
  if (isForced) return false;
  return views.every((view) => sameState(view, due, partnerView.rules) && (!view || !due || sameRef(view, due)));
}

/** `spelled` has the partner's possible states as they were written for it. */
function differenceOf(
  { partnerView, full }: FeedContext,
  { replica, views, due, written }: Comparison,
  spelled: readonly (Feature | undefined)[],
): Difference {
  // The record is an insert if the partner may lack the feature, and no unconfirmed file is about to bring it.
  const mayLack = due && (replica.sent ? !views[0] : views.includes(undefined));
  const atPartner = spelled.filter((view): view is Feature => !!view && !full && !(mayLack && sameRef(view, due)));
  const mayBeMerged = mayLack && !full && spelled.some(Boolean) && partnerView.format.codec.abilities.partialRecords;
  return { atPartner, due: mayBeMerged ? withBlanks(written as Feature, spelled) : written };
}

/** Gives the row of a replica after a state is sent. All rows of a first feed are alike, so the last one is kept. */
function sentNoter(file: number, terms: number | undefined): (replica: ReplicaState, state: number | null) => JsonText {
  let last: { replica: ReplicaState; state: number | null; result: JsonText } | undefined;
  return (replica, state) => {
    if (last?.replica !== replica || last.state !== state)
      last = { replica, state, result: new JsonText(JSON.stringify(fileSent(replica, { file, state, terms }))) };
    return last.result;
  };
}

/** Compares each candidate with what the partner may have, and records those that differ as sent. */
export async function* differencesOf(feed: FeedContext, candidateKeys?: ScratchTable): AsyncIterable<Difference[]> {
  const { writer, session, partnerView } = feed;
  const { format, rules } = partnerView;
  const [file, terms] = [session.record.sent + 1, session.termsVersion || undefined];
  const hasStamps = isStamped(format, session.agreement);
  const sharedKeys = feed.scratch.table();
  const hasKeys = session.record.terms.some((_, version) => session.partnerView(format, version).isKeyed);
  const withSent = sentNoter(file, terms);

  async function differencesIn(batch: Candidates): Promise<Difference[]> {
    const comparisons = await comparisonsOf(feed, batch, sharedKeys);
    const dues = comparisons.map(({ written }) => written);
    const announcer = await Announcer.load(feed, batch.refs, dues);
    const differences: Difference[] = [];
    const sent: { id: string; view: Feature }[] = [];
    const rows: [string, JsonText][] = [];
    for (const comparison of comparisons) {
      const { ref, versions, due, written, revision } = comparison;
      const isSame = isInStep(feed, comparison);
      // Under other terms, the same links may have been spelled with other keys.
      const mayBeRespelled = hasKeys && versions.some((one) => (one.terms ?? 0) !== session.termsVersion);
      if (isSame && !mayBeRespelled) continue;
      const spelled = hasKeys ? await viewsAsSent(feed, versions, comparison.states) : comparison.views;
      if (isSame && spelled.every((view) => sameState(view, written, rules))) continue;
      if (announcer?.holdsBack(ref, due)) continue;

      rows.push([replicaKey(session, ref), withSent(comparison.replica, revision)]);
      if (due && format.codec.abilities.losesIds) sent.push({ id: ref.id, view: due });
      let difference = differenceOf(feed, comparison, spelled);
      if (announcer) {
        const possible = spelled.filter((view) => view !== undefined);
        difference = await announcer.relabel(ref, difference, possible);
      }
      const stamp = hasStamps && revision ? stampFor(session.name, ref, { file, revision, terms }) : undefined;
      differences.push({ atPartner: difference.atPartner, due: difference.due, stamp });
    }
    await announcer?.save();
    await writer.setRecords(replicas.name, rows, batch.areUnrecorded);
    if (format.codec.abilities.losesIds) await remember(writer, session.name, sent);
    return differences;
  }

  const batches = candidateKeys ? candidatesIn(feed, candidateKeys) : feedCandidates(feed);
  for await (const batch of convertedAhead(partnerView.frame, batches, ({ newest }) => newest))
    yield await differencesIn(batch);
}
