import Flatbush from 'flatbush';
import type { Ref } from '../../model/feature.js';
import { type Box, boxesMeet, joinBoxes } from '../../model/geometry.js';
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
/** The features of several searches are read from the store at once, until they are so many. */
const READ_TOGETHER = 1000;
/** Up to this number, looking at every probe is quicker than building an index. */
const FEW_PROBES = 16;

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

/** Some probes, and features among which are all that they find. */
interface Candidates<P> {
  readonly probes: readonly P[];
  readonly refs: readonly Ref[];
}

/** Of the candidates, those of a kind that some probe wants. */
function wanted<P extends Probe>(probes: readonly P[], refs: readonly Ref[]): Candidates<P> {
  const kinds = [...new Set(refs.map(({ kind }) => kind))].filter((kind) => probes.some((probe) => probe.wants(kind)));
  return { probes, refs: refs.filter(({ kind }) => kinds.includes(kind)) };
}

/** Gives a function for those of the probes that meet a box. */
function indexOf<P extends Probe>(probes: readonly P[]): (box: Box) => P[] {
  if (probes.length <= FEW_PROBES) return (box) => probes.filter((probe) => boxesMeet(probe.box, box));
  const index = new Flatbush(probes.length);
  for (const { box } of probes) index.add(...box);
  index.finish();
  return (box) => index.search(...box).map((i) => probes[i] as P);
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
    if (probes.length === 0) return;
    const sorted = probes.map((probe) => ({ probe, key: placeKey(probe.box) }));
    sorted.sort((a, b) => (a.key < b.key ? -1 : Number(a.key > b.key)));
    let waiting: Candidates<P>[] = [];
    let count = 0;
    for await (const candidates of this.candidates(sorted.map(({ probe }) => probe))) {
      waiting.push(candidates);
      count += candidates.refs.length;
      if (count < READ_TOGETHER) continue;
      yield await this.match(waiting);
      [waiting, count] = [[], 0];
    }
    if (count > 0) yield await this.match(waiting);
  }

  private async *candidates<P extends Probe>(all: readonly P[]): AsyncIterable<Candidates<P>> {
    // `tooSpread` is the area for each probe at which the search of a group around this one found too much.
    const groups = [{ probes: all, tooSpread: Infinity }];
    for (let group = groups.pop(); group; group = groups.pop()) {
      const { probes } = group;
      const box = probes.reduce<Box | undefined>((joined, probe) => joinBoxes(joined, probe.box), undefined) as Box;
      if (probes.length === 1) {
        for await (const refs of this.reader.near(box)) yield wanted(probes, refs);
        continue;
      }
      const spread = ((box[2] - box[0]) * (box[3] - box[1])) / probes.length;
      const isWorthTrying = spread <= group.tooSpread / 2;
      const refs = isWorthTrying && (await this.nearUpTo(box, probes.length * FEATURES_PER_PROBE));
      if (refs) yield wanted(probes, refs);
      else {
        const cut = widestJump(probes);
        const tooSpread = isWorthTrying ? spread : group.tooSpread;
        groups.push({ probes: probes.slice(cut), tooSpread }, { probes: probes.slice(0, cut), tooSpread });
      }
    }
  }

  private async nearUpTo(box: Box, most: number): Promise<Ref[] | undefined> {
    const all: Ref[] = [];
    for await (const refs of this.reader.near(box)) if (all.push(...refs) > most) return undefined;
    return all;
  }

  private async match<P extends Probe>(lists: readonly Candidates<P>[]): Promise<[P, Figure][]> {
    const versions = (await this.reader.newest(lists.flatMap(({ refs }) => refs))).reverse();
    const matches: [P, Figure][] = [];
    for (const { probes, refs } of lists) {
      const meeting = indexOf(probes);
      for (let i = 0; i < refs.length; i++) {
        const figure = Figure.of(versions.pop()?.feature, this.scaleAt);
        if (!figure) continue;
        for (const probe of meeting(figure.box)) if (probe.wants(figure.feature.kind)) matches.push([probe, figure]);
      }
    }
    return matches;
  }
}
