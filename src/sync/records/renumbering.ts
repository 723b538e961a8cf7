import type { Ref } from '../../model/ref.js';
import type { RecordBase } from './replica.js';

/** A partner has given an ID of its own to a feature that it was sent. */
export interface Renumbering {
  readonly cause: 'renumbered';
  /** The hub's feature. */
  readonly taken: Ref;
  /** The record, under the sender's names, and the ID under which the sender was sent the feature. */
  readonly as: Ref;
  readonly sentAs: string;
  readonly line?: number;
  /** The last feed file that the sender must have applied to have this record. */
  readonly file: number;
  /**
   * Present if the match is uncertain, so that the owner must decide whether the record is this feature. If it is, the
   * record is merged against these bases.
   */
  readonly basesIfSame?: readonly RecordBase[];
}
