/** Arithmetic on positions, angles and the bulges by which a polyline gives its arcs. */
import { arcOf, tidy } from '../../model/curves.js';
import type { Line, Position, Vertex } from '../../model/geometry.js';
import { distance } from '../../model/geometry.js';
import { roundTo } from '../../model/number.js';

export const TURN = 2 * Math.PI;
export const radians = (degrees: number): number => (degrees * Math.PI) / 180;
export const degrees = (radians: number): number => (radians * 180) / Math.PI;

export const direction = (from: Position, to: Position): number => Math.atan2(to.y - from.y, to.x - from.x);
export const atHeight = ({ x, y }: Position, z: number | undefined): Position =>
  z === undefined ? { x, y } : { x, y, z };

export function step({ x, y }: Position, angle: number, length: number): Position {
  return { x: x + length * Math.cos(angle), y: y + length * Math.sin(angle) };
}

/**
 * How far a position may drift when a program computes it anew, as it does for the ends of an arc. That is a tenth of
 * a millimetre, whether the coordinates are metres or could be degrees.
 */
export const noiseAt = ({ x, y }: Position): number => (Math.abs(x) > 180 || Math.abs(y) > 180 ? 1e-4 : 1e-9);

export const isNear = (a: Position, b: Position): boolean => distance(a, b) <= noiseAt(a);

/** Allows for a direction that was saved with six decimals. */
export function sameDirection(a = 0, b = 0): boolean {
  return Math.hypot(Math.cos(a) - Math.cos(b), Math.sin(a) - Math.sin(b)) < 1e-6;
}

/** The member `angle` of a shape, which is absent for zero. */
export function angleOf(radians: number): { angle?: number } {
  return sameDirection(radians, 0) ? {} : { angle: roundTo(radians, 10) };
}

/** The tangent of a quarter of the arc's angle, positive anticlockwise. It is 0 for a straight segment. */
export function bulgeOf(from: Vertex, to: Position): number {
  return Math.tan((arcOf(from, to)?.sweep ?? 0) / 4);
}

export function middleOfArc(from: Position, to: Position, bulge: number): Position {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  return tidy({ x: from.x + (dx + bulge * dy) / 2, y: from.y + (dy - bulge * dx) / 2 });
}

/** Whether two arcs between the same ends are one, though they are given by different points on them. */
export function sameArc(from: Position, to: Position, middle: Position, via: Position): boolean {
  const other = middleOfArc(from, to, bulgeOf({ ...from, join: { type: 'arc', via } }, to));
  // A bulge that was saved with six decimals moves the middle by up to a millionth of the chord.
  return distance(middle, other) <= noiseAt(from) + distance(from, to) * 1e-6;
}

export const lineOf = (vertices: readonly Vertex[]): Line => ({ type: 'line', vertices });
export const firstOf = ({ vertices }: Line): Vertex => vertices[0] as Vertex;
export const lastOf = ({ vertices }: Line): Vertex => vertices.at(-1) as Vertex;
export const withoutJoin = (vertex: Vertex): Position => atHeight(vertex, vertex.z);
