import { expect, test } from 'vitest';
import { polygonsOf, ringInside } from '../../src/model/polygons.js';
import { area, circle, line, square } from './support.js';

const RINGS = {
  land: square(0, 0, 100),
  lake: square(10, 10, 80),
  island: square(20, 20, 60),
  pond: circle(50, 50, 5),
  field: square(200, 0, 10),
  stray: square(500, 0, 10),
  bay: line(0, 0, 5, 2, 2, 5, 0, 0),
};

// A ring is written by its name, with + for the role `outer` and - for `hole`.
test.each([
  ['', []],
  ['land', ['land']],
  ['land field', ['land', 'field']],
  ['lake land', ['land lake']],
  ['land bay', ['land bay']],
  ['pond field island land lake', ['field', 'island pond', 'land lake']],
  ['+land +lake', ['land', 'lake']],
  ['+land +field -lake', ['land lake', 'field']],
  ['+land +island -pond -lake', ['land lake', 'island pond']],
  ['+land +field -stray', ['land', 'field stray']],
  ['-lake +land', ['land lake']],
  ['-lake', ['lake']],
])('the rings "%s" make the polygons %j', (written, expected) => {
  const rings = [...written.matchAll(/([+-]?)(\w+)/g)].map(([, sign, name]) => ({
    ...RINGS[name],
    name,
    role: { '+': 'outer', '-': 'hole' }[sign],
  }));
  const polygons = polygonsOf(area(...rings));
  expect(polygons.map(({ outer, holes }) => [outer, ...holes].map(({ name }) => name).join(' '))).toEqual(expected);
});

test.each([
  ['a ring within', RINGS.lake, RINGS.land, true],
  ['a ring around', RINGS.land, RINGS.lake, false],
  ['the same ring', RINGS.land, RINGS.land, false],
  ['an overlapping ring', square(90, 90, 20), RINGS.land, false],
  ['a square within a circle', square(-3, -3, 6), circle(0, 0, 5), true],
  ['a square whose corners leave a circle', square(-4, -4, 8), circle(0, 0, 5), false],
])('ringInside: %s', (_, inner, outer, expected) => {
  expect(ringInside(inner, outer)).toBe(expected);
});
