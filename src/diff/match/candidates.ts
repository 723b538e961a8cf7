import Flatbush from 'flatbush';
import type { Box } from '../../model/geometry.js';
import type { Spool } from '../../model/spool.js';
import { Postings, release } from './postings.js';
import type { Side } from './side.js';
import { hash, type Sketch } from './sketch.js';

/*
 * Finds the old features that lie nearest to a new one, or share a rare token with it. A token is a 30-bit hash of a
 * field's value, a vertex or a link.
 */

/** A token that more old features than this share is ignored. With `NEIGHBOURS`, this limit keeps the cost linear. */
const COMMON = 16;
const NEIGHBOURS = 8;
const REACH_METRES = 1000;
const SAMPLED_TOKENS = 3;

/** Some sketches of one side, by their numbers. */
export interface Members {
  readonly side: Side;
  readonly numbers: Int32Array;
}

/** Gives the key of the old feature that a link's target stands for, if that is known. */
type Resolve = (target: string) => string | undefined;

function tokensOf({ fields, sample, anonymousLinks }: Sketch, resolve: Resolve): number[] {
  const tokens: number[] = [];
  for (let i = 1; i < fields.length; i += 2) tokens.push(fields[i] as number);
  if (sample) tokens.push(...sample.slice(0, SAMPLED_TOKENS));
  if (!anonymousLinks) return tokens;
  for (const [name, target] of anonymousLinks) {
    const old = resolve(target);
    if (old !== undefined) tokens.push(hash(old, name));
  }
  return tokens;
}

const centreX = (box: Box): number => (box[0] + box[2]) / 2;
const centreY = (box: Box): number => (box[1] + box[3]) / 2;

/** Adds a record to the spool for each new feature, with the numbers of the old ones that lie nearest to it. */
function listNeighbours(olds: Members, news: Members, lists: Spool): void {
  const placed = olds.numbers.filter((old) => olds.side.get(old).box);
  const index = placed.length > 0 ? new Flatbush(placed.length) : undefined;
  for (const old of placed) {
    const box = olds.side.get(old).box as Box;
    index?.add(centreX(box), centreY(box));
  }
  index?.finish();
  for (const fresh of news.numbers) {
    const { box } = news.side.get(fresh);
    const nearest = (box && index?.neighbors(centreX(box), centreY(box), NEIGHBOURS, REACH_METRES)) ?? [];
    const { view, at } = lists.reserve(4 * nearest.length);
    for (let i = 0; i < nearest.length; i++) view.setInt32(at + 4 * i, placed[nearest[i] as number] as number, true);
    lists.commit(4 * nearest.length);
  }
  release(placed);
  if (index) release({ buffer: index.data });
}

function indexTokens({ side, numbers }: Members): Postings {
  // One member more than the limit is enough to show that a token is common.
  const postings = new Postings(3 * numbers.length, COMMON + 1);
  const asItIs: Resolve = (target) => target;
  for (const old of numbers) for (const token of tokensOf(side.get(old), asItIs)) postings.add(token, old);
  return postings.sort();
}

/**
 * Calls `consider` with each new feature and its candidates. The spatial index and the index of tokens are the largest
 * things that matching keeps in memory, so the first is used up before the second is built. `lists` takes its results.
 */
export function eachWithCandidates(
  olds: Members,
  news: Members,
  resolve: Resolve,
  lists: Spool,
  consider: (fresh: number, sketch: Sketch, candidates: readonly number[]) => void,
): void {
  let list = lists.size;
  listNeighbours(olds, news, lists);
  const postings = indexTokens(olds);
  for (const fresh of news.numbers) {
    const candidates: number[] = [];
    const { view, at, length } = lists.get(list++);
    for (let i = 0; i < length; i += 4) candidates.push(view.getInt32(at + i, true));
    const sketch = news.side.get(fresh);
    const tokens = tokensOf(sketch, resolve);
    // A feature with very many values can have too many candidates to search a list for doubles.
    const found = new Set(candidates);
    for (const token of tokens) {
      const first = postings.placeOf(token);
      if (postings.hashAt(first + COMMON) === token) continue;
      for (let place = first; postings.hashAt(place) === token; place++) found.add(postings.memberAt(place));
    }
    consider(fresh, sketch, found.size === candidates.length ? candidates : [...found]);
  }
  postings.release();
}
