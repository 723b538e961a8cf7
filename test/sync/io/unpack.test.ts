import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { gas, pipe, record } from '../../support/gas.js';
import { makeHome } from '../../support/home.js';
import { note, swing } from '../../support/swing.js';

const bytes = (text) => Buffer.from(text);
const [one, two] = [bytes(gas(pipe(1, { A: 'ř' }))), bytes(gas(pipe(2)))];
const both = bytes(gas(pipe(1, { A: 'ř' }), pipe(2)));

test.each([
  ['gzip', gzipSync(both), []],
  ['tiles that share a feature', zipSync({ 'a.xml': one, 'b.xml': both }), []],
  [
    'a zip with metadata.json',
    zipSync({ 'a.xml': both, 'metadata.json': bytes('{"features": 2}') }),
    ['member-skipped'],
  ],
  [
    'a zip with ISO metadata',
    zipSync({ 'a.xml': both, 'm.xml': bytes('<gmd:MD_Metadata></gmd:MD_Metadata>') }),
    ['member-skipped'],
  ],
  ['a zip of one file', zipSync({ 'DATA.XML': both }), []],
  [
    'a zip of several, with litter and a note',
    zipSync({ 'síť/b.xml': two, 'a.xml': one, '__MACOSX/._a.xml': bytes('x'), 'read me.txt': bytes('Hello') }),
    ['member-skipped'],
  ],
])("%s gives the clean file's result", async (_, packed, codes) => {
  const home = await makeHome();
  expect((await home.load(packed)).problems.map(({ code }) => code)).toEqual(codes);
  expect(await home.state()).toEqual({ 'pipe 1': { A: 'ř' }, 'pipe 2': {} });
});

const damaged = Buffer.from(zipSync({ 'a.xml': [one, { level: 0 }] }));
damaged[damaged.indexOf('"A"') + 1] = 66;

test.each([
  ['a cut gzip', gzipSync(both).subarray(0, -12), 'truncated'],
  ['a cut zip', zipSync({ 'a.xml': both }).subarray(0, -30), 'truncated'],
  ['a changed byte', damaged, 'bad-archive'],
  ['a path that leaves the folder', zipSync({ '../a.xml': one }), 'bad-archive'],
  ['a link', zipSync({ 'a.xml': [bytes('b.xml'), { os: 3, attrs: 0o120777 << 16 }] }), 'bad-archive'],
  ['two formats', zipSync({ 'a.xml': one, 'b.swg': swing(note(1)) }), 'bad-archive'],
  ['an unreadable data file', zipSync({ 'a.xml': one, 'b.xml': bytes('what?') }), 'unknown-content'],
  ['two states of one feature', zipSync({ 'a.xml': one, 'b.xml': bytes(gas(pipe(1))) }), 'duplicate-key'],
  ['one feature twice in a tile', zipSync({ 'a.xml': one, 'b.xml': bytes(gas(pipe(2), pipe(2))) }), 'duplicate-key'],
  ['JSON that breaks off', zipSync({ 'a.xml': one, 'b.json': bytes('{"name": "b", ') }), 'unknown-content'],
  ['a gzip bomb', gzipSync(Buffer.concat([bytes('<ec>'), Buffer.alloc(40e6, ' ')])), 'unpacked-too-large'],
  ['a zip bomb', zipSync({ 'a.xml': Buffer.alloc(40e6, ' ') }), 'unpacked-too-large'],
])('%s is refused whole', async (_, packed, code) => {
  const home = await makeHome();
  expect(await home.load(packed)).toMatchObject({ outcome: 'refused', revision: 0, problems: [{ code }] });
});

test.each([
  ['another method', 10, 14, 'by the method LZMA'],
  ['a password', 8, 1, 'password'],
])('a zip with %s names the cause', async (_, offset, value, words) => {
  const zip = Buffer.from(zipSync({ 'a.xml': one }));
  zip[zip.indexOf('PK\x01\x02') + offset] = value;
  const { problems } = await (await makeHome()).load(zip);
  expect(problems).toMatchObject([{ code: 'bad-archive', message: expect.stringContaining(words) }]);
});

test('a held archive can be decided', async () => {
  const home = await makeHome('partners: { a: { kinds: [valve] } }');
  await home.from('a', zipSync({ 'a.xml': one, 'b.xml': two }));
  expect((await home.hub.resolve('T1', { take: 'partner' })).inserted).toBe(2);
});

test.each([
  ['file: 100B', 'file-too-large'],
  ['record: 60B', 'record-too-large'],
  ['depth: 2', 'nesting-too-deep'],
])('limits: { %s }', async (limit, code) => {
  const home = await makeHome(`limits: { ${limit} }`);
  expect((await home.load(gas(pipe(1, { Note: 'x'.repeat(99) })))).problems).toMatchObject([{ code }]);
});

test('a receipt caps its lists', async () => {
  const home = await makeHome();
  const { problems } = await home.load(gas(Array.from({ length: 500 }, (_, i) => pipe(i, { c: 'd' }))));
  expect([problems.length, problems.at(-1).message]).toEqual([101, '400 more problems are not listed']);
});

test('names such as __proto__ are only data, in the file and in the agreement', async () => {
  const home = await makeHome(
    'partners: { a: { hide: [constructor], translate: { __proto__: { names: { __proto__: toString } } } } }',
  );
  await home.load(gas(record('__proto__', 'constructor', { ['__proto__']: 'x', constructor: 'y' })));
  expect(JSON.stringify(await home.feed('a'))).toBe('{"__proto__ constructor":{"mark":"insert","toString":"x"}}');
});

test.each(['utf8', 'utf16le', 'utf16be', 'windows-1250', 'iso-8859-2'])(
  'the configuration may be saved as %s',
  async (encoding) => {
    const text = '\r\n# Šťastná síť\r\nmargin: 2,5\r\npartners:\r\n  "Geodézie Žďár": { hide: [Příští, Šířka] }\r\n';
    const home = await makeHome(iconv.encode(text, encoding, { addBOM: true }));
    await home.load(gas(pipe(1, { Šířka: '1', Příští: '2', DN: '3' })));
    expect(await home.feed('Geodézie Žďár')).toEqual({ 'pipe 1': { mark: 'insert', DN: '3' } });
  },
);
