import Flatbush from 'flatbush';
import type { Sketch } from './sketch.js';

/** A token that more old features than this share is ignored. With `NEIGHBOURS`, this limit keeps the cost linear. */
const COMMON = 16;
const NEIGHBOURS = 8;
const REACH_METRES = 1000;

const centre = ([west, south, east, north]: NonNullable<Sketch['box']>): [number, number] => [
  (west + east) / 2,
  (south + north) / 2,
];

/**
 * Finds the old features that lie nearest to a new one, or share a rare token with it. A token is a 30-bit hash of a
 * field's value, a vertex or a link.
 */
export class Candidates {
  /**
   * An inverted index, sorted. Each entry has a token in its high 32 bits, and an old feature's number in the low ones.
   */
  private readonly postings: BigUint64Array;
  private readonly placed: number[] = [];
  private readonly index: Flatbush | undefined;

  constructor(olds: readonly number[], sketchOf: (old: number) => Sketch, tokensOf: (old: Sketch) => number[]) {
    let count = 0;
    for (const old of olds) {
      const sketch = sketchOf(old);
      count += tokensOf(sketch).length;
      if (sketch.box) this.placed.push(old);
    }
    this.postings = new BigUint64Array(count);
    this.index = this.placed.length > 0 ? new Flatbush(this.placed.length) : undefined;
    for (const old of olds) {
      const sketch = sketchOf(old);
      for (const token of tokensOf(sketch)) this.postings[--count] = (BigInt(token) << 32n) | BigInt(old);
      if (sketch.box) this.index?.add(...centre(sketch.box));
    }
    this.postings.sort();
    this.index?.finish();
  }

  private sharing(token: number): number[] {
    const { postings } = this;
    const least = BigInt(token) << 32n;
    const end = least + 2n ** 32n;
    let [low, high] = [0, postings.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((postings[middle] as bigint) < least) low = middle + 1;
      else high = middle;
    }
    if ((postings[low + COMMON] ?? end) < end) return [];
    const olds: number[] = [];
    for (; (postings[low] ?? end) < end; low++) olds.push(Number((postings[low] as bigint) - least));
    return olds;
  }

  of({ box }: Sketch, tokens: readonly number[]): Set<number> {
    const nearest = (box && this.index?.neighbors(...centre(box), NEIGHBOURS, REACH_METRES)) ?? [];
    const found = new Set(nearest.map((i) => this.placed[i] as number));
    for (const token of tokens) for (const old of this.sharing(token)) found.add(old);
    return found;
  }
}
