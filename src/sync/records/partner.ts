import type { Counts } from '../../model/change.js';
import type { Terms } from '../config/terms.js';
import type { ReplicaState } from './replica.js';

/** The name under which the owner's own imports are booked. No partner can have it. */
export const OPERATOR = '';

export interface FeedRecord extends Counts {
  readonly number: number;
  readonly file: string;
  readonly hash: string;
  readonly revision: number;
  readonly time: string;
}

/** The hub's bookkeeping of one partner as a whole. `PartnerSession` changes it. */
export interface PartnerRecord {
  /** Every version of its terms, oldest first. */
  readonly terms: readonly Terms[];
  /** The revision and the version of the terms that its feed has reached. Absent until the first `send`. */
  readonly cursor?: { readonly revision: number; readonly terms: number };
  /**
   * The newest revision at the time of its first delivery or feed. It can know a feature that was created later only
   * through the hub.
   */
  readonly since?: number;
  /** The number of its last feed file. */
  readonly sent: number;
  /** It has had a check-out. Absent in store format 1. */
  readonly lent?: true;
  /** It has confirmed the feed files up to this number. */
  readonly confirmed: number;
  /** The number of the last feed file that replaced its whole copy, or 0. Absent in store format 1. */
  readonly lastFull?: number;
  /**
   * Set in a backup, to the number of the last feed file. Files up to this number were never in the restored home's
   * outbox, so their absence there does not mean that the partner picked them up.
   */
  readonly unsure?: number;
  /** How many features have `delivered` set in their `ReplicaState` for this partner. */
  readonly delivered: number;
  /**
   * Set if this partner delivered revision 1, or its first snapshot had most of that. It is the default `ReplicaState` for the features of that revision, which
   * saves writing a row for each of them in the first import.
   */
  readonly founded?: ReplicaState;
  /** The highest sequence number among its files that were accepted or held. */
  readonly sequence?: number;
  /** Describes the digest cache of its last snapshot. `memo` is the stored name. */
  readonly memo?: DigestCacheHeader;
  readonly lastDelivery?: number;
  /** Its last delivery that was applied, or accepted as the present state of its copy. */
  readonly lastAccepted?: number;
}

/**
 * What is known of a file's hash, so that a repeated delivery is recognised. It names the last accepted delivery with
 * these bytes, or else the first one that was held or refused.
 */
export interface KnownFile {
  readonly delivery: number;
  readonly snapshot: boolean;
  /** How many feed files the sender had confirmed by then. Absent in store format 1. */
  readonly confirmed?: number;
  /** It was held or refused. */
  readonly unapplied?: true;
}

/** When, and under what settings, a digest cache was made. It is valid only until the partner delivers something else. */
export interface DigestCacheHeader {
  readonly delivery: number;
  readonly revision: number;
  readonly conditions: string;
  readonly salt: string;
  /** The number that the next page gets. */
  readonly pages: number;
  readonly records: number;
}

/** One page of a digest cache: the features' keys and the records' digests (in base64), each joined into one string. */
export interface DigestPage {
  /** Each key is `kind NUL id`, and is followed by another NUL. */
  readonly keys: string;
  readonly digests: string;
}
