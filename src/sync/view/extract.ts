import { sameState } from '../../diff/compare.js';
import type { Entries } from '../../model/codec.js';
import { type Entry, entryOf } from '../../model/codec.js';
import { type Feature, keyOf, type Ref, refOfKey } from '../../model/feature.js';
import type { Scratch, ScratchTable } from '../../model/scratch.js';
import type { StoreReader, Version } from '../../store/store.js';
import type { Problems } from '../base/problems.js';
import { past } from '../records/tables.js';
import { statesAt } from '../records/versions.js';
import { withAnonymousTargets } from './companions.js';
import { convertedAhead } from './convert-ahead.js';
import { isKeyedKind, withLinksAsKeys } from './keys.js';
import { pointsOf } from './links.js';
import type { PartnerView } from './partner-view.js';
import { statesUpTo } from './past.js';
import { changesOf, type Pair, regroup } from './regroup.js';
import { candidates, type Selection, selects } from './scope.js';

export interface Span {
  readonly at: number;
  readonly since?: number;
}

/** Reads a selection of the store in a partner's view: as one state, as net changes, or with all history. */
export class Extract {
  private readonly search: Selection;
  private readonly isChosen: (feature: Feature) => boolean;
  /** The points that chosen features are drawn through, at each end of the span. */
  private readonly needed: Record<keyof Span, ScratchTable>;
  /** How many features have been looked at. */
  visited = 0;

  constructor(
    private readonly reader: StoreReader,
    private readonly scratch: Scratch,
    private readonly partnerView: PartnerView,
    private readonly problems: Problems,
    private readonly span: Span,
    asked: Selection,
  ) {
    const isAsked = selects(asked);
    this.isChosen = (feature) => isAsked(feature) && partnerView.covers(feature);
    this.search = {
      kinds: asked.kinds ?? partnerView.selection.kinds,
      region: asked.region ?? partnerView.selection.region,
    };
    this.needed = { at: scratch.table(), since: scratch.table() };
  }

  private async *versionsOf(keys: ScratchTable): AsyncIterable<Version[]> {
    for await (const batch of keys.entries()) {
      yield (await this.reader.newest(batch.map(([key]) => refOfKey(key)))).filter((version) => version !== undefined);
    }
  }

  /**
   * The features that link to a changed one. A link is written as its target's key, so a new key of the target changes
   * their records too.
   */
  private async *linkingToChanged(since: number): AsyncIterable<Ref[]> {
    const { reader, partnerView, span } = this;
    if (!partnerView.isKeyed) return;
    for await (const refs of reader.touched(since + 1, span.at))
      yield (await reader.users(refs.filter(({ kind }) => isKeyedKind(partnerView, kind)))).flat();
  }

  /** The keys of all features that the selection may include. Each is tested later. */
  private async candidateKeys(): Promise<ScratchTable> {
    const { reader, scratch, search } = this;
    const { at, since } = this.span;
    // The spatial index knows only where features are now. Any that have changed since may have been elsewhere.
    const streams: AsyncIterable<readonly Ref[]>[] =
      since === undefined
        ? [candidates(reader, search), reader.touched(at + 1, reader.head)]
        : [reader.touched(since + 1, at), this.linkingToChanged(since)];
    const keys = scratch.table();
    for (const stream of streams) {
      for await (const refs of stream) {
        for (const ref of refs) keys.set(keyOf(ref), '');
        await scratch.settle();
      }
    }
    return keys;
  }

  private async findNeeded(candidateKeys: ScratchTable, end: keyof Span, revision: number): Promise<void> {
    const needed = this.needed[end];
    for (let round = candidateKeys, found = true; found; ) {
      const next = this.scratch.table();
      found = false;
      for await (const versions of this.versionsOf(round)) {
        for (const feature of await statesAt(this.reader, versions, revision)) {
          if (!feature || (round === candidateKeys && !this.isChosen(feature))) continue;
          for (const key of pointsOf(feature).map(keyOf)) {
            if (needed.get(key) !== undefined) continue;
            for (const table of [needed, next]) table.set(key, '');
            found = true;
          }
        }
        await this.scratch.settle();
      }
      round = next;
    }
  }

  private async *versions(): AsyncIterable<Version[]> {
    const { at, since } = this.span;
    const bringsPoints =
      this.partnerView.format.codec.abilities.references &&
      (this.search.kinds || this.search.region || this.partnerView.isSelective);
    if (since === undefined && !this.search.region && !bringsPoints) return yield* this.reader.scan(this.search.kinds);
    const keys = await this.candidateKeys();
    if (bringsPoints) {
      await this.findNeeded(keys, 'at', at);
      if (since !== undefined) await this.findNeeded(keys, 'since', since);
      for await (const batch of this.needed.at.entries()) for (const [key] of batch) keys.set(key, '');
    }
    yield* this.versionsOf(keys);
  }

