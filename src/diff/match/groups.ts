import { Postings } from './postings.js';
import type { Side } from './side.js';
import { hash, type Sketch } from './sketch.js';

export type GroupKey = string | number | undefined;

const hashOf = (key: string | number): number =>
  typeof key === 'string' ? hash(key) : (key ^ Math.imul(key / 2 ** 30, 0x9e3779b1)) >>> 0;

function postingsOf(side: Side, keyOf: (sketch: Sketch) => GroupKey): Postings {
  const postings = new Postings(side.open.length);
  for (const number of side.open) {
    const key = keyOf(side.get(number));
    if (key !== undefined) postings.add(hashOf(key), number);
  }
  return postings.sort();
}

/**
 * Yields the unmatched old and new features that have the same key, each side in its order. The sides are joined by
 * sorted hashes, so only one group at a time is in memory as objects. A feature's key must not change meanwhile.
 */
export function* groupsWithEqualKey(
  olds: Side,
  news: Side,
  keyOf: (sketch: Sketch, fresh: boolean) => GroupKey,
): Iterable<{ olds: number[]; news: number[] }> {
  const newHashes = postingsOf(news, (sketch) => keyOf(sketch, true));
  if (newHashes.size === 0) return;
  const oldHashes = postingsOf(olds, (sketch) => keyOf(sketch, false));
  for (let i = 0, j = 0; i < oldHashes.size && j < newHashes.size; ) {
    const difference = oldHashes.hashAt(i) - newHashes.hashAt(j);
    if (difference < 0) i++;
    else if (difference > 0) j++;
    else {
      const [someOlds, someNews] = [oldHashes.runAt(i), newHashes.runAt(j)];
      i += someOlds.length;
      j += someNews.length;
      // Different keys can have the same hash.
      const groups = new Map<GroupKey, { olds: number[]; news: number[] }>();
      for (const old of someOlds) {
        const key = keyOf(olds.get(old), false);
        if (!groups.get(key)?.olds.push(old)) groups.set(key, { olds: [old], news: [] });
      }
      for (const fresh of someNews) groups.get(keyOf(news.get(fresh), true))?.news.push(fresh);
      for (const group of groups.values()) if (group.news.length > 0) yield group;
    }
  }
  oldHashes.release();
  newHashes.release();
}
