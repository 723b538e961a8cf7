import fc from 'fast-check';
import { expect, test } from 'vitest';
import { JsonWriter } from '../../../src/codecs/geojson/json-writer.js';
import { cachingExtract } from '../../../src/codecs/geojson/string-cache.js';
import { jsonText, Positions, parseJson, tryJson } from '../../../src/codecs/table/json.js';
import { UTF_8 } from '../../../src/codecs/text/charset.js';

function nativeJson(text) {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

test('ordinates are the numbers that JSON.parse gives', () => {
  const number = fc.stringMatching(/^-?(0|[1-9]\d{0,17})(\.\d{1,17})?([eE][+-]?\d{1,2})?$/);
  fc.assert(
    fc.property(number, fc.stringMatching(/^-?[1-9]\d{0,7}\.\d{1,8}$/), (x, y) => {
      const node = parseJson(`[[${x}, ${y}]]`, { depth: 2, role: 'coordinates' });
      expect(node).toEqual(new Positions([{ x: JSON.parse(x) + 0, y: JSON.parse(y) }]));
    }),
    { numRuns: 1000 },
  );
});

test('what looks like a number is one exactly if JSON.parse says so', () => {
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(...'0019.-+eE'), maxLength: 6 }), (text) => {
      expect(tryJson(text)?.text).toBe(nativeJson(text) === undefined ? undefined : text);
    }),
    { numRuns: 2000 },
  );
});

test('strings are written as by JSON.stringify, and read from raw bytes whatever was read before', () => {
  const extract = cachingExtract(UTF_8);
  const text = fc.string({ unit: fc.constantFrom(...'abž€"\\\n😀', '\ud800'), maxLength: 6 });
  fc.assert(
    fc.property(fc.array(text), (texts) => {
      for (const one of texts) expect(new JsonWriter().string(one).take()).toEqual(Buffer.from(JSON.stringify(one)));
      expect(parseJson(Buffer.from(jsonText(texts)).toString('latin1'), { depth: 1, extract })).toEqual(texts);
    }),
    { numRuns: 300 },
  );
});
