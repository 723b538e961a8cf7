import fc from 'fast-check';
import type { Feature } from '../../../src/model/feature.js';
import type { Anchor, Circle, Join, Line, Position, Ring, Shape, Vertex } from '../../../src/model/geometry.js';

const character = fc.oneof(
  fc.constantFrom(...'ab01 <>&"\'|\\-\t\n\r'),
  fc.constantFrom(...'ěščřžýáÝŠÄŤĂąľĽ©±µ«»łñß\u00a0\u0085\ufffd😀'),
);

export const text = fc.string({ unit: character, maxLength: 16 });
export const name = text.filter((value) => value.trim() !== '');

export const number = fc.oneof(
  { weight: 4, arbitrary: fc.integer({ min: -2e9, max: 2e9 }).map((n) => n / 1000) },
  fc.double({ min: -1e22, max: 1e22, noNaN: true }).map((n) => n + 0),
);

const plain = { noNullPrototype: true };
const angle = number.filter((n) => n !== 0);
export const position: fc.Arbitrary<Position> = fc.record({ x: number, y: number }, plain);
const arc: fc.Arbitrary<Join> = position.map((via) => ({ type: 'arc', via }));

function lineOf(join: fc.Arbitrary<Join>, vertex: fc.Arbitrary<Vertex> = position): fc.Arbitrary<Line> {
  const leg = fc.tuple(vertex, fc.option(join, { freq: 2 })).map(([at, way]) => (way ? { ...at, join: way } : at));
  return fc
    .tuple(fc.array(leg, { minLength: 1, maxLength: 5 }), vertex)
    .map(([legs, last]) => ({ type: 'line', vertices: [...legs, last] }));
}

export const line = lineOf(arc);
export const circle: fc.Arbitrary<Circle> = fc
  .tuple(position, number)
  .map(([centre, radius]) => ({ type: 'circle', centre, radius: Math.abs(radius) }));

function square(x: number, y: number, size: number, role: Ring['role']): Ring {
  const corners = [
    { x, y },
    { x: x + size, y },
    { x: x + size, y: y + size },
    { x, y: y + size },
    { x, y },
  ];
  return { type: 'line', vertices: corners, role };
}

const closedLine = line.map((open): Line => {
  const { x, y } = open.vertices[0] as Vertex;
  return { ...open, vertices: [...open.vertices, { x, y }] };
});

export const area: fc.Arbitrary<Shape> = fc
  .oneof(
    fc.array(
      fc.oneof(closedLine, circle).map((ring): Ring => ({ ...ring, role: 'outer' })),
      { minLength: 1, maxLength: 3 },
    ),
    fc
      .array(fc.nat(2), { minLength: 1, maxLength: 3 })
      .map((counts) =>
        counts.flatMap((holes, i) => [
          square(i * 100, 0, 50, 'outer'),
          ...Array.from({ length: holes }, (_, j) => square(i * 100 + 5 + j * 20, 5, 10, 'hole')),
        ]),
      ),
  )
  .map((rings) => ({ type: 'area', rings }));

export const point: fc.Arbitrary<Shape> = fc.record(
  { type: fc.constant('point' as const), at: position, angle },
  { ...plain, requiredKeys: ['type', 'at'] },
);

const justification = fc.constantFrom<[Anchor, string]>(
  ['bottom-left', '12'],
  ['middle-centre', '33'],
  ['top-right', '44'],
);

export const label: fc.Arbitrary<Shape> = fc
  .tuple(fc.record({ at: position, text, angle }, { ...plain, requiredKeys: ['at', 'text'] }), fc.option(justification))
  .map(([body, j]) => ({ type: 'text', ...body, ...(j && { anchor: j[0], note: { 'gas:j': j[1] } }) }));

const dimensionPoint = fc.record({ at: position, text, measure: number }, { ...plain, requiredKeys: ['text'] });

export const dimension: fc.Arbitrary<Shape> = fc.record(
  { type: fc.constant('dimension' as const), points: fc.array(dimensionPoint, { maxLength: 4 }), text: name },
  { ...plain, requiredKeys: ['type', 'points'] },
);

export const shape: fc.Arbitrary<Shape> = fc.oneof(point, line, circle, area, label, dimension);

function named<T>(value: fc.Arbitrary<T>) {
  const key = fc.oneof(name, fc.constantFrom('__proto__', 'constructor', 'ID'));
  return fc.uniqueArray(fc.tuple(key, value), { selector: ([first]) => first, maxLength: 3 });
}

function featureOf(shapes: fc.Arbitrary<Shape>): fc.Arbitrary<Feature> {
  return fc.record(
    {
      kind: fc.oneof(fc.constantFrom('pipe', 'valve'), name),
      id: name,
      properties: named(fc.oneof(text, fc.array(text, { minLength: 2, maxLength: 3 }))),
      geometries: named(fc.array(shapes, { maxLength: 3 })),
    },
    plain,
  );
}

/** Features that the gas format holds as they are. */
export const feature = featureOf(shape);

const near = fc.integer({ min: -50, max: 50 });
const foreignVertex: fc.Arbitrary<Vertex> = fc.record(
  { x: near, y: near, z: near, ref: fc.constant({ kind: 'point', id: '1' }), detail: fc.constant('a') },
  { ...plain, requiredKeys: ['x', 'y'] },
);
const foreignLine = lineOf(
  fc.oneof(
    arc,
    fc.record({ type: fc.constant('radius' as const), radius: near, large: fc.boolean() }),
    fc.record({ type: fc.constant('clothoid' as const), startRadius: near, endRadius: near }),
    fc.record({ type: fc.constant('spline' as const), degree: fc.constant(2), controls: fc.tuple(foreignVertex) }),
  ),
  foreignVertex,
);
const foreignShape = fc.oneof(
  foreignLine,
  foreignVertex.map((at): Shape => ({ type: 'point', at, angle: 0, detail: 1 })),
  fc.array(foreignVertex, { maxLength: 3 }).map((vertices): Shape => ({ type: 'mesh', vertices, triangles: [] })),
  fc.array(foreignVertex, { maxLength: 1 }).map((vertices): Shape => ({ type: 'line', vertices })),
  fc
    .array(fc.tuple(foreignLine, fc.constantFrom<Ring['role']>('outer', 'hole', undefined)), { maxLength: 4 })
    .map((rings): Shape => ({ type: 'area', rings: rings.map(([ring, role]) => ({ ...ring, role })) })),
);

/** Features with what only other formats hold. */
export const foreignFeature: fc.Arbitrary<Feature> = fc
  .tuple(featureOf(foreignShape), named(fc.array(fc.record({ kind: name, id: name }), { maxLength: 2 })))
  .map(([base, links]) => ({ ...base, links, details: [['other:detail', 1]] }));
