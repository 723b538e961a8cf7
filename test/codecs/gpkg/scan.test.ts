import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import Database from 'libsql';
import { expect, test } from 'vitest';
import { entriesOf, save, tempFolder } from '../../support/home.js';
import { keysOf } from './support.js';

const PAGED = 'CREATE TABLE t (fid INTEGER PRIMARY KEY, a, b)';

/** Makes a file with the table `t`, and binds each of the rows to `insert`. */
function fileWith(create, insert = '', rows = []) {
  const path = join(tempFolder(), 't.gpkg');
  const database = new Database(path);
  database.exec(`PRAGMA synchronous = OFF; ${create}; BEGIN`);
  const statement = insert && database.prepare(insert);
  for (const row of rows) statement.run(row);
  database.exec('COMMIT');
  database.close();
  return path;
}

const valuesIn = async (path) =>
  (await entriesOf(path)).map(({ feature }) => [feature.id, Object.fromEntries(feature.properties)]);

/** A value to bind, and the text that it must be read as. */
const value = fc.oneof(
  fc.constant([null, undefined]),
  fc.double({ noNaN: true }).map((number) => [number, String(number)]),
  fc.integer().map((cents) => [cents / 100, String(cents / 100)]),
  fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map((integer) => [integer, String(integer)]),
  fc.string({ unit: fc.constantFrom(...'!:;-1in\0ž\ufffd😀') }).map((text) => [text, text]),
  fc.uint8Array().map((bytes) => [Buffer.from(bytes), Buffer.from(bytes).toString('hex').toUpperCase()]),
  { weight: 1, arbitrary: fc.constantFrom(100, 9000).map((length) => ['x'.repeat(length), 'x'.repeat(length)]) },
);

test.each([
  ['in pages', PAGED],
  ['without row numbers', `${PAGED} WITHOUT ROWID`],
  ['with a key that only looks like the row number', 'CREATE TABLE t (fid INTEGER PRIMARY KEY DESC, a, b)'],
])('a table %s gives back each value that was put in', async (_, create) => {
  const numbers = [-(2n ** 63n), ...Array.from({ length: 700 }, (_, i) => BigInt(3 * i - 9)), 2n ** 63n - 1n];
  const rows = fc.sample(fc.tuple(value, value), { numRuns: numbers.length, seed: 1 });
  const bound = rows.map(([a, b], i) => [numbers[i], a[0], b[0]]);
  expect(await valuesIn(fileWith(create, 'INSERT INTO t VALUES (?, ?, ?)', bound))).toEqual(
    rows.map(([a, b], i) => [String(numbers[i]), { a: a[1], b: b[1] }]),
  );
});

test.each(['UTF-16le', 'UTF-16be'])('a file in %s is read', async (encoding) => {
  const file = fileWith(
    `PRAGMA encoding = '${encoding}'; ${PAGED}; INSERT INTO t VALUES (1, 'Žďár', x'01'), (2, 1.1, 7)`,
  );
  expect(await valuesIn(file)).toEqual([
    ['1', { a: 'Žďár', b: '01' }],
    ['2', { a: '1.1', b: '7' }],
  ]);
});

test('a table as wide as ours can be is read', async () => {
  const columns = Array.from({ length: 1990 }, (_, i) => `c${i}`);
  const file = fileWith(`CREATE TABLE t (fid INTEGER PRIMARY KEY, ${columns}); INSERT INTO t (c1989) VALUES ('last')`);
  expect(await valuesIn(file)).toEqual([['1', { c1989: 'last' }]]);
});

test('a file whose row numbers are out of order is refused, and loses no rows silently', async () => {
  const rows = Array.from({ length: 600 }, (_, i) => [BigInt(1000 + i), `row ${i}`]);
  const bytes = readFileSync(fileWith(PAGED, 'INSERT INTO t (fid, a) VALUES (?, ?)', rows));
  // Before a row's first text come its number in two bytes, and four bytes that describe its three cells.
  const at = bytes.lastIndexOf('row 100') - 6;
  expect(128 * (bytes[at] - 128) + bytes[at + 1]).toBe(1100);
  bytes[at] += 3;
  await expect(keysOf(save(tempFolder(), bytes, 'damaged.gpkg'))).resolves.toEqual(['bad-gpkg.damaged']);
});
