import type { Region } from '../../diff/predicates.js';
import type { Counts } from '../../model/change.js';
import type { Ref } from '../../model/feature.js';
import type { Field } from '../../model/field.js';
import type { Box } from '../../model/geometry.js';
import type { Problem } from '../../model/problem.js';
import type { Notation } from '../crs/frame.js';
import type { BaseVersion } from './replica.js';
import type { Review } from './review.js';

export interface Transaction {
  readonly id: string;
  readonly type: 'checkout' | 'delivery';
  /** Null: the operator. */
  readonly partner: string | null;
  readonly state: TransactionState;
  readonly opened: string;
  readonly deadline: string | null;
  readonly closed: string | null;
  /** The revision that it was opened on. */
  readonly revision: number;
  /** How many features were lent for writing. */
  readonly features: number;
  readonly bbox: Box | null;
  /** What the owner has told the borrower about the job. */
  readonly note: string | null;
  /** The held file. */
  readonly file: string | null;
  /** How many conflicts are undecided. */
  readonly conflicts: number;
  /** Nothing stands against its held file, which only needs the owner's approval. */
  readonly awaitsApproval: boolean;
}

export function summarise(record: TransactionRecord): Transaction {
  const { id, type, partner, state, opened, deadline, closed, revision, features, region, held } = record;
  return {
    id,
    type,
    partner: partner || null,
    state,
    opened,
    deadline: deadline ?? null,
    closed: closed ?? null,
    revision,
    features,
    bbox: region?.box ?? null,
    note: record.note ?? null,
    file: held?.file ?? null,
    conflicts: held?.conflicts ?? 0,
    awaitsApproval: held?.conflicts === 0 && !held.findings?.length,
  };
}

export type TransactionState = 'new' | 'open' | 'expired' | 'returned' | 'held' | 'committed' | 'cancelled';

/** A delivery that awaits a decision, with all that is needed to judge it again. */
export interface HeldDelivery {
  readonly delivery: number;
  readonly file: string;
  readonly hash: string;
  readonly size: number;
  /** The newest revision when it came. */
  readonly revision: number;
  readonly snapshot: boolean;
  readonly keepOpen: boolean;
  readonly stale: boolean;
  /** The `otherCopy` of its `DeliveryOptions`. `context` is the stored name. */
  readonly context?: boolean;
  readonly guessed?: boolean;
  /** It lacks so many features that it may have been cut short. */
  readonly cut?: boolean;
  /** The numbers of the last feed file that had been sent, and confirmed, when it came. Absent in store format 1. */
  readonly feed?: { readonly sent: number; readonly confirmed: number };
  /** Why it is held as a whole, apart from any conflicts. */
  readonly findings?: readonly Problem[];
  /** The breaches of rules that involve features outside the sender's view, told in full. Only the owner sees them. */
  readonly confidential?: readonly Problem[];
  /** What it would change, and how many rows of `heldChanges` that makes. Absent in store format 1. */
  readonly pending?: Readonly<Counts>;
  readonly changeCount?: number;
  /**
   * The revision against which its conflicts and changes were last worked out. Absent: `revision`. Null: they have to be
   * worked out again, because a decision or a base has changed.
   */
  readonly judged?: number | null;
  /** The sender's last earlier delivery that was applied while this one waited, and has become its base. */
  readonly follows?: number;
  /** How the file writes coordinates, and so how its conflicts do. Absent in release 0.1. */
  readonly notation?: Notation;
  readonly encoding?: string;
  readonly ignoreChecksums?: boolean;
  /** How many conflicts are undecided. */
  readonly conflicts: number;
}

/** Our own record of a transaction. The machine's snapshots are not stored: they have no version. */
export interface TransactionRecord {
  readonly id: string;
  readonly type: 'checkout' | 'delivery';
  readonly partner: string;
  readonly state: TransactionState;
  /** Times are ISO 8601, UTC. */
  readonly opened: string;
  readonly deadline?: string;
  readonly closed?: string;
  /** The newest revision when it was opened. */
  readonly revision: number;
  readonly kinds?: readonly string[];
  /** The kinds of records without geometry that are lent along with the features that they are linked with. */
  readonly follow?: readonly string[];
  readonly region?: Region;
  /** Its features were named one by one, so a refresh adds none. */
  readonly listed?: boolean;
  readonly margin?: number;
  readonly note?: string;
  /** How many features are lent for writing. */
  readonly features: number;
  /** How many times its files have been written: 1, plus one for each refresh. */
  readonly issues: number;
  /** Its last delivery that was not refused. */
  readonly delivery?: number;
  readonly held?: HeldDelivery;
  /** The owner's decisions on it, oldest first. */
  readonly reviews?: readonly Review[];
}

export function withReview(record: TransactionRecord, review: Review | undefined): TransactionRecord {
  return review ? { ...record, reviews: [...(record.reviews ?? []), review] } : record;
}

export function isFinished({ state }: TransactionRecord): boolean {
  return state === 'committed' || state === 'cancelled';
}

/** An edit in a held return that is not in conflict. */
export interface HeldEdit {
  readonly as: Ref;
  /** The edited fields. Empty for an insert or a delete. */
  readonly fields: readonly Field[];
}

/** A record of a held delivery that differs from the hub. */
export interface HeldRecord {
  readonly as: Ref;
  /** What the sender's copy had. */
  readonly version: BaseVersion;
  /** The edited fields. Empty for an insert or a delete. Absent if the record is outdated, but not edited. */
  readonly fields?: readonly Field[];
  /** A later delivery of the same sender has had a record of the feature. */
  readonly overtaken?: true;
  /** The keys of the edits that another delivery has since taken back or settled: fields' keys, or `EXISTENCE`. */
  readonly withdrawn?: readonly string[];
}

/** Stands for an insert or a delete among the keys of edited fields. */
export const EXISTENCE = '';

/** The feature that a key in a delivered file means. */
export interface KeyMeaning {
  /** The hub's ID. */
  readonly id: string;
  readonly isNew?: true;
  /** The hub's IDs of the other features that it may mean. */
  readonly rivals?: readonly string[];
  readonly doubt?: 'key-taken' | 'key-ambiguous';
}
