import { expect, test } from 'vitest';
import { Matcher } from '../../../src/diff/match/matcher.js';
import { withSpools } from '../../../src/sync/tools/spool-files.js';

const waypoint = (n, drift) => ({
  kind: 'wpt',
  id: '~',
  properties: [
    ['name', `V${n}`],
    ['sym', 'flag'],
  ],
  geometries: [['geometry', [{ type: 'point', at: { x: (n % 20) * 50 + drift, y: Math.floor(n / 20) * 50 } }]]],
});

test('matching finds every moved waypoint when its sketches lie in files', async () => {
  const numbers = Array.from({ length: 400 }, (_, n) => n);
  const matches = await withSpools(async (makeSpool) => {
    const matcher = new Matcher({ degrees: false, whole: true, labels: ['name'] }, () => makeSpool(500));
    for (const n of numbers) {
      const shuffled = (n * 37) % numbers.length;
      matcher.addOld(waypoint(shuffled, 0), `old ${shuffled}`);
      matcher.observe(waypoint(n, 2));
      matcher.addNew(waypoint(n, 2), `new ${n}`);
    }
    return matcher.run();
  });
  expect(numbers.map((n) => matches.get(`new ${n}`)?.old)).toEqual(numbers.map((n) => `old ${n}`));
});