  private view(feature: Feature | undefined, end: keyof Span): Feature | undefined {
    if (!feature || !(this.isChosen(feature) || this.needed[end].get(keyOf(feature)) !== undefined)) return undefined;
    return this.partnerView.of(feature, this.problems.losing(feature, this.partnerView.format.name));
  }

  private async views(
    features: readonly (Feature | undefined)[],
    end: keyof Span,
  ): Promise<readonly (Feature | undefined)[]> {
    const views = features.map((feature) => this.view(feature, end));
    return withLinksAsKeys(this.reader, this.partnerView, views, features, this.span[end]);
  }

  async *state(): Entries {
    for await (const versions of convertedAhead(this.partnerView.frame, this.versions(), (batch) => batch)) {
      this.visited += versions.length;
      const features = await statesAt(this.reader, versions, this.span.at);
      const entries: Entry[] = [];
      for (const feature of await this.views(features, 'at')) if (feature) entries.push({ feature });
      yield entries;
    }
  }

  private async *pairs(since: number): AsyncIterable<Pair[]> {
    for await (const versions of this.versions()) {
      this.visited += versions.length;
      const [before, after] = [
        await statesAt(this.reader, versions, since),
        await statesAt(this.reader, versions, this.span.at),
      ];
      const [olds, news] = [await this.views(before, 'since'), await this.views(after, 'at')];
      yield after.flatMap((feature, i): Pair[] => {
        const old = before[i];
        // Do not write a delete for a point that was included only because features refer to it. The changed features
        // no longer need it, but an unchanged one may.
        const spare = feature && old && !this.isChosen(old) && !news[i];
        return spare ? [] : [[olds[i], news[i]]];
      });
    }
  }

  private async *netChanges(since: number): Entries {
    const { partnerView, scratch, problems } = this;
    const pairs = this.pairs(since);
    for await (const changes of partnerView.isKeyed
      ? regroup(pairs, scratch, partnerView.rules, problems.report)
      : changesOf(pairs, partnerView.rules))
      yield changes.map(entryOf);
  }

  changes(since: number): Entries {
    const { reader, partnerView, span } = this;
    if (!partnerView.format.codec.abilities.references) return this.netChanges(since);
    return withAnonymousTargets(this.netChanges(since), this.scratch, async (refs) => {
      const versions = await reader.at(refs.map((ref) => ({ ...partnerView.toHub(ref), revision: span.at })));
      const stored = versions.map((version) => version?.feature);
      const views = stored.map((feature) => feature && partnerView.of(feature));
      return [...(await withLinksAsKeys(reader, partnerView, views, stored, span.at))];
    });
  }

  /** One entry for all the states of a feature. States that the format shows alike count once. */
  private async withHistory(states: readonly Feature[], exists: boolean): Promise<Entry[]> {
    const { reader, partnerView, span } = this;
    const shown = states.map((state) => partnerView.of(state));
    const views = (await withLinksAsKeys(reader, partnerView, shown, states, span.at)).filter(
      (view) => view !== undefined,
    );
    const earlier = views.filter((view, i) => !sameState(view, views[i + 1], this.partnerView.rules));
    const [feature] = await this.views(states.slice(-1), 'at');
    if (!feature) return [];
    return [exists ? { feature, earlier: earlier.slice(0, -1) } : { feature, earlier, mark: 'delete' }];
  }

  async *history(): Entries {
    const { reader, span } = this;
    for await (const versions of this.versions()) {
      this.visited += versions.length;
      const [now, kept] = [await statesAt(reader, versions, span.at), await past.getMany(reader, versions.map(keyOf))];
      const entries: Entry[] = [];
      for (const [i, version] of versions.entries()) {
        entries.push(
          ...(await this.withHistory(await statesUpTo(reader, version, kept[i], span.at), now[i] !== undefined)),
        );
      }
      yield entries;
    }
    for await (const batch of past.scan(reader)) {
      const versions = await reader.newest(batch.map(([key]) => refOfKey(key)));
      const entries: Entry[] = [];
      for (const [i, [, states]] of batch.entries())
        if (!versions[i]) entries.push(...(await this.withHistory(states, false)));
      yield entries;
    }
  }
}
