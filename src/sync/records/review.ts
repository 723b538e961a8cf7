import type { Ref } from '../../model/ref.js';

/** What the owner says of one feature. */
export interface Remark extends Ref {
  readonly text: string;
}

/** One decision of the owner's, as the history keeps it. */
export interface Review {
  readonly action: 'approve' | 'reject' | 'cancel' | 'reopen' | 'extend' | 'revert';
  readonly by: string;
  /** ISO 8601, UTC. */
  readonly time: string;
  readonly reason?: string;
  /** The delivery that it is about. */
  readonly delivery?: number;
  /** The partner reads these, so they have its kinds and IDs. */
  readonly remarks?: readonly Remark[];
}

/** Who makes a decision, and why. */
export interface Signature {
  /** Absent: `operator`. */
  readonly by?: string;
  /** The partner is told. */
  readonly reason?: string;
}

export interface DecisionOptions extends Signature {
  /**
   * The `stateToken` of the transaction as it was shown. The call is refused if the transaction has moved on since, or
   * if the hub has changed a feature that its held file would change.
   */
  readonly state?: string;
}

export function reviewOf(action: Review['action'], { by, reason }: Signature, now: Date): Review {
  return { action, by: by?.trim() || 'operator', time: now.toISOString(), reason: reason?.trim() || undefined };
}
