import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { expect, test } from 'vitest';
import { gas, line, pipe, point, valve } from '../../support/gas.js';
import { contentOf, counts, entriesOf, makeHome } from '../../support/home.js';
import { membersOf } from '../../support/layer-files.js';
import { encode } from '../text/sources.js';

const FIRST = { Code: '007', Parcel: '12/3', Depth: '1.50', Built: '2024-03-12', Note: '=1+1', Houses: '12,13' };
const SECOND = { Parcel: '845/2', Depth: '2', Note: 'Žďár' };
const LONG_ID = '12000000000000007';
const PIPES = [pipe('007', { ...FIRST, g: line([1000, 1], [1010, 1]) }), pipe(LONG_ID, SECOND)];
const STATE = { 'pipe 007': FIRST, [`pipe ${LONG_ID}`]: SECOND };

async function lent(csv = '{}', records = PIPES) {
  const home = await makeHome(`partners: { a: { format: csv, csv: ${csv} } }`);
  await home.load(gas(records));
  const { writable } = await home.hub.checkout('a', {});
  const back = (content) => home.hub.import(home.file(content, 'corrected.csv'), { from: 'a' });
  return { home, writable, text: readFileSync(writable, 'utf8'), back };
}

const EXCEL = { '007': '7', '12/3': '12.III', '1.50': '1,5', '2024-03-12': '12.03.2024', [LONG_ID]: '1,2E+16' };

