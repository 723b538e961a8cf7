import type { Lose } from '../../model/codec.js';
import { arcOf, between, pointOnArc, tidy } from '../../model/curves.js';
import type { Feature, Value } from '../../model/feature.js';
import type { Circle, Dimension, Geometry, Line, Position, Ring, Shape, Text, Vertex } from '../../model/geometry.js';
import { samePlace } from '../../model/geometry.js';
import type { Named } from '../../model/json.js';
import { eachVertex } from '../../model/vertices.js';
import { propertiesWithLinks } from '../text/link-properties.js';
import { needsMText } from './escapes.js';
import { heightsOf } from './exact.js';
import { atHeight, bulgeOf, firstOf, lineOf, middleOfArc, withoutJoin } from './plane.js';
import { propertyStrings, sizeBoundOf, sizeOf } from './xdata.js';

/** The share of an entity's extended data that properties may take, with up to 16 bytes each for their checksums. */
const PROPERTY_BYTES = 9000;
const CHECKSUM_BYTES = 16;
/** The most heights that fit into the rest of it. */
const MOST_LISTED_HEIGHTS = 150;

function position(vertex: Vertex, lose: Lose): Position {
  if (vertex.ref) lose('vertex-references');
  if (vertex.detail !== undefined) lose('details');
  return withoutJoin(vertex);
}

/** An arc that is too flat for a bulge becomes two straight segments. */
function arcLeg(from: Position, via: Position, to: Position): Vertex[] {
  const curved: Vertex = { ...from, join: { type: 'arc', via: atHeight(via, undefined) } };
  const bulge = samePlace(from, to) ? 0 : bulgeOf(curved, to);
  const middle = middleOfArc(from, to, bulge);
  return bulge !== 0 && Number.isFinite(middle.x + middle.y) ? [curved] : [from, atHeight(via, from.z)];
}

/** The vertices that draw the way from one vertex up to the next. */
function leg(vertex: Vertex, to: Vertex | undefined, lose: Lose): Vertex[] {
  const [from, { join }] = [position(vertex, lose), vertex];
  if (!join || !to) return [from];
  const arc = arcOf(vertex, to);
  const along = (share: number): Position => (arc ? tidy(pointOnArc(arc, arc.start + arc.sweep * share)) : from);
  if (join.type === 'radius') {
    lose('arc-radii');
    return arc ? arcLeg(from, along(0.5), to) : [from];
  }
  if (join.type === 'arc') {
    if (!arc || !samePlace(from, to)) return arcLeg(from, join.via, to);
    // No bulge gives a whole circle, so it becomes two halves.
    const opposite = atHeight(join.via, from.z);
    return [...arcLeg(from, along(0.25), opposite), ...arcLeg(opposite, along(0.75), to)];
  }
  lose('splines');
  const steps = between(vertex, to);
  const height = (i: number): number | undefined =>
    from.z === undefined || to.z === undefined ? undefined : from.z + ((to.z - from.z) * (i + 1)) / (steps.length + 1);
  return [from, ...steps.map((step, i) => atHeight(step, height(i)))];
}

function withFittingHeights(line: Line, lose: Lose): Line {
  if (line.vertices.length <= MOST_LISTED_HEIGHTS || heightsOf(line) !== 'listed') return line;
  lose('heights');
  return lineOf(line.vertices.map(({ z: _, ...vertex }) => vertex));
}

function drawable({ vertices }: Line, lose: Lose): Vertex[] {
  const drawn: Vertex[] = [];
  for (let i = 0; i < vertices.length; i++) {
    const from = vertices[i] as Vertex;
    if (from.join) for (const vertex of leg(from, vertices[i + 1], lose)) drawn.push(vertex);
    else drawn.push(position(from, lose));
  }
  return drawn;
}

const circle = ({ centre, radius }: Circle): Circle => ({
  type: 'circle',
  centre: withoutJoin(centre),
  radius: Math.abs(radius),
});

