import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { crsOfWkt, wktOf } from '../../src/model/crs-wkt.js';
import { SYSTEMS } from '../../src/model/systems.js';

// For each system: GDAL's own Esri text, and how far a point moves from our text to the registry's definition.
const SCRIPT = `
import json, math, sys
from osgeo import osr
osr.UseExceptions()
def system(text):
    result = osr.SpatialReference()
    result.SetFromUserInput(text)
    result.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return result
def shift(text, official, point):
    return math.dist(osr.CoordinateTransformation(system(text), official).TransformPoint(*point)[:2], point)
answers = []
for name, texts, point in json.load(sys.stdin):
    official = system(name)
    answers.append([official.ExportToWkt(['FORMAT=WKT1_ESRI']), max(shift(text, official, point) for text in texts)])
print(json.dumps(answers))`;

test("GDAL understands our text of each system, and we recognise GDAL's", () => {
  const cases = [...SYSTEMS]
    .filter(([code]) => code < 32601 || code % 10 === 3)
    .map(([code, { bounds, axes }]) => {
      const [x, y] = [(bounds[0] + bounds[2]) / 2, (bounds[1] + 3 * bounds[3]) / 4];
      const name = `EPSG:${code}`;
      return [name, [wktOf(name, 'esri'), wktOf(name, 'ogc')], axes === 'en' ? [x, y] : [-y, -x]];
    });
  const answers = JSON.parse(execFileSync('/usr/bin/python3', ['-c', SCRIPT], { input: JSON.stringify(cases) }));
  expect(answers.map(([text]) => crsOfWkt(text))).toEqual(cases.map(([name]) => name));
  expect(cases.filter((_, i) => !(answers[i][1] < 0.001)).map(([name]) => name)).toEqual([]);
});
