import type { Feature } from '../../model/feature.js';
import { Spool } from '../../model/spool.js';
import { eachWithCandidates } from './candidates.js';
import { type GroupKey, groupsWithEqualKey } from './groups.js';
import { release } from './postings.js';
import { Ranking } from './ranking.js';
import { type Evidence, score } from './score.js';
import { Side } from './side.js';
import { fieldHashes, type MatchOptions, type Sketch, sketchOf } from './sketch.js';

/** Matching is repeated, because a link to a feature that one round has matched is evidence in the next. */
const ROUNDS = 4;
const COUNTERS = 2 ** 24;
/** How many bytes of each spool stay in memory, where there is a choice. Old sketches are read in any order. */
const [OLD_BYTES, NEW_BYTES, LIST_BYTES] = [32 * 2 ** 20, 2 ** 20, 2 ** 20];

const WAYS = ['key', 'content', 'similarity'] as const;

export interface Match {
  /** The key of the old feature. */
  readonly old: string;
  readonly by: (typeof WAYS)[number];
  readonly score?: number;
}

/** A match by the numbers of its features. Each side is numbered from 0, in the order in which it was added. */
export interface Pair extends Omit<Match, 'old'> {
  readonly old: number;
  readonly fresh: number;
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

/** Gives the old key of a new feature that was identified in some other way. */
type Known = (newKey: string) => string | undefined;

/**
 * Matches old and new features that have no IDs: first by a key, then by identical content, then by similarity where
 * one candidate is clearly the best. It keeps a `Sketch` of each feature, so give it only those that could not be paired
 * by ID.
 */
export class Matcher {
  private readonly olds: Side;
  private readonly news: Side;
  private counts: Uint8Array | undefined;
  /** By old feature: the number of its new one plus 1, the index in `WAYS`, and the score in hundredths. */
  private partners = new Int32Array(0);
  private ways = new Uint8Array(0);
  private scores = new Uint8Array(0);
  private paired = 0;
  /** The features that new ones link to, by their new keys, each with its old key once it is matched. */
  private readonly targets = new Map<string, string | undefined>();

  /** `makeSpool` may give spools that move to disk beyond the given size. */
  constructor(
    private readonly options: MatchOptions,
    private readonly makeSpool: (memoryBytes: number) => Spool = () => new Spool(),
  ) {
    this.olds = new Side(makeSpool(OLD_BYTES));
    this.news = new Side(makeSpool(NEW_BYTES));
  }