function ring(given: Ring, lose: Lose): Ring[] {
  if (given.detail !== undefined) lose('details');
  const role = given.role && { role: given.role };
  if (given.type === 'circle') return [{ ...circle(given), ...role }];
  // A closed polyline does not repeat its first vertex.
  const open = drawable(given, lose);
  while (open.length > 1 && samePlace(open.at(-1) as Vertex, open[0] as Vertex)) open.pop();
  if (open.length > 1)
    return [{ ...withFittingHeights(lineOf([...open, withoutJoin(open[0] as Vertex)]), lose), ...role }];
  lose('short-shapes');
  return [];
}

function text({ at, angle, anchor: given, text }: Text, lose: Lose): Text[] {
  if (text === '') {
    lose('empty-texts');
    return [];
  }
  const anchor = given ?? (needsMText(text) ? 'bottom-left' : undefined);
  return [{ type: 'text', at: withoutJoin(at), ...(angle && { angle }), ...(anchor && { anchor }), text }];
}

function dimension({ points: all, text }: Dimension, lose: Lose): Dimension[] {
  const points = all.flatMap((point) => (point.at ? [{ ...point, at: atHeight(point.at, undefined) }] : []));
  if (all.some(({ at }) => at?.z !== undefined)) lose('heights');
  if (points.length < Math.max(2, all.length)) lose('short-shapes');
  return points.length < 2 ? [] : [{ type: 'dimension', points, ...(text && { text }) }];
}

function shapesFor(shape: Shape, lose: Lose): Shape[] {
  if (shape.detail !== undefined) lose('details');
  switch (shape.type) {
    case 'point':
      return [{ type: 'point', at: position(shape.at, lose), ...(shape.angle && { angle: shape.angle }) }];
    case 'circle':
      return [circle(shape)];
    case 'line': {
      const line = withFittingHeights(lineOf(drawable(shape, lose)), lose);
      if (line.vertices.length > 1) return [line];
      lose('short-shapes');
      return line.vertices.length > 0 ? [{ type: 'point', at: firstOf(line) }] : [];
    }
    case 'area': {
      const rings = shape.rings.flatMap((each) => ring(each, lose));
      return rings.length > 0 ? [{ type: 'area', rings }] : [];
    }
    case 'text':
      return text(shape, lose);
    case 'dimension':
      return dimension(shape, lose);
    case 'mesh':
      lose('triangles');
      return shape.vertices.map((vertex) => ({ type: 'point', at: position(vertex, lose) }));
  }
}

function projectGeometry(shapes: Geometry, lose: Lose): Geometry {
  let isPlaced = true;
  eachVertex(shapes, (vertex) => {
    isPlaced &&= !vertex.unplaced;
  });
  if (isPlaced && shapes.length === 1) return shapesFor(shapes[0] as Shape, lose);
  if (isPlaced) return shapes.flatMap((shape) => shapesFor(shape, lose));
  lose('unplaced-geometries');
  return [];
}

/** Leaves out the longest properties until the rest fit. An absent property comes back as unchanged. */
function fittingProperties(properties: Named<Value>, lose: Lose): Named<Value> {
  const bound = properties.reduce((sum, pair) => sum + sizeBoundOf(pair[0], pair[1]) + CHECKSUM_BYTES, 0);
  if (bound <= PROPERTY_BYTES) return properties;
  const sized = properties.map((pair) => ({ pair, size: sizeOf(propertyStrings(...pair)) + CHECKSUM_BYTES }));
  let excess = sized.reduce((sum, { size }) => sum + size, -PROPERTY_BYTES);
  if (excess <= 0) return properties;
  lose('long-values');
  const kept = new Set(properties);
  for (const { pair, size } of sized.sort((a, b) => b.size - a.size || (a.pair[0] < b.pair[0] ? -1 : 1))) {
    if (excess > 0) kept.delete(pair);
    excess -= size;
  }
  return [...kept];
}

export function projectDxf(feature: Feature, lose: Lose): Feature | undefined {
  const geometries = feature.geometries
    .map(([name, shapes]) => [name, projectGeometry(shapes, lose)] as const)
    .filter(([, shapes]) => shapes.length > 0);
  if (geometries.length === 0) {
    lose('features-without-geometry');
    return undefined;
  }
  if (feature.details?.length) lose('details');
  const { kind, id, notes } = feature;
  const properties = fittingProperties(propertiesWithLinks(feature, lose), lose);
  return notes ? { kind, id, properties, geometries, notes } : { kind, id, properties, geometries };
}
