// What GDAL 3.6 and GPSBabel 1.8 do to a file is imitated here. test/system/real-files.test.ts runs the programs.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { convert } from '../../../src/index.js';
import { gas, pipe, point, valve } from '../../support/gas.js';
import { counts, makeHome } from '../../support/home.js';
import { DIMENSION, KEYED_CREW, lentNetwork, PLAIN_CREW, UNCHANGED } from '../../support/real-files.js';

const codes = ({ problems }) => problems.map(({ code }) => code);

function edited(text, kind, edit) {
  const collection = JSON.parse(text);
  edit(
    collection.features.find(({ properties }) => properties._kind === kind),
    collection,
  );
  return JSON.stringify(collection);
}

test.each([null, '', undefined])('a row whose _id is %j is new, whatever its row number', async (_id) => {
  const { lent, giveBack, home } = await lentNetwork('format: geojson');
  const file = edited(lent, 'valve', (valve, { features }) => {
    features.push({ ...valve, id: 2, properties: { _kind: 'valve', _id, DN: '25' } });
  });
  expect(await giveBack(file)).toEqual(['applied', 1, 0, 0]);
  expect((await home.state())['valve 2'].DN).toBe('80');
});

test('a check-out that comes back in another CRS, some millimetres off, is unchanged', async () => {
  const { writable, home, giveBack } = await lentNetwork('format: geojson');
  const { file } = await convert(writable, { output: home.file('', 'grid.geojson'), toCrs: 'EPSG:5514' });
  const off = readFileSync(file, 'utf8').replace(/-743\d+\.\d+/g, (x) => String(Number(x) + 0.006));
  expect(await giveBack(off)).toEqual(UNCHANGED);
});

test('a text and a dimension lent as GeoJSON move, and keep what they say', async () => {
  const { lent, giveBack, stored } = await lentNetwork('format: geojson, crs: "EPSG:5514"');
  const moved = edited(lent, 'label', ({ geometry, properties }) => {
    expect(properties._text).toBe('DN 80');
    geometry.coordinates[0] += 1;
  });
  const file = edited(moved, 'size', ({ geometry, properties }) => {
    geometry.coordinates[3][1] = -1043085.49;
    properties._text = '5.3 m';
  });
  expect(await giveBack(file)).toEqual(['applied', 0, 2, 0]);
  expect(await stored()).toContain('<txt c="-743009.5;-1043010.25" o="0.5" j="22" t="DN 80"/>');
  expect(await stored()).toContain(DIMENSION.slice(3).replace('86.49', '85.49').replace('4.3 m', '5.3 m'));
});

test('a reworded text stays exactly where it was', async () => {
  const { lent, giveBack, stored } = await lentNetwork('format: geojson');
  expect(await giveBack(lent.replace('DN 80', 'DN 100'))).toEqual(['applied', 0, 1, 0]);
  expect(await stored()).toContain('<txt c="-743010.5;-1043010.25" o="0.5" j="22" t="DN 100"/>');
});

test.each(['okstra', 'geojson, crs: "EPSG:5514"'])(
  'lettering that comes back as %s without its wording keeps it',
  async (format) => {
    const { lent, giveBack, stored } = await lentNetwork(`format: ${format}`);
    const file = lent
      .replace(/,"_text":"[^"]*"/g, '')
      .replace('-743010.5', '-743009.5')
      .replace('86.49', '85.49');
    expect(await giveBack(file)).toEqual(['applied', 0, 2, 0]);
    expect(await stored()).toContain('<txt c="-743009.5;-1043010.25" o="0.5" j="22" t="DN 80"/>');
    expect(await stored()).toContain(DIMENSION.slice(3).replace('86.49', '85.49'));
  },
);

/** As it comes back from Garmin's database format. */
function fromDevice(gpx) {
  let unnamed = 0;
  return gpx
    .replace(/<extensions>.*?<\/extensions>|<!--.*?-->/gs, '')
    .replace(/(<wpt [^>]*>)(.*?)<\/wpt>/gs, (_, tag, inside) => {
      const name = /<name>(.*)<\/name>/.exec(inside)?.[1] ?? `WPT00${++unnamed}`;
      return `${tag}<name>${name}</name><cmt>${name}</cmt><desc>${name}</desc><sym>Waypoint</sym></wpt>`;
    })
    .replace(/lat="([\d.]+)"/g, (_, lat) => `lat="${(Number(lat) + 3e-8).toFixed(9)}"`)
    .replaceAll('<trk>', '<trk><name>Track0000</name>');
}

test.each([PLAIN_CREW, KEYED_CREW])('what a device invents is no edit: %s', async (agreement) => {
  const { lent, giveBack } = await lentNetwork(agreement);
  expect(await giveBack(fromDevice(lent))).toEqual(UNCHANGED);
});

