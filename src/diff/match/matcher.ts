import type { Feature } from '../../model/feature.js';
import { Candidates } from './candidates.js';
import { type Evidence, score } from './score.js';
import { fieldHashes, hash, type MatchOptions, type Sketch, sketchOf } from './sketch.js';
import { Sketches } from './sketches.js';

/** A match needs this score, and must beat the runner-up by `MIN_LEAD` for both the old and the new feature. */
const MIN_SCORE = 0.55;
const MIN_LEAD = 0.1;
/** Matching is repeated, because a link to a feature that one round has matched is evidence in the next. */
const ROUNDS = 4;
const COUNTERS = 2 ** 24;

export interface Match {
  /** The key of the old feature. */
  readonly old: string;
  readonly by: 'key' | 'content' | 'similarity';
  readonly score?: number;
}

/** An old and a new feature that nothing has matched, but that lie in exactly the same place. */
export interface SamePlace {
  readonly old: string;
  readonly fresh: string;
  /** No other unmatched feature of the kind lies there. */
  readonly alone: boolean;
  /** Whether they have the same name. Undefined unless both have one. */
  readonly sameLabel: boolean | undefined;
  readonly score: number;
}

/** For each sketch, its two best scores and the candidate that has the best one. */
class Ranking {
  readonly first: Float64Array;
  private readonly second: Float64Array;
  private readonly others: Int32Array;

  constructor(size: number) {
    [this.first, this.second, this.others] = [new Float64Array(size), new Float64Array(size), new Int32Array(size)];
  }

  offer(to: number, value: number, other: number): void {
    const first = this.first[to] as number;
    if (value > first) [this.second[to], this.first[to], this.others[to]] = [first, value, other];
    else if (value > (this.second[to] as number)) this.second[to] = value;
  }

  clearChoice(of: number): number | undefined {
    const first = this.first[of] as number;
    return first >= MIN_SCORE && first - (this.second[of] as number) >= MIN_LEAD ? this.others[of] : undefined;
  }
}

/** Groups the members by key, and leaves out those without one. */
function group<K>(members: readonly number[], keyOf: (member: number) => K | undefined): Map<K, number[]> {
  const groups = new Map<K, number[]>();
  for (const member of members) {
    const key = keyOf(member);
    if (key !== undefined && !groups.get(key)?.push(member)) groups.set(key, [member]);
  }
  return groups;
}

/**
 * Matches old and new features that have no IDs: first by a key, then by identical content, then by similarity where
 * one candidate is clearly the best. It keeps a `Sketch` of each feature in memory, so give it only those that could
 * not be paired by ID.
 */
export class Matcher {
  private readonly sketches = new Sketches();
  /** The numbers of the sketches that are still unmatched. */
  private olds: number[] = [];
  private news: number[] = [];
  private counts: Uint8Array | undefined;
  private readonly matches = new Map<string, Match>();
  private taken = new Uint8Array(0);

  constructor(private readonly options: MatchOptions) {}

  get waiting(): number {
    return this.news.length;
  }

  /** Give it every record of the new file that has no ID, so that it can tell rare values from common ones. */
  observe(feature: Feature): void {
    if (this.options.contentOnly) return;
    this.counts ??= new Uint8Array(COUNTERS);
    const hashes = fieldHashes(feature);
    for (let i = 1; i < hashes.length; i += 2) {
      const slot = (hashes[i] as number) % COUNTERS;
      this.counts[slot] = Math.min(2, (this.counts[slot] ?? 0) + 1);
    }
  }

  /** `contentOnly`: it may be matched only if it is identical. */
  addOld(feature: Feature, key: string, contentOnly = false): void {
    this.olds.push(this.sketches.add(sketchOf(feature, key, this.options, contentOnly)));
  }

  addNew(feature: Feature, key: string): void {
    this.news.push(this.sketches.add(sketchOf(feature, key, this.options)));
  }

  private readonly sketch = (number: number): Sketch => this.sketches.get(number);

  private pair(old: number, fresh: number, by: Match['by'], value?: number): void {
    const { keys } = this.sketches;
    this.matches.set(keys[fresh] as string, { old: keys[old] as string, by, score: value });
    this.taken[old] = this.taken[fresh] = 1;
  }

  private dropMatched(): void {
    this.olds = this.olds.filter((old) => !this.taken[old]);
    this.news = this.news.filter((fresh) => !this.taken[fresh]);
  }

  /**
   * Pairs the features whose `keyOf` is equal. If several share a key, `twins` pairs them in order. Otherwise they stay
   * unmatched.
   */
  private pairEqual(
    by: Match['by'],
    keyOf: (sketch: Sketch, fresh: boolean) => string | number | undefined,
    twins: boolean,
  ): void {
    const { sketch } = this;
    const olds = group(this.olds, (old) => keyOf(sketch(old), false));
    const wanted = (key: string | number | undefined) => (key !== undefined && olds.has(key) ? key : undefined);
    for (const [key, news] of group(this.news, (fresh) => wanted(keyOf(sketch(fresh), true)))) {
      const same = olds.get(key) ?? [];
      if (!twins && (same.length > 1 || news.length > 1)) continue;
      for (const [i, fresh] of news.entries()) {
        const old = same[i];
        if (old !== undefined && sketch(old).kind === sketch(fresh).kind) this.pair(old, fresh, by);
      }
    }
    this.dropMatched();
  }

