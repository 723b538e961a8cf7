/** Takes a projected shape apart into what single entities draw. */
import { extentOfShapes } from '../../model/extent.js';
import type { Circle, Geometry, Line, Point, Shape, Text } from '../../model/geometry.js';
import { mapShape } from '../../model/vertices.js';
import { type Measurement, measurementsOf } from './dimensions.js';
import { exactValues } from './exact.js';
import type { Part } from './part.js';
import { lineOf } from './plane.js';

/** What one entity draws, and its place within its shape. */
export interface Stroke {
  readonly drawn: Point | Text | Circle | Line | (Measurement & { readonly type: 'dimension' });
  readonly within?: Pick<Part, 'ring' | 'role' | 'segment'>;
}

export function strokesOf(shape: Shape): Stroke[] {
  if (shape.type === 'area') return shape.rings.map((drawn, ring) => ({ drawn, within: { ring, role: drawn.role } }));
  if (shape.type !== 'dimension') return shape.type === 'mesh' ? [] : [{ drawn: shape }];
  return measurementsOf(shape).map((one) => ({
    drawn: { ...one, type: 'dimension' },
    within: { segment: one.segment },
  }));
}

/** What the entity's `Part` says of where and how it is drawn. */
export function placeOf({ drawn }: Stroke): Omit<Part, 'of' | 'geometry' | 'shape'> {
  const box: Part['box'] = [
    ...(extentOfShapes([drawn.type === 'dimension' ? lineOf([drawn.from, drawn.to]) : drawn]) ?? [0, 0, 0, 0]),
  ];
  if (drawn.type === 'dimension') return { box };
  if (drawn.type !== 'line') return { box, ...exactValues(drawn) };
  const opening = drawn.vertices.slice(0, 2).map(({ x, y }) => [x, y]) as Part['opening'];
  return { box, opening, legs: drawn.vertices.length - 1, ...exactValues(drawn) };
}

export function firstNonFinite(shapes: Geometry): number | undefined {
  const values: number[] = [];
  for (const shape of shapes) {
    if ('angle' in shape && shape.angle !== undefined) values.push(shape.angle);
    for (const curve of shape.type === 'area' ? shape.rings : [shape])
      if (curve.type === 'circle') values.push(curve.radius);
    mapShape(shape, (vertex) => {
      for (const value of [vertex.x, vertex.y, vertex.z ?? 0]) if (!Number.isFinite(value)) values.push(value);
      return vertex;
    });
  }
  return values.find((value) => !Number.isFinite(value));
}
