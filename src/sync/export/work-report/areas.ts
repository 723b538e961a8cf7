import { createRequire } from 'node:module';
import type { Position } from '../../../model/geometry.js';
import { samePlace } from '../../../model/geometry.js';
import { polygonsOf } from '../../../model/polygons.js';
import type { Ground } from '../../view/ground.js';
import { metresBetween } from '../../view/ground.js';
import type { Measure } from './measure.js';
import { fineTrace, TOLERANCE } from './measure.js';

/** Closed rings: the outer one, then the holes. */
export type Polygon = readonly (readonly Position[])[];

/** A geometry of JSTS. */
type Planar = object;
type GeoJson = { type: string; coordinates: unknown; geometries?: GeoJson[] };

/** The parts of JSTS that are called here. */
interface Jsts {
  'geom/GeometryFactory': new () => object;
  'io/GeoJSONReader': new (factory: object) => { read(json: GeoJson): Planar };
  'io/GeoJSONWriter': new () => { write(geometry: Planar): GeoJson };
  'operation/buffer/BufferOp': { bufferOp(geometry: Planar, distance: number): Planar };
  'operation/overlay/OverlayOp': { difference(a: Planar, b: Planar): Planar };
  'operation/valid/IsValidOp': { isValid(geometry: Planar): boolean };
}

const require = createRequire(import.meta.url);
const jsts = <K extends keyof Jsts>(name: K): Jsts[K] => require(`jsts/org/locationtech/jts/${name}.js`).default;

/** Overlays need valid polygons. A buffer of no width joins those that share an edge, and mends small faults. */
function toPlanar(polygons: readonly Polygon[]): Planar {
  const coordinates = polygons.map((rings) => rings.map((ring) => ring.map(({ x, y }) => [x, y])));
  const reader = new (jsts('io/GeoJSONReader'))(new (jsts('geom/GeometryFactory'))());
  const planar = reader.read({ type: 'MultiPolygon', coordinates });
  return jsts('operation/valid/IsValidOp').isValid(planar)
    ? planar
    : jsts('operation/buffer/BufferOp').bufferOp(planar, 0);
}

function polygonsIn({ type, coordinates, geometries = [] }: GeoJson): Polygon[] {
  const polygons = (type === 'Polygon' ? [coordinates] : type === 'MultiPolygon' ? coordinates : []) as number[][][][];
  return [
    ...polygons.map((rings) => rings.map((ring) => ring.map(([x = 0, y = 0]) => ({ x, y })))),
    ...geometries.flatMap(polygonsIn),
  ];
}

function closed(ring: Position[]): Position[] {
  const [first] = ring;
  return first && !samePlace(first, ring.at(-1) as Position) ? [...ring, first] : ring;
}

/** Measures areas. `onFailure` is called where an overlap cannot be worked out, and so counts as none. */
export function areas(ground: Ground, onFailure: () => void): Measure<readonly Polygon[]> {
  const areaOf = ([outer = [], ...holes]: Polygon): number =>
    holes.reduce((rest, hole) => rest - ground.area(hole), ground.area(outer));
  const perimeterOf = (rings: Polygon): number =>
    rings
      .flatMap((ring) => ring.slice(1).map((to, i) => metresBetween(ground, ring[i] as Position, to)))
      .reduce((sum, length) => sum + length, 0);
  // A corner that is put on an old boundary is rounded off it, which leaves a thin triangle.
  const isSliver = (polygon: Polygon): boolean => areaOf(polygon) <= (perimeterOf(polygon) * TOLERANCE) / 4;

  function minus(one: Planar, other: Planar): Polygon[] {
    const rest = jsts('operation/overlay/OverlayOp').difference(one, other);
    return polygonsIn(new (jsts('io/GeoJSONWriter'))().write(rest)).filter((polygon) => !isSliver(polygon));
  }

  return {
    partOf: (shapes) =>
      shapes
        .flatMap((shape) => (shape.type === 'area' ? polygonsOf(shape) : []))
        .map(({ outer, holes }) => [outer, ...holes].map((ring) => closed(fineTrace(ring))))
        .flatMap(([outer = [], ...holes]) =>
          outer.length > 3 ? [[outer, ...holes.filter((ring) => ring.length > 3)]] : [],
        ),
    apart(one, other) {
      if (one.length === 0 || other.length === 0) return [one, other];
      try {
        const [a, b] = [toPlanar(one), toPlanar(other)];
        return [minus(a, b), minus(b, a)];
      } catch (cause) {
        if ((cause as Error).name !== 'TopologyException') throw cause;
        onFailure();
        return [one, other];
      }
    },
    size: (polygons) => polygons.reduce((sum, polygon) => sum + areaOf(polygon), 0),
    positions: (polygons) => polygons.flatMap(([outer = []]) => outer),
  };
}
