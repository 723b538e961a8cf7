import { compare } from '../../diff/compare.js';
import type { Match, Matcher } from '../../diff/match/matcher.js';
import type { Change } from '../../model/change.js';
import type { Codec } from '../../model/codec.js';
import { type Feature, isAnonymous, keyOf, type Ref, refOfKey } from '../../model/feature.js';
import type { Scratch, ScratchTable } from '../../model/scratch.js';
import { linksToAnonymous, noMatches, renamed } from '../view/matching.js';
import { FeatureSpool } from './feature-spool.js';
import type { SpoolMaker } from './spool-files.js';

/** A change, with how its two sides were matched where they have no ID. */
export type Found = Change & { readonly match?: Omit<Match, 'old'> };

/** How many bytes of each spool of features stay in memory. */
const SPOOL_BYTES = 48 * 2 ** 20;
/** Few enough that most are written before a garbage collection has to copy them. */
const CHANGES_A_BATCH = 125;

/** A feature that may have changed, by the numbers of its records. */
interface Suspect {
  /** In `olds`. */
  readonly old?: number;
  /** In `identified`. */
  readonly identified?: number;
  /** In `nameless`, where nothing has matched it. */
  readonly nameless?: number;
  /** The matcher's number for the old feature. Its match, if any, is the new side. */
  readonly offered?: number;
}

/**
 * Pairs the features of two whole files, by their IDs and else by matching. The features lie in spools, and only their
 * numbers are sorted by key, so memory does not grow with what they hold.
 */
export class Comparison {
  readonly matches = noMatches();
  private readonly olds: FeatureSpool;
  /** The new features that have a known or a real ID, and may have changed. */
  private readonly identified: FeatureSpool;
  /** The new features that wait for a match, under the matcher's numbers. */
  private readonly nameless: FeatureSpool;
  /** By key, each old feature's number. */
  private readonly oldNumbers: ScratchTable;
  /** By the key that its change would have, each `Suspect` as JSON. */
  private readonly suspects: ScratchTable;
  /** By new key, the old ID of each matched feature. It is filled only if some link may need it. */
  private readonly oldIds: ScratchTable;
  /** Whether any feature of either file links to one without an ID. */
  hasLinksToAnonymous = false;
  /** By number, whether the new file has an old feature's ID. */
  private isPaired: Uint8Array | undefined;
  private pairs = 0;
  private matcher: Matcher | undefined;

  constructor(
    private readonly scratch: Scratch,
    makeSpool: SpoolMaker,
    private readonly codec: Codec,
    private readonly makeMatcher: () => Promise<Matcher>,
  ) {
    const spool = (): FeatureSpool => new FeatureSpool(makeSpool(SPOOL_BYTES));
    [this.olds, this.identified, this.nameless] = [spool(), spool(), spool()];
    [this.oldNumbers, this.suspects, this.oldIds] = [scratch.table(), scratch.table(), scratch.table()];
  }

  private oldNumber(key: string): number | undefined {
    const text = this.oldNumbers.get(key);
    return text === undefined ? undefined : Number(text);
  }

  oldFeature(ref: Ref): Feature | undefined {
    const number = this.oldNumber(keyOf(ref));
    return number === undefined ? undefined : this.olds.get(number);
  }

  addOld(features: readonly Feature[]): void {
    for (const feature of features) {
      this.oldNumbers.set(keyOf(feature), String(this.olds.add(feature)));
      this.hasLinksToAnonymous ||= linksToAnonymous({ feature });
    }
  }

  private changeOf(old: Feature | undefined, fresh: Feature | undefined): Change | undefined {
    return compare(old, (old && fresh && this.codec.reconcile?.(fresh, old)) ?? fresh, this.codec.abilities);
  }

  private suspect(key: string, suspect: Suspect): void {
    this.suspects.set(key, JSON.stringify(suspect));
  }

