import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeVersion, encodeVersion } from '../../src/store/level/version-record.js';
import { featureLists } from './arbitraries.js';

test('a stored feature comes back to the last digit', () => {
  fc.assert(
    fc.property(featureLists, (features) => {
      const stored = features.map((one) => {
        const bytes = encodeVersion({ ...one, revision: 63, feature: one });
        expect(bytes).not.toContain(0);
        return decodeVersion(one, new TextDecoder('utf-8', { fatal: true }).decode(bytes)).feature;
      });
      expect(stored).toEqual(JSON.parse(JSON.stringify(features)));
    }),
  );
});
