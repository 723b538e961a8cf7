import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { gas, line, pipe } from '../../support/gas.js';
import { entriesOf, makeHome } from '../../support/home.js';

const u = (fields) => pipe(1, { c: 'u', ...fields });

/** Both sides have changed these fields of pipe 1. */
async function held(config, base, hub, partner) {
  const home = await makeHome(config);
  await home.load(gas(pipe(1, base)));
  await home.hub.checkout('a');
  await home.load(gas(u(hub)));
  expect((await home.checkin('a', gas(u(partner)))).outcome).toBe('held');
  return home;
}

const geojson = (properties, coordinates) =>
  JSON.stringify({
    type: 'Feature',
    properties: { _kind: 'pipe', _id: '1', ...properties },
    geometry: { type: 'LineString', coordinates },
  });

test('a value from a corrected file must keep the rules', async () => {
  const home = await held(
    'rules: { pipe: { types: { DN: integer } } }\npartners: { a: {} }',
    { DN: '1' },
    { DN: '2' },
    { DN: '3' },
  );
  await expect(home.hub.resolve('T1', { file: home.file(gas(u({ DN: 'banana' }))) })).rejects.toMatchObject({
    problems: [{ code: 'wrong-type' }, { code: 'decisions-refused' }],
  });
  expect(await home.state()).toEqual({ 'pipe 1': { DN: '2' } });
  await home.hub.resolve('T1', { file: home.file(gas(u({ DN: '4' }))), field: 'DN' });
  expect(await home.state()).toEqual({ 'pipe 1': { DN: '4' } });
});

test("a corrected file is read in the agreement's encoding", async () => {
  const home = await held(
    'partners: { a: { encoding: windows-1250 } }',
    { Street: 'a' },
    { Street: 'b' },
    { Street: 'c' },
  );
  const text = gas(u({ Street: 'Příčná' })).replace('utf-8', 'iso-8859-1');
  await home.hub.resolve('T1', { file: home.file(iconv.encode(text, 'windows-1250')) });
  expect(await home.state()).toEqual({ 'pipe 1': { Street: 'Příčná' } });
});

test('a GeoJSON file decides a conflict in a gas geometry, and changes nothing else', async () => {
  const route = (y) => ({ g: line([14, 50], [15, y]) });
  const home = await held('crs: EPSG:4326\npartners: { a: {} }', { DN: '1', ...route(50) }, route(51), route(52));
  await home.hub.resolve('T1', {
    file: home.file(
      geojson({ DN: '9' }, [
        [14, 50],
        [15, 53],
      ]),
    ),
  });
  const [{ feature }] = await entriesOf(await home.exported());
  expect(feature.properties).toEqual([['DN', '1']]);
  expect(feature.geometries).toMatchObject([
    [
      'shape',
      [
        {
          vertices: [
            { x: 14, y: 50 },
            { x: 15, y: 53 },
          ],
        },
      ],
    ],
  ]);
});

test('a file whose format cannot show the field leaves its conflict undecided', async () => {
  const label = (x) => ({ g: `${line([14, 50], [15, 50])}</g><g n="label"><po c="${x};50" o="0"/>` });
  const home = await held('crs: EPSG:4326\npartners: { a: {} }', label(14), label(15), label(16));
  await expect(
    home.hub.resolve('T1', {
      file: home.file(
        geojson({}, [
          [14, 50],
          [15, 50],
        ]),
      ),
    }),
  ).rejects.toMatchObject({
    problems: [{ code: 'no-such-conflict' }],
  });
});