  private pairSimilar(evidence: Evidence): void {
    const { sketch } = this;
    const tokensOf = (
      { fields, sample = [], anonymousLinks = [] }: Sketch,
      resolve = (key: string): string | undefined => key,
    ) =>
      fields
        .filter((_, i) => i % 2)
        .concat(
          sample.slice(0, 3),
          anonymousLinks.flatMap(([name, target]) =>
            resolve(target) === undefined ? [] : hash(resolve(target) ?? '', name),
          ),
        );
    const ranking = new Ranking(this.sketches.keys.length);
    const kinds = group(this.olds, (old) => (sketch(old).contentOnly ? undefined : sketch(old).kind));
    for (const [kind, news] of group(this.news, (fresh) => sketch(fresh).kind)) {
      const candidates = new Candidates(kinds.get(kind) ?? [], sketch, tokensOf);
      for (const fresh of news) {
        const own = sketch(fresh);
        for (const old of candidates.of(own, tokensOf(own, evidence.resolve))) {
          const value = score(sketch(old), own, evidence);
          if (value < MIN_SCORE - MIN_LEAD) continue;
          ranking.offer(fresh, value, old);
          ranking.offer(old, value, fresh);
        }
      }
      for (const fresh of news) {
        const old = ranking.clearChoice(fresh);
        if (old !== undefined && ranking.clearChoice(old) === fresh)
          this.pair(old, fresh, 'similarity', Math.round((ranking.first[fresh] as number) * 100) / 100);
      }
    }
    this.dropMatched();
  }

  /**
   * Handles features that link to one another in a cycle, so that none can be matched first. They are paired by their
   * own content, and pairs whose links then disagree are dropped until all agree.
   */
  private pairCycles(withLinks: (sketch: Sketch, fresh: boolean) => unknown): void {
    const olds = new Map(this.olds.map(this.sketch).map((old) => [old.key, old]));
    let trial = this.news.map(this.sketch);
    this.pairEqual('content', ({ content }) => content, false);
    for (let size = -1; size !== trial.length; ) {
      size = trial.length;
      trial = trial.filter((fresh) => {
        const old = olds.get(this.matches.get(fresh.key)?.old ?? '');
        const agrees = old !== undefined && withLinks(fresh, true) === withLinks(old, false);
        if (!agrees) this.matches.delete(fresh.key);
        return agrees;
      });
    }
  }

  /** The unmatched features that lie in the same place, paired in order if there are several. Call it after `run`. */
  leftInSamePlace(): SamePlace[] {
    const { sketch } = this;
    const placeOf = (member: number): string | undefined => {
      const { kind, place, box, contentOnly } = sketch(member);
      return box && !contentOnly && !this.options.contentOnly ? `${kind}\0${place} ${box}` : undefined;
    };
    const evidence = { whole: this.options.whole, resolve: () => undefined, isRare: () => false };
    const olds = group(this.olds, placeOf);
    return [...group(this.news, placeOf)].flatMap(([place, news]) => {
      const here = olds.get(place) ?? [];
      return here.slice(0, news.length).map((number, i) => {
        const [old, fresh] = [sketch(number), sketch(news[i] as number)];
        return {
          old: old.key,
          fresh: fresh.key,
          alone: here.length === 1 && news.length === 1,
          sameLabel: old.label === undefined || fresh.label === undefined ? undefined : old.label === fresh.label,
          score: Math.round(score(old, fresh, evidence) * 100) / 100,
        };
      });
    });
  }

  /**
   * Returns the matches, by the key of the new feature. `known` gives the old key of a new feature that was identified
   * in some other way.
   */
  run(known: (newKey: string) => string | undefined = () => undefined): Map<string, Match> {
    this.taken = new Uint8Array(this.sketches.keys.length);
    const resolve = (key: string): string | undefined => this.matches.get(key)?.old ?? known(key);
    const evidence = {
      whole: this.options.whole,
      resolve,
      isRare: (value: number) => this.counts?.[value % COUNTERS] === 1,
    };
    const withLinks = ({ content, anonymousLinks }: Sketch, fresh: boolean): string | number | undefined => {
      const targets = anonymousLinks?.map(([name, target]) => [name, fresh ? resolve(target) : target]);
      return !targets
        ? content
        : targets.some(([, target]) => target === undefined)
          ? undefined
          : `${content} ${targets.join()}`;
    };
    this.pairEqual('key', ({ kind, keyValue }) => keyValue && `${kind}\0${keyValue}`, false);
    const linked = this.news.some((fresh) => this.sketch(fresh).anonymousLinks);
    for (let round = 0; round < (linked ? ROUNDS : 1) && this.news.length > 0 && this.olds.length > 0; round++) {
      const before = this.matches.size;
      this.pairEqual('content', withLinks, true);
      if (linked && !this.options.contentOnly) this.pairEqual('content', ({ content }) => content, false);
      if (!this.options.contentOnly) this.pairSimilar(evidence);
      if (this.matches.size === before) break;
    }
    if (linked && this.options.contentOnly) this.pairCycles(withLinks);
    return this.matches;
  }
}
