import { trace } from '../../model/curves.js';
import type { Anchor, Box, Dimension, Geometry, Position, Shape } from '../../model/geometry.js';
import { polygonsOf } from '../../model/polygons.js';

export type Xy = [x: number, y: number];

/** What a shape comes to on a map: straight steps and labels. */
export type Figure =
  | { readonly type: 'point'; readonly at: Xy }
  | { readonly type: 'lines'; readonly lines: Xy[][] }
  | { readonly type: 'polygon'; readonly rings: Xy[][] }
  | { readonly type: 'text'; readonly at: Xy; readonly text: string; readonly angle: number; readonly anchor?: Anchor };

/** The type of a dimension whose lengths all count from its first point. */
const FROM_ORIGIN = 4;

const xy = ({ x, y }: Position): Xy => [x, y];

/**
 * The first point is where the first extension line ends, and each later one is where an extension line starts.
 * Labels stand in the middle of their segments, so that they stay readable at any zoom.
 */
function dimension({ points }: Dimension): Figure[] {
  const placed = points.flatMap(({ at, text }) => (at ? [{ at: xy(at), text }] : []));
  const [head, ...feet] = placed;
  const [first, second] = feet;
  if (!head) return [];
  if (!first || !second) return placed.map(({ at }) => ({ type: 'point', at }));

  const [ox, oy] = [head.at[0] - first.at[0], head.at[1] - first.at[1]];
  const [dx, dy] = ox || oy ? [-oy, ox] : [second.at[0] - first.at[0], second.at[1] - first.at[1]];
  const turn = Math.atan2(dy, dx);
  const angle = Math.cos(turn) < 0 ? turn - Math.sign(turn) * Math.PI : turn;
  const [ux, uy] = [Math.cos(angle), Math.sin(angle)];
  const along = ([x, y]: Xy): number => (x - head.at[0]) * ux + (y - head.at[1]) * uy;
  const onLine = (distance: number): Xy => [head.at[0] + distance * ux, head.at[1] + distance * uy];
  const stops = feet.map(({ at }) => along(at));
  const labels = stops.slice(1).map((to, i): Figure => {
    const from = stops[i] ?? 0;
    const length = Math.abs(points.at(-1)?.measure === FROM_ORIGIN ? to - (stops[0] ?? 0) : to - from);
    const text = feet[i]?.text || String(Number(length.toFixed(2)));
    return { type: 'text', at: onLine((from + to) / 2), text, angle, anchor: 'bottom-centre' };
  });
  return [{ type: 'lines', lines: [stops.map(onLine), ...feet.map(({ at }) => [at, onLine(along(at))])] }, ...labels];
}

export function figuresOf(shape: Shape): Figure[] {
  switch (shape.type) {
    case 'point':
      return shape.at.unplaced ? [] : [{ type: 'point', at: xy(shape.at) }];
    case 'text':
      return [{ type: 'text', at: xy(shape.at), text: shape.text, angle: shape.angle ?? 0, anchor: shape.anchor }];
    case 'dimension':
      return dimension(shape);
    case 'area':
      return polygonsOf(shape)
        .map(({ outer, holes }) => [outer, ...holes].map((ring) => trace(ring).map(xy)))
        .flatMap((rings) =>
          rings[0]?.length ? [{ type: 'polygon', rings: rings.filter((ring) => ring.length) }] : [],
        );
    case 'mesh': {
      const corners = (indexes: readonly number[]): Xy[] =>
        indexes.flatMap((i) => shape.vertices[i] ?? []).flatMap((vertex) => (vertex.unplaced ? [] : [xy(vertex)]));
      const lines = shape.triangles.map(([a, b, c]) => corners([a, b, c, a])).filter((line) => line.length > 1);
      return lines.length > 0 ? [{ type: 'lines', lines }] : verticesOf([shape]).map((at) => ({ type: 'point', at }));
    }
    default: {
      const line = trace(shape).map(xy);
      return line.length > 1 ? [{ type: 'lines', lines: [line] }] : line.map((at) => ({ type: 'point', at }));
    }
  }
}

/** The positions that were entered, as against those that only trace a curve. */
export function verticesOf(shapes: Geometry): Xy[] {
  return shapes.flatMap((shape): Xy[] => {
    if (shape.type === 'area') return verticesOf(shape.rings);
    if (shape.type !== 'line' && shape.type !== 'mesh') return [];
    return shape.vertices.flatMap((vertex) =>
      vertex.unplaced ? [] : [xy(vertex), ...(vertex.join?.type === 'arc' ? [xy(vertex.join.via)] : [])],
    );
  });
}

export function boxOf(positions: readonly Xy[]): Box | undefined {
  return positions.reduce<Box | undefined>(
    (box, [x, y]) =>
      box ? [Math.min(box[0], x), Math.min(box[1], y), Math.max(box[2], x), Math.max(box[3], y)] : [x, y, x, y],
    undefined,
  );
}

/** The box around the positions that some states have and others lack. */
export function differenceOf(states: readonly Geometry[]): Box | undefined {
  const drawn = states.map((shapes) =>
    shapes
      .flatMap(figuresOf)
      .flatMap((one) => ('at' in one ? [one.at] : (one.type === 'lines' ? one.lines : one.rings).flat())),
  );
  const sets = drawn.map((positions) => new Set(positions.map(String)));
  return boxOf(drawn.flat().filter((at) => !sets.every((set) => set.has(String(at)))));
}

export function cornersOf([west, south, east, north]: Box): Xy[] {
  return [
    [west, south],
    [east, south],
    [east, north],
    [west, north],
  ];
}

export function areaOf(corners: readonly Xy[]): Shape {
  const vertices = [...corners, ...corners.slice(0, 1)].map(([x, y]) => ({ x, y }));
  return { type: 'area', rings: [{ type: 'line', vertices }] };
}
