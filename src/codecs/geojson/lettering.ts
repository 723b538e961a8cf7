/** A text is a Point and a dimension a LineString. The column `_text` has the wording of each part, in their order. */
import type { Geometry, Shape } from '../../model/geometry.js';

/** Undefined where the wordings do not fit the parts. */
export function withWordings(parts: Geometry, wordings: readonly string[]): Geometry | undefined {
  const fits = (text: string, i: number): boolean => text === '' || /^(?:point|line)$/.test(parts[i]?.type ?? '');
  if (!wordings.every(fits)) return undefined;
  return parts.map((part, i): Shape => {
    const text = wordings[i];
    if (text && part.type === 'point') return { type: 'text', at: part.at, text };
    if (!text || part.type !== 'line') return part;
    return { type: 'dimension', points: part.vertices.map((at) => ({ at, text: '' })), text };
  });
}

export function withoutWording(shape: Shape): Shape {
  if (shape.type === 'text') return { type: 'point', at: shape.at };
  return shape.type === 'dimension' ? { type: 'line', vertices: shape.points.flatMap(({ at }) => at ?? []) } : shape;
}
