import { type Region, touching } from '../../diff/predicates.js';
import { shapesOf } from '../../model/extent.js';
import type { Feature } from '../../model/feature.js';
import type { Box } from '../../model/geometry.js';
import type { StoreReader, Version } from '../../store/store.js';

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
