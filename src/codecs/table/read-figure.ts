import { type Geometry, type Position, samePlace, type Vertex } from '../../model/geometry.js';
import { fault } from './fault.js';
import type { Figure } from './figure.js';
import { checkedLine, checkedRing, type Drop, geometryOf, type Part } from './simple.js';

const isEmpty = (figure: Figure): boolean =>
  'positions' in figure ? figure.positions.length === 0 : figure.parts.every(isEmpty);

function arcs(positions: readonly Position[]): Vertex[] {
  if (positions.length < 3 || positions.length % 2 === 0) throw fault('bad-geometry.arc', { count: positions.length });
  return positions.flatMap((at, i): Vertex[] => {
    const via = positions[i + 1];
    return i % 2 === 1 ? [] : [via ? { ...at, join: { type: 'arc', via } } : at];
  });
}

function verticesOf(curve: Figure): readonly Vertex[] {
  if (curve.type === 'LineString') return curve.positions;
  if (curve.type === 'CircularString') return arcs(curve.positions);
  if (curve.type !== 'CompoundCurve') throw fault('bad-geometry.part', { type: curve.type });
  const vertices: Vertex[] = [];
  for (const part of curve.parts.filter((one) => !isEmpty(one))) {
    const run = verticesOf(part);
    // Each run repeats the end of the one before. If there is a gap, a straight segment bridges it.
    const end = vertices.at(-1);
    if (end && samePlace(end, run[0] as Vertex)) vertices.pop();
    for (const vertex of run) vertices.push(vertex);
  }
  return vertices;
}

function partsOf(figure: Figure): Part[] {
  if (isEmpty(figure)) return [];
  switch (figure.type) {
    case 'Point':
      return [{ type: 'point', at: figure.positions[0] as Position }];
    case 'LineString':
    case 'CircularString':
    case 'CompoundCurve':
      return [checkedLine(verticesOf(figure))];
    case 'Polygon':
    case 'CurvePolygon':
    case 'Triangle':
      return [{ type: 'area', rings: figure.parts.map((ring, i) => checkedRing(verticesOf(ring), i)) }];
    default:
      return figure.parts.length === 1 ? partsOf(figure.parts[0] as Figure) : figure.parts.flatMap(partsOf);
  }
}

/** Throws a `RecordFault` for a figure that is wrong, such as an open ring. */
export function shapesOfFigure(figure: Figure | undefined, drop: Drop): Geometry {
  return figure ? geometryOf(partsOf(figure), () => drop('heights')) : [];
}

/** A position from a file. NaN is how some programs write a height that is not known. */
export function checkedPosition(x: number, y: number, z = Number.NaN): Position {
  if (!Number.isFinite(x) || !Number.isFinite(y) || Math.abs(z) === Infinity)
    throw fault('bad-number.geojson', { found: String([x, y, z].find((ordinate) => !Number.isFinite(ordinate))) });
  return Number.isNaN(z) ? { x: x + 0, y: y + 0 } : { x: x + 0, y: y + 0, z: z + 0 };
}
