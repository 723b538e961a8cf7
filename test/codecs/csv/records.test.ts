import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parsedRecords, recordsOf, wholeRow } from '../../../src/codecs/csv/records.js';
import { charsetOf } from '../../../src/codecs/text/charset.js';

async function outcomeOf(batches) {
  const rows = [];
  try {
    for await (const batch of batches) rows.push(...batch);
    return rows;
  } catch (cause) {
    return cause.problems;
  }
}

const piece = fc.constantFrom(
  'a',
  'ž',
  ' ',
  '3/4"',
  ';',
  ';',
  '\n',
  '\r',
  '\r\n',
  '"',
  '""',
  '\0',
  'a long enough cell',
);
const anyText = fc.array(piece, { maxLength: 12 }).map((pieces) => pieces.join(''));
const cell = fc.oneof(
  anyText.map((text) => `"${text.replaceAll('"', '""')}"`),
  anyText.map((text) => text.replace(/[;\r\n]/g, '').replace(/^"+/, '')),
);
const record = fc.tuple(fc.array(cell, { maxLength: 3 }), fc.constantFrom('\n', '\r', '\r\n'));
const wellFormed = fc.array(record, { maxLength: 4 }).map((all) => all.map(([cells, end]) => cells.join(';') + end));
const file = fc.tuple(wellFormed, fc.oneof(cell, anyText)).map(([records, rest]) => records.join('') + rest);

test('the cutter gives the rows, lines and refusals of csv-parse, however the bytes arrive', async () => {
  let cut = 0;
  const counted = (cutter) => {
    cut++;
    return wholeRow(cutter);
  };
  const sizes = fc.constantFrom(1, 2, 7, 4096);
  const encodings = fc.constantFrom('utf-8', 'windows-1250');
  await fc.assert(
    fc.asyncProperty(file, sizes, encodings, fc.constantFrom(30, 1e6), async (text, size, encoding, recordBytes) => {
      const [bytes, charset, dialect] = [Buffer.from(text), charsetOf(encoding), { delimiter: ';' }];
      async function* chunks() {
        for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
      }
      expect(await outcomeOf(recordsOf('a.csv', { encoding, charset, chunks }, dialect, recordBytes, counted))).toEqual(
        await outcomeOf(parsedRecords(chunks(), { file: 'a.csv', charset, dialect, recordBytes })),
      );
    }),
    { numRuns: 300 },
  );
  expect(cut).toBeGreaterThan(300);
});
