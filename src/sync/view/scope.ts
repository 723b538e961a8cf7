import { type Region, touching } from '../../diff/predicates.js';
import { shapesOf } from '../../model/extent.js';
import type { Feature } from '../../model/feature.js';
import type { Box } from '../../model/geometry.js';
import type { StoreReader, Version } from '../../store/store.js';
import type { Terms } from '../config/terms.js';
import { meets } from './conditions.js';

export interface Selection {
  readonly kinds?: readonly string[];
  readonly region?: Region;
  readonly margin?: number;
}

export function regionOf(bbox: Box | undefined): Region | undefined {
  return bbox && { box: bbox };
}

/** A feature without geometry lies in no region. */
export function selects({ kinds, region, margin }: Selection): (feature: Feature) => boolean {
  const wanted = kinds && new Set(kinds);
  const touches = region && touching(region, margin);
  return (feature) => (!wanted || wanted.has(feature.kind)) && (!touches || touches(shapesOf(feature)));
}

/** The scope that a partner's terms give it. */
export interface Scope {
  readonly selection: Selection;
  /** Whether a stored feature is of the partner's kinds and in its area. */
  readonly reaches: (stored: Feature) => boolean;
  /** Whether it also meets the `where` conditions. */
  readonly covers: (stored: Feature) => boolean;
}

export function scopeOf({ kinds, polygon, bbox, where }: Terms): Scope {
  const selection = { kinds, region: polygon ?? regionOf(bbox) };
  const reaches = selects(selection);
  return { selection, reaches, covers: where ? (stored) => reaches(stored) && meets(stored, where) : reaches };
}

/** The newest versions that may be selected, by the narrowest index. The caller still tests each. */
export async function* candidates(
  reader: StoreReader,
  { kinds, region, margin = 0 }: Selection,
): AsyncIterable<Version[]> {
  if (!region) return yield* reader.scan(kinds);
  const [west, south, east, north] = region.box;
  for await (const refs of reader.near([west - margin, south - margin, east + margin, north + margin])) {
    const versions = await reader.newest(kinds ? refs.filter((ref) => kinds.includes(ref.kind)) : refs);
    yield versions.filter((version) => version !== undefined);
  }
}
