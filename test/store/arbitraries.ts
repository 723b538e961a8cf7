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
const vertexList = fc.array(fc.record({ x: coordinate, y: coordinate }), { maxLength: 3 });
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

export const featureLists = fc.oneof(fc.array(fc.oneof(feature, foreignFeature, plain)), swingFile);
