import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { isSavedFor } from '../../../src/codecs/csv/spreadsheet.js';
import { parseConfig } from '../../../src/sync/config/parse.js';
import { readBytes } from '../../support/layer-files.js';
import { encode } from '../text/sources.js';

const read = (content, csv) => readBytes(content, { name: 'shaft.csv', settings: csv && [['csv', csv]] });
const pointsIn = ({ features }) => features.map(({ geometries }) => geometries[0]?.[1][0]?.at);

test('a sheet from Czech Excel is read', async () => {
  const found = await read(readFileSync('test/fixtures/csv/shaft.csv'));
  expect(found.entries).toMatchObject([{ line: 4, feature: { kind: 'shaft', id: '007' } }, { line: 6 }]);
  expect(found.rows[0]).toEqual({ id: '007', Název: 'Šachta "U lípy"; stará', Hloubka: '1.5' });
  expect(pointsIn(found)[0]).toEqual({ x: -717179.648, y: -977822.909 });
});

test.each([
  ['commas', 'Name,Depth\nŁąka,1.5\nb,2\n'],
  ['spaces after the commas', 'Name, Depth\nŁąka, "1.5"\nb, 2'],
  ['semicolons and decimal commas', 'Name;Depth\rŁąka;1,5\rb;2\r'],
  ["Excel's line that names the delimiter", 'sep=;\r\nName;Depth\r\nŁąka;1,5\r\nb;2\r\n'],
  ['a title with a comma', 'Shafts, May\n\nName;Depth;;\nŁąka;1,5;;\n;;;\nb;2;;\n'],
  ['lines that were saved as one cell', 'Name,Depth\n"""Łąka"",1.5"\nb,2\n'],
  ['a line of totals', 'Name;Depth\nŁąka;1,5\nb;2\nRazem;3,5\n'],
  ['windows-1250', encode('Name;Depth\r\nŁąka;1,5\r\nb;2\r\n')],
  ['tabs in UTF-16', Buffer.from('\ufeffName\tDepth\r\nŁąka\t1,5\r\nb\t2\r\n', 'utf16le')],
])('a table with %s', async (_, content) => {
  expect((await read(content)).rows).toEqual([
    { Name: 'Łąka', Depth: '1.5' },
    { Name: 'b', Depth: '2' },
  ]);
});

test('points and spaces between thousands go', async () => {
  expect((await read('a;b\n1.234,5;1 234,5\n')).rows).toEqual([{ a: '1234.5', b: '1234.5' }]);
});

test('values that look like names of columns are no header', async () => {
  expect((await read('a;b\n1;2\nx;y\n')).rows).toHaveLength(2);
});

test('a comma stays in a column that is not all numbers', async () => {
  expect((await read('id;House\n1;12,13\n2;14a\n')).rows[0].House).toBe('12,13');
});

test.each([
  ['id;wkt\n1;POINT Z (1 2 3)\n', { x: 1, y: 2, z: 3 }],
  ['id;shape\n1;point(1 2)\n', { x: 1, y: 2 }],
  ['id,lat,lon\n1,50.1,14.4\n', { x: 14.4, y: 50.1 }],
  ['id;X;Y;Z\n1;-717 179,6;-977.822,9;\n', { x: -717179.6, y: -977822.9 }],
])('the geometry of %j', async (content, at) => {
  const found = await read(content);
  expect([pointsIn(found), found.rows]).toEqual([[at], [{ id: '1' }]]);
});

const LIST = { kind: 'point', columns: ['number', 'Y', 'X', 'Z', 'code'], id: 'number', east: '-Y', north: '-X' };

test.each([
  ['blanks', 'Seznam bodů S-JTSK\n\n  001   717179.648  977822.909 250.1 old shaft\n# checked\n2\t717100.5 977800.5\n'],
  ['blanks and decimal commas', '001 717179,648 977822,909 250,1 old shaft\n2 717100,5 977800,5\n'],
  ['commas', '001,717179.648,977822.909,250.1,old shaft\n2,717100.5,977800.5,,\n'],
  ['semicolons and a header', 'Číslo;Y;X;Z;Kód\n001;717179,648;977822,909;250,1;old shaft\n2;717100,5;977800,5;;\n'],
])("a surveyor's list with %s", async (_, content) => {
  const found = await readBytes(content, { name: 'job.txt', settings: [['csv', LIST]] });
  expect([found.problems, found.features[0].kind, found.features[0].id]).toEqual([[], 'point', '001']);
  expect(found.rows.map(({ code }) => code)).toEqual(['old shaft', '']);
  expect(pointsIn(found)).toEqual([
    { x: -717179.648, y: -977822.909, z: 250.1 },
    { x: -717100.5, y: -977800.5 },
  ]);
});

