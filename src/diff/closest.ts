import { versionOf } from '../model/digest.js';
import { shapesOf } from '../model/extent.js';
import type { Feature } from '../model/feature.js';
import { fieldsOf, getField } from '../model/field.js';
import { sameData } from './equal.js';
import type { Footprint } from './footprint.js';
import { distanceTo, footprintOf, meanDistance, shareOn } from './footprint.js';

/** A record, and the earlier state that it continues, by their indexes. */
export interface Pairing {
  readonly record: number;
  readonly state: number;
  /** The share of the record that lies on that state. It is 1 if the two have the same geometry, or none. */
  readonly share: number;
}

interface Measured {
  readonly index: number;
  readonly feature: Feature;
  readonly footprint: Footprint | undefined;
  /** Equal for equal footprints. */
  readonly place: string | undefined;
  readonly digest: string;
}

function measured(feature: Feature, index: number): Measured {
  const footprint = footprintOf(shapesOf(feature));
  const place = footprint?.paths.map((path) => path.map(({ x, y }) => `${x} ${y}`)).join(';');
  return { index, feature, footprint, place, digest: versionOf(feature) };
}

/** How many values other than geometries the two have in common. */
export function commonValues(a: Feature, b: Feature): number {
  return fieldsOf(a).filter((field) => field.part !== 'geometries' && sameData(getField(a, field), getField(b, field)))
    .length;
}

/** Orders lists of numbers by their first difference, the greatest first. */
export function byRank(a: readonly number[], b: readonly number[]): number {
  const at = a.findIndex((value, i) => value !== b[i]);
  return at < 0 ? 0 : (b[at] as number) - (a[at] as number);
}

/** Halves that differ only by rounding should count as equal, so that the next criterion decides between them. */
const rounded = (value: number): number => Number(value.toPrecision(5));

function closeness(record: Measured, state: Measured, tolerance: number): { share: number; rank: number[] } {
  const [own, old] = [record.footprint, state.footprint];
  const values = commonValues(record.feature, state.feature);
  if (record.place === state.place) return { share: 1, rank: [2, record.digest === state.digest ? 1 : 0, values] };
  if (!own || !old) return { share: 0, rank: [0, values] };
  const share = shareOn(own, old, tolerance);
  const start = old.paths[0]?.[0];
  const hasStart = start !== undefined && distanceTo(start, own) <= tolerance;
  const overlap = rounded(Math.min(share * own.size, old.size));
  return { share, rank: [1, overlap, share > 0 ? share : -rounded(meanDistance(own, old)), values, hasStart ? 1 : 0] };
}

/**
 * Pairs records with earlier states one to one, the closest first. The closest record has the same geometry, or else
 * covers the most of the state, or else lies nearest to it. After that, equal values decide, and then which has the
 * start of the line. The result does not depend on the order of the records.
 * @param isAllowed Can rule a pair out.
 */
export function pairClosest(
  records: readonly Feature[],
  states: readonly Feature[],
  tolerance: number,
  isAllowed: (pairing: Pairing) => boolean = () => true,
): Pairing[] {
  const free = new Set(records.map(measured).sort((a, b) => (a.digest < b.digest ? -1 : 1)));
  const open = new Set(states.map(measured));
  const pairings: Pairing[] = [];
  const take = (record: Measured, state: Measured, share: number): void => {
    const pairing = { record: record.index, state: state.index, share };
    if (!free.has(record) || !open.has(state) || !isAllowed(pairing)) return;
    free.delete(record);
    open.delete(state);
    pairings.push(pairing);
  };
  // Records that have not moved go first, so that the many copies of one feature need not be measured against each other.
  for (const isFit of [(a: Measured, b: Measured) => a.place === b.place, () => true]) {
    const pairs = [...open].flatMap((state) =>
      [...free].flatMap((record) =>
        isFit(record, state) ? { record, state, ...closeness(record, state, tolerance) } : [],
      ),
    );
    for (const { record, state, share } of pairs.sort((a, b) => byRank(a.rank, b.rank))) take(record, state, share);
  }
  return pairings;
}
