import { createRequire } from 'node:module';
import pointInPolygon from 'point-in-polygon-hao';
import { trace } from '../model/curves.js';
import { extentOfShapes } from '../model/extent.js';
import {
  type Area,
  type Box,
  boxContains,
  boxesMeet,
  cornersOf,
  type Geometry,
  type Position,
  type Ring,
  type Shape,
  samePlace,
} from '../model/geometry.js';
import { polygonsOf } from '../model/polygons.js';
import { error, type Problem } from '../model/problem.js';

interface Planar {
  isEmpty(): boolean;
  getArea(): number;
  getNumGeometries(): number;
  getGeometryN(n: number): Planar;
}

/** The parts of JSTS that we call, by module. */
interface Jsts {
  'geom/GeometryFactory': new () => object;
  'io/GeoJSONReader': new (factory: object) => { read(json: object): Planar };
  'operation/relate/RelateOp': { intersects(a: Planar, b: Planar): boolean };
  'operation/distance/DistanceOp': { distance(a: Planar, b: Planar): number };
  'operation/buffer/BufferOp': { bufferOp(geometry: Planar, distance: number): Planar };
  'operation/overlay/OverlayOp': { INTERSECTION: number };
  'operation/overlay/snap/SnapIfNeededOverlayOp': { overlayOp(a: Planar, b: Planar, operation: number): Planar };
  'algorithm/InteriorPointArea': new (geometry: Planar) => { getInteriorPoint(): Position };
  'operation/union/UnaryUnionOp': { union(geometry: Planar): Planar };
  'operation/polygonize/Polygonizer': new () => { add(lines: Planar): void; getPolygons(): { toArray(): Planar[] } };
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

function withoutRepeats(positions: readonly Position[]): Position[] {
  return positions.filter((position, i) => i === 0 || !samePlace(position, positions[i - 1] as Position));
}

function pathOrPoint(positions: readonly Position[]): object {
  const path = withoutRepeats(positions);
  return { type: path.length > 1 ? 'LineString' : 'MultiPoint', coordinates: pairs(path) };
}

/**
 * The ring as positions, always closed. JSTS throws on an open ring, and `trace` gives one if the first vertex is
 * unplaced.
 */
function closedTrace(ring: Ring): Position[] {
  const positions = trace(ring);
  return withoutRepeats([...positions, ...positions.slice(0, 1)]);
}

const ringsByPolygon = (area: Area): Position[][][] =>
  polygonsOf(area).map(({ outer, holes }) => [outer, ...holes].map(closedTrace));

const encloses = (ring: readonly Position[]): boolean => ring.length >= 4;

/** A shape as simple GeoJSON geometries. Each polygon is separate, because those of one area may overlap. */
function partsOf(shape: Shape): object[] {
  switch (shape.type) {
    case 'line':
    case 'circle':
      return [pathOrPoint(trace(shape))];
    case 'area':
      return ringsByPolygon(shape).flatMap((rings) => {
        if (!encloses(rings[0] ?? [])) return rings.map(pathOrPoint);
        const polygon = { type: 'Polygon', coordinates: rings.filter(encloses).map(pairs) };
        return [polygon, ...rings.filter((ring) => !encloses(ring)).map(pathOrPoint)];
      });
    case 'mesh':
      return [{ type: 'MultiPoint', coordinates: pairs(shape.vertices.filter((vertex) => !vertex.unplaced)) }];
    case 'dimension':
      return [pathOrPoint(shape.points.flatMap(({ at }) => at ?? []))];
    default:
      return [pathOrPoint([shape.at])];
  }
}

function planar(json: object): Planar {
  return new (jsts('io/GeoJSONReader'))(new (jsts('geom/GeometryFactory'))()).read(json);
}

function within(distance: number, a: Planar, b: Planar): boolean {
  if (a.isEmpty() || b.isEmpty()) return false;
  if (distance === 0) {
    try {
      return jsts('operation/relate/RelateOp').intersects(a, b);
    } catch (cause) {
      // JSTS cannot test an invalid polygon for intersection, but can still measure the distance to it.
      if ((cause as Error).name !== 'TopologyException') throw cause;
    }
  }
  return jsts('operation/distance/DistanceOp').distance(a, b) <= distance;
}

/** A part of the plane: a box, or polygons inside that box. */
export interface Region {
  readonly box: Box;
  readonly shapes?: Geometry;
}

function rectangle(box: Box): Shape {
  const [west, south, east, north] = box;
  const corners = cornersOf(box);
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
      parts ??= outlineOf(region.shapes ? region : { box: reach })
        .flatMap(partsOf)
        .map(planar);
      const subjects = partsOf(shape).map(planar);
      return parts.some((part) => subjects.some((subject) => within(region.shapes ? margin : 0, part, subject)));
    });
}

