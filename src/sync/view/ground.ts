import type { Position } from '../../model/geometry.js';
import type { System } from '../../model/systems.js';
import type { Convert } from '../crs/conversion.js';
import { conversion, fromAxes } from '../crs/conversion.js';
import { systemOf } from '../crs/systems.js';

/** Measures stored positions in metres on the ground. Heights play no part. */
export interface Ground {
  /** How many metres east (`x`) and north (`y`) it is from one position to another. */
  offset(from: Position, to: Position): Position;
  /** The area inside a ring, in square metres, whichever way the ring runs. */
  area(ring: readonly Position[]): number;
}

/** The WGS 84 ellipsoid: its equatorial radius, and the square of its eccentricity. */
const RADIUS = 6_378_137;
const E2 = 0.006_694_379_990_14;
const RADIANS = Math.PI / 180;

/** The shoelace formula, on positions relative to the first, since products of large coordinates lose digits. */
function enclosed(relative: readonly Position[]): number {
  let twice = 0;
  for (const [i, a] of relative.entries()) {
    const b = relative[(i + 1) % relative.length] as Position;
    twice += a.x * b.y - b.x * a.y;
  }
  return Math.abs(twice) / 2;
}

function grid(system: System | undefined): Ground {
  const offset = (from: Position, to: Position): Position => {
    const step = { x: to.x - from.x, y: to.y - from.y };
    return system ? fromAxes(system, step) : step;
  };
  return { offset, area: (ring) => enclosed(ring.map((position) => offset(ring[0] as Position, position))) };
}

/** The difference of two longitudes in radians, the short way round. */
const eastward = (from: number, to: number): number => (to - from - 360 * Math.round((to - from) / 360)) * RADIANS;

/** The northing of a latitude in the cylindrical equal-area projection of the ellipsoid. */
function equalAreaNorthing(latitude: number): number {
  const [sin, e] = [Math.sin(latitude * RADIANS), Math.sqrt(E2)];
  return (RADIUS * (1 - E2) * (sin / (1 - E2 * sin * sin) + Math.atanh(e * sin) / e)) / 2;
}

function ellipsoid(toDegrees: Convert): Ground {
  return {
    // Uses the radii of curvature at the middle latitude, which suits the short segments of surveyed lines.
    offset(from, to) {
      const [a, b] = [toDegrees(from), toDegrees(to)];
      const latitude = ((a.y + b.y) / 2) * RADIANS;
      const w = Math.sqrt(1 - E2 * Math.sin(latitude) ** 2);
      return {
        x: (eastward(a.x, b.x) * RADIUS * Math.cos(latitude)) / w,
        y: ((b.y - a.y) * RADIANS * RADIUS * (1 - E2)) / w ** 3,
      };
    },
    area(ring) {
      const corners = ring.map((position) => toDegrees(position));
      const [first = { x: 0, y: 0 }] = corners;
      const south = equalAreaNorthing(first.y);
      return enclosed(
        corners.map(({ x, y }) => ({ x: eastward(first.x, x) * RADIUS, y: equalAreaNorthing(y) - south })),
      );
    },
  };
}

/** Projections whose units are far from metres on the ground: world maps, and grids in other units. */
const DISTORTING = /\+proj=(merc|webmerc|eqc|mill)\b|\+units=(?!m\b)|\+to_meter=/;

/**
 * How to measure in a store's CRS. A national grid is measured as it stands, as its surveyors do, and so is a CRS that
 * is not known. Degrees and world projections are measured on the ellipsoid.
 */
export function groundOf(crs: string | undefined): Ground {
  const system = crs === undefined ? undefined : systemOf(crs);
  if (system?.degrees) return ellipsoid((position) => fromAxes(system, position));
  if (!system || !DISTORTING.test(system.proj)) return grid(system);
  return ellipsoid(conversion(system, systemOf('EPSG:4326') as System).forward);
}

export function metresBetween(ground: Ground, from: Position, to: Position): number {
  const { x, y } = ground.offset(from, to);
  return Math.hypot(x, y);
}
