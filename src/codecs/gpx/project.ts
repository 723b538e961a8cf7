import type { Lose } from '../../model/codec.js';
import { between, trace } from '../../model/curves.js';
import type { Feature } from '../../model/feature.js';
import type { FieldEdit } from '../../model/field.js';
import {
  type Circle,
  type Geometry,
  type Line,
  type Ring,
  type Shape,
  samePlace,
  type Vertex,
} from '../../model/geometry.js';
import { lookup } from '../../model/json.js';
import { eachVertex } from '../../model/vertices.js';
import { fieldsOf, isFeatureDetail, isPointDetail } from './details.js';
import { GEOMETRY } from './schema.js';
import { closed } from './segments.js';

// Every function here returns its argument itself where GPX holds it, so that the common case copies nothing.

const same = <T>(mapped: readonly T[], items: readonly T[]): readonly T[] =>
  mapped.length === items.length && mapped.every((item, i) => item === items[i]) ? items : mapped;

const isHeld = ({ ref, join, detail }: Vertex): boolean =>
  !ref && !join && (detail === undefined || isPointDetail(detail));

function position(vertex: Vertex, lose: Lose): Vertex {
  if (isHeld(vertex)) return vertex;
  const { x, y, z, ref, detail } = vertex;
  const kept = detail !== undefined && isPointDetail(detail);
  if (ref) lose('vertex-references');
  if (detail !== undefined && !kept) lose('details');
  return { x, y, ...(z !== undefined && { z }), ...(kept && { detail }) };
}

function curve(shape: Line | Circle, lose: Lose): Line {
  const fields = fieldsOf(shape.detail);
  const kept = shape.type === 'line' && fields.length > 0 && fields.every(([name]) => name !== 'trkpt');
  if (shape.detail !== undefined && !kept) lose('details');
  if (shape.type === 'circle') {
    lose('arcs-and-curves');
    return { type: 'line', vertices: trace(shape).map((step) => position(step, lose)) };
  }
  if ((kept || shape.detail === undefined) && shape.vertices.every(isHeld)) return shape;
  const vertices = shape.vertices.flatMap((from, i) => {
    const to = shape.vertices[i + 1];
    if (!from.join || !to) return [position(from, lose)];
    lose('arcs-and-curves');
    return [from, ...between(from, to)].map((step) => position(step, lose));
  });
  return { type: 'line', vertices, ...(kept && { detail: shape.detail }) };
}

function projectRing(ring: Ring, lose: Lose): Ring[] {
  const line = closed(curve(ring, lose));
  if (line.vertices.length > 0) return [line === ring || !ring.role ? line : { ...line, role: ring.role }];
  lose('short-shapes');
  return [];
}

function projectShape(shape: Shape, lose: Lose): Shape[] {
  if (shape.type === 'line' || shape.type === 'circle') return [curve(shape, lose)];
  if (shape.type !== 'point' && shape.type !== 'area') {
    lose('labels-and-meshes');
    return [];
  }
  if (shape.detail !== undefined) lose('details');
  if (shape.type === 'point') {
    const at = position(shape.at, lose);
    if (shape.angle) lose('orientations');
    return [at === shape.at && shape.angle === undefined && shape.detail === undefined ? shape : { type: 'point', at }];
  }
  const held = shape.rings.flatMap((ring) => projectRing(ring, lose));
  const rings = same(held, shape.rings);
  if (rings.length === 0) return [];
  return [rings === shape.rings && shape.detail === undefined ? shape : { type: 'area', rings }];
}

function isPlaced(shapes: Geometry): boolean {
  let placed = true;
  eachVertex(shapes, (vertex) => {
    if (vertex.unplaced) placed = false;
  });
  return placed;
}

const isDrawable = ({ type }: Shape): boolean => type !== 'text' && type !== 'dimension' && type !== 'mesh';

/** The one geometry that GPX shows. It does not depend on their order, which is no change. */
function shownName({ geometries }: Feature): string | undefined {
  const names = geometries.filter(([, shapes]) => shapes.some(isDrawable) && isPlaced(shapes)).map(([name]) => name);
  return names.includes(GEOMETRY) ? GEOMETRY : names.sort()[0];
}

function projectGeometries(feature: Feature, lose: Lose): Feature['geometries'] {
  const { geometries } = feature;
  const shown = shownName(feature);
  for (const [name, shapes] of geometries) {
    if (name === shown || shapes.length === 0) continue;
    if (!shapes.some(isDrawable)) lose('labels-and-meshes');
    else lose(isPlaced(shapes) ? 'several-geometries' : 'unplaced-geometries');
  }
  const stored = (shown !== undefined && lookup(geometries, shown)) || [];
  const held = stored.flatMap((shape) => projectShape(shape, lose));
  if (held.length === 0) return geometries.length === 0 ? geometries : [];
  return shown === GEOMETRY && geometries.length === 1 && same(held, stored) === stored
    ? geometries
    : [[GEOMETRY, held]];
}

export function projectGpx(feature: Feature, lose: Lose): Feature {
  const geometries = projectGeometries(feature, lose);
  const details = feature.details && same(feature.details.filter(isFeatureDetail), feature.details);
  if (geometries === feature.geometries && details === feature.details && !feature.links?.length) return feature;
  if (details !== feature.details) lose('details');
  if (feature.links?.some(([, targets]) => targets.length > 0)) lose('links');
  const { kind, id, properties, notes } = feature;
  return { kind, id, properties, geometries, ...(details?.length ? { details } : {}), ...(notes && { notes }) };
}

/** A device that drops our extension returns the points and rings of a track as mere segments. */
export function recast(edited: Geometry, stored: Geometry): Geometry {
  const lines = edited.filter((shape) => shape.type === 'line');
  const drawn = stored.filter(isDrawable);
  if (lines.length === 0 || lines.length < edited.length || drawn.length === 0) return edited;
  if (drawn.every(({ type }) => type === 'point') && lines.every(({ vertices }) => vertices.length === 1)) {
    return lines.map(({ vertices }) => ({ type: 'point', at: vertices[0] as Vertex }));
  }
  const isRing = ({ vertices }: Line): boolean =>
    vertices.length > 3 && samePlace(vertices[0] as Vertex, vertices.at(-1) as Vertex);
  if (!drawn.every((shape) => shape.type === 'area') || !lines.every(isRing)) return edited;
  if (drawn.flatMap(({ rings }) => rings).length !== lines.length) return [{ type: 'area', rings: lines }];
  let next = 0;
  const like = ({ role }: Ring): Ring => ({ ...(lines[next++] as Line), ...(role && { role }) });
  return drawn.map(({ rings }) => ({ type: 'area', rings: rings.map(like) }));
}

export function restoreGpx(edit: FieldEdit, stored: Feature): FieldEdit[] {
  if (edit.part !== 'geometries' || edit.name !== GEOMETRY) return [edit];
  const name = shownName(stored) ?? GEOMETRY;
  const value = edit.value && recast(edit.value as Geometry, lookup(stored.geometries, name) ?? []);
  return [{ ...edit, name, value }];
}
