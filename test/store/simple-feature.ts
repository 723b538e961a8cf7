import fc from 'fast-check';

const text = fc.oneof(
  { weight: 6, arbitrary: fc.string({ unit: fc.constantFrom(...'ab=ž😀 "\\'), maxLength: 4 }) },
  fc.string({ unit: fc.constantFrom('a', '\x1f', '\0', '\ud800'), maxLength: 2 }),
  fc.constantFrom('ž'.repeat(2000), `${'a'.repeat(100)}\x1f`),
);
const name = fc.constantFrom('a', 'b', 'c', 'ž', '', '\0', '\ufffd');
const value = fc.oneof({ weight: 9, arbitrary: text }, fc.array(text, { maxLength: 2 }));
const coordinate = fc.double({ noNaN: true, noDefaultInfinity: true });
const vertex = fc.record({ x: coordinate, y: coordinate });
const shape = fc.oneof(
  vertex.map((at) => ({ type: 'point', at })),
  fc.array(vertex, { maxLength: 4 }).map((vertices) => ({ type: 'line', vertices })),
);

/** At most one point or line, and a few values in any order: what a store may keep in a shorter form, or only just not. */
export const simpleFeature = fc.record({
  properties: fc.uniqueArray(fc.tuple(name, value), { selector: ([key]) => key, maxLength: 3 }),
  geometries: fc.array(fc.tuple(name, fc.array(shape, { maxLength: 1 })), { maxLength: 1 }),
});