test("a crew's edits pass among a device's inventions, and its breadcrumbs can be ignored", async () => {
  const { lent, giveBack, home } = await lentNetwork(`${KEYED_CREW}, ignore-new: [trk]`);
  const walk =
    '<trk><name>ACTIVE LOG</name><trkseg><trkpt lat="50.087" lon="14.42"/><trkpt lat="50.088" lon="14.42"/></trkseg></trk>';
  const file = fromDevice(lent)
    .replace('<desc>V1</desc><sym>Waypoint', '<desc>leaks</desc><sym>shut')
    .replace('</gpx>', `${walk}</gpx>`);
  expect(await giveBack(file)).toEqual(['applied', 0, 1, 0]);
  expect((await home.state())['valve 1']).toEqual({ Number: 'V1', State: 'shut', DN: '80', desc: 'leaks' });
});

const swing = (context, id) =>
  `SWING.w.3.00.(C)2002;\nSN;\n${context}\nSX;\nSO;\nRD,,T,${id},1,11;\nD,A,D,x\nX;\nSX;\nSWINGX;\n`;

test("a surveyor's context lines stay with that delivery", async () => {
  const home = await makeHome('partners: { surveyor: {} }');
  await home.load(swing('NS,TN,Office', 1));
  expect(counts(await home.from('surveyor', swing('NS,OP,my job\nNU,X,y', 2)))).toEqual([1, 0, 0]);
  expect(readFileSync(await home.exported(), 'latin1').match(/^N[SU],.*/gm)).toEqual(['NS,TN,Office']);
});

test.each([
  [
    'a code',
    '{"type":"Point","coordinates":[400000,5700000],"crs":{"type":"name","properties":{"name":"EPSG:27700"}}}',
  ],
  ['a name', swing('NS,UX,LOKALNY', 2)],
])('coordinates in a CRS with %s that is not built in are refused', async (_, file) => {
  const home = await makeHome('crs: EPSG:25833');
  await home.load(gas(pipe(1)));
  expect(await home.load(file)).toMatchObject({ outcome: 'refused', problems: [{ code: 'crs-unknown' }] });
});

test('the operator can take a file that was corrected by hand', async () => {
  const home = await makeHome();
  await home.load(swing('NS,TN,Office', 1));
  const corrected = Buffer.from(readFileSync(await home.exported(), 'latin1').replace('D,A,D,x', 'D,A,D,y'), 'latin1');
  expect(codes(await home.load(corrected))).toEqual(['bad-checksum']);
  expect(codes(await home.load(corrected, { ignoreChecksums: true }))).toEqual(['checksum-ignored']);
  expect(await home.state()).toEqual({ 'T 1': { A: 'y' } });
});

test("a device's copy neither undoes nor contests what the hub has changed meanwhile", async () => {
  const { lent, giveBack, home } = await lentNetwork(KEYED_CREW);
  await home.load(gas(valve(1, { c: 'u', State: 'shut' }), valve(3, { c: 'u', g: point(-743002.5, -1043003) })));
  expect(await giveBack(fromDevice(lent))).toEqual(UNCHANGED);
});

test('a nameless valve that a device has stripped is recognised where the crew has moved it', async () => {
  const { lent, giveBack, home } = await lentNetwork(PLAIN_CREW);
  const file = fromDevice(lent).replace(/lat="([\d.]+)"/, (_, lat) => `lat="${Number(lat) + 2e-5}"`);
  expect(await giveBack(file)).toEqual(['applied', 0, 1, 0]);
  expect((await home.state())['valve 1']).toEqual({ Number: 'V1', State: 'open', DN: '80' });
});

test('where the agreement names a key, IDs that are not unique count for nothing', async () => {
  const home = await makeHome('keys: { feature: n }');
  const row = (n, v) => ({ type: 'Feature', id: 0, properties: { n, v }, geometry: null });
  const file = (...features) => JSON.stringify({ type: 'FeatureCollection', features });
  expect(counts(await home.load(file(row('a', 1), row('b', 1))))).toEqual([2, 0, 0]);
  expect(counts(await home.load(file(row('b', 2), row('a', 1))))).toEqual([0, 1, 0]);
  expect(await home.state()).toEqual({ 'feature a': { n: 'a', v: '1' }, 'feature b': { n: 'b', v: '2' } });
});

test('a vertex that is moved by 5 cm in another CRS is an edit, and the only one', async () => {
  const { writable, home, giveBack, stored } = await lentNetwork('format: geojson');
  const { file } = await convert(writable, { output: home.file('', 'grid.geojson'), toCrs: 'EPSG:5514' });
  const moved = edited(readFileSync(file, 'utf8'), 'pipe', ({ geometry }) => {
    geometry.coordinates[1][0] += 0.05;
  });
  expect(await giveBack(moved)).toEqual(['applied', 0, 1, 0]);
  expect(await stored()).toMatch(/<c>-743000.123;-1043000.456<\/c><c>-743050.7[345]/);
});
