import { sameState } from '../../diff/compare.js';
import { count, noCounts } from '../../model/change.js';
import type { Entries } from '../../model/codec.js';
import { entryOf } from '../../model/codec.js';
import { type Feature, keyOf, refOfKey, sameRef } from '../../model/feature.js';
import type { Scratch, ScratchTable } from '../../model/scratch.js';
import type { StoreWriter, Version } from '../../store/store.js';
import type { Problems } from '../base/problems.js';
import type { BaseVersion, ReplicaState } from '../records/replica.js';
import { listedIn, pendingFeed, replicas, within } from '../records/tables.js';
import { remember } from '../replica/identities.js';
import type { PartnerSession } from '../replica/session.js';
import { confirmUpTo, featuresOf, NOTHING, statesOf } from '../replica/states.js';
import { featuresInReplica, replicasOf } from '../replica/table.js';
import { isNeeded, withAnonymousTargets } from '../view/companions.js';
import { pointsOf } from '../view/links.js';
import type { PartnerView } from '../view/partner-view.js';
import { positionOf } from '../view/placing.js';
import { changesOf, type Pair, regroup } from '../view/regroup.js';
import { candidates } from '../view/scope.js';

/** Works out one feed file, and records what it sends. */
export class Feed {
  readonly counts = noCounts();

  constructor(
    private readonly writer: StoreWriter,
    private readonly scratch: Scratch,
    private readonly session: PartnerSession,
    private readonly partnerView: PartnerView,
    private readonly problems: Problems,
    /** The file replaces all that the partner holds. */
    private readonly full: boolean,
  ) {}

  /** The keys of all features in which the partner may be behind. */
  private async suspects(): Promise<ScratchTable> {
    const { writer, scratch, session } = this;
    const { cursor } = session.record;
    const keys = scratch.table();
    const { selection, isSelective } = this.partnerView;
    // Without a selection, the candidates are all features, and so all that it holds of revision 1.
    const held = isSelective ? featuresInReplica(writer, session) : listedIn(writer, replicas, session.name);
    const sources =
      this.full || cursor?.terms !== session.termsVersion
        ? [candidates(writer, selection), held]
        : [writer.touched(cursor.revision + 1, writer.head), listedIn(writer, pendingFeed, session.name)];
    for (const source of sources) {
      for await (const refs of source) {
        for (const ref of refs) keys.set(keyOf(ref), '');
        await scratch.settle();
      }
    }
    await pendingFeed.clear(writer, within(session.name, ''));
    if (this.bringsPoints) await this.addPoints(keys);
    return keys;
  }

  private get bringsPoints(): boolean {
    return this.partnerView.format.codec.abilities.references && this.partnerView.isSelective;
  }

  /** Adds the points that the suspects are drawn through, or were when the partner got them. */
  private async addPoints(keys: ScratchTable): Promise<void> {
    const { writer, scratch, session } = this;
    for (let round = keys, found = true; found; ) {
      const next = scratch.table();
      found = false;
      for await (const batch of round.entries()) {
        const refs = batch.map(([key]) => refOfKey(key));
        const versions = await writer.newest(refs);
        const held = await replicasOf(writer, session, refs, versions);
        const wanted = refs.flatMap((ref, i) =>
          statesOf(held[i] ?? NOTHING).map((state) => ({ ref, held: state, newest: versions[i] })),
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

  /** The partner is due what is in its scope, and the points which that is drawn through. */
  private async due(version: Version | undefined): Promise<Feature | undefined> {
    const { partnerView } = this;
    const feature = version?.feature;
    if (!feature) return undefined;
    const wanted =
      partnerView.covers(feature) ||
      (this.bringsPoints && positionOf(feature) && (await isNeeded(this.writer, version, partnerView.covers)));
    return wanted ? partnerView.of(feature, this.problems.losing(feature, partnerView.format.name)) : undefined;
  }

  entries(): Entries {
    const { writer, partnerView } = this;
    if (!partnerView.format.codec.abilities.references) return this.changes();
    return withAnonymousTargets(this.changes(), this.scratch, async (refs) =>
      (await writer.newest(refs.map((ref) => partnerView.toHub(ref)))).map(
        (version) => version?.feature && partnerView.of(version.feature),
      ),
    );
  }

  /** Each suspect as the partner will hold it and as it is due, where those differ. Records those as sent. */
  private async *pairs(): AsyncIterable<Pair[]> {
    const { writer, session, partnerView, full } = this;
    const { cursor, confirmed, sent } = session.record;
    for await (const batch of (await this.suspects()).entries()) {
      const refs = batch.map(([key]) => refOfKey(key));
      const places = batch.map(([key]) => within(session.name, key));
      const newest = writer.newest(refs);
      const [versions, found] = await Promise.all([newest, replicasOf(writer, session, refs, newest)]);
      const held = found.map((replica) => confirmUpTo(replica ?? NOTHING, confirmed));
      // The first file is the whole view. It spares only what the partner has delivered itself.
      const last = held.map((replica) =>
        cursor || replica.delivered ? (statesOf(replica).at(-1) as BaseVersion) : NOTHING,
      );
      const features = await featuresOf(
        writer,
        refs.map((ref, i) => ({ ref, held: last[i] as BaseVersion, newest: versions[i] })),
      );

      const pairs: Pair[] = [];
      const views: { id: string; view: Feature }[] = [];
      const records: [string, ReplicaState][] = [];
      for (const [i, replica] of held.entries()) {
        const [version, feature] = [versions[i], features[i]];
        const has = feature && session.partnerView(partnerView.format, last[i]?.terms ?? 0).of(feature);
        const due = await this.due(version);
        const alike = sameState(has, due, partnerView.rules) && (!has || !due || sameRef(has, due));
        if (alike && !(full && due)) continue;
        pairs.push([full ? undefined : has, due]);
        if (due && version) views.push({ id: version.id, view: due });
        const step = {
          file: sent + 1,
          state: due && version ? version.revision : null,
          terms: session.termsVersion || undefined,
        };
        records.push([places[i] as string, { ...replica, sent: [...(replica.sent ?? []), step] }]);
      }
      await replicas.setMany(writer, records);
      if (partnerView.format.codec.abilities.losesIds) await remember(writer, session.name, views);
      yield pairs;
    }
  }

  private async *changes(): Entries {
    const { partnerView, session, scratch, problems } = this;
    const renamed = partnerView.isKeyed || (session.record.cursor?.terms ?? 0) !== session.termsVersion;
    for await (const changes of renamed
      ? regroup(this.pairs(), scratch, partnerView.rules, problems.report)
      : changesOf(this.pairs(), partnerView.rules)) {
      for (const change of changes) count(this.counts, change.op);
      yield changes.map(entryOf);
    }
  }
}
