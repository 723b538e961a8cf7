import type { Feature } from '../../model/feature.js';

/** A state of a feature that a partner may hold. */
export interface BaseVersion {
  /** A revision's version; or a state that never was one, in the hub's own terms; or null for "not there". */
  readonly state: number | Feature | null;
  /** The edition of the partner's terms under which it got this state. Absent: the first. */
  readonly terms?: number;
  /** Keys of the fields whose value here the partner has left behind. */
  readonly passed?: readonly string[];
}

export interface Sent extends BaseVersion {
  /** The number of the feed file, or of the check-out's issue. */
  readonly file: number;
}

/** What a partner may hold of one feature: the state that it last confirmed, or any sent since. */
export interface ReplicaState extends BaseVersion {
  readonly sent?: readonly Sent[];
  /** The partner itself has delivered the feature, so a snapshot of its own may delete it by omission. */
  readonly delivered?: true;
}

/** What a check-out has lent of one feature. */
export interface Loan extends ReplicaState {
  readonly writable?: true;
}
