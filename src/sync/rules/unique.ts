import { createHash } from 'node:crypto';
import type { Feature } from '../../model/feature.js';
import { error } from '../../model/problem.js';
import type { Breach } from '../config/rules.js';
import type { Fault } from './fault.js';
import { givenValues } from './own-rules.js';

/** Longer values are indexed by their hash, since PostgreSQL limits the length of a key. */
const LONGEST_KEY = 100;

/** A value that must be unique within a kind, or several that must be so together. */
export interface UniqueValue {
  readonly names: readonly string[];
  readonly values: readonly string[];
  /** Equal for equal values. */
  readonly key: string;
}

/** Each item of a list counts by itself. A feature that lacks one of the properties has no such value. */
export function uniqueValuesOf(feature: Feature | undefined, names: readonly string[]): UniqueValue[] {
  const combinations = names.reduce<string[][]>(
    (heads, name) => heads.flatMap((head) => [...new Set(givenValues(feature, name))].map((one) => [...head, one])),
    [[]],
  );
  return combinations.map((values) => {
    const text = JSON.stringify(values);
    return { names, values, key: text.length > LONGEST_KEY ? createHash('sha256').update(text).digest('hex') : text };
  });
}

/** `others` are some of the features that have the value too. The first that the reader may see is named. */
export function repeatedValue(
  feature: Feature,
  { names, values }: UniqueValue,
  others: readonly Feature[],
  breach: Breach,
): Fault {
  return {
    feature,
    breach,
    describe(words) {
      const shown = names.flatMap((name, i) => (words.shows(name) ? [{ name, value: values[i] as string }] : []));
      if (shown.length === 0) return undefined;
      const params = {
        names: shown.map(({ name }) => words.field(feature, name)),
        values: shown.map(({ name, value }) => words.value(feature, name, value)),
      };
      // Naming the other feature would tell that it has the same hidden value.
      const other = shown.length === names.length && others.map((one) => words.nameOf(one)).find(Boolean);
      return other ? error('not-unique.named', { ...params, ...other }) : error('not-unique.unseen', params);
    },
  };
}