test.each([
  ['a list that no agreement describes', '1 717179.648 977822.909 250.1\n', undefined, 'missing-header', 1],
  ['a slip in a list', '1 717179.6 977822.9\n2 7171O0.5 977800.5\n', LIST, 'bad-number', 2],
  ['a list without points', 'Dear colleagues, hello\n', LIST, 'bad-row', 1],
  ['a missing coordinate', 'id;X;Y\n1;5;\n', undefined, 'bad-number', 2],
  ['a delimiter outside quotes', 'id;a\n1;"x\ny"\n2;b;c\n', undefined, 'bad-row', 4],
  ['a row that is cut short', '_id;a;WKT\n1;x', undefined, 'bad-row', 2],
  ['a geometry that is cut short', '_id;WKT\n1;POINT (1 2', undefined, 'bad-geometry', 2],
  ['an open quote', 'id;a\n1;x\n2;"y\n3;z\n', undefined, 'bad-row', 3],
  ['a header that was sorted among the rows', '1;x\n_id;a\n', undefined, 'bad-row', 1],
  ['one name twice', 'id;a;a\n', undefined, 'repeated-column', 1],
  ['a rounded ID', '_id;a\n1,2E+16;x\n', undefined, 'spreadsheet-damage', 2],
  [
    'a cell that Excel has cut',
    `_id;WKT\n1;${'LINESTRING ('.padEnd(32_759, '1 2,')}\n`,
    undefined,
    'spreadsheet-damage',
    2,
  ],
  ['no column that was agreed', 'a;E\n1;2\n', { east: 'E', north: 'N' }, 'missing-column', null],
])('%s is refused', async (_, content, csv, code, line) => {
  expect((await read(content, csv)).problems).toMatchObject([{ severity: 'error', code, line }]);
});

test('prose is no table, unless it is named as one', async () => {
  const { problems } = await readBytes('Hello, world\nGood, bye\n', { name: 'note.txt' });
  expect(problems).toMatchObject([{ code: 'unknown-content' }]);
});

test.each([
  ['east: Y', 'both east and north'],
  ['east: Y, north: -y', 'a different column'],
  ['columns: [a, b], id: c', 'one of the columns'],
  ['delimiter: dot', 'one of semicolon'],
])('csv: { %s } is a mistake', (text, words) => {
  expect(() => parseConfig(`partners: { a: { csv: { ${text} } } }`, 'geodelta.yaml')).toThrow(words);
});

test.each([
  ['007', ['7'], ['8', '07']],
  ['7', ['7,0', '7.00'], ['007', '7.000']],
  ['1.50', ['1,5', '1.5', 'I.50', 'Jan 50'], ['1,6', '1.500']],
  ['1.5', ['1,5', '1.V', '01. Mai', '01.05.2026'], ['1.VI', '5.1']],
  ['12/3', ['12.III', '12.mar', '12. Mrz', '3-Dec', '12.03.2026', '12.3.2026'], ['12.IV', '3/12', '12/4']],
  ['3/45', ['III.45', 'Mrz 45', 'mar.45', '01.03.1945'], ['III.46']],
  ['12/3/4', ['12.03.2004'], ['12.03.2005']],
  ['2024-03-12', ['12.03.2024', '3/12/2024'], ['03.12.2024', '12.03.2025', '2024-12-03', '12.III']],
  ['1.2.2024', ['01.02.2024'], ['02.01.2024']],
  ['2024-03-12 10:30:15', ['12.03.2024 10:30'], ['12.03.2024 10:31', '12.03.2024']],
  ['12000000000000007', ['1,2E+16', '12000000000000000'], ['1,3E+16', '12000000000000008']],
  ['123456789012', ['1,23457E+11'], ['123456789013']],
  ['3.14159265358979', ['3,141592654'], ['3,14']],
  ['717179.648', ['717.179.648'], ['717179,65']],
  ['1E5', ['1E+05', '100000'], []],
  ['1:500', ['0,388888889'], ['1:1000']],
  ['true', ['TRUE', 'WAHR'], ['FALSE']],
  ['⌀ 110 ř', ['? 110 ř', '? 110 ?'], ['? 111 ř']],
  ['m²', ['m?', 'm˛'], ['m2']],
])('a spreadsheet saves %s as %j, and %j are edits', (original, untouched, edits) => {
  expect([...untouched, ...edits].filter((found) => isSavedFor(found, original))).toEqual(untouched);
});
