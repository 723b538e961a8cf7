import { type Feature, keyOf, refOfKey } from '../../model/feature.js';
import type { Scratch, ScratchTable } from '../../model/scratch.js';
import type { StoreReader } from '../../store/store.js';
import type { LinkNames } from '../config/config.js';
import type { Rulebook } from '../config/rules.js';
import { candidates, type Selection, selects } from '../view/scope.js';
import { LinkRule } from './broken-links.js';
import { contactFaults } from './contacts.js';
import type { Fault } from './fault.js';
import { Figure, scaleOf } from './figure.js';
import { Neighbours } from './neighbours.js';
import { contentFaults, validityFaults } from './own-rules.js';
import { pairFaults } from './pairs.js';
import type { Survey } from './survey.js';
import { repeatedValue, uniqueValuesOf } from './unique.js';
import { Worklist } from './worklist.js';

export interface StoreSetting {
  readonly reader: StoreReader;
  readonly scratch: Scratch;
  readonly rulebook: Rulebook;
  readonly links: LinkNames;
  readonly crs: string | undefined;
  /** The features to check. Their neighbours count whether or not they are selected. */
  readonly selection: Selection;
  readonly covers: (feature: Feature) => boolean;
  readonly onProgress?: (features: number) => void;
}

/** Finds every fault in the newest revision, old or new. It only reads, and holds one batch at a time. */
export class StoreCheck {
  /** How many features have been checked. */
  features = 0;
  private readonly isChosen: (feature: Feature) => boolean;

  constructor(private readonly setting: StoreSetting) {
    const isSelected = selects(setting.selection);
    this.isChosen = (feature) => isSelected(feature) && setting.covers(feature);
  }

  async *faults(): AsyncIterable<Fault> {
    const { reader, scratch, rulebook, links, selection, onProgress } = this.setting;
    const linkRule = new LinkRule(rulebook, reader, links);
    const worklist = new Worklist(scratch);
    const kinds = new Set<string>();
    for await (const versions of candidates(reader, selection)) {
      const features = versions.flatMap(({ feature }) => (feature && this.isChosen(feature) ? [feature] : []));
      for (const feature of features) {
        const ruleset = rulebook.of(feature.kind);
        yield* [...contentFaults(ruleset, feature), ...validityFaults(ruleset, feature)];
        if (ruleset.looksAround) worklist.add(feature);
        kinds.add(feature.kind);
      }
      yield* await linkRule.missingTargets(features.map((feature) => ({ feature })));
      this.features += features.length;
      onProgress?.(this.features);
      await scratch.settle();
    }
    for (const kind of kinds) yield* this.repeatedValues(kind);
    yield* this.amongNeighbours(worklist);
  }

  /** Of the features that share a value, all but one are at fault. A feature that is not chosen is spared first. */
  private async *repeatedValues(kind: string): AsyncIterable<Fault> {
    const { reader, scratch, rulebook } = this.setting;
    const { unique, breach } = rulebook.of(kind);
    if (unique.length === 0) return;
    const firstHolders: ScratchTable = scratch.table();
    for (const chosen of [false, true]) {
      for await (const versions of reader.scan([kind])) {
        const repeats = versions.flatMap(({ feature }) => {
          if (!feature || this.isChosen(feature) !== chosen) return [];
          return unique.flatMap((names, i) =>
            uniqueValuesOf(feature, names).flatMap((value) => {
              const first = firstHolders.add(`${i} ${value.key}`, keyOf(feature));
              return chosen && first !== undefined ? [{ feature, value, first: refOfKey(first) }] : [];
            }),
          );
        });
        const others = await reader.newest(repeats.map(({ first }) => first));
        for (const [i, { feature, value }] of repeats.entries())
          yield repeatedValue(feature, value, [others[i]?.feature as Feature], breach);
        await scratch.settle();
      }
    }
  }

  private async *amongNeighbours(worklist: Worklist): AsyncIterable<Fault> {
    const { reader, scratch, rulebook, crs } = this.setting;
    const scaleAt = scaleOf(crs);
    const survey: Survey = { rulebook, now: new Neighbours(reader, scaleAt), isSubject: this.isChosen };
    for await (const batch of worklist.batches()) {
      const versions = await reader.newest(batch.map(({ ref }) => ref));
      const subjects = versions.flatMap((one) => Figure.of(one?.feature, scaleAt) ?? []).map((figure) => ({ figure }));
      yield* await contactFaults(survey, subjects);
      yield* pairFaults(survey, subjects);
      await scratch.settle();
    }
  }
}
