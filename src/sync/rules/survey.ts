import type { Feature, Ref } from '../../model/feature.js';
import type { Rulebook } from '../config/rules.js';
import type { Figure } from './figure.js';
import type { Neighbours } from './neighbours.js';

/** One run of the rules that look at neighbours: over what a delivery has changed, or over the store. */
export interface Survey {
  readonly rulebook: Rulebook;
  readonly now: Neighbours;
  /** The state before the delivery. Faults that it has too are old, and are left out. Absent: all faults count. */
  readonly before?: Neighbours;
  /** Whether this run checks the feature for its own sake. In a delivery, those are the ones whose geometry changed. */
  isSubject(feature: Feature): boolean;
}

/** A feature to check. */
export interface Subject {
  readonly figure: Figure;
  /** What it was before the delivery. */
  readonly old?: Figure;
  /** See `Fault.cause`. */
  readonly cause?: Feature;
}

export const ofKind =
  ({ kind }: Ref) =>
  (other: string): boolean =>
    other === kind;
