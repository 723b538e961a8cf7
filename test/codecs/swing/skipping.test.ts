import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openSwing } from '../../../src/codecs/swing/open.js';
import { DEFAULT_LIMITS } from '../../../src/model/codec.js';
import { counts, makeHome } from '../../support/home.js';
import { expectSkippingIsSound } from '../geojson/skipping-law.js';
import { sourceOf } from '../text/sources.js';
import { file, iso, plain, read, write } from './support.js';

const RECORDS = [
  'RD,,OSOBA,1,1,11;|D,WIEK,D,30|D,IMIE,D,Józef|X;',
  'C;a comment|RD,,OSOBA,1,1,11;|D,WIEK,D,30|D,IMIE,D,Józef|X;',
  'RD,,OSOBA,1,2,12;|D,WIEK,D,29|X;',
  'RD,,OSOBA,2,3,11;|D,WIEK,D,old| X ;',
  'RD,,OSOBA,,4,11;|D,WIEK,D,1|X;',
  'RP,,PUNKT,1,5,11;|P,G,1,2,;|X;',
  'RP,,PUNKT,1,5,11;|P,G,1,3,;|X;',
  'RP,,PUNKT,2,5,21;|P,G,1,5,2,5,;|X;',
  'RL,,LINIA,1,6,11;|GL;|P,P,PUNKT,1;|P,G,7,7,;|GX;|X;',
  'RD,,OSOBA,3,7,11;|WL,MA,5;|X;',
  'RD,,OSOBA,4,8,11;||WG,MA,PUNKT,1;|X;',
  'RD,,OSOBA,4,800,11;||WG,MA,PUNKT,1;|X;',
  'RD,,OSOBA,4,8,21;||WG,MA,PUNKT,1;|X;',
  'RD,,OSOBA,5;a,b,c|X;',
  'RD,,OSOBA,5;d,e,f|X;',
];
const HEADERS = ['', 'SN;|NS,DN,2024|SX;', 'SN;|NS,UX,1992|SX;', 'SP;|B,WIEK,NO,1;|SX;'];
const text = fc
  .tuple(fc.array(fc.constantFrom(...RECORDS), { minLength: 1, maxLength: 7 }), fc.constantFrom('', ...HEADERS))
  .map(([records, header]) => file(records.join('|'), header));

test('a filtered reading gives the entries and problems of a plain one, less the records that it knows', async () => {
  let skipped = 0;
  await fc.assert(
    fc.asyncProperty(text, text, fc.constantFrom(23, 4096), async (before, after, size) => {
      const reader = (input, filters) => read(input, { sizes: [size], filters });
      skipped += await expectSkippingIsSound(reader, before, after);
    }),
    { numRuns: 300 },
  );
  expect(skipped).toBeGreaterThan(20);
});

test("a file's date does not keep its records from being skipped, and nor does where its chunks end", async () => {
  const [before, after] = ['2024', '2025.01'].map((date) => file(RECORDS[1], `SN;|NS,DN,${date}|SX;`));
  const reader = (input, filters) => read(input, { sizes: [input === before ? 7 : 4096], filters });
  expect(await expectSkippingIsSound(reader, before, after)).toBe(1);
});

test.each([
  ['RD,,OSOBA,1,1,11;', false],
  ['RD, , , 1;', false],
  ['RD,,OSOBA,1,1,12;', true],
  ['RD,A,OSOBA, ,1,11;', true],
  ['RD,A,OSOBA,', true],
  ['RD,A,OSOBA;', true],
  ['RD;', true],
  ['RD', true],
])('whether %s needs a pass for old states and made IDs is %s', async (opener, needed) => {
  const source = sourceOf(iso(file(`${opener}|X;`).replaceAll('\n', '\r\n')));
  expect((await openSwing(source, { limits: DEFAULT_LIMITS, report: () => {} })).needs.records).toBe(needed);
});

test('records are skipped though a deletion has changed their numbers and checksums', async () => {
  const people = Array.from({ length: 12 }, (_, id) => ({
    kind: 'OSOBA',
    id: `${id}`,
    properties: [],
    geometries: [],
  }));
  const [before, after] = [await write(plain(people)), await write(plain(people.slice(3)))];
  const reader = (input, filters) => read(input, { sizes: [50], filters });
  expect(await expectSkippingIsSound(reader, before.bytes, after.bytes)).toBe(9);
});

test('a snapshot changes only what differs, and the checksums of its skipped records are still verified', async () => {
  const home = await makeHome('partners:\n  master: { delivers: snapshot }\n');
  const person = (id, age) => ({ kind: 'OSOBA', id: String(id), properties: [['WIEK', age]], geometries: [] });
  const rest = Array.from({ length: 30 }, (_, i) => person(10 + i, '0'));
  const snapshot = async (...people) => (await write(plain([...people, ...rest]))).bytes;
  expect(counts(await home.from('master', await snapshot(person(1, '1'), person(2, '2'))))).toEqual([32, 0, 0]);
  expect(counts(await home.from('master', await snapshot(person(1, '5'), person(3, '3'))))).toEqual([1, 1, 1]);

  // Only the file's checksum is changed, so every record is one that the hub knows.
  const changed = (await snapshot(person(3, '3'), person(1, '5'))).toString('latin1').replace(/XC,\d+;\s*$/, 'XC,1;');
  expect((await home.from('master', Buffer.from(changed, 'latin1'))).problems).toMatchObject([
    { code: 'bad-checksum' },
  ]);
});

test('a line follows its point, though the text of its own record is the same', async () => {
  const home = await makeHome('partners:\n  master: { delivers: snapshot }\n');
  await home.from('master', iso(file(`${RECORDS[5]}|${RECORDS[8]}`)));
  await home.from('master', iso(file(`${RECORDS[6]}|${RECORDS[8]}`)));
  const { features } = JSON.parse(readFileSync(await home.exported({ format: 'geojson' }), 'utf8'));
  expect(features.find(({ geometry }) => geometry.type === 'LineString').geometry.coordinates[0]).toEqual([3, 1]);
});
