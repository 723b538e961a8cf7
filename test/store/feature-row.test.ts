import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readFeature } from '../../src/store/feature-row.js';
import { decodeVersion, writeVersion } from '../../src/store/level/version-record.js';
import { readName, writeName } from '../../src/store/names.js';
import { RowReader, RowWriter } from '../../src/store/row-bytes.js';
import { featureLists } from './arbitraries.js';

test('a stored feature comes back to the last digit', () => {
  const row = new RowWriter(100);
  fc.assert(
    fc.property(featureLists, (features) => {
      const stored = features.map((one) => {
        writeVersion(row, { ...one, feature: one }, 63);
        const bytes = row.take();
        expect(bytes).not.toContain(0);
        return decodeVersion(one, new TextDecoder('utf-8', { fatal: true }).decode(bytes)).feature;
      });
      expect(stored).toEqual(JSON.parse(JSON.stringify(features)));
    }),
  );
});

test('a long track takes a quarter of the room of its JSON, and its points share what repeats', () => {
  const vertices = Array.from({ length: 1000 }, (_, i) => ({
    x: (140001383 + 2381 * i) / 1e7,
    y: (487003004 + 1143 * i) / 1e7,
    z: 63.5,
    detail: { fields: ['hr', 'time'], texts: new Date(1000 * i).toISOString() },
    note: { digits: [7, 7, i % 2] },
  }));
  const feature = { kind: 'trk', id: '1', properties: [], geometries: [['g', [{ type: 'line', vertices }]]] };
  const row = new RowWriter();
  writeVersion(row, { ...feature, feature }, 1);
  expect(row.mark).toBeLessThan(JSON.stringify(feature).length / 4);
  const [[, [line]]] = decodeVersion(feature, new TextDecoder().decode(row.take())).feature.geometries;
  expect(line.vertices).toEqual(vertices);
  expect(line.vertices[2].note).toBe(line.vertices[0].note);
  expect(line.vertices[2].detail.fields).toBe(line.vertices[0].detail.fields);
});

test('a long line that was stored as JSON is still read', () => {
  const line = { type: 'line', vertices: Array.from({ length: 200 }, (_, i) => ({ x: i, y: 2, z: 3 })) };
  const row = new RowWriter();
  // No flags, no properties, and one geometry, of one shape with the tag 0.
  for (const part of [0, 0, 1, 'g', 1, 0, line]) typeof part === 'number' ? row.number(part) : row.value(part);
  const from = new RowReader(new TextDecoder().decode(row.take()));
  expect(readFeature(from, { kind: 'trk', id: '1' }).geometries).toEqual([['g', [line]]]);
});

test('remembered names are written and read exactly like other values', () => {
  const names = [
    '',
    'a',
    'metr0.speed',
    'metr1.speed',
    '"long \\u0000"',
    'long \0 name',
    '__proto__',
    '12',
    '€'.repeat(80),
    '\0'.repeat(80),
  ];
  const series = names.flatMap((name) => [...Array(300).fill(name), ...names]);
  for (const position of [0, 255, 256]) {
    const [row, plain] = [new RowWriter(), new RowWriter()];
    for (const name of series) {
      writeName(row, name, position);
      plain.value(name);
    }
    const [text, expected] = [row, plain].map((one) => new TextDecoder().decode(one.take()));
    expect(text).toBe(expected);
    const from = new RowReader(text);
    expect(series.map(() => readName(from, position))).toEqual(series);
    from.end();
  }
});
