import type { Lose } from '../../model/codec.js';
import type {
  Annotated,
  Area,
  Circle,
  Geometry,
  Line,
  Mesh,
  Point,
  Ring,
  Shape,
  Vertex,
} from '../../model/geometry.js';
import type { Loss } from '../../model/messages/losses.js';
import { circleVertices, radiusArcs } from './arcs.js';
import { closingVertex, isClosed } from './positions.js';
import { areasOf } from './read-shapes.js';
import { ELEMENT, membersOf, STYLE, SYMBOLS, TRIANGLES } from './vocabulary.js';

// Every function here returns its argument itself where SWING holds it, so that the common case copies nothing.

export function sameItems<T>(a: readonly T[], b: readonly T[]): boolean {
  return a.length === b.length && a.every((item, i) => item === b[i]);
}

export function orSame<T>(made: readonly T[], original: readonly T[]): readonly T[] {
  return sameItems(made, original) ? original : made;
}

function without<T extends object>(value: T, key: keyof T): T {
  const { [key]: _, ...rest } = value;
  return rest as T;
}

/** Keeps the members of a detail that have a line in this place. */
export function withDetails<T extends Annotated>(owner: T, allowed: readonly string[], lose: Lose): T {
  if (owner.detail === undefined) return owner;
  const members = Object.entries(membersOf(owner.detail));
  const kept = members.filter(([key]) => allowed.includes(key));
  if (kept.length > 0 && kept.length === members.length) return owner;
  lose('details');
  return kept.length > 0 ? { ...owner, detail: Object.fromEntries(kept) } : without(owner, 'detail');
}

function lone(vertex: Vertex, allowed: readonly string[], lose: Lose): Vertex {
  return withDetails(vertex.join ? without(vertex, 'join') : vertex, allowed, lose);
}

function leg(whole: Vertex, to: Vertex | undefined, lose: Lose): Vertex | Vertex[] {
  const from = withDetails(whole, [ELEMENT, SYMBOLS], lose);
  const { join } = from;
  if (!join) return from;
  if (!to) return without(from, 'join');
  if (join.type === 'spline') {
    const controls = join.controls.map((control) => lone(control, [], lose));
    return sameItems(controls, join.controls) ? from : { ...from, join: { ...join, controls } };
  }
  if (join.type !== 'arc') return from;
  lose('arc-middles');
  return radiusArcs(from, join.via, to);
}

function curve(whole: Line | Circle, isRing: boolean, lose: Lose): Ring {
  const described: Ring = withDetails(whole, [ELEMENT, STYLE], lose);
  const shape = isRing || !described.role ? described : without(described, 'role');
  if (shape.type === 'circle') {
    lose('circles');
    const { centre: _centre, radius: _radius, ...rest } = shape;
    return { ...rest, type: 'line', vertices: circleVertices(shape) };
  }
  const given = shape.vertices;
  const all = isRing && !isClosed(given) ? [...given, closingVertex(given[0] as Vertex)] : given;
  if (all === given && given.every((vertex) => !vertex.join && vertex.detail === undefined)) return shape;
  const vertices = all.flatMap((vertex, i) => leg(vertex, all[i + 1], lose));
  return sameItems(vertices, given) ? shape : { ...shape, vertices };
}

const isDrawable = (shape: Line | Circle): boolean => shape.type === 'circle' || shape.vertices.length >= 2;

function areas(shapes: readonly Area[], lose: Lose): Geometry {
  const rings = shapes.flatMap((area) => area.rings);
  if (!rings.every(isDrawable)) lose('short-shapes');
  const grouped = areasOf(rings.filter(isDrawable).map((ring) => curve(ring, true, lose))) as readonly Area[];
  const bare = shapes.map((area) => withDetails(area, [], lose));
  if (grouped.length < shapes.length) lose('several-areas');
  return grouped.map((area, i) => (sameItems(area.rings, bare[i]?.rings ?? []) ? (bare[i] as Area) : area));
}

export function point(whole: Point, lose: Lose): Point {
  if (whole.angle) lose('orientation');
  const shape = withDetails(whole.angle === undefined ? whole : without(whole, 'angle'), [], lose);
  const at = lone(shape.at, [], lose);
  return at === shape.at ? shape : { ...shape, at };
}

function mesh(whole: Mesh, lose: Lose): Mesh {
  const shape = withDetails(whole, [TRIANGLES], lose);
  const vertices = shape.vertices.map((vertex) => lone(vertex, [ELEMENT], lose));
  return sameItems(vertices, shape.vertices) ? shape : { ...shape, vertices };
}

const AREA = 4;
const LINE = 3;
const MESH = 2;
const POINT = 1;

/** A record holds shapes of one rank, and the highest wins. 0: SWING has no such shape. */
function rankOf(shape: Shape): number {
  if (shape.type === 'area') return shape.rings.some(isDrawable) ? AREA : 0;
  if (shape.type === 'line' || shape.type === 'circle') return isDrawable(shape) ? LINE : 0;
  if (shape.type === 'mesh') return shape.vertices.length > 0 ? MESH : 0;
  return shape.type === 'point' ? POINT : 0;
}

export function topRank(shapes: Geometry): number {
  return shapes.reduce((top, shape) => Math.max(top, rankOf(shape)), 0);
}

export function loseShape(shape: Shape, lose: Lose, otherwise: Loss): void {
  if (shape.type === 'text' || shape.type === 'dimension') lose(`${shape.type}s`);
  else lose(rankOf(shape) === 0 ? 'short-shapes' : otherwise);
}

/** Takes a geometry that has a rank. */
export function projectShapes(shapes: Geometry, lose: Lose): Geometry {
  const rank = topRank(shapes);
  const kept: Shape[] = [];
  for (const shape of shapes) {
    if (rankOf(shape) === rank && (rank >= LINE || kept.length === 0)) kept.push(shape);
    else loseShape(shape, lose, 'further-shapes');
  }
  if (rank === AREA) return orSame(areas(kept as Area[], lose), shapes);
  if (rank === POINT) return orSame([point(kept[0] as Point, lose)], shapes);
  if (rank === MESH) return orSame([mesh(kept[0] as Mesh, lose)], shapes);
  return orSame(
    kept.map((shape) => curve(shape as Line | Circle, false, lose)),
    shapes,
  );
}
