import type { Value } from '../../../model/feature.js';
import type { Problem } from '../../../model/problem.js';
import type { Evaluation, MergedRecord } from '../types.js';

export interface Finding {
  /** Its code is the name under which the configuration sets the guard. */
  readonly problem: Problem;
  /**
   * What it explains, such as a column. Of several findings on one subject only the first is reported, so a truncated
   * column is not also called cleared and new.
   */
  readonly subjects?: readonly string[];
}

/**
 * Follows the records of one file as they are merged, and then says what it makes of the whole. It keeps counts and a
 * few examples, never the records, so that its memory does not grow with the file.
 */
export interface Guard {
  note?(merged: MergedRecord): void;
  findings(evaluation: Evaluation): Finding[] | Promise<Finding[]>;
}

/** The most kinds, or columns of a kind, that a guard keeps counts for. */
export const MOST_NAMES = 2000;

export const columnSubject = (kind: string, name: string): string => `column\0${kind}\0${name}`;
export const kindSubject = (kind: string): string => `kind\0${kind}`;

/** The entry for a name, made on first use. Past `MOST_NAMES` it is not kept. */
export function entryFor<T>(entries: Map<string, T>, name: string, make: () => T): T {
  let entry = entries.get(name);
  if (entry === undefined) {
    entry = make();
    if (entries.size < MOST_NAMES) entries.set(name, entry);
  }
  return entry;
}

/**
 * How many features must have met the same fate before that looks like an accident. A file that marks its updates has
 * only the edited features, so it is no sign that the few which it has are all alike.
 */
export const leastAlike = (marksUpdates: boolean): number => (marksUpdates ? 5 : 3);

const LONGEST_QUOTE = 60;

/** A value for a message: in quotes, and cut short if it is long. */
export function quoted(value: Value): string {
  const text = [...JSON.stringify(value)];
  return text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE).join('')}...` : text.join('');
}
