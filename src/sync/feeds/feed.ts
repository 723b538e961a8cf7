import { sameState } from '../../diff/compare.js';
import { count, noCounts } from '../../model/change.js';
import { entryOf } from '../../model/codec.js';
import { type Feature, keyOf, refOfKey, sameRef } from '../../model/feature.js';
import type { Scratch, ScratchTable } from '../../model/scratch.js';
import type { StoreWriter, Version } from '../../store/store.js';
import type { Entries } from '../files/output.js';
import { heldBy, mayBeHeldBy } from '../held-by.js';
import { confirmUpTo, featuresOf, type Held, type Holding, NOTHING, statesOf } from '../holdings.js';
import { remember } from '../identities.js';
import type { Party } from '../partners.js';
import type { Problems } from '../problems.js';
import { holdings, listedIn, owed, within } from '../tables.js';
import { isNeeded, withAnonymousTargets } from '../view/companions.js';
import type { Lens } from '../view/lens.js';
import { pointsOf } from '../view/links.js';
import { positionOf } from '../view/placing.js';
import { changesOf, type Pair, regroup } from '../view/regroup.js';
import { candidates } from '../view/scope.js';

/** Works out one feed file, and records what it sends. */
export class Feed {
  readonly counts = noCounts();

  constructor(
    private readonly writer: StoreWriter,
    private readonly scratch: Scratch,
    private readonly party: Party,
    private readonly lens: Lens,
    private readonly problems: Problems,
    /** The file replaces all that the partner holds. */
    private readonly full: boolean,
  ) {}

  /** The keys of all features in which the partner may be behind. */
  private async suspects(): Promise<ScratchTable> {
    const { writer, scratch, party } = this;
    const { cursor } = party.record;
    const keys = scratch.table();
    const { selection, isSelective } = this.lens;
    // Without a selection, the candidates are all features, and so all that it holds of revision 1.
    const held = isSelective ? mayBeHeldBy(writer, party) : listedIn(writer, holdings, party.name);
    const sources =
      this.full || cursor?.terms !== party.edition
        ? [candidates(writer, selection), held]
        : [writer.touched(cursor.revision + 1, writer.head), listedIn(writer, owed, party.name)];
    for (const source of sources) {
      for await (const refs of source) {
        for (const ref of refs) keys.set(keyOf(ref), '');
        await scratch.settle();
      }
    }
    await owed.clear(writer, within(party.name, ''));
    if (this.bringsPoints) await this.addPoints(keys);
    return keys;
  }

  private get bringsPoints(): boolean {
    return this.lens.dialect.codec.abilities.references && this.lens.isSelective;
  }

  /** Adds the points that the suspects are drawn through, or were when the partner got them. */
  private async addPoints(keys: ScratchTable): Promise<void> {
    const { writer, scratch, party } = this;
    for (let round = keys, found = true; found; ) {
      const next = scratch.table();
      found = false;
      for await (const batch of round.entries()) {
        const refs = batch.map(([key]) => refOfKey(key));
        const versions = await writer.newest(refs);
        const held = await heldBy(writer, party, refs, versions);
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
    const { lens } = this;
    const feature = version?.feature;
    if (!feature) return undefined;
    const wanted =
      lens.covers(feature) ||
      (this.bringsPoints && positionOf(feature) && (await isNeeded(this.writer, version, lens.covers)));
    return wanted ? lens.view(feature, this.problems.losing(feature, lens.dialect.name)) : undefined;
  }

  entries(): Entries {
    const { writer, lens } = this;
    if (!lens.dialect.codec.abilities.references) return this.changes();
    return withAnonymousTargets(this.changes(), this.scratch, async (refs) =>
      (await writer.newest(refs.map((ref) => lens.toHub(ref)))).map(
        (version) => version?.feature && lens.view(version.feature),
      ),
    );
  }

  /** Each suspect as the partner will hold it and as it is due, where those differ. Records those as sent. */
  private async *pairs(): AsyncIterable<Pair[]> {
    const { writer, party, lens, full } = this;
    const { cursor, confirmed, sent } = party.record;
    for await (const batch of (await this.suspects()).entries()) {
      const refs = batch.map(([key]) => refOfKey(key));
      const places = batch.map(([key]) => within(party.name, key));
      const newest = writer.newest(refs);
      const [versions, found] = await Promise.all([newest, heldBy(writer, party, refs, newest)]);
      const held = found.map((holding) => confirmUpTo(holding ?? NOTHING, confirmed));
      // The first file is the whole view. It spares only what the partner has delivered itself.
      const last = held.map((holding) => (cursor || holding.delivered ? (statesOf(holding).at(-1) as Held) : NOTHING));
      const features = await featuresOf(
        writer,
        refs.map((ref, i) => ({ ref, held: last[i] as Held, newest: versions[i] })),
      );

      const pairs: Pair[] = [];
      const views: { id: string; view: Feature }[] = [];
      const records: [string, Holding][] = [];
      for (const [i, holding] of held.entries()) {
        const [version, feature] = [versions[i], features[i]];
        const has = feature && party.lens(lens.dialect, last[i]?.terms ?? 0).view(feature);
        const due = await this.due(version);
        const alike = sameState(has, due, lens.rules) && (!has || !due || sameRef(has, due));
        if (alike && !(full && due)) continue;
        pairs.push([full ? undefined : has, due]);
        if (due && version) views.push({ id: version.id, view: due });
        const step = {
          file: sent + 1,
          state: due && version ? version.revision : null,
          terms: party.edition || undefined,
        };
        records.push([places[i] as string, { ...holding, sent: [...(holding.sent ?? []), step] }]);
      }
      await holdings.setMany(writer, records);
      if (lens.dialect.codec.abilities.losesIds) await remember(writer, party.name, views);
      yield pairs;
    }
  }

  private async *changes(): Entries {
    const { lens, party, scratch, problems } = this;
    const renamed = lens.isKeyed || (party.record.cursor?.terms ?? 0) !== party.edition;
    for await (const changes of renamed
      ? regroup(this.pairs(), scratch, lens.rules, problems.report)
      : changesOf(this.pairs(), lens.rules)) {
      for (const change of changes) count(this.counts, change.op);
      yield changes.map(entryOf);
    }
  }
}
