import { type Change, type Counts, type Op, subjectOf } from './change.js';
import { fieldsOf } from './field.js';
import { fold, searchedValues, wordsOf } from './search-text.js';

export interface ChangeFilter {
  /** Absent: all three. */
  readonly ops?: readonly Op[];
  /** Words that the feature's kind, ID, field names or values must have, before or after the change. */
  readonly text?: string;
}

/** A stretch of a list of changes that may be too long to hold at once. */
export interface ChangePage {
  readonly changes: readonly Change[];
  /** How many changes that pass the filter come before these. */
  readonly offset: number;
  /** How many pass the filter. */
  readonly total: number;
  /** Of the whole list, whatever the filter. */
  readonly counts: Counts;
}

/** The folded text in which a filter looks for its words. */
export function textOfChange(change: Change, label = ''): string {
  const { kind, id } = subjectOf(change);
  const values = [change.before, change.after].flatMap((state) => (state ? searchedValues(state) : []));
  const names = fieldsOf(change.before, change.after).map(({ name }) => name);
  return fold([kind, id, label, ...names, ...values.map(([, value]) => value)].join(' '));
}

/** `textOf` lets a caller that filters one list many times keep the texts. */
export function changeTest(
  { ops, text = '' }: ChangeFilter,
  textOf: (change: Change) => string = textOfChange,
): (change: Change) => boolean {
  const words = wordsOf(text);
  return (change) => {
    if (ops && !ops.includes(change.op)) return false;
    const searched = words.length > 0 ? textOf(change) : '';
    return words.every((word) => searched.includes(word));
  };
}