/** The file as Czech Excel saves it, after some cells have been typed over. */
const saved = (text, typed = {}) =>
  encode(text.slice(1).replace(/(?<=^|;)[^;"\r\n]+(?=;)/gm, (cell) => typed[cell] ?? EXCEL[cell] ?? cell));

test('one kind is a plain file without formulas, and what Excel does to it is no edit', async () => {
  const { home, writable, text, back } = await lent();
  expect([basename(writable), text]).toEqual(['checkout-T1-writable.csv', expect.stringContaining(";'=1+1;")]);
  expect(saved(text).toString('latin1')).toMatch(/^7;7;12.III;1,5;12.03.2024;/m);
  const receipt = await back(saved(text));
  expect([receipt.transaction, counts(receipt), await home.state()]).toEqual(['T1', [0, 0, 0], STATE]);
  expect(receipt.problems.filter(({ code }) => code === 'spreadsheet-undone')).toHaveLength(2);
});

test("edits arrive in the hub's spelling, and a new row stores no blanks", async () => {
  const { home, text, back } = await lent();
  const edited = saved(text, { '1.50': '1,75', '2024-03-12': '1.4.2024', Žďár: '' });
  expect(counts(await back(Buffer.concat([edited, Buffer.from('9;;;0,5;;;;;;;\r\n')])))).toEqual([1, 2, 0]);
  expect(await home.state()).toEqual({
    'pipe 007': { ...FIRST, Depth: '1.75', Built: '2024-04-01' },
    [`pipe ${LONG_ID}`]: { Parcel: '845/2', Depth: '2' },
    'pipe 9': { Depth: '0.5' },
  });
});

test('an edit that Excel has turned into a date is refused with the cause', async () => {
  const { text, back } = await lent();
  const { outcome, problems } = await back(saved(text, { '845/2': '12.IV' }));
  expect([outcome, problems[0]]).toMatchObject(['refused', { code: 'spreadsheet-damage', line: 3 }]);
});

test('a file with some columns changes only those, even if Excel has had its IDs', async () => {
  const { home, back } = await lent('{}', [...PIPES, valve(1)]);
  expect(counts(await back(`_ID;DEPTH\n7;3\n${LONG_ID};2\n`))).toEqual([0, 1, 0]);
  expect((await home.state())['pipe 007']).toEqual({ ...FIRST, Depth: '3' });
  expect(readFileSync(await home.exported(), 'utf8')).toContain('1010;1');
});

test('an ID that may have lost its zeros is refused if the hub has both', async () => {
  const { back } = await lent('{}', [...PIPES, pipe(7)]);
  expect((await back('_id;Depth\n7;3\n')).problems).toMatchObject([{ code: 'spreadsheet-damage' }]);
});

test('points go into the agreed columns, and rounding them is no edit', async () => {
  const { text, back } = await lent('{ east: -Y, north: -X, decimal: comma }', [
    valve(1, { g: point(-717179.6481234, -977822.9) }),
  ]);
  expect(text).toMatch(/;Y;X\r\n.*;"717179,6481234";"977822,9"\r\n$/);
  expect(counts(await back(text.replace('6481234', '6481')))).toEqual([0, 0, 0]);
});

test('a feed of several kinds is a zip with a file for each', async () => {
  const home = await makeHome('partners: { a: { format: csv }, b: { format: csv, kinds: valve, csv: { zip: yes } } }');
  await home.load(gas(PIPES, valve(1)));
  const [{ file }, single] = [await home.hub.send('a'), await home.hub.send('b')];
  expect([basename(file), Object.keys(membersOf(file))]).toEqual(['feed-000001.csv.zip', ['pipe.csv', 'valve.csv']]);
  expect((await contentOf(file))['pipe 007']).toEqual({ mark: 'insert', ...FIRST });
  expect(Object.keys(membersOf(single.file))).toEqual(['valve.csv']);
});

test('a held file keeps the kind that its name gives', async () => {
  const home = await makeHome('partners: { a: { approval: required } }');
  await home.load(gas(valve(1)));
  const { transaction } = await home.hub.import(home.file('id;Depth\n5;1,5\n', 'valve.csv'), { from: 'a' });
  await home.hub.approve(transaction);
  expect((await home.state())['valve 5']).toEqual({ id: '5', Depth: '1.5' });
});

test('a key that Excel has spoilt still finds its feature', async () => {
  const home = await makeHome('partners: { a: { format: csv, translate: { pipe: { key: Code } } } }');
  await home.load(gas(pipe(1, FIRST)));
  const text = readFileSync((await home.hub.checkout('a', {})).writable, 'utf8');
  await home.from('a', saved(text, { '1.50': '3' }));
  expect(await home.state()).toEqual({ 'pipe 1': { ...FIRST, Depth: '3' } });
});

test('a feed has an empty cell for what an update removes, so that another hub removes it too', async () => {
  const [home, other] = [await makeHome('partners: { a: { format: csv } }'), await makeHome()];
  for (const fields of [{ A: '1', B: '2', g: point(1000, 1) }, { A: '1' }]) {
    await home.load(gas(pipe(1, fields)), { snapshot: true });
    await other.hub.import((await home.hub.send('a')).file);
    await home.hub.ack('a', 1);
  }
  const [{ feature }] = await entriesOf(await other.exported({ format: 'changes' }));
  expect([feature.properties, feature.geometries]).toEqual([[['A', '1']], []]);
});

test('whole numbers that come back with zero decimals are the same IDs and values', async () => {
  const { home, back } = await lent('{}', [pipe(101, { DN: '90' }), pipe(102, { DN: '63' })]);
  expect(counts(await back('_id,DN,_kind\n101.0,90.0,pipe\n102.0,32,pipe\n,25,pipe\n'))).toEqual([1, 1, 0]);
  expect(await home.state()).toMatchObject({ 'pipe 101': { DN: '90' }, 'pipe 102': { DN: '32' } });
});

test('a check-out of an empty area has the columns, and a new row in it needs no kind', async () => {
  const home = await makeHome('partners: { a: { format: csv } }');
  await home.load(gas(pipe(1, { DN: '90', g: line([1000, 1], [1010, 1]) })));
  const { writable } = await home.hub.checkout('a', { bbox: [5000, 0, 5100, 100] });
  const text = readFileSync(writable, 'utf8');
  expect(text).toBe('\ufeff_id;DN;_kind;WKT\r\n');
  await home.hub.checkin(home.file(`${text};32;;LINESTRING (5010 1,5020 1)\r\n`, basename(writable)), { from: 'a' });
  expect(Object.keys(await home.state()).map((key) => key.split(' ')[0])).toEqual(['pipe', 'pipe']);
});
