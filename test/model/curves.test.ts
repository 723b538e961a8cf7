import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { arcOf, between, trace } from '../../src/model/curves.js';
import { extentOfShapes } from '../../src/model/extent.js';
import { about, arc, circle, joined, line, positions } from './support.js';

const { PI, atan2, cos, hypot, sin } = Math;

function measures({ vertices }) {
  const { centre, radius, sweep } = arcOf(...vertices);
  return [centre.x, centre.y, radius, sweep];
}

describe('an arc through three points', () => {
  // All lie on the circle of radius 5 around the origin, or on a shifted copy.
  test.each([
    ['a quarter', [5, 0], [4, 3], [0, 5], PI / 2, [0, 0, 5, 5]],
    ['a clockwise half', [-5, 0], [3, 4], [5, 0], -PI, [-5, 0, 5, 5]],
    ['three quarters', [5, 0], [-3, -4], [0, 5], -1.5 * PI, [-5, -5, 5, 5]],
    ['a bulge to the east', [3, -4], [4, 3], [3, 4], 2 * atan2(4, 3), [3, -4, 5, 4]],
    ['a bulge to the west', [-3, 4], [-4, 3], [-3, -4], 2 * atan2(4, 3), [-5, -4, -3, 4]],
    ['a full circle', [3, 4], [-3, -4], [3, 4], 2 * PI, [-5, -5, 5, 5]],
  ])('%s', (_, from, via, to, sweep, extent) => {
    for (const origin of [
      [0, 0],
      [-717_179.648, -977_822.909],
    ]) {
      const shift = (numbers) => numbers.map((number, i) => number + origin[i % 2]);
      const shape = arc(shift(from), shift(via), shift(to));
      expect(measures(shape)).toEqual(about([...origin, 5, sweep]));
      expect(extentOfShapes([shape])).toEqual(about(shift(extent)));
    }
  });

  test.each([
    ['on its chord', [4, 0], [0, 0, 10, 0]],
    ['on its start', [0, 0], [0, 0, 10, 0]],
    ['beyond its end', [12, 0], [0, 0, 12, 0]],
  ])('is straight with its middle point %s', (_, via, extent) => {
    const shape = arc([0, 0], via, [10, 0]);
    expect(arcOf(...shape.vertices)).toBeUndefined();
    expect(between(...shape.vertices)).toEqual(positions(...via));
    expect(extentOfShapes([shape])).toEqual(extent);
  });

  test('has the extent of a walk around its circle, degree by degree', () => {
    const centre = fc.integer({ min: -1e6, max: 1e6 });
    const degrees = fc.integer({ min: 10, max: 350 });
    const radii = fc.integer({ min: 1, max: 1000 });
    fc.assert(
      fc.property(centre, centre, radii, fc.nat(359), degrees, fc.constantFrom(1, -1), (x, y, r, start, span, way) => {
        const walk = Array.from({ length: span + 1 }, (_, i) => ((start + way * i) * PI) / 180).map((angle) => [
          x + r * cos(angle),
          y + r * sin(angle),
        ]);
        const [xs, ys] = [0, 1].map((axis) => walk.map((position) => position[axis]));
        const shape = arc(walk[0], walk[Math.floor(span / 3)], walk[span]);
        expect(extentOfShapes([shape])).toEqual(
          about([Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys)], 5),
        );
      }),
    );
  });

  test('is drawn in steps of 4 degrees, between its own ends', () => {
    const shape = arc([5, 0], [0, 5], [-5, 0]);
    const drawn = trace(shape);
    expect(drawn.map(({ x, y }) => (atan2(y, x) * 180) / PI)).toEqual(about([...Array(46).keys()].map((i) => 4 * i)));
    expect(drawn.map(({ x, y }) => hypot(x, y))).toEqual(about(Array(46).fill(5)));
    expect([drawn[0], drawn[45]]).toEqual(shape.vertices);
  });
});

