import type TileLayer from 'ol/layer/Tile.js';
import Projection from 'ol/proj/Projection.js';
import { fromLonLat, get, toLonLat } from 'ol/proj.js';
import View from 'ol/View.js';
import { createContext } from 'preact';
import type { Box } from '../../model/geometry.js';
import type { Ground } from '../../sync/review/ground.js';
import type { Xy } from './figures.js';

export interface MapGround extends Ground {
  /** Set by `withBasemap`, so that a bundle without base maps needs neither tiles nor proj4. */
  readonly tiled?: { readonly projection: Projection; layer(): TileLayer };
}

/** Tells every map below it what its coordinates mean. By default they are metres in an unknown CRS. */
export const GroundContext = createContext<MapGround>({ type: 'plane', unit: 1 });

const EARTH_RADIUS = 6_378_137;
/** Mercator has no place for the poles. */
const HIGHEST_LATITUDE = 85;
const PLANE = new Projection({ code: 'plane', units: 'm' });

/** Degrees are drawn in Web Mercator, which keeps shapes true. Other coordinates are drawn as they are. */
export function toView({ type }: Ground, [x, y]: Xy): Xy {
  if (type !== 'degrees') return [x, y];
  return fromLonLat([x, Math.max(-HIGHEST_LATITUDE, Math.min(HIGHEST_LATITUDE, y))]) as Xy;
}

export function fromView({ type }: Ground, [x = 0, y = 0]: readonly number[]): Xy {
  // `toLonLat` would wrap the longitude, and so turn a box that is wider than the world inside out.
  return type === 'degrees' ? [(x / EARTH_RADIUS) * (180 / Math.PI), toLonLat([0, y])[1] ?? 0] : [x, y];
}

export function convertBox([west, south, east, north]: Box, convert: (at: Xy) => Xy): Box {
  return [...convert([west, south]), ...convert([east, north])];
}

/** How many metres on the ground one pixel at the middle of the view covers. */
export function metresPerPixel({ type, unit }: Ground, view: View): number {
  const [, y = 0] = view.getCenter() ?? [];
  return (view.getResolution() ?? 1) * (type === 'plane' ? unit : 1 / Math.cosh(y / EARTH_RADIUS));
}

/** Maps that share a view move together. */
export function viewOn({ type, tiled }: MapGround): View {
  return new View({
    projection: tiled?.projection ?? (type === 'plane' ? PLANE : (get('EPSG:3857') as Projection)),
    center: [0, 0],
    resolution: 1,
    maxResolution: 1e8,
    minResolution: 1e-10,
    multiWorld: true,
    enableRotation: false,
  });
}
