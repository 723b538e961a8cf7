import { extentOf } from '../../model/extent.js';
import type { Feature } from '../../model/feature.js';
import { type Box, boxesMeet, joinBoxes } from '../../model/geometry.js';
import type { StoreReader } from '../../store/store.js';
import type { HubContext } from '../records/context.js';
import { crsOf } from '../records/origin.js';
import { candidates, regionOf } from '../view/scope.js';

export interface Overview {
  readonly revision: number;
  readonly features: number;
  readonly crs: string | null;
  readonly kinds: readonly string[];
  /** In a large store this is an estimate, and may miss the outermost features by a little. */
  readonly extent: Box | null;
}

const EVERYWHERE: Box = [-Infinity, -Infinity, Infinity, Infinity];
const FIRST_SAMPLE = 2000;
const SAMPLE = 200;
const PROBES = 40;
/** The search on one side of the extent stops once its step is smaller than this fraction of the extent. */
const TOLERANCE = 0.01;

/** The stored features whose extent intersects the box. Without a box, any features up to the limit. */
export function featuresIn(
  context: HubContext,
  bbox: Box | undefined,
  limit: number,
): Promise<{ features: Feature[]; truncated: boolean }> {
  return context.store.read(async (reader) => {
    const features: Feature[] = [];
    for await (const versions of candidates(reader, { region: regionOf(bbox) })) {
      for (const { feature } of versions) {
        const extent = bbox && feature && extentOf(feature);
        if (!feature || (bbox && !(extent && boxesMeet(extent, bbox)))) continue;
        if (features.length === limit) return { features, truncated: true };
        features.push(feature);
      }
    }
    return { features, truncated: false };
  });
}

async function sample(reader: StoreReader, box: Box, most: number): Promise<{ extent?: Box; whole: boolean }> {
  let extent: Box | undefined;
  let left = most;
  for await (const refs of reader.near(box)) {
    for (const version of await reader.newest(refs.slice(0, left)))
      extent = joinBoxes(extent, version?.feature && extentOf(version.feature));
    left -= refs.length;
    if (left <= 0) break;
  }
  return { extent, whole: left > 0 };
}

/** Starts from a sample, and pushes each side outwards by asking the spatial index what lies beyond it. */
async function extentOfData(reader: StoreReader): Promise<Box | undefined> {
  const first = await sample(reader, EVERYWHERE, FIRST_SAMPLE);
  if (first.whole || !first.extent) return first.extent;
  let extent = first.extent;
  const span = (): number => Math.max(extent[2] - extent[0], extent[3] - extent[1]);
  for (const side of [0, 1, 2, 3] as const) {
    const outwards = side < 2 ? -1 : 1;
    let step = span();
    for (let probe = 0; probe < PROBES && step >= span() * TOLERANCE; probe++) {
      const line = extent[side] + outwards * step;
      const beyond = EVERYWHERE.with((side + 2) % 4, line) as unknown as Box;
      extent = joinBoxes(extent, (await sample(reader, beyond, SAMPLE)).extent) ?? extent;
      step = outwards * (extent[side] - line) >= 0 ? Math.max(step * 2, span() * TOLERANCE) : step / 2;
    }
  }
  return extent;
}

export function overview(context: HubContext): Promise<Overview> {
  return context.store.read(async (reader) => ({
    revision: reader.head,
    features: reader.size,
    crs: (await crsOf(context, reader)) ?? null,
    kinds: await reader.kinds(),
    extent: (await extentOfData(reader)) ?? null,
  }));
}
