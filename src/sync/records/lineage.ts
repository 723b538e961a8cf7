/** One feature has been split off another, copied from it, or joined into it. Both have the same kind. */
export interface Derivation {
  readonly op: 'split' | 'copy' | 'join';
  readonly kind: string;
  /** The ID of the feature that was split, copied, or absorbed by the join. */
  readonly from: string;
  /** The ID of the new piece, of the copy, or of the feature that survives the join. */
  readonly into: string;
}

/** A piece that has its own ID in the hub, while its sender's copy still has it under the ID of the original. */
export interface KnownPiece {
  /** The ID that the hub has given it, as the sender will see it. */
  readonly id: string;
  /** The check-out whose file has the piece. Absent: the sender's fed copy. */
  readonly transaction?: string;
  /** The last issue or feed file that was written before the piece came. Later ones have it under its own ID. */
  readonly file: number;
}
