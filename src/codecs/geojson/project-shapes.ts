import type { Lose } from '../../model/codec.js';
import { between, trace } from '../../model/curves.js';
import type { Area, Circle, Line, Position, Shape, Vertex } from '../../model/geometry.js';
import { samePlace } from '../../model/geometry.js';
import { inOrder, RING_POSITIONS, type StraightRing } from './rings.js';
import type { Part } from './simple.js';

const at = ({ x, y }: Position, z: number | undefined): Position => (z === undefined ? { x, y } : { x, y, z });

function position(vertex: Vertex, lose: Lose): Position {
  if (vertex.ref) lose('vertex-references');
  if (vertex.detail !== undefined) lose('details');
  return at(vertex, vertex.z);
}

/** The steps of a curve climb evenly, so that an arc does not cost a line its heights. */
function leg(from: Vertex, to: Vertex | undefined, lose: Lose): Position[] {
  const start = position(from, lose);
  if (!from.join || !to) return [start];
  lose('curves');
  const steps = between(from, to);
  const height = (i: number) =>
    from.z === undefined || to.z === undefined ? undefined : from.z + ((to.z - from.z) * (i + 1)) / (steps.length + 1);
  return [start, ...steps.map((step, i) => at(step, height(i)))];
}

const isBare = ({ ref, join, detail, note }: Vertex): boolean =>
  !ref && !join && detail === undefined && note === undefined;

function straight(curve: Line | Circle, lose: Lose): readonly Position[] {
  if (curve.detail !== undefined) lose('details');
  // A line may have a million vertices, so it is not copied without need.
  if (curve.type === 'line' && curve.vertices.every(isBare)) return curve.vertices;
  if (curve.type === 'line') return curve.vertices.flatMap((from, i) => leg(from, curve.vertices[i + 1], lose));
  lose('curves');
  return trace(curve).map((step) => at(step, curve.centre.z));
}

function area({ rings }: Area, lose: Lose): Part[] {
  const closed = rings.flatMap((ring): StraightRing[] => {
    let vertices = straight(ring, lose);
    const [first] = vertices;
    if (first && !samePlace(first, vertices.at(-1) as Position)) vertices = [...vertices, first];
    return vertices.length < RING_POSITIONS ? [] : [{ type: 'line', vertices, role: ring.role }];
  });
  if (closed.length < rings.length) lose('short-shapes');
  return closed.length > 0 ? [{ type: 'area', rings: inOrder(closed) }] : [];
}

const points = (positions: readonly Position[]): Part[] => positions.map((each) => ({ type: 'point', at: each }));

function line(vertices: readonly Position[], lose: Lose): Part[] {
  if (vertices.length >= 2) return [{ type: 'line', vertices }];
  lose('short-shapes');
  return points(vertices);
}

export function partsOf(shape: Shape, lose: Lose): Part[] {
  if (shape.detail !== undefined) lose('details');
  switch (shape.type) {
    case 'point':
      if (shape.angle) lose('orientation');
      return points([position(shape.at, lose)]);
    case 'line':
    case 'circle':
      return line(straight(shape, lose), lose);
    case 'area':
      return area(shape, lose);
    case 'text':
      if (shape.angle || shape.anchor || shape.text === '') lose('texts-as-points');
      return points([position(shape.at, lose)]);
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
