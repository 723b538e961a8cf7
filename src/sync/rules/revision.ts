import { type Feature, keyOf, type Ref } from '../../model/feature.js';
import type { Scratch, ScratchTable } from '../../model/scratch.js';
import type { StoreReader, StoreWriter } from '../../store/store.js';
import type { LinkNames } from '../config/config.js';
import type { Contact, Rulebook } from '../config/rules.js';
import { pointsOf } from '../view/links.js';
import { LinkRule } from './broken-links.js';
import { anchorsOf, contactFaults } from './contacts.js';
import type { Fault } from './fault.js';
import { Figure, scaleOf } from './figure.js';
import { Neighbours } from './neighbours.js';
import { validityFaults } from './own-rules.js';
import { pairFaults } from './pairs.js';
import { isReshaped, movedPoint } from './shapes.js';
import { stripsOf } from './strips.js';
import type { Subject, Survey } from './survey.js';
import { repeatedValue, uniqueValuesOf } from './unique.js';
import { ValueIndex } from './value-index.js';
import { Worklist } from './worklist.js';

export interface RevisionSetting {
  /** It has written revision `head + 1`, and not sealed it. */
  readonly writer: StoreWriter;
  /** The store without that revision. */
  readonly before: StoreReader;
  readonly scratch: Scratch;
  readonly rulebook: Rulebook;
  readonly links: LinkNames;
  readonly crs: string | undefined;
}

interface Change {
  readonly feature?: Feature;
  readonly before?: Feature;
  /** The moved point, if nobody has edited the feature itself. */
  readonly cause?: Feature;
}

/**
 * Finds the faults that a revision brings into the store, by the rules that need more than one record. It reads the
 * changed features and their neighbours, and nothing else.
 */
export class RevisionCheck {
  private readonly survey: Survey;
  private readonly reshaped: ScratchTable;
  /** The features whose contacts and overlaps are to be checked. */
  private readonly subjects: Worklist;
  /** The old states of changed features, on which others may have ended or lain. */
  private readonly vacated: Worklist;
  private readonly indexes = new Map<string, ValueIndex>();

  constructor(private readonly setting: RevisionSetting) {
    const { writer, before, scratch, rulebook, crs } = setting;
    const scaleAt = scaleOf(crs);
    this.reshaped = scratch.table();
    this.subjects = new Worklist(scratch);
    this.vacated = new Worklist(scratch);
    this.survey = {
      rulebook,
      now: new Neighbours(writer, scaleAt),
      before: before.size > 0 ? new Neighbours(before, scaleAt) : undefined,
      isSubject: (feature) => this.reshaped.get(keyOf(feature)) !== undefined,
    };
  }

  async *faults(): AsyncIterable<Fault> {
    const { writer, before, scratch, rulebook, links } = this.setting;
    const linkRule = new LinkRule(rulebook, writer, links);
    for await (const refs of writer.touched(writer.head + 1, writer.head + 1)) {
      const changes = await this.load(refs);
      for (const change of changes) yield* this.noteGeometry(change);
      yield* await this.repeatedValues(changes);
      yield* await linkRule.missingTargets(changes);
      const deleted = changes.flatMap((change) => (change.feature ? [] : (change.before ?? [])));
      yield* await linkRule.leftBehind(deleted, before);
      await scratch.settle();
    }
    await this.addStranded();
    for await (const batch of this.subjects.batches()) {
      const subjects = await this.loadSubjects(batch);
      yield* await contactFaults(this.survey, subjects);
      const changed = subjects.filter(({ figure }) => this.survey.isSubject(figure.feature));
      yield* pairFaults(this.survey, changed);
      await scratch.settle();
    }
  }

  private async load(refs: readonly Ref[]): Promise<Change[]> {
    const { writer, before } = this.setting;
    const [versions, olds] = [await writer.newest(refs), await before.newest(refs)];
    const points = versions.map((version, i) => {
      const old = olds[i]?.feature;
      return version?.derived && version.feature && old ? movedPoint(version.feature, old) : undefined;
    });
    const causes = await featuresAt(writer, points);
    return versions.map((version, i) => ({ feature: version?.feature, before: olds[i]?.feature, cause: causes[i] }));
  }

