import type { Op } from '../model/change.js';
import type { Feature } from '../model/feature.js';
import type { Field } from '../model/field.js';
import { fieldsOf, getField } from '../model/field.js';
import { sameState } from './compare.js';
import type { Rules } from './equal.js';
import { sameValue } from './equal.js';
import type { Base, BaseRole, Merge } from './merge.js';
import { merge, replacedBase } from './merge.js';

/** A base in the sender's view. Undefined: the sender may lack the feature. */
export interface PossibleBase extends BaseRole {
  readonly view: Feature | undefined;
  /** This is the state of a different feature, which the sender was sent under the same ID. */
  readonly foreign?: true;
}

/** All states are in the sender's view. Undefined: the feature is not there. */
export interface Situation {
  /** What the sender may have started from, the likeliest first. */
  readonly bases: readonly PossibleBase[];
  readonly hub: Feature | undefined;
  readonly delivered: Feature | undefined;
  /**
   * `omitted`: the feature is missing from a file that should have all of the sender's features, such as a snapshot.
   */
  readonly mark: Op | 'omitted' | undefined;
  /** The hub has, or had, a feature with this ID. */
  readonly known: boolean;
  readonly partial: boolean;
  readonly rules: Rules;
}

export type Proposal =
  | { readonly type: 'nothing' }
  /** The sender may not yet have learnt that the feature was inserted or deleted. */
  | { readonly type: 'lagging' }
  /** An update or a delete of a feature that the hub never had. */
  | { readonly type: 'unknown' }
  /** `setBack`: this may be no edit at all, since an outdated copy of the sender's would look the same. */
  | { readonly type: 'insert'; readonly setBack?: boolean }
  | { readonly type: 'delete'; readonly setBack?: boolean; readonly contested: boolean }
  /** An insert under an ID that another feature has. */
  | { readonly type: 'collision' }
  | { readonly type: 'update'; readonly merge: Merge }
  /** An update of what the hub has deleted. */
  | { readonly type: 'revive'; readonly merge: Merge };

const INSERT: Proposal = { type: 'insert' };

/** Whether the sender has edited anything, in conflict or not. */
export const asksFor = ({ edits, conflicts }: Merge): boolean => edits.length + conflicts.length > 0;

/**
 * The bases in which the feature exists. A `foreign` base causes conflicts only if the record has a value that can come
 * from nowhere else, since the sender may then have been editing that other feature.
 */
function presentBases({ bases, hub, delivered, rules }: Situation): Base[] {
  const has = (view: Feature | undefined, field: Field): boolean =>
    view !== undefined && sameValue(field, getField(view, field), getField(delivered, field), rules);
  const isShown = (other: Feature): boolean =>
    fieldsOf(delivered).some(
      (field) => has(other, field) && !has(hub, field) && !bases.some((own) => !own.foreign && has(own.view, field)),
    );
  return bases.flatMap(({ view, passed, doubtful, foreign }) =>
    view ? [{ state: view, doubtful, passed: foreign && !isShown(view) ? true : passed }] : [],
  );
}

function proposeDelete(situation: Situation, hub: Feature): Proposal {
  const { mark, rules } = situation;
  const bases = presentBases(situation);
  const lacking = mark === 'omitted' ? situation.bases.filter(({ view }) => !view) : [];
  if (bases.length === 0 || lacking.some(({ doubtful }) => !doubtful)) return { type: 'lagging' };
  const fields = fieldsOf(hub, ...bases.map(({ state }) => state));
  const contested = fields.some((field) => replacedBase(bases, hub, field, rules));
  return { type: 'delete', contested, setBack: lacking.length > 0 };
}

/** For a record of a feature that the hub does not have now. */
function proposeInsert(situation: Situation, delivered: Feature): Proposal {
  const { mark, known, partial, rules } = situation;
  const bases = situation.bases.length > 0 ? presentBases(situation) : undefined;
  const last = bases?.findLast(({ doubtful }) => !doubtful) ?? bases?.[0];
  if (!bases || !last) return mark === 'update' ? { type: 'unknown' } : INSERT;
  const merged = merge({ bases, hub: last.state, partner: delivered, partial, rules });
  if (!asksFor(merged)) return last.doubtful ? { type: 'insert', setBack: true } : { type: 'lagging' };
  if (!known) return mark === 'update' ? { type: 'unknown' } : INSERT;
  return mark === 'insert' ? INSERT : { type: 'revive', merge: merged };
}

/** Decides what one delivered record asks for, by comparing it with its bases and the hub. It changes nothing. */
export function propose(situation: Situation): Proposal {
  const { hub, delivered, mark, known, partial, rules } = situation;
  if (!delivered)
    return hub ? proposeDelete(situation, hub) : { type: known || mark === 'omitted' ? 'nothing' : 'unknown' };
  if (!hub) return proposeInsert(situation, delivered);
  if (sameState(hub, delivered, rules)) return { type: 'nothing' };

  const bases = presentBases(situation);
  if (mark === 'insert' && !bases.some(({ state }) => sameState(state, delivered, rules))) return { type: 'collision' };
  // With no known base, merge against an empty feature, so that each of the hub's values counts as someone else's edit.
  if (bases.length === 0) bases.push({ state: { kind: hub.kind, id: hub.id, properties: [], geometries: [] } });
  return { type: 'update', merge: merge({ bases, hub, partner: delivered, partial, rules }) };
}
