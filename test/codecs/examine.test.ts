import fc from 'fast-check';
import { expect, test } from 'vitest';
import { examine } from '../../src/codecs/examine.js';
import { GAS_XML } from '../../src/codecs/gas/read.js';
import { openXml } from '../../src/codecs/xml/open.js';
import { DEFAULT_LIMITS } from '../../src/model/codec.js';

function sourceOf(bytes, step) {
  const source = {
    name: 'file',
    findings: new Map(),
    bytesRead: 0,
    async *chunks() {
      for (let at = 0; at < bytes.length; at += step) {
        source.bytesRead += Math.min(step, bytes.length - at);
        yield bytes.subarray(at, at + step);
      }
    },
  };
  return source;
}

async function opened(source) {
  const problems = [];
  try {
    const xml = await openXml(source, GAS_XML, { report: (one) => problems.push(one), limits: DEFAULT_LIMITS });
    const chunks = [];
    for await (const chunk of xml.chunks()) chunks.push(chunk);
    return { encoding: xml.encoding, problems, bytes: Buffer.concat(chunks) };
  } catch (cause) {
    return cause.problems;
  }
}

test('examining a file shows each byte once, and changes nothing in how it is opened', async () => {
  const starts = [
    '',
    '\xef\xbb\xbf',
    '\xff\xfe',
    '<?xml version="1.0" encoding="utf-8"?>',
    '<?xml encoding="cp1250"?>',
  ];
  const parts = ['<a>', ' word ', '\xc5\xbelu\xc5\xa5', '\x9elu\x9d', '\xbe', '&amp;', '& ', '&#0;', '&#382;', '\0'];
  const file = fc.tuple(fc.constantFrom(...starts), fc.array(fc.constantFrom(...parts), { maxLength: 8 }));
  await fc.assert(
    fc.asyncProperty(file, fc.integer({ min: 1, max: 20 }), async ([start, rest], step) => {
      const bytes = Buffer.from(`${start}<r>${rest.join('')}</r>`, 'latin1');
      const [examined, seen] = [sourceOf(bytes, step), []];
      await examine(examined, (piece) => seen.push(piece));
      expect(Buffer.concat(seen)).toEqual(bytes);
      expect(await opened(examined)).toEqual(await opened(sourceOf(bytes, step)));
    }),
    { numRuns: 300 },
  );
});

test.each([
  ['ASCII', '', 'word'],
  ['UTF-8', '<?xml version="1.0" encoding="utf-8"?>', '\xc5\xbelu\xc5\xa5'],
  ['a code page', '', '\x9elu\x9d'],
])('a file in %s is read once to examine it, and once for its records', async (_, start, word) => {
  const bytes = Buffer.from(`${start}<r>${`<a>${word} &amp;</a>\n`.repeat(20_000)}</r>${' '.repeat(20)}`, 'latin1');
  const source = sourceOf(bytes, 4096);
  await examine(source, () => {});
  expect((await opened(source)).bytes.equals(bytes)).toBe(true);
  expect(source.bytesRead / bytes.length).toBeLessThan(2.1);
});
