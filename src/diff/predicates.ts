import { createRequire } from 'node:module';
import { trace } from '../model/curves.js';
import { extentOfShapes } from '../model/extent.js';
import { type Box, boxContains, boxesMeet, type Geometry, type Position, type Shape } from '../model/geometry.js';
import { polygonsOf } from '../model/polygons.js';

type Planar = object;

/** The parts of JSTS that we call, by module. */
interface Jsts {
  'geom/GeometryFactory': new () => object;
  'io/GeoJSONReader': new (factory: object) => { read(json: object): Planar };
  'operation/relate/RelateOp': { intersects(a: Planar, b: Planar): boolean };
  'operation/distance/DistanceOp': { distance(a: Planar, b: Planar): number };
  'operation/IsSimpleOp': new (geometry: Planar) => { isSimple(): boolean };
  'operation/valid/IsValidOp': new (
    geometry: Planar,
  ) => { getValidationError(): { getMessage(): string; getCoordinate(): Position } | null };
}

const require = createRequire(import.meta.url);
const loaded: Partial<Jsts> = {};

/** JSTS is large, and most questions are settled by extents, so each part loads on first need. */
function jsts<K extends keyof Jsts>(name: K): Jsts[K] {
  loaded[name] ??= require(`jsts/org/locationtech/jts/${name}.js`).default;
  return loaded[name] as Jsts[K];
}

const pairs = (positions: readonly Position[]): number[][] => positions.map(({ x, y }) => [x, y]);

function pathOrPoints(positions: readonly Position[]): object {
  return { type: positions.length > 1 ? 'LineString' : 'MultiPoint', coordinates: pairs(positions) };
}

function toGeoJson(shape: Shape): object {
  switch (shape.type) {
    case 'line':
    case 'circle':
      return pathOrPoints(trace(shape));
    case 'area': {
      const polygons = polygonsOf(shape).map(({ outer, holes }) => [outer, ...holes].map((ring) => trace(ring)));
      const drawable = polygons.every((rings) => rings.every((ring) => ring.length >= 4));
      if (!drawable) return pathOrPoints(polygons.flat(2));
      return { type: 'MultiPolygon', coordinates: polygons.map((rings) => rings.map(pairs)) };
    }
    case 'mesh':
      return { type: 'MultiPoint', coordinates: pairs(shape.vertices) };
    case 'dimension':
      return pathOrPoints(shape.points.flatMap(({ at }) => at ?? []));
    default:
      return pathOrPoints([shape.at]);
  }
}

function planar(shape: Shape): Planar {
  return new (jsts('io/GeoJSONReader'))(new (jsts('geom/GeometryFactory'))()).read(toGeoJson(shape));
}

/** A part of the plane: a box, or polygons inside that box. */
export interface Region {
  readonly box: Box;
  readonly shapes?: Geometry;
}

function rectangle([west, south, east, north]: Box): Shape {
  const corners = [
    { x: west, y: south },
    { x: east, y: south },
    { x: east, y: north },
    { x: west, y: north },
    { x: west, y: south },
  ];
  if (west === east && south === north) return { type: 'point', at: { x: west, y: south } };
  const outline = { type: 'line', vertices: corners } as const;
  return west === east || south === north ? outline : { type: 'area', rings: [outline] };
}

export function outlineOf(region: Region): Geometry {
  return region.shapes ?? [rectangle(region.box)];
}

/** A test of whether shapes truly touch the region, or come within `margin` of it. */
export function touching(region: Region, margin = 0): (shapes: Geometry) => boolean {
  const [west, south, east, north] = region.box;
  const reach: Box = [west - margin, south - margin, east + margin, north + margin];
  let parts: Planar[] | undefined;
  return (shapes) =>
    shapes.some((shape) => {
      const extent = extentOfShapes([shape]);
      if (!extent || !boxesMeet(extent, reach)) return false;
      if (!region.shapes && boxContains(reach, extent)) return true;
      parts ??= outlineOf(region.shapes ? region : { box: reach }).map(planar);
      const subject = planar(shape);
      return parts.some((part) =>
        region.shapes && margin
          ? jsts('operation/distance/DistanceOp').distance(part, subject) <= margin
          : jsts('operation/relate/RelateOp').intersects(part, subject),
      );
    });
}

/** Why a shape is invalid by the rules of OGC Simple Features, if it is. */
export function invalidity(shape: Shape): string | undefined {
  if (shape.type !== 'area' && shape.type !== 'line') return undefined;
  if (shape.type === 'area' && shape.rings.some((ring) => trace(ring).length < 4)) return 'a ring has under 3 corners';
  const fault = new (jsts('operation/valid/IsValidOp'))(planar(shape)).getValidationError();
  return fault
    ? `${fault.getMessage().toLowerCase()} at ${fault.getCoordinate().x};${fault.getCoordinate().y}`
    : undefined;
}

export function crossesItself(shape: Shape): boolean {
  return shape.type === 'line' && !new (jsts('operation/IsSimpleOp'))(planar(shape)).isSimple();
}
