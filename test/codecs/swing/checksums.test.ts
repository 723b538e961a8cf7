import { expect, test } from 'vitest';
import { swing } from '../../../src/codecs/swing/codec.js';
import { DEFAULT_LIMITS } from '../../../src/model/codec.js';
import type { Scratch } from '../../../src/model/scratch.js';
import { encode, sourceOf } from '../text/sources.js';
import { decode, file, fixture, plain, read, write } from './support.js';

/** Bit by bit, from the polynomial of §60. */
function crc(raw: string): number {
  let sum = -1;
  for (let i = 0; i < raw.length; i++) {
    sum ^= raw.charCodeAt(i);
    for (let bit = 0; bit < 8; bit++) sum = (sum >>> 1) ^ (sum & 1 ? 0xedb88320 : 0);
  }
  return ~sum >>> 0;
}

/** Gives every end line a checksum, made with no code of the product. */
function seal(bytes: Buffer): Buffer {
  const from = { X: 0, SX: 0, SWINGX: 0 };
  let all = '';
  const lines = bytes
    .toString('latin1')
    .split('\r\n')
    .map((given) => {
      if (/^(?:R[DCPLOMR]|DS|TD),/.test(given)) from.X = all.length;
      if (/^S[NDPTGO];/.test(given)) from.SX = all.length;
      const end = /^(X|SX|SWINGX)(?:C,\d+)?;/.exec(given)?.[1] as keyof typeof from | undefined;
      const line = end ? `${end}C,${crc(`${all.slice(from[end])}${end}C,`)};` : given;
      all += line;
      return line;
    });
  return Buffer.from(lines.join('\r\n'), 'latin1');
}

const village = await read(fixture('village.swg'));
const sealed = seal(fixture('village.swg'));

test('checksums agree with an independent CRC, read and written', async () => {
  expect(crc('123456789')).toBe(0xcbf43926);
  expect(await read(sealed)).toEqual(village);
  const many = Array.from({ length: 200 }, () => village.entries).flat();
  const { bytes } = await write(many, village.envelope);
  expect(bytes.length).toBeGreaterThan(3 * 65_536);
  expect(seal(bytes).equals(bytes)).toBe(true);
  expect((await read(bytes)).refused).toBe(false);
});

test.each<[string, Buffer]>([
  ['saved as UTF-8 afterwards', Buffer.from(decode(sealed))],
  ['saved as UTF-16 afterwards', Buffer.from(`\ufeff${decode(sealed)}`, 'utf16le')],
  ['saved as windows-1250 afterwards', encode(decode(sealed))],
  ['summed in windows-1250', seal(encode(decode(sealed)))],
  ['summed in UTF-8', seal(Buffer.from(decode(sealed)))],
])('a file %s is verified', async (_, bytes) => {
  expect(await read(bytes)).toMatchObject({ codes: ['encoding-inferred'], features: village.features });
});

test('our own file is ISO-8859-2 even where its words look like windows-1250', async () => {
  const feature = { kind: 'T', id: '1', properties: [['A', 'větší nejširší Š kratší'] as const], geometries: [] };
  expect(await read((await write(plain([feature]))).bytes)).toMatchObject({ codes: [], features: [feature] });
});

test('every changed byte is refused with a line, and one inside a record names it', async () => {
  const text = file('RP,,T,1,1,11;|P,G,1,2,;|D,A,D,łąka|X;|C;a|RD,,T,2,,;|WL,L,1;|X;', 'SD;|DS,S;|ES,1,a,b|X;|SX;');
  const bytes = seal(Buffer.from(encode(text.replaceAll('\n', '\r\n'), 'iso-8859-2')));
  const whole = await read(bytes);
  const [from, to] = [bytes.indexOf('P,G'), bytes.indexOf('\r\nXC', bytes.indexOf('P,G'))];
  for (const [at, original] of bytes.entries()) {
    for (const byte of new Set([original ^ 1, 0x80, ...Buffer.from('\0\r\n ,;CX')])) {
      if (byte === original) continue;
      const changed = await read(Buffer.from(bytes).fill(byte, at, at + 1));
      // §60 leaves line ends out of the sums, so one may become another.
      if (!changed.refused && [original, byte].every((each) => each === 10 || each === 13)) {
        expect(changed.features).toEqual(whole.features);
        continue;
      }
      const problem = changed.problems.find(({ severity }) => severity === 'error');
      expect([at, byte, changed.refused, problem?.line]).toEqual([at, byte, true, expect.any(Number)]);
      if (at >= from && at < to) expect(problem).toMatchObject({ code: 'bad-checksum', kind: 'T', id: '1' });
    }
  }
});

test.each([
  ['Gąska', 'Gąski', { line: 42, kind: 'OSOBA', id: '1' }, 'the record (lines 40 to 42)'],
  ['arkusz 2', 'arkusz 3', { line: 8 }, 'section SN (lines 3 to 8)'],
  ['Wieś', 'Wiek', { line: 107 }, 'the file (lines 1 to 107)'],
])('changing %s fails only the innermost checksum', async (word, changed, place, what) => {
  const { problems } = await read(decode(sealed).replace(word, changed));
  expect(problems).toMatchObject([{ code: 'bad-checksum', ...place, message: expect.stringContaining(what) }]);
});

test('the authorisation counts what §61 asks for', async () => {
  const bytes = seal(Buffer.from(file('C;abc|RD,,T,1,,;de|X;', 'SN;|NS,TN,a|SX;').replaceAll('\n', '\r\n')));
  const lines = bytes.toString().split('\r\n');
  const sum = (line: number) => Number(lines.at(line)?.match(/\d+/));
  const options = { report: () => {}, scratch: {} as Scratch, limits: DEFAULT_LIMITS };
  expect((await swing.authorisation?.(sourceOf(bytes), options))?.data).toEqual({
    file: 'test.xml',
    bytes: bytes.length,
    comments: { lines: 2, characters: 5 },
    sections: [
      { name: 'SN', characters: lines.slice(1, 4).join('').length, records: 1, recordChecksums: 0, checksum: sum(3) },
      { name: 'SO', characters: lines.slice(4, 9).join('').length, records: 1, recordChecksums: 1, checksum: sum(8) },
    ],
    checksum: sum(9),
  });
});
