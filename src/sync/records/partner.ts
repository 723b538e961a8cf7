import type { Counts } from '../../model/change.js';
import type { Terms } from '../config/terms.js';
import type { ReplicaState } from './replica.js';

export const OPERATOR = '';

export interface FeedRecord extends Counts {
  readonly number: number;
  readonly file: string;
  readonly hash: string;
  readonly revision: number;
  readonly time: string;
}

export interface PartnerRecord {
  /** Every edition of its terms, oldest first. */
  terms: Terms[];
  /** The revision and the edition that its feed has reached. Absent until the first `send`. */
  cursor?: { revision: number; terms: number };
  /** The revision at its first delivery or feed. It can know of younger features only through the hub. */
  since?: number;
  /** The number of its last feed file. */
  sent: number;
  /** It has confirmed the feed files up to this number. */
  confirmed: number;
  /** Files up to this number went to the outbox of the home that was backed up, so their absence here proves nothing. */
  unsure?: number;
  /** How many of its holdings are marked `delivered`. */
  delivered: number;
  /** It delivered revision 1. This is its holding of each feature there, until it has another. */
  founded?: ReplicaState;
  /** The highest number of its sequence that has been accepted or held. */
  sequence?: number;
  memo?: DigestCacheHeader;
  lastDelivery?: number;
  /** Its last delivery that was not refused. */
  lastAccepted?: number;
}

/** Under what conditions a partner's memo was made. It holds only while nothing else of the partner's has come. */
export interface DigestCacheHeader {
  readonly delivery: number;
  readonly revision: number;
  readonly conditions: string;
  readonly salt: string;
  /** The number that the next page gets. */
  readonly pages: number;
  readonly records: number;
}

/** The records of a snapshot, end to end: the keys of their features, and their digests in base64. */
export interface DigestPage {
  /** A key has one NUL, and another follows it. */
  readonly keys: string;
  readonly digests: string;
}