  /** How many new features have been added. */
  get waiting(): number {
    return this.news.size;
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

  /** `contentOnly`: it may be matched only if it is identical. Returns its number. */
  addOld(feature: Feature, key: string, contentOnly = false): number {
    return this.olds.add(sketchOf(feature, this.options, contentOnly), key);
  }

  addNew(feature: Feature, key: string): number {
    const sketch = sketchOf(feature, this.options);
    if (sketch.anonymousLinks) for (const [, target] of sketch.anonymousLinks) this.targets.set(target, undefined);
    return this.news.add(sketch, key);
  }

  private setTarget(fresh: number, old: number | undefined): void {
    if (this.targets.size === 0) return;
    const key = this.news.keyOf(fresh);
    if (this.targets.has(key)) this.targets.set(key, old === undefined ? undefined : this.olds.keyOf(old));
  }

  private pair(old: number, fresh: number, by: Match['by'], value = 0): void {
    this.partners[old] = fresh + 1;
    this.ways[old] = WAYS.indexOf(by);
    this.scores[old] = Math.round(value * 100);
    this.olds.take(old);
    this.news.take(fresh);
    this.paired++;
  }

  /** Ends a step. Only now do its pairs count as the targets of links, so that the order within it plays no part. */
  private endStep(olds: Int32Array = this.olds.open): void {
    if (this.targets.size === 0) return;
    for (const old of olds) if (this.partners[old]) this.setTarget((this.partners[old] as number) - 1, old);
  }

  private dropMatched(): void {
    this.olds.dropTaken();
    this.news.dropTaken();
  }

  /**
   * Pairs the features whose `keyOf` is equal. If several share a key, `twins` pairs them in order. Otherwise they stay
   * unmatched.
   */
  private pairEqual(by: Match['by'], keyOf: (sketch: Sketch, fresh: boolean) => GroupKey, twins: boolean): void {
    for (const { olds, news } of groupsWithEqualKey(this.olds, this.news, keyOf)) {
      if (!twins && (olds.length > 1 || news.length > 1)) continue;
      for (const [i, fresh] of news.slice(0, olds.length).entries()) {
        const old = olds[i] as number;
        if (this.olds.get(old).kind === this.news.get(fresh).kind) this.pair(old, fresh, by);
      }
    }
    this.endStep();
    this.dropMatched();
  }

  private pairSimilar(evidence: Evidence): void {
    const { olds, news } = this;
    const ranking = new Ranking(olds.size);
    const lists = this.makeSpool(LIST_BYTES);
    const kinds = olds.byKind(({ contentOnly }) => contentOnly);
    for (const [kind, newNumbers] of news.byKind()) {
      const numbers = kinds.get(kind);
      if (!numbers) continue;
      eachWithCandidates(
        { side: olds, numbers },
        { side: news, numbers: newNumbers },
        evidence.resolve,
        lists,
        (fresh, sketch, candidates) => ranking.add(fresh, candidates, (old) => score(olds.get(old), sketch, evidence)),
      );
      ranking.eachPair(numbers, (old, fresh, value) => this.pair(old, fresh, 'similarity', value));
      this.endStep(numbers);
    }
    ranking.release();
    this.dropMatched();
  }

  /**
   * Handles features that link to one another in a cycle, so that none can be matched first. They are paired by their
   * own content, and pairs whose links then disagree are dropped until all agree.
   */
  private pairCycles(withLinks: (sketch: Sketch, fresh: boolean) => GroupKey): void {
    const open = this.olds.open.slice();
    this.pairEqual('content', ({ content }) => content, false);
    let trial = open.filter((old) => this.partners[old]);
    for (let size = -1; size !== trial.length; ) {
      size = trial.length;
      trial = trial.filter((old) => {
        const fresh = (this.partners[old] as number) - 1;
        if (withLinks(this.news.get(fresh), true) === withLinks(this.olds.get(old), false)) return true;
        this.partners[old] = 0;
        this.setTarget(fresh, undefined);
        return false;
      });
    }
  }

  /** The unmatched features that lie in the same place, paired in order if there are several. Call it after `run`. */
  leftInSamePlace(): SamePlace[] {
    const placeOf = ({ kind, place, box, contentOnly }: Sketch): GroupKey =>
      box && !contentOnly && !this.options.contentOnly ? `${kind}\0${place} ${box}` : undefined;
    const evidence = { whole: this.options.whole, resolve: () => undefined, isRare: () => false };
    return [...groupsWithEqualKey(this.olds, this.news, placeOf)].flatMap(({ olds, news }) =>
      olds.slice(0, news.length).map((number, i) => {
        const [old, fresh] = [this.olds.get(number), this.news.get(news[i] as number)];
        return {
          old: this.olds.keyOf(number),
          fresh: this.news.keyOf(news[i] as number),
          alone: olds.length === 1 && news.length === 1,
          sameLabel: old.label === undefined || fresh.label === undefined ? undefined : old.label === fresh.label,
          score: Math.round(score(old, fresh, evidence) * 100) / 100,
        };
      }),
    );
  }

  /** Call it once, when all features are added. It finds the matches, which `pairOf` and `pairs` then give. */
  match(known: Known = () => undefined): void {
    const { olds, news, options } = this;
    olds.start();
    news.start();
    this.partners = new Int32Array(olds.size);
    [this.ways, this.scores] = [new Uint8Array(olds.size), new Uint8Array(olds.size)];
    const resolve: Known = (key) => this.targets.get(key) ?? known(key);
    const evidence = {
      whole: options.whole,
      resolve,
      isRare: (value: number) => this.counts?.[value % COUNTERS] === 1,
    };
    const withLinks = ({ content, anonymousLinks }: Sketch, fresh: boolean): GroupKey => {
      if (!anonymousLinks) return content;
      const targets = anonymousLinks.map(([name, target]) => [name, fresh ? resolve(target) : target]);
      return targets.some(([, target]) => target === undefined) ? undefined : `${content} ${targets.join()}`;
    };
    this.pairEqual('key', ({ kind, keyValue }) => keyValue && `${kind}\0${keyValue}`, false);
    const linked = this.targets.size > 0 && news.open.some((fresh) => news.get(fresh).anonymousLinks);
    for (let round = 0; round < (linked ? ROUNDS : 1) && news.open.length > 0 && olds.open.length > 0; round++) {
      const before = this.paired;
      this.pairEqual('content', withLinks, true);
      if (linked && !options.contentOnly) this.pairEqual('content', ({ content }) => content, false);
      if (!options.contentOnly) this.pairSimilar(evidence);
      if (this.paired === before) break;
    }
    if (linked && options.contentOnly) this.pairCycles(withLinks);
    if (this.counts) release(this.counts);
  }

  /** The match of an old feature, if it has one. */
  pairOf(old: number): Pair | undefined {
    const fresh = (this.partners[old] ?? 0) - 1;
    if (fresh < 0) return undefined;
    const by = WAYS[this.ways[old] as number] as Match['by'];
    return { old, fresh, by, score: by === 'similarity' ? (this.scores[old] as number) / 100 : undefined };
  }

  *pairs(): Iterable<Pair> {
    for (let old = 0; old < this.olds.size; old++) {
      const pair = this.pairOf(old);
      if (pair) yield pair;
    }
  }

  readonly oldKey = (old: number): string => this.olds.keyOf(old);
  readonly newKey = (fresh: number): string => this.news.keyOf(fresh);

  /** Finds the matches, and returns them all by the key of the new feature. */
  run(known?: Known): Map<string, Match> {
    this.match(known);
    const matches = new Map<string, Match>();
    for (const { old, fresh, by, score } of this.pairs())
      matches.set(this.newKey(fresh), { old: this.oldKey(old), by, score });
    return matches;
  }
}
