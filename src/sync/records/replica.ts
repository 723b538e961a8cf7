import type { Feature } from '../../model/feature.js';

/** One state of a feature that a partner may hold, and so may have started an edit from. */
export interface BaseVersion {
  /**
   * A number stands for the feature as it was at that revision. A state that the hub never stored as a version, such as
   * a partner's edit of an outdated one, is given in full, with the hub's names. Null: the partner lacks the feature.
   */
  readonly state: number | Feature | null;
  /** The version of the partner's terms under which it got this state. Absent: the first. */
  readonly terms?: number;
  /** The number of the last feed file (for a loan, the last issue) that this state is known to include. */
  readonly file?: number;
  /** The state is exactly what that file contained: the partner has not edited it. */
  readonly received?: true;
  /** The partner delivered it without a stamp, so it may also include files later than `file`. */
  readonly unstamped?: true;
  /** Where `state` is given in full, the revision at which the hub learnt of it. */
  readonly at?: number;
  /** It is the state of another feature, which the partner knew under this one's ID. */
  readonly foreign?: true;
}

/** A state in a file that the partner has not confirmed. */
export interface SentVersion extends BaseVersion {
  readonly file: number;
  /** The partner has delivered the feature since this was sent. It may have applied the file before that, or after. */
  readonly crossed?: true;
  /** Found only in records of store format 1. `seen` has replaced it. */
  readonly passed?: readonly string[];
}

/**
 * What one copy at a partner may hold of one feature. The members that come from `BaseVersion` describe the likeliest
 * state, and the others list the alternatives. `replica/protocol.ts` has the rules by which it changes.
 */
export interface ReplicaState extends BaseVersion {
  /** Other states that the copy may have if it has applied no unconfirmed file. */
  readonly also?: readonly BaseVersion[];
  /** The states in unconfirmed files, earliest first. */
  readonly sent?: readonly SentVersion[];
  /**
   * Summarises the states that were dropped to keep the lists short. The copy may have any version from revision
   * `state` on or, with `lacking`, may not have the feature at all.
   */
  readonly older?: BaseVersion & { readonly state: number; readonly lacking?: true };
  /**
   * States from files that the hub never applied, such as a cancelled delivery. The next feed corrects them at the
   * partner, but they are never used as bases for a merge.
   */
  readonly strays?: readonly BaseVersion[];
  /**
   * By field, the revision whose value has appeared in one of the partner's files. The partner has seen that value, so
   * bases older than it cause no conflict in this field.
   */
  readonly seen?: readonly (readonly [field: string, revision: number])[];
  /**
   * The states from before the copy's latest update: the last confirmed feed file or, in a loan, the interim returns.
   */
  readonly was?: readonly BaseVersion[];
  /** If the last confirmed feed file only repeated the feature, as a full copy does, the file that brought that state. */
  readonly firstFile?: number;
  /** The partner itself has delivered the feature, so a snapshot of its own may delete it by omission. */
  readonly delivered?: true;
}

/**
 * What the files of a check-out may hold of one feature. `file` counts the issues: 1 for the check-out itself, and one
 * more for each refresh.
 */
export interface Loan extends ReplicaState {
  readonly writable?: true;
}

/** The state in which a partner's last closed loan left a feature. The partner may still have that file. */
export interface EarlierLoan extends BaseVersion {
  /** Absent: the partner has inserted the feature since, in a file that may have come from a loan. */
  readonly transaction?: string;
  /** The revisions of the first and the last version that any of its closed loans had. */
  readonly first: number;
  readonly last: number;
}

/** A base of one delivered record, with the part that it plays in the merge. See `Base` in `diff/merge.ts`. */
export interface RecordBase extends BaseVersion {
  readonly passed?: readonly string[] | true;
  readonly doubtful?: true;
}
