import { compare } from '../../diff/compare.js';
import type { Rules } from '../../diff/equal.js';
import type { Change } from '../../model/change.js';
import { type Feature, keyOf, refOf } from '../../model/feature.js';
import { error, type Report } from '../../model/problem.js';
import type { Scratch } from '../../model/scratch.js';

/** One stored feature in a partner's view, before and after. */
export type Pair = readonly [before: Feature | undefined, after: Feature | undefined];

/**
 * The changes between views whose kinds or keys may differ. A feature with a new key is a delete and an insert, and
 * a key that passes from one feature to another is an update, so that a file has each key once.
 */
export async function* regroup(
  pairs: AsyncIterable<readonly Pair[]>,
  scratch: Scratch,
  rules: Rules,
  report: Report,
): AsyncIterable<Change[]> {
  const sides = scratch.table();
  for await (const batch of pairs) {
    for (const pair of batch) {
      pair.forEach((view, side) => {
        if (!view) return;
        const both = JSON.parse(sides.get(keyOf(view)) ?? '[null,null]') as (Feature | null)[];
        if (side === 1 && both[1]) report(sharedKey(view));
        both[side] = view;
        sides.set(keyOf(view), JSON.stringify(both));
      });
    }
    await scratch.settle();
  }
  for await (const batch of sides.entries()) {
    yield batch.flatMap(([, text]) => {
      const [before, after] = JSON.parse(text) as (Feature | null)[];
      return compare(before ?? undefined, after ?? undefined, rules) ?? [];
    });
  }
}

export function sharedKey(view: Feature, line?: number): ReturnType<typeof error> {
  return error('shared-key', {}, { ...refOf(view), line });
}

/** The changes between views that keep their keys. */
export async function* changesOf(pairs: AsyncIterable<readonly Pair[]>, rules: Rules): AsyncIterable<Change[]> {
  for await (const batch of pairs) yield batch.flatMap(([before, after]) => compare(before, after, rules) ?? []);
}
