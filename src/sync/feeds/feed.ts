import { compare } from '../../diff/compare.js';
import { type Change, count, noCounts } from '../../model/change.js';
import { entryOf } from '../../model/codec.js';
import { type Feature, keyOf, refOfKey, sameRef } from '../../model/feature.js';
import type { Scratch, ScratchTable } from '../../model/scratch.js';
import type { StoreWriter, Version } from '../../store/store.js';
import type { Entries } from '../files/output.js';
import { confirmUpTo, featuresOf, type Held, type Holding, NOTHING, statesOf } from '../holdings.js';
import type { Party } from '../partners.js';
import { Problems } from '../problems.js';
import { holdings, owed, within } from '../tables.js';
import { isNeeded, withAnonymousTargets } from '../view/companions.js';
import type { Lens } from '../view/lens.js';
import { pointsOf } from '../view/links.js';
import { positionOf } from '../view/placing.js';
import { candidates } from '../view/scope.js';

/** Works out one feed file, and records what it sends. */
export class Feed {
  readonly counts = noCounts();
  readonly problems = new Problems();

  constructor(
    private readonly writer: StoreWriter,
    private readonly scratch: Scratch,
    private readonly party: Party,
    private readonly lens: Lens,
  ) {}

  /** The keys of all features in which the partner may be behind. */
  private async suspects(): Promise<ScratchTable> {
    const { writer, scratch, party } = this;
    const { cursor } = party.record;
    const keys = scratch.table();
    const whole = cursor?.terms !== party.edition;
    const prefix = within(party.name, '');
    for await (const refs of whole
      ? candidates(writer, this.lens.selection)
      : writer.touched(cursor.revision + 1, writer.head)) {
      for (const ref of refs) keys.set(keyOf(ref), '');
      await scratch.settle();
    }
    for await (const batch of (whole ? holdings : owed).scan(writer, { prefix })) {
      for (const [key] of batch) keys.set(key.slice(prefix.length), '');
      await scratch.settle();
    }
    await owed.clear(writer, prefix);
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
        const held = await holdings.getMany(
          writer,
          batch.map(([key]) => within(party.name, key)),
        );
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

  private viewAsSent(held: Held, feature: Feature | undefined): Feature | undefined {
    const edition = held.terms ?? 0;
    return feature && this.party.lens(this.lens.dialect, edition).view(feature);
  }

  private changesFor(has: Feature | undefined, due: Feature | undefined): Change[] {
    // New terms may give a feature another kind or key, which only a delete and an insert can say.
    if (has && due && !sameRef(has, due))
      return [
        { op: 'delete', before: has },
        { op: 'insert', after: due },
      ];
    const change = compare(has, due, this.lens.rules);
    return change ? [change] : [];
  }

  private async *changes(): Entries {
    const { writer, party } = this;
    const { cursor, confirmed, sent } = party.record;
    for await (const batch of (await this.suspects()).entries()) {
      const refs = batch.map(([key]) => refOfKey(key));
      const places = batch.map(([key]) => within(party.name, key));
      const [versions, found] = await Promise.all([writer.newest(refs), holdings.getMany(writer, places)]);
      const held = found.map((holding) => confirmUpTo(holding ?? NOTHING, confirmed));
      // The first file is the whole view. It spares only what the partner has delivered itself.
      const last = held.map((holding) => (cursor || holding.delivered ? (statesOf(holding).at(-1) as Held) : NOTHING));
      const features = await featuresOf(
        writer,
        refs.map((ref, i) => ({ ref, held: last[i] as Held, newest: versions[i] })),
      );

      const changes: Change[] = [];
      const records: [string, Holding][] = [];
      for (const [i, holding] of held.entries()) {
        const version = versions[i];
        const due = await this.due(version);
        const own = this.changesFor(this.viewAsSent(last[i] as Held, features[i]), due);
        if (own.length === 0) continue;
        changes.push(...own);
        const step = {
          file: sent + 1,
          state: due && version ? version.revision : null,
          terms: party.edition || undefined,
        };
        records.push([places[i] as string, { ...holding, sent: [...(holding.sent ?? []), step] }]);
      }
      await holdings.setMany(writer, records);
      for (const change of changes) count(this.counts, change.op);
      if (changes.length > 0) yield changes.map(entryOf);
    }
  }
}
