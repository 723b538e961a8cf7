/** The exact values that travel beside an entity, in its `Part`: how they are made, and how they are put back. */
import type { Circle, Line, Point, Position, Shape, Text, Vertex } from '../../model/geometry.js';
import { samePlace } from '../../model/geometry.js';
import { mapShape } from '../../model/vertices.js';
import type { Part } from './part.js';
import { bulgeOf, middleOfArc, sameArc, sameDirection } from './plane.js';

type Exact = Pick<Part, 'angle' | 'vias' | 'heights'>;

/** `level`: one height, or none. `spatial`: a 3D polyline, which has no arcs. `listed`: neither can hold them. */
export function heightsOf({ vertices }: Line): 'level' | 'spatial' | 'listed' {
  if (vertices.every(({ z }) => z === vertices[0]?.z)) return 'level';
  return vertices.every(({ z, join }) => z !== undefined && !join) ? 'spatial' : 'listed';
}

export function exactValues(shape: Point | Text | Circle | Line): Exact {
  if (shape.type === 'circle') return { heights: shape.centre.z === 0 ? [] : undefined };
  if (shape.type !== 'line') return { angle: shape.angle, heights: shape.at.z === 0 ? [] : undefined };
  const { vertices } = shape;
  const vias = vertices.flatMap((from, i): NonNullable<Exact['vias']> => {
    const to = vertices[i + 1];
    if (from.join?.type !== 'arc' || !to) return [];
    const { via } = from.join;
    return samePlace(via, middleOfArc(from, to, bulgeOf(from, to))) ? [] : [[i, via.x, via.y]];
  });
  const listed = heightsOf(shape) === 'listed' ? vertices.map(({ z }) => z ?? null) : undefined;
  return { vias: vias.length > 0 ? vias : undefined, heights: listed ?? (vertices[0]?.z === 0 ? [] : undefined) };
}

/** Takes a shape that was read from a drawing, which has zero where it has no height. */
export function withoutZeroHeights<T extends Shape>(shape: T): T {
  let isFlat = true;
  const flat = mapShape(shape, ({ x, y, z, join }) => {
    isFlat &&= !z;
    return join ? { x, y, join } : { x, y };
  });
  return isFlat ? (flat as T) : shape;
}

function withHeights<T extends Shape>(shape: T, heights: Exact['heights']): T {
  if (heights?.length === 0) return shape;
  const level = heights && shape.type === 'line' && heightsOf(shape) === 'level' && shape.vertices;
  if (!heights || !level || level.length !== heights.length) return withoutZeroHeights(shape);
  // The polyline was drawn at zero, so its elevation is how far it has been raised.
  const vertices = level.map(({ z: raised = 0, ...vertex }, i) => {
    const z = heights[i];
    return typeof z === 'number' ? { ...vertex, z: z + raised } : vertex;
  });
  return { ...shape, vertices };
}

function withVias(line: Line, vias: NonNullable<Exact['vias']>): Line {
  const vertices: Vertex[] = [...line.vertices];
  for (const [i, x, y] of vias) {
    const [from, to, via] = [vertices[i], vertices[i + 1], { x, y } satisfies Position];
    if (from?.join?.type === 'arc' && to && sameArc(from, to, from.join.via, via)) {
      vertices[i] = { ...from, join: { type: 'arc', via } };
    }
  }
  return { ...line, vertices };
}

/** The shape with those exact values that still agree with it. */
export function withExactValues(drawn: Shape, { angle, vias, heights }: Exact): Shape {
  const shape = withHeights(drawn, heights);
  if (shape.type === 'line' && vias) return withVias(shape, vias);
  const hasAngle = shape.type === 'point' || shape.type === 'text';
  return hasAngle && angle && sameDirection(shape.angle, angle) ? { ...shape, angle } : shape;
}
