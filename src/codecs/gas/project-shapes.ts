import type { Lose } from '../../model/codec.js';
import { arcOf, between, pointOnArc } from '../../model/curves.js';
import type { Area, Circle, Dimension, Geometry, Line, Position, Ring, Shape, Vertex } from '../../model/geometry.js';
import { samePlace } from '../../model/geometry.js';
import { polygonsOf } from '../../model/polygons.js';
import { hasSeveralOuters, noteOf, strayHoles, withNote } from './notes.js';

// Every function here returns its argument itself where gas holds it, so that the common case copies nothing.

interface Target {
  readonly lose: Lose;
  readonly heights: boolean;
}

export function mapKeeping<T>(items: readonly T[], map: (item: T) => T): readonly T[] {
  let copy: T[] | undefined;
  for (let i = 0; i < items.length; i++) {
    const item = map(items[i] as T);
    if (item !== items[i]) copy ??= items.slice();
    if (copy) copy[i] = item;
  }
  return copy ?? items;
}

function without<T extends object>(value: T, key: keyof T): T {
  const { [key]: _, ...rest } = value;
  return rest as T;
}

function withoutDetail<T extends Shape>(shape: T, lose: Lose): T {
  if (shape.detail === undefined) return shape;
  lose('details');
  return without(shape, 'detail');
}

function isBare(vertex: Vertex, { heights }: Target): boolean {
  return (heights || vertex.z === undefined) && vertex.ref === undefined && vertex.detail === undefined;
}

function position(vertex: Vertex, target: Target): Position {
  if (isBare(vertex, target) && !vertex.join) return vertex;
  const { x, y, z } = vertex;
  if (vertex.ref) target.lose('vertex-references');
  if (vertex.detail !== undefined) target.lose('details');
  if (z !== undefined && !target.heights) target.lose('heights');
  return z !== undefined && target.heights ? { x, y, z } : { x, y };
}

/** The vertices that stand for `from` and its join. */
function leg(from: Vertex, to: Vertex | undefined, target: Target): Vertex[] {
  const start = position(from, target);
  if (!from.join || !to) return [start];
  if (from.join.type === 'arc') return [{ ...start, join: { type: 'arc', via: position(from.join.via, target) } }];
  if (from.join.type === 'radius') {
    target.lose('arc-radii');
    const arc = arcOf(from, to);
    return [arc ? { ...start, join: { type: 'arc', via: pointOnArc(arc, arc.start + arc.sweep / 2) } } : start];
  }
  target.lose('splines');
  return [start, ...between(from, to)];
}

function holdsAll(vertices: readonly Vertex[], target: Target): boolean {
  for (let i = 0; i < vertices.length; i++) {
    const vertex = vertices[i] as Vertex;
    const { join } = vertex;
    if (!isBare(vertex, target)) return false;
    if (join && !(join.type === 'arc' && isBare(join.via, target) && i < vertices.length - 1)) return false;
  }
  return true;
}

function curve<T extends Line | Circle>(whole: T, target: Target): T {
  const shape = withoutDetail(whole, target.lose);
  if (shape.type === 'circle') {
    const centre = position(shape.centre, target);
    return centre === shape.centre && shape.radius >= 0 ? shape : { ...shape, centre, radius: Math.abs(shape.radius) };
  }
  const { vertices } = shape;
  if (holdsAll(vertices, target)) return shape;
  return { ...shape, vertices: vertices.flatMap((from, i) => leg(from, vertices[i + 1], target)) };
}

function closed(ring: Ring): Ring {
  if (ring.type === 'circle') return ring;
  const first = ring.vertices[0] as Vertex;
  if (samePlace(first, ring.vertices.at(-1) as Vertex)) return ring;
  return { ...ring, vertices: [...ring.vertices, without(first, 'join')] };
}

function isInOrder(shape: Area): boolean {
  const { rings } = shape;
  if (rings[0]?.role !== 'outer' || !rings.every((ring) => ring.role)) return false;
  return !hasSeveralOuters(rings) || noteOf(shape)['gas:order'] === true || strayHoles(rings).length === 0;
}

const isDrawable = (ring: Ring): boolean => ring.type === 'circle' || ring.vertices.length >= 2;

function area(whole: Area, target: Target): Area | undefined {
  const drawable = whole.rings.every(isDrawable) ? whole.rings : whole.rings.filter(isDrawable);
  if (drawable !== whole.rings || drawable.length === 0) target.lose('short-shapes');
  if (drawable.length === 0) return undefined;
  const held = mapKeeping(drawable, (ring) => curve(closed(ring), target));
  const shape = held === whole.rings ? whole : { ...whole, rings: held };
  if (isInOrder(shape)) return shape;
  const rings = polygonsOf(shape).flatMap(({ outer, holes }): Ring[] => [
    { ...outer, role: 'outer' },
    ...holes.map((hole): Ring => ({ ...hole, role: 'hole' })),
  ]);
  const ordered = { ...shape, rings };
  return isInOrder(ordered) ? ordered : withNote(ordered, { 'gas:order': true });
}

function dimension(shape: Dimension, lose: Lose): Dimension {
  const points = mapKeeping(shape.points, (point) => {
    const at = point.at && position(point.at, { lose, heights: false });
    return at === point.at ? point : { ...point, at };
  });
  const placed = points === shape.points ? shape : { ...shape, points };
  return placed.text === '' ? without(placed, 'text') : placed;
}

function asPoints(vertices: readonly Vertex[], lose: Lose): Shape[] {
  return vertices.map((vertex) => ({ type: 'point', at: position(vertex, { lose, heights: false }) }));
}

function projectShape(whole: Shape, lose: Lose): Shape | Shape[] {
  const shape = withoutDetail(whole, lose);
  const target = { lose, heights: shape.note !== undefined && noteOf(shape)['gas:z'] === true };
  switch (shape.type) {
    case 'point':
    case 'text': {
      const at = position(shape.at, target);
      const placed = at === shape.at ? shape : { ...shape, at };
      return placed.angle === 0 ? without(placed, 'angle') : placed;
    }
    case 'line':
      if (shape.vertices.length >= 2) return curve(shape, target);
      lose('short-shapes');
      return asPoints(shape.vertices, lose);
    case 'circle':
      return curve(shape, target);
    case 'area':
      return area(shape, target) ?? [];
    case 'dimension':
      return dimension(shape, lose);
    case 'mesh':
      lose('triangles');
      return asPoints(shape.vertices, lose);
  }
}

const isUnplaced = (vertex: Vertex): boolean =>
  vertex.unplaced === true || (vertex.join?.type === 'spline' && vertex.join.controls.some(isUnplaced));

function hasUnplaced(shape: Shape): boolean {
  if (shape.type === 'line' || shape.type === 'mesh') return shape.vertices.some(isUnplaced);
  return shape.type === 'area' ? shape.rings.some(hasUnplaced) : shape.type === 'point' && isUnplaced(shape.at);
}

/** Undefined where a vertex has no position yet. */
export function projectGeometry(shapes: Geometry, lose: Lose): Geometry | undefined {
  if (shapes.some(hasUnplaced)) {
    lose('unplaced-geometries');
    return undefined;
  }
  const projected = mapKeeping<Shape | Shape[]>(shapes, (shape) => projectShape(shape as Shape, lose));
  return projected === shapes ? shapes : projected.flat();
}
