import { compare } from '../../diff/compare.js';
import type { Match, Matcher } from '../../diff/match/matcher.js';
import type { Change } from '../../model/change.js';
import type { Codec } from '../../model/codec.js';
import { type Feature, isAnonymous, keyOf, type Ref, refOfKey } from '../../model/feature.js';
import type { Scratch, ScratchTable } from '../../model/scratch.js';
import { linksToAnonymous, noMatches, renamed } from '../view/matching.js';

/** A change, with how its two sides were matched where they have no ID. */
export type Found = Change & { readonly match?: Omit<Match, 'old'> };

/** Pairs the features of two whole files, by their IDs and else by matching, and keeps the changes. */
export class Comparison {
  readonly matches = noMatches();
  private readonly old: ScratchTable;
  private readonly paired: ScratchTable;
  private readonly waiting: ScratchTable;
  private readonly found: ScratchTable;
  private matcher: Matcher | undefined;
  private olds = 0;
  private pairs = 0;

  constructor(
    private readonly scratch: Scratch,
    private readonly codec: Codec,
    private readonly makeMatcher: () => Promise<Matcher>,
  ) {
    [this.old, this.paired, this.waiting, this.found] = [
      scratch.table(),
      scratch.table(),
      scratch.table(),
      scratch.table(),
    ];
  }

  oldFeature(ref: Ref): Feature | undefined {
    const text = this.old.get(keyOf(ref));
    return text === undefined ? undefined : (JSON.parse(text) as Feature);
  }

  addOld(features: readonly Feature[]): void {
    for (const feature of features) this.old.set(keyOf(feature), JSON.stringify(feature));
    this.olds += features.length;
  }

  private claim(key: string): void {
    this.paired.set(key, '');
    this.pairs++;
  }

  private judge(feature: Feature, match?: Match): void {
    const old = this.oldFeature(feature);
    const change = compare(old, (old && this.codec.reconcile?.(feature, old)) ?? feature, this.codec.abilities);
    if (change)
      this.found.set(
        keyOf(feature),
        JSON.stringify({ ...change, match: match && { by: match.by, score: match.score } }),
      );
  }

  async addNew(features: readonly Feature[]): Promise<void> {
    for (const feature of features) {
      const key = keyOf(feature);
      const known = this.old.get(key) !== undefined;
      const anonymous = isAnonymous(feature);
      if (known) this.claim(key);
      if (anonymous) {
        this.matcher ??= await this.makeMatcher();
        this.matcher.observe(feature);
        // A record without an ID gets one from a digest of its content, so an equal ID means equal content.
        if (known) this.matches.content++;
        else this.matcher.addNew(feature, key);
      }
      if ((anonymous && !known) || linksToAnonymous({ feature })) this.waiting.set(key, JSON.stringify(feature));
      else this.judge(feature);
    }
  }

  private async *unpaired(): AsyncIterable<[string, string][]> {
    if (this.pairs === this.olds) return;
    for await (const batch of this.old.entries()) {
      yield batch.filter(([key]) => this.paired.get(key) === undefined);
      await this.scratch.settle();
    }
  }

  private async match(): Promise<Map<string, Match>> {
    const { matcher } = this;
    if (!matcher?.waiting) return new Map();
    for await (const batch of this.unpaired()) {
      for (const [key, text] of batch) {
        if (this.codec.abilities.losesIds || isAnonymous(refOfKey(key)))
          matcher.addOld(JSON.parse(text) as Feature, key);
      }
    }
    const matches = matcher.run((key) => (this.paired.get(key) === undefined ? undefined : key));
    for (const { old, by } of matches.values()) {
      this.claim(old);
      this.matches[by]++;
    }
    return matches;
  }

  async finish(): Promise<void> {
    const matches = await this.match();
    const idOf = (key: string): string | undefined => {
      const old = matches.get(key)?.old;
      return old && refOfKey(old).id;
    };
    for await (const batch of this.waiting.entries()) {
      for (const [key, text] of batch)
        this.judge(renamed({ feature: JSON.parse(text) as Feature }, idOf).feature, matches.get(key));
      await this.scratch.settle();
    }
    for await (const batch of this.unpaired())
      for (const [key, text] of batch) this.found.set(key, `{"op":"delete","before":${text}}`);
  }

  /** In order of kind and ID. */
  async *changes(): AsyncIterable<Found[]> {
    for await (const batch of this.found.entries()) yield batch.map(([, text]) => JSON.parse(text) as Found);
  }
}
