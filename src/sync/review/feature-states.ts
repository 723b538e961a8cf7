import { type Feature, keyOf, type Ref } from '../../model/feature.js';
import { misuse } from '../../model/problem.js';
import type { Overruled } from '../records/conflict.js';
import type { HubContext } from '../records/context.js';
import type { Derivation } from '../records/lineage.js';
import { locks, overruled, within } from '../records/tables.js';
import { historyOf } from '../records/versions.js';

export interface FeatureState {
  readonly revision: number;
  /** Null: the operator. */
  readonly sender: string | null;
  readonly time: string;
  /** Absent: it was deleted. */
  readonly feature?: Feature;
  /** It changed only because a point that it refers to was moved. */
  readonly derived?: true;
}

export interface FeatureStates extends Ref {
  /** Oldest first. */
  readonly states: readonly FeatureState[];
  readonly decisions: readonly Overruled[];
  readonly lineage: readonly (Derivation & { readonly revision: number })[];
  readonly lockedBy: string | null;
}

/**
 * Every version of a feature, whole. The changed fields that `show` lists are not enough to draw a version, since a
 * boundary that follows a moved point counts as unchanged there.
 */
export function featureStates(context: HubContext, ref: Ref): Promise<Omit<FeatureStates, 'lineage'>> {
  return context.store.read(async (reader) => {
    const history = await historyOf(reader, (await reader.newest([ref]))[0]);
    const decisions = (await overruled.list(reader, { prefix: within(keyOf(ref), '') })).map(([, one]) => one);
    if (history.length + decisions.length === 0) throw misuse('unknown-id.never', {}, ref);
    return {
      ...ref,
      states: history.map(({ revision, sender, time, feature, derived }) => ({
        revision,
        sender,
        time,
        feature,
        derived,
      })),
      decisions,
      lockedBy: (await locks.get(reader, keyOf(ref))) ?? null,
    };
  });
}