  /** Call it once all old features are added. */
  async addNew(features: readonly Feature[]): Promise<void> {
    this.isPaired ??= new Uint8Array(this.olds.size);
    for (const feature of features) {
      const key = keyOf(feature);
      const old = this.oldNumber(key);
      // What such a link means is known only after matching.
      const hasOpenLinks = linksToAnonymous({ feature });
      this.hasLinksToAnonymous ||= hasOpenLinks;
      if (old !== undefined) {
        this.isPaired[old] = 1;
        this.pairs++;
      }
      if (isAnonymous(feature)) {
        this.matcher ??= await this.makeMatcher();
        this.matcher.observe(feature);
        if (old === undefined) {
          this.matcher.addNew(feature, key);
          this.nameless.add(feature);
          continue;
        }
        // A record without an ID gets one from a digest of its content, so an equal ID means equal content.
        this.matches.content++;
      }
      if (hasOpenLinks || old === undefined || this.changeOf(this.olds.get(old), feature))
        this.suspect(key, { old, identified: this.identified.add(feature) });
    }
  }

  /** Notes the old features whose IDs the new file lacks, and offers them to the matcher in the order of their keys. */
  private async noteUnpaired(matcher: Matcher | undefined): Promise<void> {
    if (this.pairs === this.olds.size) return;
    for await (const batch of this.oldNumbers.entries()) {
      for (const [key, text] of batch) {
        const old = Number(text);
        if (this.isPaired?.[old]) continue;
        const mayMatch = matcher && (this.codec.abilities.losesIds || isAnonymous(refOfKey(key)));
        this.suspect(key, { old, offered: mayMatch ? matcher.addOld(this.olds.get(old), key) : undefined });
      }
      await this.scratch.settle();
    }
  }

  private async match(matcher: Matcher): Promise<void> {
    matcher.match((key) => (this.isPaired?.[this.oldNumber(key) ?? -1] ? key : undefined));
    const isMatched = new Uint8Array(this.nameless.size);
    for (const { old, fresh, by } of matcher.pairs()) {
      isMatched[fresh] = 1;
      this.matches[by]++;
      if (!this.hasLinksToAnonymous) continue;
      this.oldIds.set(matcher.newKey(fresh), refOfKey(matcher.oldKey(old)).id);
      if (old % 1000 === 0) await this.scratch.settle();
    }
    for (let nameless = 0; nameless < isMatched.length; nameless++) {
      if (!isMatched[nameless]) this.suspect(matcher.newKey(nameless), { nameless });
      if (nameless % 1000 === 0) await this.scratch.settle();
    }
  }

  async finish(): Promise<void> {
    const matcher = this.matcher?.waiting ? this.matcher : undefined;
    await this.noteUnpaired(matcher);
    if (matcher) await this.match(matcher);
  }

  /** A new feature under this ID, and with the old IDs in its links. */
  private newFeature(spool: FeatureSpool, number: number, id: string): Feature {
    if (!this.hasLinksToAnonymous) return spool.get(number, id);
    const feature = spool.get(number);
    return linksToAnonymous({ feature })
      ? renamed({ feature }, (key) => this.oldIds.get(key)).feature
      : { ...feature, id };
  }

  private judge(key: string, suspect: Suspect): Found | undefined {
    const { id } = refOfKey(key);
    const pair = suspect.offered === undefined ? undefined : this.matcher?.pairOf(suspect.offered);
    const spool = suspect.identified === undefined ? this.nameless : this.identified;
    const number = suspect.identified ?? suspect.nameless ?? pair?.fresh;
    const change = this.changeOf(
      suspect.old === undefined ? undefined : this.olds.get(suspect.old),
      number === undefined ? undefined : this.newFeature(spool, number, id),
    );
    if (!change || !pair) return change;
    return Object.assign(change, {
      match: pair.score === undefined ? { by: pair.by } : { by: pair.by, score: pair.score },
    });
  }

  /** In order of kind and ID. Each call works them out again. */
  async *changes(): AsyncIterable<Found[]> {
    for await (const batch of this.suspects.entries()) {
      for (let first = 0; first < batch.length; first += CHANGES_A_BATCH) {
        const some = batch.slice(first, first + CHANGES_A_BATCH);
        const found = some.flatMap(([key, text]) => this.judge(key, JSON.parse(text) as Suspect) ?? []);
        if (found.length > 0) yield found;
      }
      await this.scratch.settle();
    }
  }
}
