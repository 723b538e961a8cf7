import type { Ref } from '../../model/feature.js';
import { type Field, type FieldValue, fieldKey } from '../../model/field.js';

/** Why a delivery is held, in words that fit after a feature's name. */
export const REASONS = {
  'both-edited': 'the hub has another value since the base',
  'deleted-in-hub': 'it was edited in this file, but has been deleted in the hub',
  'edited-in-hub': 'it was deleted in this file, but has been edited in the hub',
  'link-deleted': 'it links to a feature that has been deleted in the hub',
  'still-linked': 'it was deleted in this file, but another feature has been linked to it in the hub',
  'read-only': 'it is read-only for the sender',
  'not-lent': 'it was not lent in this check-out',
  'outside-area': 'it is new, and lies outside the area of the check-out',
  'out-of-scope': "it is outside the sender's scope",
  locked: 'it is lent to someone else',
  missing: 'it was lent, but the file lacks it: the file may be partial, or the feature deleted',
  'mass-delete': 'the file lacks it, along with unusually many others',
  'stale-file': 'the file has the bytes or the number of an older delivery, and may be a stale copy',
  'maybe-other': 'it is unlike the feature that the hub has under this ID, and may be a new one of the sender',
  'set-back': 'the file brings back an older state, and may be an outdated copy',
  'never-delivered': 'the sender seems to have got it, but this snapshot lacks it, and no earlier one had it',
  'maybe-corrected':
    'a record without an ID lies in its place with other values, and may correct it or be a new feature',
  'maybe-redrawn': 'it has come back without its ID and in another shape or place, so it may also be a new feature',
  'maybe-renumbered': 'it is new, but may be a feature that the sender was sent, and that this snapshot lacks',
  'key-taken': 'it is new, but another feature has this key',
  'key-ambiguous': "its key, or one that it links to, may mean several features in the sender's copy",
  undo: "the file would undo a partner's edit, which the hub has now",
  'earlier-held': 'it is new in an earlier delivery of the sender, which has to be decided first',
  'left-out': 'the owner has left it out',
} as const;

export type Reason = keyof typeof REASONS;

/** One side's value in a conflict: a field's value, or the whole feature if no field is named. Null means deleted. */
export type Disputed = FieldValue | object;

export interface Decision {
  /** Whose value wins. `value` means neither side's: the decision gives its own, in the member `value`. */
  readonly take: 'hub' | 'partner' | 'value';
  readonly value?: Disputed;
  readonly by: 'operator' | 'policy' | 'force';
  /** What the owner tells the sender about a feature that is left out. */
  readonly remark?: string;
}

/**
 * A question that must be decided before a delivery can be applied. It names the feature by the hub's kind and ID, and
 * gives the values as the sender sees them.
 */
export interface Conflict extends Ref {
  readonly reason: Reason;
  /** The kind and ID that the sender uses for the feature. */
  readonly as: Ref;
  readonly field?: Field;
  /** The feature at the other end of a disputed link, or the one that a new record may be, under the sender's names. */
  readonly other?: Ref;
  readonly line?: number;
  readonly base?: Disputed;
  readonly hub?: Disputed;
  readonly partner?: Disputed;
  /** The result of combining both edits of a geometry. Offered if they change separate stretches of it. */
  readonly merged?: FieldValue;
  readonly decision?: Decision;
  /** The hub's value or the base comes from outside the sender's scope, so no receipt may show the values. */
  readonly confidential?: true;
}

/** A decided conflict, kept so that the losing value stays in the history. */
export interface Overruled extends Conflict {
  readonly decision: Decision;
  readonly sender: string;
  readonly delivery: number;
  readonly revision: number;
  readonly time: string;
}

export function subjectKey({ field, reason }: Pick<Conflict, 'field' | 'reason'>): string {
  return field ? `${reason}/${fieldKey(field)}` : reason;
}

/** Whether the owner has left a feature out of an approval, given the feature's conflicts. */
export function isLeftOut(conflicts: readonly Pick<Conflict, 'reason' | 'decision'>[]): boolean {
  return conflicts.some(({ reason, decision }) => reason === 'left-out' && decision?.take === 'hub');
}

/** The side that a decision took. `value`: that of a corrected file. */
export type Taken = 'hub' | 'partner' | 'merged' | 'value';

export function takenOf({ decision, merged }: Conflict): Taken | undefined {
  const combined = merged !== undefined && JSON.stringify(decision?.value) === JSON.stringify(merged);
  return decision?.take === 'value' && combined ? 'merged' : decision?.take;
}
