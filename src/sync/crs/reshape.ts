import type { Circle, Join, Line, Position, Shape, Vertex } from '../../model/geometry.js';
import { roundTo } from '../../model/number.js';
import { mapShape } from '../../model/vertices.js';
import type { Convert } from './conversion.js';
import type { Tiles } from './tiles.js';

const ANGLE_DECIMALS = 8;
/** A smaller angle counts as zero. Converting an angle of zero there and back leaves such a remainder. */
const NO_ANGLE = 1e-6;
/** A dimension's axis is in thousandths of a radian. The gas specification says hundredths, but its example does not. */
const AXIS_UNITS = 1000;

export interface Transform {
  readonly convert: Convert;
  /** A short step in the source's units, over which the conversion is as good as linear. */
  readonly step: number;
  /** The target system is in degrees. A radius is then in degrees of latitude, whose length hardly varies. */
  readonly toDegrees: boolean;
  /** What heights are multiplied by. */
  readonly heights: number;
  /** Positions, heights and radii are rounded to this many decimals. */
  readonly decimals: number | undefined;
  /** A quicker way to a rounded position, which gives undefined where `convert` is needed. */
  readonly tiles: Pick<Tiles, 'rounded'> | undefined;
  /** Where the scale and the rotation are taken for a vertex that has no position. */
  readonly anywhere: Position;
}

/** The scale and the rotation of a conversion near a position, and whether it mirrors. */
function locally(
  { convert, step, toDegrees }: Transform,
  at: Position,
): { scale: number; mirrors: boolean; turn(angle: number): number } {
  const origin = convert(at);
  const [east, north] = [convert({ x: at.x + step, y: at.y }), convert({ x: at.x, y: at.y + step })];
  const [ex, ey, nx, ny] = [east.x - origin.x, east.y - origin.y, north.x - origin.x, north.y - origin.y];
  return {
    scale: Math.hypot(toDegrees ? ey : nx, ny) / step,
    mirrors: ex * ny - ey * nx < 0,
    turn(angle) {
      const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      const turned = Math.atan2(ey * cos + ny * sin, ex * cos + nx * sin);
      return roundTo(turned + 2 * Math.PI * Math.round((angle - turned) / (2 * Math.PI)), ANGLE_DECIMALS);
    },
  };
}

function resized(join: Join, factor: (radius: number) => number): Join {
  if (join.type === 'radius') return { ...join, radius: factor(join.radius) };
  return join.type === 'clothoid'
    ? { ...join, startRadius: factor(join.startRadius), endRadius: factor(join.endRadius) }
    : join;
}

const hasJoin = ({ join }: Vertex): boolean => join !== undefined;

/** Maps the radii of a shape, each with a position near it. `signed`: its sign says which way it turns. */
function mapRadii(shape: Shape, map: (radius: number, at: Vertex, signed: boolean) => number): Shape {
  const curve = <T extends Line | Circle>(one: T): T => {
    if (one.type === 'circle') return { ...one, radius: map(one.radius, one.centre, false) };
    if (!one.vertices.some(hasJoin)) return one;
    return {
      ...one,
      vertices: one.vertices.map((v) => (v.join ? { ...v, join: resized(v.join, (r) => map(r, v, true)) } : v)),
    };
  };
  if (shape.type === 'area') return { ...shape, rings: shape.rings.map(curve) };
  return shape.type === 'line' || shape.type === 'circle' ? curve(shape) : shape;
}

/** Rotates a shape's direction. A point without an angle has none, but a text without one runs along the first axis. */
function turned(shape: Shape, turn: (angle: number, at: Position) => number): Shape {
  if (shape.type === 'text' || (shape.type === 'point' && shape.angle)) {
    const { angle = 0, ...rest } = shape;
    const result = turn(angle, shape.at);
    return Math.abs(result) < NO_ANGLE ? rest : { ...rest, angle: result };
  }
  if (shape.type !== 'dimension') return shape;
  const [first, ...others] = shape.points;
  const at = shape.points.find((point) => point.at)?.at;
  if (first?.measure === undefined || !at) return shape;
  const axis = turn(first.measure / AXIS_UNITS, at) * AXIS_UNITS;
  return {
    ...shape,
    points: [{ ...first, measure: roundTo(axis, Number.isInteger(first.measure) ? 0 : 4) }, ...others],
  };
}

/** The vertex at another place. Most have nothing but x and y, and those are not copied member by member. */
function movedTo(vertex: Vertex, { x, y }: Position): Vertex {
  for (const member in vertex) if (member !== 'x' && member !== 'y') return { ...vertex, x, y };
  return { x, y };
}

/** Makes the function that gives a shape in another system: its positions, radii and orientations. */
export function shapeMover(transform: Transform): (shape: Shape) => Shape {
  const { convert, heights, decimals, tiles, anywhere } = transform;
  const round = (value: number): number => (decimals === undefined ? value : roundTo(value, decimals));
  const rounded = ({ x, y }: Position): Position => ({ x: round(x), y: round(y) });
  const near = (vertex: Vertex): ReturnType<typeof locally> => locally(transform, vertex.unplaced ? anywhere : vertex);
  const resize = (radius: number, vertex: Vertex, signed: boolean): number => {
    const { scale, mirrors } = near(vertex);
    return round(radius * scale * (signed && mirrors ? -1 : 1) + 0);
  };
  const turn = (angle: number, vertex: Vertex): number => near(vertex).turn(angle);
  const move = (vertex: Vertex): Vertex => {
    const { z, unplaced } = vertex;
    const moved = movedTo(vertex, unplaced ? rounded(vertex) : (tiles?.rounded(vertex) ?? rounded(convert(vertex))));
    return z === undefined ? moved : { ...moved, z: round(unplaced ? z : z * heights) };
  };
  return (shape) => mapShape(turned(mapRadii(shape, resize), turn), move);
}

export function roundShape(shape: Shape, decimals: number): Shape {
  const round = (value: number): number => roundTo(value, decimals);
  return mapShape(mapRadii(shape, round), (vertex) => {
    const rounded = { ...vertex, x: round(vertex.x), y: round(vertex.y) };
    return vertex.z === undefined ? rounded : { ...rounded, z: round(vertex.z) };
  });
}
