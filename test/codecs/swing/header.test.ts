import { expect, test } from 'vitest';
import { file, fixture, read, write } from './support.js';

test('a header is named items, which survive rewriting in any order', async () => {
  const { envelope, problems } = await read(fixture('village.swg'));
  expect(problems).toEqual([]);
  expect(Object.fromEntries(envelope.header)).toMatchObject({
    variant: 'SWING.w.3.00.(C)2002;',
    C: 'C; Wieś zmyślona',
    'SN/NS/ZD': 'NS,ZD,Obręb Źródła, arkusz 2',
    'SD/UZYTEK': 'DS,UZYTEK; rodzaje użytków\nES,0,,brak\nES,1,Ł,łąka\nES,2,R,grunt orny\nX;',
    'SP/B/POLE': 'B,POLE,FL,10,2;',
    'SG/A': 'A,1000;',
  });
  const { bytes, text } = await write([], { ...envelope, header: envelope.header.toReversed() });
  expect(new Map((await read(bytes)).envelope.header)).toEqual(new Map(envelope.header));
  expect(text.match(/(?<=\|)(?:S[NDPTGO]|N[SUK]|[BWA]|[FZVJ]D)(?=[,;])/g)?.join(' ')).toBe(
    'SN NS NS NS NU SD SP B B B W ST SG A NK FD ZD VD JD SO',
  );
});

test('SWDE is written back as SWDE, with the comments of its sections', async () => {
  const { envelope } = await read('SWDE.w.2.00.(C) GUGiK 2000;\nSN; a\nC;b\nSX;\nSO;\nC;c\nSX;\nSWDEX;');
  const { text, bytes } = await write([], envelope);
  expect(text).toMatch(
    /^SWDE\.w\.2\.00\.\(C\) GUGiK 2000;\|.*\|SN;\|C; a\|C;b\|SXC.*\|SO;\|C;c\|SXC.*\|SWDEXC,\d+;\|$/,
  );
  expect((await read(bytes)).envelope.header).toEqual(envelope.header);
});

test.each([
  ['1992', '', 'EPSG:2180'],
  ['PUWG 92', '', 'EPSG:2180'],
  ['2000', '7', 'EPSG:2178'],
  ['PL-2000', '15', 'EPSG:2176'],
  ['2000/8', '', 'EPSG:2179'],
  ['65', '1', 'EPSG:3120'],
  ['1965', 'IV', 'EPSG:2174'],
  ['EPSG:5514', '', 'EPSG:5514'],
  ['2000', '', undefined],
  ['lokalny', '', undefined],
])('system %j, zone %j is %s', async (system, zone, crs) => {
  expect((await read(file('', `SN;|NS,UX,${system}|NS,OS,${zone}|SX;`))).envelope.crs).toBe(crs);
  expect((await read((await write([], { crs })).bytes)).envelope.crs).toBe(crs);
});

test('a header does not go on naming a CRS that the data has left', async () => {
  const { header } = (await read(fixture('village.swg'))).envelope;
  const { text } = await write([], { header, crs: 'EPSG:2180' });
  expect(text.match(/NS,(?:UX|OS),\w+/g)).toEqual(['NS,UX,1992']);
});

test.each([
  ['ZN,3', 'abc', 'abcd'],
  ['NO,', '-007', '1.5'],
  ['FL,,2', '1.250', '1.255'],
  ['FL,,', '1e3', '1,5'],
  ['UL,', '1/2/3', '1'],
  ['LN,', '1', 'T'],
  ['DN,', '2020.02.01', '2020-02-01'],
  ['HR,', '08:00:00.5', '8:00'],
  ['DH,', '2020.02.01-08:00:00', '2020.02.01'],
  ['SL,S', 'a', 'b'],
])('%s takes %j and warns of %j', async (type, good, bad) => {
  const header = `SD;|DS,S;|ES,1,a,|X;|SX;|SP;|B,A,${type};|SX;`;
  const objects = [good, bad, ''].map((value, i) => `RD,,T,${i},,;|D,A,D,${value}|X;`).join('|');
  const { problems, features } = await read(file(objects, header));
  expect(problems).toMatchObject([{ severity: 'warning', code: 'type-mismatch', id: '1' }]);
  expect(features).toHaveLength(3);
});

test("the hub's declarations apply where a file has none of its own", async () => {
  const types = 'ST;|TD,T,RD;|TP,A;|TPN,ONE;|TP,A;|TPW;|TPN,MANY;|WR,L;|X;|SX;';
  const { header } = (await read(file('', `SP;|B,A,NO,;|SX;|${types}`))).envelope;
  const record = 'RC,,T,1,,;|D,ONE,D,1|D,ONE,D,2|D,MANY,D,1|D,MANY,D,x|D,FREE,D,x|WG,L,T,1;|WG,L,T,1;|X;';
  const causes = async (own: string) => (await read(file(record, own), { header })).problems.map((p) => p.message);
  expect((await causes('')).map((message) => message.split(',')[0])).toEqual([
    'the record is RC',
    'ONE has 2 values',
    'MANY is "x"',
    'L has 2 values',
  ]);
  expect(await causes('SP;|B,A,ZN,;|SX;')).toHaveLength(3);
});
