import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeVersion, writeVersion } from '../../src/store/level/version-record.js';
import { RowWriter } from '../../src/store/row-bytes.js';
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
