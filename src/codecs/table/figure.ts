/** Geometry as the OGC's simple features have it, which is the tree that WKB, WKT and GeoJSON all spell. */
import type { Feature } from '../../model/feature.js';
import type { Geometry, Position, Vertex } from '../../model/geometry.js';
import { lookup } from '../../model/json.js';
import { withoutWording } from './lettering.js';
import { measureOf } from './measures.js';
import { NOTES } from './names.js';
import { polygonsInOrder, reversed, wound } from './rings.js';
import type { Part } from './simple.js';

/** With their codes in WKB. */
export const FIGURE_CODES = {
  Point: 1,
  LineString: 2,
  Polygon: 3,
  MultiPoint: 4,
  MultiLineString: 5,
  MultiPolygon: 6,
  GeometryCollection: 7,
  CircularString: 8,
  CompoundCurve: 9,
  CurvePolygon: 10,
  MultiCurve: 11,
  MultiSurface: 12,
  PolyhedralSurface: 15,
  TIN: 16,
  Triangle: 17,
} as const;

export type FigureType = keyof typeof FIGURE_CODES;
export const FIGURE_TYPES = Object.keys(FIGURE_CODES) as FigureType[];

/** A figure that is a list of positions. An empty Point has none. */
export interface Run {
  readonly type: 'Point' | 'LineString' | 'CircularString';
  readonly positions: readonly Position[];
}

/** A figure that is made of others. The parts of a polygon are its rings. */
export interface Group {
  readonly type: Exclude<FigureType, Run['type']>;
  readonly parts: readonly Figure[];
}

export type Figure = Run | Group;

export const isRunType = (type: FigureType): type is Run['type'] =>
  type === 'Point' || type === 'LineString' || type === 'CircularString';

/** For each kind of collection, the types that it can hold. The first that fits is used. */
const COLLECTIONS: readonly (readonly [Group['type'], readonly FigureType[]])[] = [
  ['MultiPoint', ['Point']],
  ['MultiLineString', ['LineString']],
  ['MultiPolygon', ['Polygon']],
  ['MultiCurve', ['LineString', 'CircularString', 'CompoundCurve']],
  ['MultiSurface', ['Polygon', 'CurvePolygon']],
];

function curveOf(vertices: readonly Vertex[]): Figure {
  if (!vertices.some(({ join }) => join)) return { type: 'LineString', positions: vertices };
  const runs: { type: Run['type']; positions: Position[] }[] = [];
  for (let i = 1; i < vertices.length; i++) {
    const [from, to] = [vertices[i - 1] as Vertex, vertices[i] as Vertex];
    const via = from.join?.type === 'arc' ? [from.join.via] : [];
    const type = via.length > 0 ? 'CircularString' : 'LineString';
    if (runs.at(-1)?.type !== type) runs.push({ type, positions: [from] });
    runs.at(-1)?.positions.push(...via, to);
  }
  return runs.length > 1 ? { type: 'CompoundCurve', parts: runs } : (runs[0] as Run);
}

function figuresOf(part: Part, clockwise: boolean): Figure[] {
  if (part.type === 'point') return [{ type: 'Point', positions: [part.at] }];
  if (part.type === 'line') return [curveOf(part.vertices)];
  return polygonsInOrder(part.rings).map((rings) => {
    // Wound again, because a conversion of coordinates may have mirrored the projection.
    const parts = rings.map(wound).map(({ vertices }) => curveOf(clockwise ? reversed(vertices) : vertices));
    return { type: parts.every(({ type }) => type === 'LineString') ? 'Polygon' : 'CurvePolygon', parts };
  });
}

/** Takes what `projectRow` made. With `multi`, a single part is a collection too. */
export function figureOfShapes(shapes: Geometry, multi = false, clockwise = false): Figure | undefined {
  const parts: Figure[] = [];
  for (const shape of shapes) for (const part of figuresOf(withoutWording(shape) as Part, clockwise)) parts.push(part);
  if (parts.length === 0 || (parts.length === 1 && !multi)) return parts[0];
  const collection = COLLECTIONS.find(([, held]) => parts.every(({ type }) => held.includes(type)));
  return { type: collection?.[0] ?? 'GeometryCollection', parts };
}

/** @param clockwise The direction of outer rings. */
export function figureOf({ geometries, notes }: Feature, clockwise = false): Figure | undefined {
  return figureOfShapes(geometries[0]?.[1] ?? [], lookup(notes, NOTES.multi) === true, clockwise);
}

/** Heights are all or none, so the first position tells. */
export function hasHeights(figure: Figure): boolean {
  if ('positions' in figure) return figure.positions[0]?.z !== undefined;
  return figure.parts[0] !== undefined && hasHeights(figure.parts[0]);
}

export function hasMeasures(figure: Figure): boolean {
  return 'parts' in figure
    ? figure.parts.some(hasMeasures)
    : figure.positions.some((at) => measureOf(at) !== undefined);
}
