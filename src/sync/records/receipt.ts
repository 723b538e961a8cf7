import type { Match } from '../../diff/match/matcher.js';
import type { Change, Counts } from '../../model/change.js';
import type { Ref } from '../../model/feature.js';
import type { Field, FieldValue } from '../../model/field.js';
import type { Problem } from '../../model/problem.js';
import type { Decision, Reason } from './conflict.js';
import type { Review } from './review.js';

/**
 * A feature that the sender has not edited, but has in an outdated state, so the hub's version is kept. `fields` is
 * empty if what the sender has missed is the feature's insert or delete.
 */
export interface LeftAlone extends Ref {
  readonly line: number | null;
  readonly fields: readonly string[];
}

/** A record without an ID that was matched to this feature, because no other feature was nearly as similar. */
export interface Recognition extends Ref {
  readonly line: number | null;
  /** From 0 to 1. */
  readonly score: number;
}

/** A record to which the sender has given a new ID. It was matched to the feature that was sent as `sentAs`. */
export interface NewId extends Ref {
  readonly line: number | null;
  readonly sentAs: string;
}

/** The summary of a conflict for a receipt, with the sender's kinds and IDs. */
export interface Dispute extends Ref {
  readonly line: number | null;
  readonly reason: Reason;
  readonly field: string | null;
  readonly other?: Ref;
  readonly base?: string;
  readonly hub?: string;
  readonly partner?: string;
  /** The combined geometry, where one is offered. */
  readonly merged?: string;
  /** Absent while undecided. */
  readonly taken?: Decision['take'] | 'merged';
  readonly by?: Decision['by'];
}

/** A change that a file would make. `fields` has the old and new values, with null for none. */
export type PendingChange = Change &
  Ref & { readonly fields: readonly (Field & Record<'before' | 'after', FieldValue | null>)[] };

/** What became of a delivery. The counts are of what it changed, or in a dry run would change. Lists are capped. */
export interface Receipt extends Readonly<Counts> {
  readonly outcome: 'applied' | 'unchanged' | 'duplicate' | 'held' | 'refused';
  /** Deliveries are numbered from 1. Null in a dry run. */
  readonly delivery: number | null;
  readonly file: string;
  readonly hash: string;
  /** Null: the operator. */
  readonly from: string | null;
  readonly time: string;
  /** The newest revision afterwards. */
  readonly revision: number;
  /** The check-out that it returned, or the transaction that holds it. */
  readonly transaction?: string;
  /** True if the file is the return of the check-out that `transaction` names. */
  readonly returns?: boolean;
  /** The check-out stays open. */
  readonly keptOpen?: boolean;
  /** The delivery that had the same bytes. */
  readonly duplicateOf?: number;
  /** How many conflicts are undecided. */
  readonly conflicts: number;
  /** How many were decided, by the operator, by `force` or by the agreement's policy. */
  readonly decided: number;
  /**
   * What a held delivery or a dry run would change. Undecided conflicts are left out, except the deletes of a mass
   * delete, which an approval carries out.
   */
  readonly pending?: Readonly<Counts>;
  /** In a dry run, one page of those changes. */
  readonly changes?: readonly PendingChange[];
  /** How many there are in all pages. Features that only follow a moved point count here, but not in `pending`. */
  readonly changeCount?: number;
  /** In a dry run, the CRS of `changes`. */
  readonly crs?: string;
  /** It has passed every check, and is held only because the agreement asks for approval. */
  readonly awaitsApproval?: true;
  /**
   * What has become of it since it got its first receipt. A held file that was dropped has the outcome `refused`, and a
   * reverted one keeps `applied`.
   */
  readonly fate?: 'rejected' | 'cancelled' | 'replaced' | 'reverted';
  /** The owner's last decision on it. */
  readonly review?: Review;
  /** The sender's held deliveries that were dropped in favour of this one. */
  readonly replaces?: readonly number[];
  readonly disputes: readonly Dispute[];
  /** How many features the sender has in an outdated state, without having edited them. */
  readonly lagging: number;
  readonly leftAlone: readonly LeftAlone[];
  /** How the records without IDs were recognised, where any were. */
  readonly matches?: MatchCounts;
  readonly recognised?: readonly Recognition[];
  /** How many features the sender has given IDs of its own, where it has. */
  readonly renumbered?: number;
  readonly newIds?: readonly NewId[];
  /** For an answer: how many of the features that the sender was sent it has told its IDs for. */
  readonly answered?: number;
  /** Only where the caller has asked: the findings of the rules, beyond the first ones that `problems` has. */
  readonly findings?: readonly Problem[];
  readonly problems: readonly Problem[];
}

/** How many records without IDs were recognised, by each means. */
export type MatchCounts = Record<Match['by'], number>;

/** A receipt whose delivery has its number. */
export type NumberedReceipt = Receipt & { readonly delivery: number };
