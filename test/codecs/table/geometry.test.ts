import fc from 'fast-check';
import { expect, test } from 'vitest';
import { RecordFault } from '../../../src/codecs/table/fault.js';
import { figureOf } from '../../../src/codecs/table/figure.js';
import { withoutWording } from '../../../src/codecs/table/lettering.js';
import { projectRow } from '../../../src/codecs/table/project.js';
import { shapesOfFigure } from '../../../src/codecs/table/read-figure.js';
import { parseWkb, wkbOf } from '../../../src/codecs/table/wkb.js';
import { parseWkt, wktOf } from '../../../src/codecs/table/wkt.js';
import { shapesOf } from '../../../src/model/extent.js';
import { feature, foreignFeature } from '../gas/arbitraries.js';

const noDrop = (what: string) => expect.fail(what);
const projected = fc.oneof(feature, foreignFeature).map((each) => projectRow(each, () => {}, { curves: true }));

test('a projection with curves and angles is stable, and loses nothing more', () => {
  fc.assert(
    fc.property(fc.oneof(feature, foreignFeature), (each) => {
      const once = projectRow(each, () => {}, { curves: true, angles: true });
      expect(projectRow(once, noDrop, { curves: true, angles: true })).toEqual(once);
    }),
    { numRuns: 200 },
  );
});

test('WKB and WKT give back the shapes that were written', () => {
  fc.assert(
    fc.property(projected, (each) => {
      const figure = figureOf(each);
      if (!figure) return;
      const shapes = shapesOf(each).map(withoutWording);
      expect(shapesOfFigure(parseWkb(wkbOf(figure)), noDrop)).toEqual(shapes);
      expect(shapesOfFigure(parseWkt(wktOf(figure), noDrop), noDrop)).toEqual(shapes);
    }),
    { numRuns: 200 },
  );
});

test.each([
  ['point(1 2)', 'POINT (1 2)', []],
  ['PointZ (1 2 3)', 'POINT Z (1 2 3)', []],
  ['POINT (1 2 3)', 'POINT Z (1 2 3)', []],
  ['POINT M (1 2 3)', 'POINT (1 2)', ['measures']],
  ['MULTIPOINT ZM (1 2 3 4, (5 6 7 8))', 'MULTIPOINT Z ((1 2 3),(5 6 7))', ['measures', 'measures']],
  [
    'CompoundCurve ((0 0, 1 1), CircularString (1 1, 2 2, 3 1))',
    'COMPOUNDCURVE ((0 0,1 1),CIRCULARSTRING (1 1,2 2,3 1))',
    [],
  ],
])('%s is read as %s', (text, canonical, lost) => {
  const dropped: string[] = [];
  expect(wktOf(parseWkt(text, (what) => dropped.push(what)))).toBe(canonical);
  expect(dropped).toEqual(lost);
});

test.each([
  ['POINT (1,5 2,5)', 'bad-geometry.wkt'],
  ['POINT (1 2) x', 'bad-geometry.wkt'],
  ['LINESTRING (1 2,3 4', 'bad-geometry.wkt'],
  ['LINESTRING (1 2,', 'bad-geometry.wkt-end'],
  ['POINT (1e999 2)', 'bad-number.geojson'],
  ['LINESTRING (1 2)', 'short-segment.geojson'],
  ['CIRCULARSTRING (1 2,3 4)', 'bad-geometry.arc'],
  ['POLYGON ((0 0,1 0,1 1,0 1))', 'open-ring.geojson'],
  ['CURVEPOLYGON (POINT (1 2))', 'bad-geometry.part'],
  ['GEOMETRYCOLLECTION ('.repeat(5000), 'bad-geometry.wkt'],
])('wrong WKT %# is a fault of its row', (text, messageKey) => {
  expect(() => shapesOfFigure(parseWkt(text, noDrop), noDrop)).toThrow(
    expect.objectContaining({ problem: expect.objectContaining({ messageKey }) }),
  );
});

test('WKB that is cut anywhere is a fault of its row', () => {
  const bytes = wkbOf(
    parseWkt('MULTISURFACE (((0 0,1 0,1 1,0 0)),CURVEPOLYGON (CIRCULARSTRING (0 0,2 0,0 0)))', noDrop),
  );
  for (let length = 0; length < bytes.length; length++) {
    expect(() => parseWkb(bytes.subarray(0, length))).toThrow(RecordFault);
  }
});
