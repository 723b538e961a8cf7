import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Postings } from '../../../src/diff/match/postings.js';

const HASHES = [0, 1, 7, 2 ** 30 - 1, 2 ** 31, 2 ** 32 - 1];

test('each hash has its first members, however often the index had to make room', () => {
  const hashes = fc.array(fc.constantFrom(...HASHES), { maxLength: 200, size: 'max' });
  fc.assert(
    fc.property(hashes, fc.constantFrom(1, 3, 17, Infinity), (added, most) => {
      const postings = new Postings(0, most);
      for (const [member, hash] of added.entries()) postings.add(hash, member);
      postings.sort();
      for (const hash of HASHES) {
        const place = postings.placeOf(hash);
        const members = added.flatMap((one, member) => (one === hash ? member : []));
        expect(postings.hashAt(place) === hash ? postings.runAt(place) : []).toEqual(members.slice(0, most));
      }
    }),
    { numRuns: 50 },
  );
});
