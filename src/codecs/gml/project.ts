import type { Lose } from '../../model/codec.js';
import { arcOf, between, pointOnArc } from '../../model/curves.js';
import { type Feature, type Link, sameRef } from '../../model/feature.js';
import type { FieldEdit } from '../../model/field.js';
import type { Area, Circle, Geometry, Line, Position, Ring, Shape, Vertex } from '../../model/geometry.js';
import { samePlace } from '../../model/geometry.js';
import { lookup, type Named } from '../../model/json.js';
import type { Loss } from '../../model/messages/losses.js';
import { polygonsOf } from '../../model/polygons.js';
import { eachVertex } from '../../model/vertices.js';
import type { NoteKeys } from './profile.js';
import { linkExtras } from './unflatten.js';
import { membersOf } from './vocabulary.js';
import { freeSegmentAt } from './write-shapes.js';

// Every function here returns its argument itself where GML holds it, so that the common case copies nothing.

/** `map` gives a list to put several items, or none, in place of one. */
function replacing<T>(items: readonly T[], map: (item: T, index: number) => T | { all: readonly T[] }): readonly T[] {
  let copy: T[] | undefined;
  for (let i = 0; i < items.length; i++) {
    const item = items[i] as T;
    const result = map(item, i);
    if (result !== item) copy ??= items.slice(0, i);
    if (result !== item && 'all' in (result as object))
      for (const each of (result as { all: T[] }).all) copy?.push(each);
    else copy?.push(result as T);
  }
  return copy ?? items;
}

function position(vertex: Vertex, lose: Lose): Position {
  const { x, y, z, ref, detail, join } = vertex;
  if (!ref && detail === undefined && !join) return vertex;
  if (ref) lose('vertex-references');
  if (detail !== undefined) lose('details');
  return z === undefined ? { x, y } : { x, y, z };
}

/** The vertices that stand for one and its join. */
function leg(vertices: readonly Vertex[], at: number, lose: Lose, keys: NoteKeys): Vertex | { all: Vertex[] } {
  const from = vertices[at] as Vertex;
  if (from.detail !== undefined && !from.ref && freeSegmentAt(vertices, at, keys)) return from;
  const start = position(from, lose);
  const to = from.join && vertices[at + 1];
  if (!from.join || !to) return start;
  if (from.join.type === 'arc') {
    const via = position(from.join.via, lose);
    return via === from.join.via && !from.ref && from.detail === undefined
      ? from
      : { ...start, join: { type: 'arc', via } };
  }
  if (from.join.type === 'radius') {
    lose('arc-radii');
    const arc = arcOf(from, to);
    return arc ? { ...start, join: { type: 'arc', via: pointOnArc(arc, arc.start + arc.sweep / 2) } } : start;
  }
  lose('foreign-splines');
  return { all: [start, ...between(from, to)] };
}

function withoutDetail<T extends Shape>(shape: T, lose: Lose): T {
  if (shape.detail === undefined) return shape;
  lose('details');
  const { detail: _, ...rest } = shape;
  return rest as T;
}

function curve<T extends Line | Circle>(whole: T, lose: Lose, keys: NoteKeys): T {
  const shape = withoutDetail(whole, lose);
  if (shape.type === 'circle') {
    const centre = position(shape.centre, lose);
    return centre === shape.centre ? shape : { ...shape, centre };
  }
  const vertices = replacing(shape.vertices, (_, i) => leg(shape.vertices, i, lose, keys));
  return vertices === shape.vertices ? shape : { ...shape, vertices };
}

function closed(ring: Ring, lose: Lose, keys: NoteKeys): Ring | { all: [] } {
  if (ring.type === 'circle') return curve(ring, lose, keys);
  const [first, last] = [ring.vertices[0], ring.vertices.at(-1)];
  if (!first || !last) return { all: [] };
  return curve(
    samePlace(first, last) ? ring : { ...ring, vertices: [...ring.vertices, position(first, lose)] },
    lose,
    keys,
  );
}

function area(shape: Area, lose: Lose, keys: NoteKeys): Area | { all: [] } {
  const rings = replacing(shape.rings, (ring) => closed(ring, lose, keys));
  if (rings.length < shape.rings.length || rings.length === 0) lose('short-shapes');
  if (rings.length === 0) return { all: [] };
  const held = rings === shape.rings ? shape : { ...shape, rings };
  if (rings[0]?.role === 'outer' && rings.every(({ role }) => role) && isGrouped(held, keys)) return held;
  const grouped = polygonsOf(held).flatMap(({ outer, holes }): Ring[] => [
    { ...outer, role: 'outer' },
    ...holes.map((hole): Ring => ({ ...hole, role: 'hole' })),
  ]);
  return { ...held, rings: grouped, note: { ...membersOf(held.note), [keys.grouped]: true } };
}