describe('an arc of a given radius', () => {
  // Eastwards over a chord of 8. Who turns right on that way passes north of the chord.
  const small = 2 * atan2(4, 3);
  test.each([
    ['small, to the right', 5, false, [4, -3, 5, -small], [0, 0, 8, 2]],
    ['small, to the left', -5, false, [4, 3, 5, small], [0, -2, 8, 0]],
    ['large, to the right', 5, true, [4, 3, 5, small - 2 * PI], [-1, 0, 9, 8]],
    ['large, to the left', -5, true, [4, -3, 5, 2 * PI - small], [-1, -8, 9, 0]],
    ['a semicircle whose radius was rounded down', 3.999, false, [4, 0, 4, -PI], [0, 0, 8, 4]],
  ])('%s', (_, radius, large, expected, extent) => {
    const shape = joined([0, 0], { type: 'radius', radius, large }, [8, 0]);
    expect(measures(shape)).toEqual(about(expected));
    expect(extentOfShapes([shape])).toEqual(about(extent));
  });

  test.each([
    ['no radius', 0, [8, 0]],
    ['no chord', 5, [0, 0]],
  ])('is straight with %s', (_, radius, end) => {
    expect(between(...joined([0, 0], { type: 'radius', radius, large: false }, end).vertices)).toEqual([]);
  });
});

describe('a clothoid', () => {
  const clothoid = (startRadius, endRadius, end) => joined([0, 0], { type: 'clothoid', startRadius, endRadius }, end);

  // The Fresnel series for a length of 100 that ends in a radius of 100, so that the heading is s² / 20000.
  function fresnel(s) {
    const t = (s * s) / 20_000;
    return [s * (1 - t ** 2 / 10 + t ** 4 / 216), s * (t / 3 - t ** 3 / 42 + t ** 5 / 1320)];
  }

  test.each([
    ['left', -100, 1],
    ['right', 100, -1],
  ])('that leaves a straight to the %s follows the Fresnel integrals', (_, radius, side) => {
    const at = (s) => fresnel(s).map((number, axis) => (axis ? side * number : number));
    const drawn = trace(clothoid(0, radius, at(100)));
    expect(drawn.length).toBeGreaterThan(10);
    drawn.forEach(({ x, y }, i) => {
      expect([x, y]).toEqual(about(at((100 * i) / (drawn.length - 1)), 2));
    });
  });

  test('with equal radii is a circular arc', () => {
    const shape = clothoid(5, 5, [8, 0]);
    expect(trace(shape).length).toBeGreaterThan(4);
    for (const { x, y } of trace(shape)) expect(hypot(x - 4, y + 3)).toBeCloseTo(5, 2);
    expect(extentOfShapes([shape])).toEqual(about([0, 0, 8, 2], 2));
  });

  test('with infinite radii is straight', () => {
    expect(extentOfShapes([clothoid(0, 0, [8, 0])])).toEqual([0, 0, 8, 0]);
  });
});

describe('a spline', () => {
  const spline = (controls, end) => joined([0, 0], { type: 'spline', degree: controls.length + 1, controls }, end);

  test('with one control point is a parabola', () => {
    const shape = spline(positions(1, 2), [2, 0]);
    expect(trace(shape).length).toBeGreaterThan(4);
    for (const { x, y } of trace(shape)) expect(y).toBeCloseTo(x * (2 - x), 9);
    expect(extentOfShapes([shape])).toEqual([0, 0, 2, 1]);
  });

  test('with two reaches three quarters of the way to them', () => {
    expect(extentOfShapes([spline(positions(0, 4, 6, 4), [6, 0])])).toEqual([0, 0, 6, 3]);
  });
});

test('a circle is drawn closed', () => {
  const drawn = trace(circle(1, 2, 3));
  expect([drawn[0], drawn.at(-1)]).toEqual(positions(4, 2, 4, 2));
  expect(drawn.map(({ x, y }) => hypot(x - 1, y - 2))).toEqual(about(Array(91).fill(3)));
});

test('an unplaced vertex is not drawn, nor is the curve to it', () => {
  const [from] = arc([1, 1], [9, 9], [0, 0]).vertices;
  const shape = { ...line(), vertices: [from, { x: 0, y: 0, unplaced: true }, { x: 2, y: 3 }] };
  expect(trace(shape)).toEqual([from, { x: 2, y: 3 }]);
  expect(extentOfShapes([shape])).toEqual([1, 1, 2, 3]);
});