const place = ({ x, y }: Position): string => `${x};${y}`;

function areaInvalidity(area: Area): Problem | undefined {
  for (const ring of area.rings) {
    const [first, last] = ring.type === 'line' ? [ring.vertices[0], ring.vertices.at(-1)] : [];
    if (first && last && !first.unplaced && !last.unplaced && !samePlace(first, last))
      return { ...error('invalid-geometry.open-ring', { at: place(first) }), at: { x: first.x, y: first.y } };
  }
  const polygons = ringsByPolygon(area);
  if (!polygons.flat().every(encloses)) return error('invalid-geometry.few-corners', {});
  return faultOf({ type: 'MultiPolygon', coordinates: polygons.map((rings) => rings.map(pairs)) });
}

function faultOf(json: object): Problem | undefined {
  const fault = new (jsts('operation/valid/IsValidOp'))(planar(json)).getValidationError();
  if (!fault) return undefined;
  const { x, y } = fault.getCoordinate();
  const cause = fault.getMessage().toLowerCase();
  return { ...error('invalid-geometry.topology', { cause, at: place({ x, y }) }), at: { x, y } };
}

/** Why a shape is invalid by the rules of OGC Simple Features, if it is. */
export function invalidity(shape: Shape): Problem | undefined {
  if (shape.type === 'area') return areaInvalidity(shape);
  const path = shape.type === 'line' ? trace(shape) : [];
  return path.length > 1 ? faultOf({ type: 'LineString', coordinates: pairs(path) }) : undefined;
}

export function crossesItself(shape: Shape): boolean {
  return shape.type === 'line' && !new (jsts('operation/IsSimpleOp'))(planar(pathOrPoint(trace(shape)))).isSimple();
}

type Rings = number[][][];

const insideOf = (area: Planar): Position => new (jsts('algorithm/InteriorPointArea'))(area).getInteriorPoint();

/** JSTS cannot intersect a polygon that crosses itself. So such a one is cut into the faces that its rings enclose. */
function validParts(rings: Rings): Planar[] {
  const polygon = planar({ type: 'Polygon', coordinates: rings });
  if (!new (jsts('operation/valid/IsValidOp'))(polygon).getValidationError()) return [polygon];
  const polygonizer = new (jsts('operation/polygonize/Polygonizer'))();
  polygonizer.add(jsts('operation/union/UnaryUnionOp').union(planar({ type: 'MultiLineString', coordinates: rings })));
  return polygonizer
    .getPolygons()
    .toArray()
    .filter((face) => {
      const { x, y } = insideOf(face);
      return pointInPolygon([x, y], rings) === true;
    });
}

/** The size of what two polygons share, and a position inside it. Slivers no wider than `width` do not count. */
export function sharedArea(a: Rings, b: Rings, width: number): { at: Position; size: number } | undefined {
  const { INTERSECTION } = jsts('operation/overlay/OverlayOp');
  const { overlayOp } = jsts('operation/overlay/snap/SnapIfNeededOverlayOp');
  const others = validParts(b);
  const parts = validParts(a)
    .flatMap((one) => others.map((other) => overlayOp(one, other, INTERSECTION)))
    .flatMap((shared) => Array.from({ length: shared.getNumGeometries() }, (_, i) => shared.getGeometryN(i)));
  const thick = parts
    .filter((part) => part.getArea() > 0)
    .map((part) => ({ part, core: jsts('operation/buffer/BufferOp').bufferOp(part, -width / 2) }))
    .filter(({ core }) => !core.isEmpty());
  if (!thick[0]) return undefined;
  const { x, y } = insideOf(thick[0].core);
  return { at: { x, y }, size: thick.reduce((sum, { part }) => sum + part.getArea(), 0) };
}
