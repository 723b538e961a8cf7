import { sameState } from '../../diff/compare.js';
import type { Rules } from '../../diff/equal.js';
import { type Base, isEdited, type Merge, merge } from '../../diff/merge.js';
import type { Op } from '../../model/change.js';
import type { Feature } from '../../model/feature.js';

/** All states are in the sender's view. Undefined: the feature is not there. */
export interface Situation {
  /** What the sender may hold, earliest first. */
  readonly bases: readonly { readonly view: Feature | undefined; readonly passed?: readonly string[] }[];
  readonly hub: Feature | undefined;
  readonly delivered: Feature | undefined;
  /** `omitted`: a file that should be whole lacks the feature. */
  readonly mark: Op | 'omitted' | undefined;
  /** The hub has, or had, a feature with this ID. */
  readonly known: boolean;
  readonly partial: boolean;
  readonly rules: Rules;
}

export type Proposal =
  | { readonly type: 'nothing' }
  /** The sender has not yet learnt that the feature was inserted or deleted. */
  | { readonly type: 'lagging' }
  | { readonly type: 'unknown' }
  | { readonly type: 'insert' }
  /** An insert under an ID that another feature has. */
  | { readonly type: 'collision' }
  | { readonly type: 'update'; readonly merge: Merge }
  /** An update of what the hub has deleted. */
  | { readonly type: 'revive'; readonly merge: Merge }
  | { readonly type: 'delete'; readonly contested: boolean };

/** What one record asks for, by the rules of exchange. */
export function propose({ bases: all, hub, delivered, mark, known, partial, rules }: Situation): Proposal {
  const bases: Base[] = all.flatMap(({ view, passed }) => (view ? [{ state: view, passed }] : []));
  const last = bases.at(-1);
  const mayLack = bases.length < all.length;

  if (!delivered) {
    if (!hub) return { type: known || mark === 'omitted' ? 'nothing' : 'unknown' };
    if (!last || (mark === 'omitted' && mayLack)) return { type: 'lagging' };
    return { type: 'delete', contested: bases.some(({ state }) => !sameState(state, hub, rules)) };
  }

  if (!hub) {
    if (!known || !last) return { type: mark === 'update' ? 'unknown' : 'insert' };
    if (!isEdited({ bases, partner: delivered, partial, rules })) return { type: 'lagging' };
    if (mark === 'insert') return { type: 'insert' };
    return { type: 'revive', merge: merge({ bases, hub: last.state, partner: delivered, partial, rules }) };
  }

  if (sameState(hub, delivered, rules)) return { type: 'nothing' };
  if (mark === 'insert' && !bases.some(({ state }) => sameState(state, delivered, rules))) return { type: 'collision' };
  // To a sender that holds nothing of the feature, each of the hub's values is someone else's edit.
  const blank = { state: { kind: hub.kind, id: hub.id, properties: [], geometries: [] } };
  return { type: 'update', merge: merge({ bases: last ? bases : [blank], hub, partner: delivered, partial, rules }) };
}
