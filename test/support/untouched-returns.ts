import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect } from 'vitest';
import { FORMATS } from '../../src/codecs/registry.js';
import { convert } from '../../src/index.js';
import { makeHome } from './home.js';

// The law: any format's data, lent in any format and returned untouched, changes nothing.

const fixture = (name) => fileURLToPath(new URL(`../fixtures/${name}`, import.meta.url));

/** A system without bounds, for a file that names none. GPX needs some way to degrees. */
export const LOCAL = '+proj=tmerc +lat_0=55 +lon_0=20 +ellps=GRS80';

/** A format that is not listed here gets the SWING village, converted to it. */
const FIXTURES = {
  gas: ['gas/network.xml', LOCAL],
  swing: ['swing/village.swg'],
  okstra: ['okstra/survey-2.xml'],
  sost: ['sost/pp1a_geo.xml'],
  gpx: ['gpx/survey.gpx'],
  gpkg: ['gpkg/by-gdal.gpkg'],
  shp: ['shp/gdal.zip'],
  csv: ['csv/shaft.csv', 'EPSG:5514'],
  'pl-gml': ['pl-gml/street-2021.gml'],
  jvf: ['jvf/state.jvf.xml'],
  dxf: ['dxf/survey.dxf', 'EPSG:5514'],
};

/** Every other format must have something to return, whatever the data. */
const OWN_KINDS_ONLY = ['sost', 'jvf'];

const PARTNERS = FORMATS.map(({ name }) => `  ${name}: { format: ${name}, returns: whole }`).join('\n');

export async function expectNoChanges(home, file) {
  expect(await home.hub.import(file)).toMatchObject({ outcome: 'applied' });
  const lentIn = [];
  for (const { name } of FORMATS) {
    const { writable, features, transaction } = await home.hub.checkout(name);
    if (features > 0) lentIn.push(name);
    const { outcome, disputes, problems, lagging } = await home.hub.checkin(writable, { from: name });
    const errors = problems.filter(({ severity }) => severity === 'error');
    expect
      .soft({ outcome, disputes, errors, lagging }, `lent in ${name}`)
      .toEqual({ outcome: 'unchanged', disputes: [], errors: [], lagging: 0 });
    if (outcome === 'held' || outcome === 'refused') await home.hub.cancel(transaction);
  }
  expect(
    FORMATS.map(({ name }) => name).filter((name) => !OWN_KINDS_ONLY.includes(name) && !lentIn.includes(name)),
  ).toEqual([]);
}

export const homeIn = (crs) => makeHome(`${crs ? `crs: '${crs}'\n` : ''}partners:\n${PARTNERS}`);

async function dataIn(home, format) {
  const [name] = FIXTURES[format] ?? [];
  // The gas fixture is a change file. Without its marks, it is data.
  if (format === 'gas')
    return home.file(Buffer.from(readFileSync(fixture(name), 'latin1').replace(/ c="[iud]"/g, ''), 'latin1'));
  if (name) return fixture(name);
  return (await convert(fixture('swing/village.swg'), { output: join(home.root, 'converted.dat'), format })).file;
}

export async function expectNoChangesIn(format) {
  const home = await homeIn(FIXTURES[format]?.[1]);
  await expectNoChanges(home, await dataIn(home, format));
}
