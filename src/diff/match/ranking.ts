import { release } from './postings.js';

/** A match needs this score, and must beat the runner-up by `MIN_LEAD` for both the old and the new feature. */
const MIN_SCORE = 0.55;
const MIN_LEAD = 0.1;
const NONE = -1;

const isClear = (first: number, second: number): boolean => first >= MIN_SCORE && first - second >= MIN_LEAD;

/** Takes the scores of the new features' candidates, and finds the pairs in which each is clearly the other's best. */
export class Ranking {
  /** For each old feature, its two best scores. */
  private readonly first: Float64Array;
  private readonly second: Float64Array;
  /** For each old feature, the new one with its best score, if that one has no other candidate that comes close. */
  private readonly chosenBy: Int32Array;

  constructor(olds: number) {
    [this.first, this.second, this.chosenBy] = [new Float64Array(olds), new Float64Array(olds), new Int32Array(olds)];
  }

  /** Call it once for each new feature. */
  add(fresh: number, candidates: readonly number[], scoreOf: (old: number) => number): void {
    let best = NONE;
    let first = 0;
    let second = 0;
    for (const old of candidates) {
      const value = scoreOf(old);
      if (value < MIN_SCORE - MIN_LEAD) continue;
      const itsFirst = this.first[old] as number;
      if (value > itsFirst) {
        this.second[old] = itsFirst;
        this.first[old] = value;
        this.chosenBy[old] = NONE;
      } else if (value > (this.second[old] as number)) this.second[old] = value;
      if (value > first) {
        second = first;
        first = value;
        best = old;
      } else if (value > second) second = value;
    }
    // Where the score only equals an earlier feature's, the old feature has no clear choice anyway.
    if (isClear(first, second) && this.first[best] === first) this.chosenBy[best] = fresh;
  }

  /** Calls `pair` for each of these old features that has a match. */
  eachPair(olds: Int32Array, pair: (old: number, fresh: number, score: number) => void): void {
    for (const old of olds) {
      const [first, fresh] = [this.first[old] as number, this.chosenBy[old] as number];
      if (fresh !== NONE && isClear(first, this.second[old] as number)) pair(old, fresh, first);
    }
  }

  release(): void {
    for (const array of [this.first, this.second, this.chosenBy]) release(array);
  }
}
