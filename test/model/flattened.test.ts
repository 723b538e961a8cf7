import fc from 'fast-check';
import { expect, test } from 'vitest';
import { trace } from '../../src/model/curves.js';
import { sameButFlattened } from '../../src/model/flattened.js';

const [X, Y] = [-717_000, -977_000];
const at = (x, y) => ({ x: X + x, y: Y + y });
const line = (...vertices) => [{ type: 'line', vertices }];
const onCircle = (radius, degrees) =>
  at(radius * Math.cos((degrees * Math.PI) / 180), radius * Math.sin((degrees * Math.PI) / 180));

/** A straight segment and then an arc: as a curve, in our steps, and in another program's. */
function versions(radius, sweep, step) {
  const [lead, start, end] = [at(-5, -700), onCircle(radius, 0), onCircle(radius, sweep)];
  const curved = line(lead, { ...start, join: { type: 'arc', via: onCircle(radius, sweep / 3) } }, end);
  const count = Math.ceil(sweep / step);
  const steps = Array.from({ length: count - 1 }, (_, i) => onCircle(radius, (sweep * (i + 1)) / count));
  return { curved, ours: trace(curved[0]).map(({ x, y }) => ({ x, y })), theirs: [lead, start, ...steps, end] };
}

const arcs = fc.tuple(fc.integer({ min: 1, max: 500 }), fc.integer({ min: 11, max: 350 }), fc.constantFrom(1, 4, 10));

test("an arc is the same in anyone's steps", () => {
  const law = fc.property(arcs, (arc) => {
    const { curved, ours, theirs } = versions(...arc);
    expect(sameButFlattened(line(...theirs), line(...ours))).toBe(true);
    expect(sameButFlattened(line(...theirs), curved)).toBe(true);
    expect(sameButFlattened(curved, line(...ours))).toBe(true);
  });
  fc.assert(law, { numRuns: 60 });
});

test('a vertex that is moved by a millimetre is an edit', () => {
  const law = fc.property(arcs, fc.nat(), (arc, place) => {
    const { ours, theirs } = versions(...arc);
    const { x, y } = theirs[place % theirs.length];
    const outward = 1 + 0.001 / Math.hypot(x - X, y - Y);
    const moved = theirs.with(place % theirs.length, at((x - X) * outward, (y - Y) * outward));
    expect(sameButFlattened(line(...moved), line(...ours))).toBe(false);
  });
  fc.assert(law, { numRuns: 60 });
});

const { ours } = versions(50, 90, 1);

test.each([
  ['a step of an arc that is removed', ours.toSpliced(5, 1), ours],
  ['a slight bend that is removed', [at(0, 0), at(100, 0)], [at(0, 0), at(40, 0.05), at(100, 0)]],
  ['a slight bend that is added', [at(0, 0), at(50, 0.05), at(100, 0)], [at(0, 0), at(100, 0)]],
  ['vertices added on a straight line', [at(0, 0), at(1, 1), at(2, 2), at(3, 3)], [at(0, 0), at(3, 3)]],
  ['a gentle bend that is moved', [at(0, 0), at(10, 1.02), at(20, 0)], [at(0, 0), at(10, 1), at(20, 0)]],
  ['a height', [{ ...at(0, 0), z: 1 }, at(3, 3)], [at(0, 0), at(3, 3)]],
])('%s is an edit', (_, found, sent) => {
  expect(sameButFlattened(line(...found), line(...sent))).toBe(false);
});
