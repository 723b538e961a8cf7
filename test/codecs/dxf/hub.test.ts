import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { counts, entriesOf, makeHome, tempFolder, writeFeatures } from '../../support/home.js';
import { CONVENTIONS, EAST, lentStreet, NORTH, ORIGINAL, STREET } from './street.js';
import { bytesOf, drawing, edited, line } from './support.js';

const segment = (look, y) => `0 LINE|${look}|10 ${EAST}|20 ${NORTH + y}|11 ${EAST + 9}|21 ${NORTH + y}`;
const route = (y) => [line([EAST, NORTH + y], [EAST + 9, NORTH + y])];

test("an office's conventions give kinds and values, in both directions", async () => {
  const { home, text, stored } = await lentStreet(CONVENTIONS);
  for (const name of ['STL_PE_63', 'NTL_steel_100', 'SOUPE', 'SVETLOST', 'DASHED'])
    expect(text).toContain(`\n${name}\n`);
  const file = edited(
    text,
    (entity) => entity.replaceAll('|8 NTL_steel_100|', '|8 NTL_PE_110|'),
    segment('8 stl_pe_63|6 Dashed', 4),
    `0 INSERT|8 anywhere|2 SOUPE|10 ${EAST + 5}|20 ${NORTH + 4}|0 ATTRIB|2 SVETLOST|1 50|0 SEQEND`,
    '0 TEXT|8 TITLE_BLOCK|10 0|20 0|1 Sheet 1',
  );
  const receipt = await home.checkin('cad', bytesOf(file));
  expect(counts(receipt)).toEqual([2, 1, 0]);
  expect(receipt.problems).toContainEqual(
    expect.objectContaining({ code: 'entities-skipped', params: { count: 1, name: 'TITLE_BLOCK' } }),
  );
  const all = await stored();
  expect(all).toMatchObject({ ...ORIGINAL, 'pipe 2': { ...ORIGINAL['pipe 2'], Material: 'PE', DN: '110' } });
  expect(Object.keys(all).flatMap((key) => (key in ORIGINAL ? [] : all[key]))).toEqual([
    { Pressure: 'STL', Material: 'PE', DN: '63', State: 'planned', route: route(4) },
    { DN: '50', place: [{ type: 'point', at: { x: EAST + 5, y: NORTH + 4 } }] },
  ]);
});

test.each([
  ['a label without its line', /^0 LWPOLYLINE.*_id=1\|/],
  ['holes without their outline', /"outer"/],
])('%s holds the return', async (_, erased) => {
  const { home, text } = await lentStreet();
  const file = edited(text, (entity) => (erased.test(entity) ? [] : undefined));
  expect(await home.checkin('cad', bytesOf(file))).toMatchObject({ outcome: 'held', conflicts: 1 });
});

test('a convention for new entities does not change those that were lent on its layer', async () => {
  const { home, text } = await lentStreet(
    '    dxf:\n      conventions: [{ layer: pipe, colour: white, values: { DN: 25 } }]',
  );
  const receipt = await home.checkin('cad', bytesOf(edited(text, () => undefined, segment('8 pipe', 4))));
  expect(counts(receipt)).toEqual([1, 0, 0]);
});

test.each([
  ['millimetres', 'units: mm', (x, y) => [x * 1000, y * 1000], /millimetres/],
  ['positive and swapped axes', 'crs: EPSG:5513', (x, y) => [-y, -x], /swapped.*sign/],
])('a drawing with %s is converted if the agreement says so, and otherwise refused', async (_, key, convert, cause) => {
  const home = await makeHome(`crs: EPSG:5514\npartners:\n  plain: { format: dxf }\n  agreed: { format: dxf, ${key} }`);
  const [[a, b], [c, d]] = [convert(EAST, NORTH), convert(EAST + 9, NORTH)];
  const file = drawing(`0 LINE|8 pipe|10 ${a}|20 ${b}|11 ${c}|21 ${d}`);
  expect(await home.from('plain', file).catch((refusal) => refusal)).toMatchObject({
    problems: [{ code: 'outside-crs', message: expect.stringMatching(cause) }],
  });
  expect(counts(await home.from('agreed', file))).toEqual([1, 0, 0]);
  expect(readFileSync(await home.exported({ format: 'changes' }), 'utf8')).toContain(JSON.stringify(route(0)));
});

test.each([
  ['{ kind: pipe }', /must have a layer/],
  ['{ layer: A }', /must give a kind or values/],
  ['{ colour: 300, kind: pipe }', /from 1 to 255/],
  ['{ color: 3, kind: pipe }', /not a known key/],
])('the convention %s is an error', async (convention, message) => {
  await expect(makeHome(`partners:\n  cad:\n    dxf: { conventions: [${convention}] }`)).rejects.toThrow(message);
});

test('a drawing that is too large to be written from memory reads back whole', async () => {
  const pipes = Array.from({ length: 400 }, (_, i) => ({ ...STREET[0], id: String(i) }));
  const entries = await entriesOf(await writeFeatures(tempFolder(), 'dxf', pipes));
  expect(entries.map(({ feature }) => feature)).toEqual(pipes);
});

const withoutXdata = (text) => text.replace(/^ *1001\r?\nGEODELTA\r?\n(?: *1000\r?\n.*\r?\n)*/gm, '');

test.each(['', CONVENTIONS])('an exploded block is still its feature', async (agreement) => {
  const { home, text } = await lentStreet(agreement);
  // Exploding leaves the block's POINT as it is defined: on the layer 0, with its own extended data and not the INSERT's.
  const [xdata] = /GEODELTA\n1000\n_symbol=.*/.exec(text);
  const point = `0 POINT|8 0|10 ${EAST + 12}|20 ${NORTH}|1001 ${xdata.replace('\n1000\n', '|1000 ')}`;
  const file = edited(text, (entity) => (entity.includes('_id=V1|') ? point : undefined));
  expect(await home.checkin('cad', bytesOf(file))).toMatchObject({ outcome: 'unchanged', problems: [] });
});

test('without extended data, layers and attributes are known by the names that the hub has', async () => {
  const { home, text } = await lentStreet('    dxf:\n      conventions: [{ layer: STL_PE_63, kind: pipe }]');
  const file = withoutXdata(text);
  expect(file).not.toContain('_id=');
  expect(await home.checkin('cad', bytesOf(file))).toMatchObject({ outcome: 'unchanged' });
});

test('a drawing of an empty area has the layer and the block of each kind', async () => {
  const { home } = await lentStreet();
  const { writable } = await home.hub.checkout('cad', { bbox: [EAST + 900, NORTH, EAST + 950, NORTH + 50] });
  const text = readFileSync(writable, 'latin1');
  for (const name of ['_kind=pipe', '_kind=station', '_symbol=valve', '_property=DN'])
    expect(text).toContain(`\n${name}\n`);
});