  /** Notes what a change of geometry calls for. Returns the faults that show at once. */
  private noteGeometry({ feature, before, cause }: Change): Fault[] {
    const state = feature ?? before;
    if (!state || !isReshaped(feature, before)) return [];
    const { rulebook } = this.setting;
    const ruleset = rulebook.of(state.kind);
    this.reshaped.set(keyOf(state), '');
    if (before && rulebook.any.contacts.some(({ kinds }) => kinds.includes(state.kind)))
      this.vacated.add(before, cause);
    if (!feature) return [];
    if (ruleset.looksAround) this.subjects.add(feature, cause);
    // A feature that is drawn through points has its shape only now. All others were checked with their records.
    if (pointsOf(feature).length === 0) return [];
    return validityFaults(ruleset, feature, before).map((fault) => ({ ...fault, cause }));
  }

  private async indexFor(kind: string, names: readonly string[]): Promise<ValueIndex> {
    const { writer, scratch } = this.setting;
    const key = JSON.stringify([kind, names]);
    const index = this.indexes.get(key) ?? new ValueIndex(kind, names);
    if (!this.indexes.has(key)) await index.advance(writer, scratch, writer.head + 1);
    this.indexes.set(key, index);
    return index;
  }

  private async repeatedValues(changes: readonly Change[]): Promise<Fault[]> {
    const { writer, rulebook } = this.setting;
    const faults: Fault[] = [];
    for (const kind of new Set(changes.flatMap(({ feature }) => feature?.kind ?? []))) {
      const { unique, breach } = rulebook.of(kind);
      for (const names of unique) {
        const gained = changes.flatMap(({ feature, before }) => {
          if (feature?.kind !== kind) return [];
          const had = uniqueValuesOf(before, names).map(({ key }) => key);
          return uniqueValuesOf(feature, names).flatMap((value) => (had.includes(value.key) ? [] : { feature, value }));
        });
        const rows = await (await this.indexFor(kind, names)).holders(
          writer,
          gained.map(({ value }) => value.key),
        );
        for (const [i, { feature, value }] of gained.entries()) {
          const { count = 0, ids = [] } = rows[i] ?? {};
          if (count < 2) continue;
          const others = await writer.newest(ids.filter((id) => id !== feature.id).map((id) => ({ kind, id })));
          const features = others.flatMap((version) => version?.feature ?? []);
          faults.push(repeatedValue(feature, value, features, breach));
        }
      }
    }
    return faults;
  }

  /** Adds the unchanged features that ended or lay on what has been moved or deleted. */
  private async addStranded(): Promise<void> {
    const { before, scratch, rulebook } = this.setting;
    const { scaleAt } = this.survey.now;
    const contactsWith = (kind: string, target: Ref): Contact[] =>
      rulebook.of(kind).contacts.filter(({ kinds }) => kinds.includes(target.kind));
    for await (const batch of this.vacated.batches()) {
      const olds = await before.newest(batch.map(({ ref }) => ref));
      const probes = batch.flatMap(({ ref, cause = ref }, i) => {
        const old = Figure.of(olds[i]?.feature, scaleAt);
        const wants = (kind: string): boolean => contactsWith(kind, ref).length > 0;
        return old ? stripsOf(old, rulebook.widestTolerance).map((box) => ({ box, wants, old, cause })) : [];
      });
      for await (const matches of this.survey.now.search(probes)) {
        for (const [{ old, cause }, figure] of matches) {
          const { feature } = figure;
          if (this.survey.isSubject(feature)) continue;
          const { tolerance } = rulebook.of(feature.kind);
          const anchors = contactsWith(feature.kind, old.feature).flatMap((one) => anchorsOf(figure, one, tolerance));
          if (anchors.some(({ at }) => old.touches(at, tolerance))) this.subjects.add(feature, cause);
        }
        await scratch.settle();
      }
    }
  }

  private async loadSubjects(batch: readonly { ref: Ref; cause?: Ref }[]): Promise<Subject[]> {
    const { writer, before } = this.setting;
    const { scaleAt } = this.survey.now;
    const refs = batch.map(({ ref }) => ref);
    const [features, olds] = [await featuresAt(writer, refs), await featuresAt(before, refs)];
    const causes = await featuresAt(
      before,
      batch.map(({ cause }) => cause),
    );
    return features.flatMap((feature, i) => {
      const figure = Figure.of(feature, scaleAt);
      return figure ? [{ figure, old: Figure.of(olds[i], scaleAt), cause: causes[i] }] : [];
    });
  }
}

/** The features of a list that may have gaps. */
async function featuresAt(reader: StoreReader, refs: readonly (Ref | undefined)[]): Promise<(Feature | undefined)[]> {
  const versions = (await reader.newest(refs.filter((ref) => ref !== undefined))).reverse();
  return refs.map((ref) => ref && versions.pop()?.feature);
}
