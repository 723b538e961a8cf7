/**
 * A text is a Point and a dimension a LineString. The column `_text` has the wording of each part, in their order, and
 * `_angle` has the angle of each.
 */
import type { Feature } from '../../model/feature.js';
import type { Geometry, Shape } from '../../model/geometry.js';
import { roundTo } from '../../model/number.js';

const DEGREE_DECIMALS = 6;

export const isLabel = ({ geometries }: Feature): boolean => geometries[0]?.[1][0]?.type === 'text';

/** Undefined where the wordings do not fit the parts. */
export function withWordings(parts: Geometry, wordings: readonly string[]): Geometry | undefined {
  const fits = (text: string, i: number): boolean => text === '' || /^(?:point|line)$/.test(parts[i]?.type ?? '');
  if (!wordings.every(fits)) return undefined;
  return parts.map((part, i): Shape => {
    const text = wordings[i];
    if (text && part.type === 'point') return { ...part, type: 'text', text };
    if (!text || part.type !== 'line') return part;
    return { type: 'dimension', points: part.vertices.map((at) => ({ at, text: '' })), text };
  });
}

export function withoutWording(shape: Shape): Shape {
  if (shape.type === 'text') return { type: 'point', at: shape.at };
  return shape.type === 'dimension' ? { type: 'line', vertices: shape.points.flatMap(({ at }) => at ?? []) } : shape;
}

/** The angle of a shape as its column has it. It is rounded, so that a spreadsheet gives it back unchanged. */
export function degreesOf(shape: Shape): number {
  const radians = shape.type === 'point' || shape.type === 'text' ? (shape.angle ?? 0) : 0;
  return radians === 0 ? 0 : roundTo((radians * 180) / Math.PI, DEGREE_DECIMALS);
}

/** Only points and texts take an angle. */
export function withDegrees<T extends Shape>(shape: T, degrees: number): T {
  const rounded = roundTo(degrees, DEGREE_DECIMALS);
  const turns = rounded !== 0 && (shape.type === 'point' || shape.type === 'text');
  return turns ? { ...shape, angle: (rounded * Math.PI) / 180 } : shape;
}
