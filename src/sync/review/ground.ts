import type { Basemap } from '../config/basemap.js';
import { UNITS } from '../crs/frame.js';
import { systemOf } from '../crs/systems.js';

/** What a map needs to know of its coordinates, to give a scale in metres and to draw a base map under them. */
export interface Ground {
  readonly crs?: string;
  /** Web Mercator's units are metres only at the equator. */
  readonly type: 'degrees' | 'mercator' | 'plane';
  /** The length of one unit of a plane, in metres. */
  readonly unit: number;
  /** The CRS as a proj string. Absent where it is not known, or where coordinates are not written east and north. */
  readonly proj?: string;
  readonly basemap?: Basemap;
}

const FOOT = 0.3048;

function metresPerUnit(proj: string): number {
  return Number(/\+to_meter=([\d.]+)/.exec(proj)?.[1] ?? (/\+units=(us-)?ft/.test(proj) ? FOOT : 1));
}

/** Coordinates in a CRS that is not known are taken for metres, as everywhere in the hub. */
export function groundOf(
  crs: string | null | undefined,
  { units = 'm', basemap }: { readonly units?: keyof typeof UNITS; readonly basemap?: Basemap } = {},
): Ground {
  const system = crs ? systemOf(crs) : undefined;
  const scale = system?.degrees ? 1 : UNITS[units];
  const isPlain = scale === 1 && (system?.axes ?? 'en') === 'en';
  return {
    crs: crs ?? undefined,
    type: system?.degrees ? 'degrees' : crs === 'EPSG:3857' && isPlain ? 'mercator' : 'plane',
    unit: metresPerUnit(system?.proj ?? '') / scale,
    proj: isPlain ? system?.proj : undefined,
    basemap: isPlain ? basemap : undefined,
  };
}
