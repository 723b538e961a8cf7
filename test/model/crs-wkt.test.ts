import { expect, test } from 'vitest';
import { crsOfWkt, nameInWkt, wktOf } from '../../src/model/crs-wkt.js';
import { SYSTEMS } from '../../src/model/systems.js';

test.each(['esri', 'ogc'])('every built-in system is recognised in the %s text that we write', (dialect) => {
  const names = [...SYSTEMS.keys()].map((code) => `EPSG:${code}`);
  expect(names.map((name) => crsOfWkt(wktOf(name, dialect)))).toEqual(names);
});

const [krovak, utm] = [wktOf('EPSG:5514', 'esri'), wktOf('EPSG:25833', 'esri')];

test.each([
  ['another name', utm.replace('ETRS_1989_UTM_Zone_33N', 'unnamed'), 'EPSG:25833'],
  ['heights', `${utm},VERTCS["DHHN92",VDATUM["DHHN92"],UNIT["Meter",1.0]]`, 'EPSG:25833'],
  ['Krovak without its rotation', krovak.replace(/,PARAMETER\["X_Scale.*90.0\]/, ''), 'EPSG:5514'],
  ['a code in WKT 2', 'PROJCRS["x",BASEGEOGCRS["y",ID["EPSG",4277]],ID["EPSG",27700]]', 'EPSG:27700'],
  ['feet', utm.replace('UNIT["Meter",1.0]', 'UNIT["Foot",0.3048]'), undefined],
  ['another datum', utm.replace('D_ETRS_1989', 'D_North_American_1983'), undefined],
  ['a later realisation of S-JTSK', krovak.replace('D_S_JTSK', 'S-JTSK_[JTSK03]'), undefined],
  ['another origin', utm.replace('500000.0', '400000.0'), undefined],
])('a text with %s', (_, text, crs) => {
  expect(crsOfWkt(text)).toBe(crs);
});

test('a local grid is no named system', () => {
  expect([nameInWkt('LOCAL_CS["site",UNIT["metre",1]]'), nameInWkt(krovak)]).toEqual([
    undefined,
    'S-JTSK_Krovak_East_North',
  ]);
});
