import type { Feature } from './feature.js';

/**
 * What happened to one feature. Invariants:
 * - `before` and `after` are whole states, never lists of edits, so a change can be inverted on its own.
 * - In an update both have the same kind and ID, and they differ in at least one field.
 * - "Unchanged" is the absence of a change. An absent feature is `undefined`, never an empty feature.
 */
export type Change =
  | { readonly op: 'insert'; readonly before?: undefined; readonly after: Feature }
  | { readonly op: 'update'; readonly before: Feature; readonly after: Feature }
  | { readonly op: 'delete'; readonly before: Feature; readonly after?: undefined };

export type Op = Change['op'];

export interface Counts {
  inserted: number;
  updated: number;
  deleted: number;
}

const COUNTER = { insert: 'inserted', update: 'updated', delete: 'deleted' } as const;

export function noCounts(): Counts {
  return { inserted: 0, updated: 0, deleted: 0 };
}

export function count(counts: Counts, op: Op): void {
  counts[COUNTER[op]]++;
}

export function total(counts: Counts): number {
  return counts.inserted + counts.updated + counts.deleted;
}

export function subjectOf(change: Change): Feature {
  return change.op === 'delete' ? change.before : change.after;
}
