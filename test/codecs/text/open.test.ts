import { describe, expect, test } from 'vitest';
import { encodingName } from '../../../src/codecs/text/charset.js';
import { headText } from '../../../src/codecs/text/head.js';
import { openText } from '../../../src/codecs/text/open.js';
import { encode, problemsOf, sourceOf } from './sources.js';

const WIN = 'windows-1250';
const ISO = 'iso-8859-2';
const CZECH = 'Šoupě u hřiště, žlutá skříň';
const POLISH = 'Łąka, Śląsk, źródło';
const INFERRED = ['encoding-inferred'];

async function open(bytes: Buffer, declared?: string, encoding?: string, sizes?: number[]) {
  let text: string | undefined;
  let found: string | undefined;
  const { problems } = await problemsOf(async (report) => {
    const convention = { declared: () => declared, implied: 'utf-8', usual: WIN };
    const file = await openText(sourceOf(bytes, sizes), convention, { report, encoding });
    let raw = '';
    for await (const chunk of file.chunks()) raw += chunk.toString('latin1');
    text = file.charset.decode(raw);
    found = file.encoding;
  });
  return { text, encoding: found, codes: problems.map((problem) => problem.code), line: problems[0]?.line };
}

describe.each([[[65_536]], [[1]], [[3, 7]]])('in chunks of %j', (sizes) => {
  test.each<[string, string, string | undefined, string[]]>([
    [CZECH, WIN, ' Windows-1250 ', []],
    [CZECH, ISO, 'latin2', []],
    [POLISH, WIN, 'cp1250', []],
    [POLISH, ISO, 'ISO_8859-2:1987', []],
    [CZECH, 'utf-8', undefined, []],
    [CZECH, 'utf-16le', 'UTF-16', []],
    [CZECH, 'utf-16be', 'UTF-16', []],
    ['Straße', 'windows-1252', 'windows-1252', []],
    ['VÝŠKA plášť', WIN, WIN, []],
    ['VÝŠKA', ISO, ISO, []],
    ['Dąbrowa, Název', WIN, WIN, []],
    ['Veľká Ľubovňa, Přerov', WIN, WIN, []],
    ['5 µm ± 1 © 2020', WIN, WIN, []],
    [CZECH, 'utf-8', WIN, INFERRED],
    ['č', 'utf-8', WIN, INFERRED],
    [CZECH, 'utf-8', 'UTF-16', INFERRED],
    [CZECH, 'utf-16le', WIN, INFERRED],
    [CZECH, WIN, 'utf-8', INFERRED],
    [CZECH, WIN, ISO, INFERRED],
    [CZECH, ISO, WIN, INFERRED],
    [CZECH, ISO, undefined, INFERRED],
    [POLISH, WIN, ISO, INFERRED],
    [POLISH, ISO, WIN, INFERRED],
    ['Łąka', WIN, ISO, INFERRED],
    ['Łąka', ISO, WIN, INFERRED],
    ['Lužany, Přerov', ISO, undefined, INFERRED],
    ['a – b', 'windows-1252', 'iso-8859-1', INFERRED],
    ['plain', 'utf-8', 'klingon', INFERRED],
  ])('%s in %s, declared %s', async (text, encoding, declared, codes) => {
    const padded = `<text of a file> ${text}`;
    expect(await open(encode(padded, encoding), declared, undefined, sizes)).toMatchObject({
      text: padded,
      encoding,
      codes,
    });
  });

  test.each(['utf-8', 'utf-16le', 'utf-16be'])('drops the mark of %s', async (encoding) => {
    const result = await open(encode(`\ufeff${CZECH}😀`, encoding), undefined, undefined, sizes);
    expect(result).toMatchObject({ text: `${CZECH}😀`, encoding, codes: [] });
  });
});

test('a late first letter decides', async () => {
  const text = `${'ascii line\n'.repeat(100_000)}${CZECH}`;
  expect(await open(encode(text, 'utf-8'), WIN)).toMatchObject({ text, codes: INFERRED });
});

test('an override is followed, not second-guessed', async () => {
  expect(await open(encode('škola', ISO), ISO, 'cp1250')).toMatchObject({ text: 'ąkola', codes: [] });
});

test('a declaration that the language speaks against is kept, with a warning', async () => {
  expect(await open(encode('Přerov\nLužany', ISO), WIN)).toMatchObject({ codes: ['encoding-doubtful'], line: 2 });
});

test.each<[string, Buffer, string | undefined, string | undefined, number | null]>([
  ['encoding-undecided', encode('a\r\nLužany', ISO), undefined, undefined, 2],
  ['encoding-mixed', Buffer.concat([encode(`${CZECH}\n`, 'utf-8'), encode('bílá')]), 'utf-8', undefined, 2],
  ['encoding-mixed', Buffer.concat([encode(`${CZECH}\r`, 'utf-8'), encode('bílá')]), WIN, undefined, 2],
  ['encoding-invalid', Buffer.from('a\n\nb\x98c', 'latin1'), WIN, undefined, 3],
  ['encoding-invalid', encode(CZECH), WIN, 'utf-8', 1],
  ['encoding-invalid', Buffer.from('\ufeffa\ud800b', 'utf16le'), undefined, undefined, null],
  ['encoding-unknown', encode(CZECH), 'Shift_JIS', undefined, 1],
  ['encoding-unknown', encode(CZECH), WIN, 'klingon', null],
  ['truncated', encode('\ufeffabc', 'utf-16le').subarray(0, -1), undefined, undefined, null],
])('refuses with %s (%#)', async (code, bytes, declared, override, line) => {
  expect(await open(bytes, declared, override)).toMatchObject({ text: undefined, codes: [code], line });
});

test.each(['base64', 'hex', 'utf7', 'utf-32', 'constructor', 'gbk', ''])('"%s" is no encoding', (label) => {
  expect(encodingName(label)).toBeUndefined();
});

test.each(['utf-8', 'utf-16le', 'utf-16be', WIN])('headText shows both ends of %s', (encoding) => {
  const bytes = encode('<root name="čáp">some text</root>', encoding);
  expect(headText(bytes.subarray(0, 21))).toMatch(/^<root name/);
  for (const length of [20, 21]) expect(headText(bytes.subarray(-length))).toMatch(/<\/root>$/);
});
