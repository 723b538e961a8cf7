import Flatbush from 'flatbush';
import type { Feature } from '../../model/feature.js';
import { type Evidence, score } from './score.js';
import { fieldHashes, hash, type MatchOptions, type Sketch, sketchOf } from './sketch.js';

/** A match needs this score, and this lead over the next best on either side. */
const ENOUGH = 0.55;
const LEAD = 0.1;
/** A value that more old features than this have finds no candidates. That, and NEIGHBOURS, keep the cost linear. */
const COMMON = 16;
const NEIGHBOURS = 8;
const REACH_METRES = 1000;
/** Each round can use the links to what the one before has matched. */
const ROUNDS = 4;
const COUNTERS = 2 ** 24;

export interface Match {
  /** The key of the old feature. */
  readonly old: string;
  readonly by: 'key' | 'content' | 'similarity';
  readonly score?: number;
}

interface Best {
  first: number;
  second: number;
  other?: Sketch;
}

function offer(best: Best, value: number, other: Sketch): void {
  if (value > best.first) [best.second, best.first, best.other] = [best.first, value, other];
  else if (value > best.second) best.second = value;
}

const isClear = ({ first, second }: Best): boolean => first >= ENOUGH && first - second >= LEAD;

function group<K>(sketches: readonly Sketch[], keysOf: (sketch: Sketch) => readonly K[]): Map<K, Sketch[]> {
  const groups = new Map<K, Sketch[]>();
  for (const sketch of sketches) {
    for (const key of keysOf(sketch)) {
      const members = groups.get(key);
      if (members) members.push(sketch);
      else groups.set(key, [sketch]);
    }
  }
  return groups;
}

/** Finds the old features nearest to a new one. */
function neighbourhood(olds: readonly Sketch[]): (fresh: Sketch) => Sketch[] {
  const placed = olds.filter(({ box }) => box);
  if (placed.length === 0) return () => [];
  const centre = ({ box: [west, south, east, north] = [0, 0, 0, 0] }: Sketch): [number, number] => [
    (west + east) / 2,
    (south + north) / 2,
  ];
  const index = new Flatbush(placed.length);
  for (const old of placed) index.add(...centre(old));
  index.finish();
  return (fresh) =>
    fresh.box ? index.neighbors(...centre(fresh), NEIGHBOURS, REACH_METRES).map((i) => placed[i] as Sketch) : [];
}

/**
 * Tells which features without IDs are the same: by a key, then by identical content, then by a single clear best
 * match. It holds a sketch of each feature that it is given, so give it only those that no ID has settled.
 */
export class Matcher {
  private olds: Sketch[] = [];
  private news: Sketch[] = [];
  private counts: Uint8Array | undefined;
  private readonly matches = new Map<string, Match>();
  private readonly taken = new Set<string>();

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
    this.olds.push({ ...sketchOf(feature, key, this.options), contentOnly });
  }

  addNew(feature: Feature, key: string): void {
    this.news.push(sketchOf(feature, key, this.options));
  }

  private pair(old: Sketch, fresh: Sketch, by: Match['by'], value?: number): void {
    this.matches.set(fresh.key, { old: old.key, by, score: value });
    this.taken.add(old.key);
  }

  private dropMatched(): void {
    this.olds = this.olds.filter(({ key }) => !this.taken.has(key));
    this.news = this.news.filter(({ key }) => !this.matches.has(key));
  }

  /** `twins`: features that nothing tells apart are paired in order. */
  private pairEqual(
    by: Match['by'],
    keyOf: (sketch: Sketch, fresh: boolean) => string | number | undefined,
    twins: boolean,
  ): void {
    const keys = (fresh: boolean) => (sketch: Sketch) => [keyOf(sketch, fresh) ?? []].flat();
    const olds = group(this.olds, keys(false));
    for (const [key, news] of group(this.news, keys(true))) {
      const same = olds.get(key) ?? [];
      if (!twins && (same.length > 1 || news.length > 1)) continue;
      for (const [i, fresh] of news.entries()) if (same[i]?.kind === fresh.kind) this.pair(same[i], fresh, by);
    }
    this.dropMatched();
  }

  private pairSimilar(evidence: Evidence): void {
    const tokens = (resolve: (key: string) => string | undefined) => (sketch: Sketch) => [
      ...sketch.fields.filter((_, i) => i % 2),
      ...(sketch.sample?.slice(0, 3) ?? []),
      ...(sketch.loose?.flatMap(([name, target]) =>
        resolve(target) === undefined ? [] : hash(resolve(target) ?? '', name),
      ) ?? []),
    ];
    const kinds = group(
      this.olds.filter(({ contentOnly }) => !contentOnly),
      ({ kind }) => [kind],
    );
    for (const [kind, news] of group(this.news, (sketch) => [sketch.kind])) {
      const olds = kinds.get(kind) ?? [];
      const [postings, near] = [
        group(
          olds,
          tokens((key) => key),
        ),
        neighbourhood(olds),
      ];
      const suitors = new Map<Sketch, Best>();
      const choices = news.map((fresh) => {
        const best: Best = { first: 0, second: 0 };
        const sharing = tokens(evidence.resolve)(fresh)
          .map((token) => postings.get(token) ?? [])
          .filter(({ length }) => length <= COMMON);
        for (const old of new Set([...near(fresh), ...sharing.flat()])) {
          const value = score(old, fresh, evidence);
          if (value < ENOUGH - LEAD) continue;
          if (!suitors.has(old)) suitors.set(old, { first: 0, second: 0 });
          offer(best, value, old);
          offer(suitors.get(old) as Best, value, fresh);
        }
        return best;
      });
      choices.forEach((best, i) => {
        const mutual = best.other && suitors.get(best.other);
        if (mutual && mutual.other === news[i] && isClear(best) && isClear(mutual)) {
          this.pair(best.other as Sketch, news[i] as Sketch, 'similarity', Math.round(best.first * 100) / 100);
        }
      });
    }
    this.dropMatched();
  }

  /** Features that link to one another are paired by their own content, and stay so where all their links then agree. */
  private pairCycles(withLinks: (sketch: Sketch, fresh: boolean) => unknown): void {
    const olds = new Map(this.olds.map((old) => [old.key, old]));
    let trial = this.news;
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

  /** By the key of the new feature. `known` gives the old key of a new feature that was settled without matching. */
  run(known: (newKey: string) => string | undefined = () => undefined): Map<string, Match> {
    const resolve = (key: string): string | undefined => this.matches.get(key)?.old ?? known(key);
    const evidence = {
      whole: this.options.whole,
      resolve,
      isRare: (value: number) => this.counts?.[value % COUNTERS] === 1,
    };
    const withLinks = ({ content, loose }: Sketch, fresh: boolean): string | number | undefined => {
      const targets = loose?.map(([name, target]) => [name, fresh ? resolve(target) : target]);
      return !targets
        ? content
        : targets.some(([, target]) => target === undefined)
          ? undefined
          : `${content} ${targets.join()}`;
    };
    this.pairEqual('key', ({ kind, keyValue }) => keyValue && `${kind}\0${keyValue}`, false);
    const linked = this.news.some(({ loose }) => loose);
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