/** Whether each hole follows the outer ring that it belongs to. An area that was read from GML is taken at its word. */
function isGrouped(shape: Area, keys: NoteKeys): boolean {
  const note = membersOf(shape.note);
  if (note[keys.spelling] || note[keys.grouped]) return true;
  const order = polygonsOf(shape).flatMap(({ outer, holes }) => [outer, ...holes]);
  return order.every((ring, i) => ring === shape.rings[i]);
}

function projectShape(whole: Shape, lose: Lose, keys: NoteKeys): Shape | { all: readonly Shape[] } {
  const shape = withoutDetail(whole, lose);
  const points = (vertices: readonly Vertex[], what: Loss): { all: Shape[] } => {
    lose(what);
    return { all: vertices.map((vertex) => ({ type: 'point', at: position(vertex, lose) })) };
  };
  switch (shape.type) {
    case 'point': {
      const at = position(shape.at, lose);
      if (shape.angle) lose('rotations');
      return at === shape.at && shape.angle === undefined ? shape : { type: 'point', at };
    }
    case 'line':
    case 'circle':
      return curve(shape, lose, keys);
    case 'area':
      return area(shape, lose, keys);
    case 'text':
      return points([shape.at], 'geometry-texts');
    case 'dimension':
      return points(
        shape.points.flatMap(({ at }) => at ?? []),
        'dimensions-as-points',
      );
    case 'mesh':
      return points(shape.vertices, 'triangles');
  }
}

export function projectGeometry(shapes: Geometry, lose: Lose, keys: NoteKeys): Geometry {
  let placed = true;
  eachVertex(shapes, ({ unplaced }) => {
    if (unplaced) placed = false;
  });
  if (!placed) lose('unplaced-geometries');
  return placed ? replacing(shapes, (shape) => projectShape(shape, lose, keys)) : [];
}

function projectLink(link: Link, lose: Lose, keys: NoteKeys): Link {
  if (linkExtras(link.detail, keys)) return link;
  lose('details');
  return { kind: link.kind, id: link.id };
}

/** An empty list is no element, and so no field. */
function lists<T>(fields: Named<readonly T[]>, map: (items: readonly T[]) => readonly T[]): Named<readonly T[]> {
  return replacing(fields, (field) => {
    const items = map(field[1]);
    if (items.length === 0) return { all: [] };
    return items === field[1] ? field : ([field[0], items] as const);
  });
}

export function projectGml(feature: Feature, lose: Lose, keys: NoteKeys): Feature {
  const { kind, id, notes } = feature;
  const geometries = lists(feature.geometries, (shapes) => projectGeometry(shapes, lose, keys));
  const links = feature.links && lists(feature.links, (all) => replacing(all, (link) => projectLink(link, lose, keys)));
  // An element with attributes or children cannot tell an empty text from none.
  const properties = replacing(feature.properties, (field) => {
    if (field[1] !== '' || !feature.properties.some(([name]) => name.startsWith(`${field[0]}/`))) return field;
    lose('empty-values');
    return { all: [] };
  });
  const same = properties === feature.properties && geometries === feature.geometries && links === feature.links;
  if (same && !feature.details?.length) return feature;
  if (feature.details?.length) lose('details');
  return { kind, id, properties, geometries, ...(links?.length ? { links } : {}), ...(notes && { notes }) };
}

/** A link that stays keeps the detail that could not be shown. */
function restoreLinks(edited: readonly Link[], stored: readonly Link[], keys: NoteKeys): Link[] {
  const hidden = stored.filter(({ detail }) => !linkExtras(detail, keys));
  return edited.map((link) => {
    const index = link.detail === undefined ? hidden.findIndex((old) => sameRef(old, link)) : -1;
    return index < 0 ? link : (hidden.splice(index, 1)[0] as Link);
  });
}

export function restoreGml(edit: FieldEdit, stored: Feature, keys: NoteKeys): FieldEdit[] {
  const { part, name, value } = edit;
  if (value === undefined) return [edit];
  if (part === 'links')
    return [{ ...edit, value: restoreLinks(value as Link[], lookup(stored.links, name) ?? [], keys) }];
  return [edit];
}
