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
