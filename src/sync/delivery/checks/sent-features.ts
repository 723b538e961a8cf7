import { extentOf } from '../../../model/extent.js';
import type { Feature } from '../../../model/feature.js';
import { keyOf, refOfKey } from '../../../model/feature.js';
import type { Field } from '../../../model/field.js';
import { getField } from '../../../model/field.js';
import type { Ref } from '../../../model/ref.js';
import type { ScratchTable } from '../../../model/scratch.js';
import { systemOf } from '../../crs/systems.js';
import type { BaseVersion } from '../../records/replica.js';
import { passedOn, withPassedOn } from '../../replica/passed-on.js';
import { NOTHING, revisionOf } from '../../replica/protocol.js';
import { ownVersions } from '../../replica/renaming.js';
import { stampFor } from '../../replica/stamps.js';
import { replicasOf } from '../../replica/table.js';
import { featuresOf } from '../../replica/versions.js';
import { relabel } from '../../view/links.js';
import type { Attempt } from '../types.js';
import type { Likeness } from './likeness.js';
import { compareLikeness, EQUAL, likenessOf, STAMPED, squaresOf, UNLIKE } from './likeness.js';

/** No more features than this are listed under one search term, which keeps the cost linear. */
const MOST_LISTED = 64;

interface SentState extends Likeness {
  readonly file: number;
  readonly stamp: string;
}

interface SentFeature {
  readonly isLive: boolean;
  readonly states: readonly SentState[];
}

/** A feature that a record may be. */
export interface Resemblance {
  readonly ref: Ref;
  readonly rank: number;
  /** The last feed file that the sender must have applied, if the record is this feature. */
  readonly file: number;
}

const valuesTerm = (fields: readonly Field[], view: Feature): string =>
  JSON.stringify(
    fields.map((field) => [field.name, getField(view, field)]),
    (key, value) => (key === 'note' ? undefined : value),
  );

/** An index, in scratch space, of the states that a partner was sent of the features that its snapshot lacks. */
export class SentFeatures {
  private readonly features: ScratchTable;
  /** By kind and search term, the IDs of features. A term is a stamp, an extent, a square of a grid, or values. */
  private readonly index: ScratchTable;
  /** By kind, each combination of fields that a state without a geometry has. */
  private readonly fieldSets = new Map<string, Map<string, readonly Field[]>>();
  private readonly degrees: boolean;

  /** `isLacking` tells the features that may have been renumbered, to which a link may so have another ID. */
  constructor(
    private readonly attempt: Attempt,
    private readonly isLacking: (ref: Ref) => boolean,
  ) {
    [this.features, this.index] = [attempt.scratch.table(), attempt.scratch.table()];
    this.degrees = systemOf(attempt.partnerView.frame.storeCrs ?? '')?.degrees ?? false;
  }

  private listed(kind: string, term: string): string[] {
    return this.index.get(keyOf({ kind, id: term }))?.split('\0') ?? [];
  }

  private list({ kind, id }: Ref, term: string): void {
    const ids = this.listed(kind, term);
    if (ids.length < MOST_LISTED && !ids.includes(id))
      this.index.set(keyOf({ kind, id: term }), [...ids, id].join('\0'));
  }

  /** Describes a state, and lists it under the terms by which a record may find it. */
  private describe(ref: Ref, stored: Feature, terms: number): Likeness | undefined {
    const { context, session, partnerView, declared } = this.attempt;
    const then = session.viewFor({ format: partnerView.format, crs: declared }, terms);
    const view = then.of(stored);
    if (!view) return undefined;
    // Without a geometry, a link to a feature that keeps its ID may be all that tells two features apart.
    const isPlaced = extentOf(stored) !== undefined;
    const blank = (target: Ref): Ref => ({
      kind: target.kind,
      id: isPlaced || this.isLacking(target) ? '?' : target.id,
    });
    const withoutIds = then.of(relabel(stored, context.config.links, blank));
    const likeness = likenessOf({ stored, view, withoutIds }, partnerView.rules, this.degrees);
    // Some programs repeat the ID in a property.
    const values = likeness.values.filter(({ value }) => value !== view.id);
    const { outline } = likeness;
    if (outline) for (const term of [String(outline.box), ...squaresOf(outline, false)]) this.list(ref, term);
    else {
      const fields = values.map(({ part, name }) => ({ part, name }));
      const sets = this.fieldSets.get(ref.kind) ?? new Map<string, readonly Field[]>();
      this.fieldSets.set(ref.kind, sets.set(JSON.stringify(fields), fields));
      this.list(ref, valuesTerm(fields, view));
    }
    return { ...likeness, values };
  }

  async add(refs: readonly Ref[]): Promise<void> {
    const { writer, session } = this.attempt;
    const newest = await writer.newest(refs);
    const versions: BaseVersion[][] = [];
    for (const [i, replica = NOTHING] of (await replicasOf(writer, session, refs, newest)).entries())
      versions.push(ownVersions(withPassedOn(replica, await passedOn(writer, session, refs[i] as Ref))));
    const stored = await featuresOf(
      writer,
      refs.flatMap((ref, i) => (versions[i] ?? []).map((version) => ({ ref, version, newest: newest[i] }))),
    );
    let next = 0;
    for (const [i, ref] of refs.entries()) {
      const states = (versions[i] ?? []).flatMap((version): SentState[] => {
        const { file = 0, terms = 0 } = version;
        const feature = stored[next++];
        const likeness = feature && this.describe(ref, feature, terms);
        if (!likeness) return [];
        const stamp = stampFor(session.name, ref, { file, revision: revisionOf(version), terms });
        this.list(ref, stamp);
        return [{ ...likeness, file, stamp }];
      });
      const isLive = newest[i]?.feature !== undefined;
      this.features.set(keyOf(ref), JSON.stringify({ isLive, states } satisfies SentFeature));
    }
  }

  /** The features that a record looks like, the most alike first. */
  resembling(view: Feature, stored: Feature, stamp: string | undefined): Resemblance[] {
    const { rules } = this.attempt.partnerView;
    const { kind } = stored;
    const record = likenessOf({ stored, view }, rules, this.degrees);
    const terms = [
      ...(stamp ? [stamp] : []),
      ...(record.outline ? [String(record.outline.box), ...squaresOf(record.outline, true)] : []),
      ...[...(this.fieldSets.get(kind)?.values() ?? [])].map((fields) => valuesTerm(fields, view)),
    ];
    const keys = new Set(terms.flatMap((term) => this.listed(kind, term)).map((id) => keyOf({ kind, id })));
    const found = [...keys].flatMap((key): Resemblance[] => {
      const { isLive, states } = JSON.parse(this.features.get(key) as string) as SentFeature;
      const stamped = states.find((state) => state.stamp === stamp);
      const rank = stamped ? STAMPED : Math.max(...states.map((state) => compareLikeness(state, record, view, rules)));
      // Something new in the place of a deleted feature is ordinary work.
      if (rank === UNLIKE || (!isLive && rank < EQUAL)) return [];
      // Equal values are no proof of a later file, since the sender may have typed them in.
      return [{ ref: refOfKey(key), rank, file: (stamped ?? (states[0] as SentState)).file }];
    });
    return found.sort((a, b) => b.rank - a.rank);
  }
}
