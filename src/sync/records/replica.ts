import type { Feature } from '../../model/feature.js';

/** One state of a feature that a partner may hold, and so may have started an edit from. */
export interface BaseVersion {
  /**
   * A number is the feature as it was at that revision. A state that never was a version here, such as a partner's
   * edit of an old one, is spelled out in the hub's own names. Null: the partner lacks the feature.
   */
  readonly state: number | Feature | null;
  /** The version of the partner's terms under which it got this state. Absent: the first. */
  readonly terms?: number;
  /** The last feed file, or issue of a loan, that is known to have gone into this state. */
  readonly file?: number;
  /** The state is just what that file brought, without edits of the partner's. */
  readonly received?: true;
  /** It was delivered without a stamp, so later files than `file` may have gone into it too. */
  readonly unstamped?: true;
  /** For a state that is spelled out, the revision at which the hub learnt of it. */
  readonly at?: number;
  /** It is the state of another feature, which the partner knew under this one's ID. */
  readonly foreign?: true;
}

/** A state in a file that the partner has not confirmed. */
export interface SentVersion extends BaseVersion {
  readonly file: number;
  /** The partner has delivered the feature since this was sent. It may have applied the file before that, or after. */
  readonly crossed?: true;
  /** Only in records of store format 1, where it stood for `seen`. */
  readonly passed?: readonly string[];
}

/**
 * What one copy at a partner may hold of one feature. Its own members are the likeliest state.
 * `replica/protocol.ts` has the rules by which it changes.
 */
export interface ReplicaState extends BaseVersion {
  /** Other states that the copy may have if it has applied no unconfirmed file. */
  readonly also?: readonly BaseVersion[];
  /** The states in unconfirmed files, earliest first. */
  readonly sent?: readonly SentVersion[];
  /** Stands for states that were dropped to keep the lists short: any version from this one on, or perhaps none. */
  readonly older?: BaseVersion & { readonly state: number; readonly lacking?: true };
  /** States from files that were never applied, such as a cancelled one. A feed corrects them, but they are no bases. */
  readonly strays?: readonly BaseVersion[];
  /** By field, the revision whose value the partner has shown. An older value is then no reason for a conflict. */
  readonly seen?: readonly (readonly [field: string, revision: number])[];
  /** What the copy would have without its latest news: the last confirmed file or, in a loan, the interim returns. */
  readonly was?: readonly BaseVersion[];
  /** The partner itself has delivered the feature, so a snapshot of its own may delete it by omission. */
  readonly delivered?: true;
}

/** What the files of a check-out may hold of one feature. Each issue counts as a file. */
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
