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
  /** The revision at its first delivery or feed. It can know of younger features only through the hub. */
  readonly since?: number;
  /** The number of its last feed file. */
  readonly sent: number;
  /** It has confirmed the feed files up to this number. */
  readonly confirmed: number;
  /** The number of its last feed file that replaces all that it holds, or 0. Absent in store format 1. */
  readonly lastFull?: number;
  /** Files up to this number went to the outbox of the home that was backed up, so their absence here proves nothing. */
  readonly unsure?: number;
  /** How many of its replicas are marked `delivered`. */
  readonly delivered: number;
  /** It delivered revision 1. This is its replica of each feature there that has no row of its own. */
  readonly founded?: ReplicaState;
  /** The highest number of its sequence that has been accepted or held. */
  readonly sequence?: number;
  /** Describes the digest cache of its last snapshot. */
  readonly memo?: DigestCacheHeader;
  readonly lastDelivery?: number;
  /** Its last delivery that was applied, or accepted as the present state of its copy. */
  readonly lastAccepted?: number;
}

/** The last accepted delivery with some bytes, or else the first that was held or refused. */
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

/** Some records of a snapshot, end to end: the keys of their features, and their digests in base64. */
export interface DigestPage {
  /** A key has one NUL, and another follows it. */
  readonly keys: string;
  readonly digests: string;
}
