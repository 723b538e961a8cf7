import Flatbush from 'flatbush';
import type { Ref } from '../../model/feature.js';
import { type Box, joinBoxes } from '../../model/geometry.js';
import { cellOf } from '../../store/level/spatial.js';
import type { StoreReader } from '../../store/store.js';
import { Figure, type ScaleAt } from './figure.js';

/** A search for the features of some kinds whose extent meets a box. */
export interface Probe {
  readonly box: Box;
  wants(kind: string): boolean;
}

/** A joint search may find this many features for each of its probes. */
const FEATURES_PER_PROBE = 12;

/** A text that sorts boxes along a Z-order curve, so that those which are close in the order are mostly close. */
export function placeKey([west, south, east, north]: Box): string {
  const [x, y] = [(west + east) / 2, (south + north) / 2];
  return cellOf([x, y, x, y]);
}

/** Where to split sorted probes: a Z-order curve makes long jumps, and a group that spans one has a large box. */
function widestJump(probes: readonly Probe[]): number {
  let [cut, widest] = [probes.length >> 1, 0];
  for (let i = 1; i < probes.length; i++) {
    const [[x, y], [lastX, lastY]] = [(probes[i] as Probe).box, (probes[i - 1] as Probe).box];
    // Among equal jumps, that nearest to the middle keeps the recursion shallow.
    const jump = Math.hypot(x - lastX, y - lastY) * Math.log(1 + Math.min(i, probes.length - i));
    if (jump > widest) [cut, widest] = [i, jump];
  }
  return cut;
}

/**
 * Finds neighbours in one state of the store. A search of the spatial index costs far more than reading one feature,
 * so probes that lie close together share a search. If that would bring in much that lies between them, the group is
 * split. So the features that are read grow with the probes, and not with the store.
 */
export class Neighbours {
  constructor(
    readonly reader: StoreReader,
    readonly scaleAt: ScaleAt,
  ) {}

  /** Each probe with each feature that it finds, in batches. */
  async *search<P extends Probe>(probes: readonly P[]): AsyncIterable<[probe: P, found: Figure][]> {
    const sorted = probes.map((probe) => ({ probe, key: placeKey(probe.box) }));
    sorted.sort((a, b) => (a.key < b.key ? -1 : Number(a.key > b.key)));
    if (probes.length > 0) yield* this.searchGroup(sorted.map(({ probe }) => probe));
  }

  private async *searchGroup<P extends Probe>(probes: readonly P[]): AsyncIterable<[P, Figure][]> {
    const box = probes.reduce<Box | undefined>((all, probe) => joinBoxes(all, probe.box), undefined) as Box;
    if (probes.length === 1) {
      for await (const refs of this.reader.near(box)) yield await this.match(probes, refs);
      return;
    }
    const refs = await this.nearUpTo(box, probes.length * FEATURES_PER_PROBE);
    if (refs) return yield await this.match(probes, refs);
    const cut = widestJump(probes);
    yield* this.searchGroup(probes.slice(0, cut));
    yield* this.searchGroup(probes.slice(cut));
  }

  private async nearUpTo(box: Box, most: number): Promise<Ref[] | undefined> {
    const all: Ref[] = [];
    for await (const refs of this.reader.near(box)) if (all.push(...refs) > most) return undefined;
    return all;
  }

  private async match<P extends Probe>(probes: readonly P[], refs: readonly Ref[]): Promise<[P, Figure][]> {
    const kinds = [...new Set(refs.map(({ kind }) => kind))];
    const wanted = new Set(kinds.filter((kind) => probes.some((probe) => probe.wants(kind))));
    if (wanted.size === 0) return [];
    const index = new Flatbush(probes.length);
    for (const { box } of probes) index.add(...box);
    index.finish();
    const versions = await this.reader.newest(refs.filter(({ kind }) => wanted.has(kind)));
    return versions.flatMap((version) => {
      const figure = Figure.of(version?.feature, this.scaleAt);
      if (!figure) return [];
      const finders = index.search(...figure.box).map((i) => probes[i] as P);
      return finders.filter((probe) => probe.wants(figure.feature.kind)).map((probe): [P, Figure] => [probe, figure]);
    });
  }
}
