import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Ranking } from '../../../src/diff/match/ranking.js';

const OLDS = [0, 1, 2, 3];
const scores = fc.array(fc.constantFrom(0, 0, 0, 0.3, 0.5, 0.56, 0.62, 0.75, 1), { minLength: 4, maxLength: 4 });

test('a pair matches if it scores 0.55, and 0.1 more than any other pair with either feature', () => {
  fc.assert(
    fc.property(fc.array(scores, { maxLength: 4 }), (table) => {
      const all = table.flatMap((row, fresh) => row.map((score, old) => [old, fresh, score]));
      const isRival = (one, other) => one !== other && (one[0] === other[0] || one[1] === other[1]);
      const expected = all.filter(
        (one) => one[2] >= 0.55 && all.every((other) => !isRival(one, other) || one[2] - other[2] >= 0.1),
      );
      const ranking = new Ranking(OLDS.length);
      for (const [fresh, row] of table.entries()) ranking.add(fresh, OLDS, (old) => row[old]);
      const found = [];
      ranking.eachPair(Int32Array.from(OLDS), (...pair) => found.push(pair));
      expect(found.sort()).toEqual(expected.sort());
    }),
    { numRuns: 300 },
  );
});
