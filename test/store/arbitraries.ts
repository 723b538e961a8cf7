import fc from 'fast-check';
import { feature, foreignFeature } from '../codecs/gas/arbitraries.js';
import { swingFile } from '../codecs/swing/arbitraries.js';

const coordinate = fc.oneof(
  fc.integer().map((n) => n / 1e3),
  fc.integer().map((n) => n / 1e7),
  fc.double({ noNaN: true, noDefaultInfinity: true }),
);
const text = fc.string({
  unit: fc.constantFrom('a', '\0', '\x7f', 'ž', '€', '😀', '\ud800', '"'),
  maxLength: 70,
  size: 'max',
});
const millimetres = fc.integer().map((n) => n / 1e3);
const vertexList = fc.oneof(
  fc.array(fc.record({ x: coordinate, y: coordinate }), { maxLength: 3 }),
  fc.array(fc.record({ x: millimetres, y: millimetres, z: coordinate }, { requiredKeys: ['x', 'y'] }), {
    maxLength: 3,
  }),
);
const plain = fc.tuple(vertexList, text, text).map(([vertices, name, value]) => ({
  kind: 'k',
  id: '1',
  properties: [[name, value]],
  geometries: [
    [
      'g',
      [
        { type: 'line', vertices },
        ...vertices.map((at) => ({ type: 'point', at, angle: at.x > 0 ? at.y : undefined })),
        { type: 'area', rings: [{ type: 'line', role: 'hole', vertices }] },
      ],
    ],
  ],
}));

const annotation = fc.oneof(
  text.map((time) => ({ time })),
  fc.record({ names: fc.array(fc.constantFrom('hr', 'cad'), { maxLength: 2 }), text }),
  fc.constantFrom(null, 0, '', false, [[1]], { digits: [7, 0] }),
);
const annotatedVertex = fc.record(
  {
    x: coordinate,
    y: coordinate,
    z: coordinate,
    detail: annotation,
    note: annotation,
    ref: fc.constant({ kind: 'node', id: '1' }),
    unplaced: fc.constant(true),
    join: fc.constant({ type: 'radius', radius: 1e9, large: false }),
  },
  { requiredKeys: ['x', 'y'], noNullPrototype: true },
);
const longLine = fc
  .tuple(fc.array(annotatedVertex, { minLength: 1, maxLength: 6 }), fc.constantFrom(undefined, 'a note'))
  .map(([some, note]) => ({
    kind: 'trk',
    id: '1',
    properties: [],
    geometries: [
      ['g', [{ type: 'line', note, vertices: Array.from({ length: 100 }, (_, i) => some[i % some.length]) }]],
    ],
  }));

export const featureLists = fc.oneof(fc.array(fc.oneof(feature, foreignFeature, plain)), swingFile, fc.tuple(longLine));
