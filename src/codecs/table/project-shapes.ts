import type { Lose } from '../../model/codec.js';
import { arcOf, between, pointOnArc, trace } from '../../model/curves.js';
import type { Area, Circle, Line, Position, Shape, Vertex } from '../../model/geometry.js';
import { samePlace } from '../../model/geometry.js';
import { roundTo } from '../../model/number.js';
import { degreesOf, withDegrees } from './lettering.js';
import { measureOf, withMeasure } from './measures.js';
import { inOrder, isLongEnough, type LineRing } from './rings.js';
import type { Part } from './simple.js';

/** What a table can hold beyond points, straight lines and polygons. */
export interface Extras {
  /** Three-point arcs. */
  readonly curves?: boolean;
  /** The column `_angle`. */
  readonly angles?: boolean;
  /** The M of a vertex. */
  readonly measures?: boolean;
}

const at = ({ x, y }: Position, z: number | undefined): Position => (z === undefined ? { x, y } : { x, y, z });

/** Other programs would not write back all digits of a computed position, and that would look like an edit. */
function rounded({ x, y }: Position): Position {
  const decimals = Math.max(Math.abs(x), Math.abs(y)) > 1000 ? 6 : 10;
  return { x: roundTo(x, decimals), y: roundTo(y, decimals) };
}

function position(vertex: Vertex, lose: Lose, { measures }: Extras = {}): Vertex {
  if (vertex.ref) lose('vertex-references');
  const measure = measures ? measureOf(vertex) : undefined;
  if (measure !== undefined) return withMeasure(at(vertex, vertex.z), measure);
  if (vertex.detail !== undefined) lose('details');
  return at(vertex, vertex.z);
}

/** A point on the arc that leaves `from`. Undefined for any other join. */
function middleOf(from: Vertex, to: Vertex, lose: Lose): Position | undefined {
  if (from.join?.type === 'arc') return from.join.via;
  const arc = arcOf(from, to);
  if (!arc) return undefined;
  lose('arc-radii');
  return rounded(pointOnArc(arc, arc.start + arc.sweep / 2));
}

/** The way from one vertex to the next. Its steps climb evenly, so that an arc does not cost a line its heights. */
function leg(from: Vertex, to: Vertex | undefined, lose: Lose, extras: Extras): Vertex[] {
  const { curves } = extras;
  const start = position(from, lose, extras);
  if (!from.join || !to) return [start];
  const height = (step: number, steps: number): number | undefined =>
    from.z === undefined || to.z === undefined ? undefined : from.z + ((to.z - from.z) * step) / steps;
  const via = curves && middleOf(from, to, lose);
  if (via) {
    const even = height(1, 2);
    const z = even === undefined ? undefined : (via.z ?? roundTo(even, 9));
    return [{ ...start, join: { type: 'arc', via: position({ ...via, z }, lose, extras) } }];
  }
  lose(curves ? 'splines' : 'curves');
  const steps = between(from, to);
  return [start, ...steps.map((step, i) => at(step, height(i + 1, steps.length + 1)))];
}

function circle(shape: Circle, lose: Lose, { curves }: Extras): Vertex[] {
  lose(curves ? 'circles' : 'curves');
  if (!curves) return trace(shape).map((step) => at(step, shape.centre.z));
  const eighth = (i: number): Position => at(rounded(pointOnArc(shape, (i * Math.PI) / 4)), shape.centre.z);
  return [...[0, 2, 4, 6].map((i): Vertex => ({ ...eighth(i), join: { type: 'arc', via: eighth(i + 1) } })), eighth(0)];
}

const isBare = ({ ref, join, detail, note }: Vertex): boolean =>
  !ref && !join && detail === undefined && note === undefined;

function verticesOf(curve: Line | Circle, lose: Lose, extras: Extras): readonly Vertex[] {
  if (curve.detail !== undefined) lose('details');
  if (curve.type === 'circle') return circle(curve, lose, extras);
  // A line may have a million vertices, so it is not copied without need.
  if (curve.vertices.every(isBare)) return curve.vertices;
  return curve.vertices.flatMap((from, i) => leg(from, curve.vertices[i + 1], lose, extras));
}

function area({ rings }: Area, lose: Lose, extras: Extras): Part[] {
  const closed: LineRing[] = [];
  for (const ring of rings) {
    let vertices = verticesOf(ring, lose, extras);
    const first = vertices[0];
    if (first && !samePlace(first, vertices.at(-1) as Position)) vertices = [...vertices, at(first, first.z)];
    if (isLongEnough(vertices)) closed.push({ type: 'line', vertices, role: ring.role });
  }
  if (closed.length < rings.length) lose('short-shapes');
  return closed.length > 0 ? [{ type: 'area', rings: inOrder(closed) }] : [];
}

const points = (positions: readonly Position[]): Part[] => positions.map((each) => ({ type: 'point', at: each }));

function line(vertices: readonly Vertex[], lose: Lose): Part[] {
  if (vertices.length >= 2) return [{ type: 'line', vertices }];
  lose('short-shapes');
  return points(vertices);
}

export function partsOf(shape: Shape, lose: Lose, extras: Extras): Part[] {
  if (shape.detail !== undefined) lose('details');
  switch (shape.type) {
    case 'point':
    case 'text': {
      const losesAngle = Boolean(shape.angle) && !extras.angles;
      if (shape.type === 'point' && losesAngle) lose('orientation');
      if (shape.type === 'text' && (losesAngle || shape.anchor || shape.text === '')) lose('texts-as-points');
      return [
        withDegrees({ type: 'point', at: position(shape.at, lose, extras) }, extras.angles ? degreesOf(shape) : 0),
      ];
    }
    case 'line':
    case 'circle':
      return line(verticesOf(shape, lose, extras), lose);
    case 'area':
      return area(shape, lose, extras);
    case 'dimension':
      if (!shape.text || shape.points.some(({ at, text, measure }) => !at || text || measure !== undefined))
        lose('dimensions-as-lines');
      return line(
        shape.points.flatMap((point) => (point.at ? [position(point.at, lose)] : [])),
        lose,
      );
    case 'mesh':
      lose('triangles');
      return points(shape.vertices.map((vertex) => position(vertex, lose)));
  }
}
