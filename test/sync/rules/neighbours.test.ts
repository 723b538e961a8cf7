import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LevelStore } from '../../../src/store/level/level-store.js';
import { scaleOf } from '../../../src/sync/rules/figure.js';
import { Neighbours } from '../../../src/sync/rules/neighbours.js';
import { tempFolder } from '../../support/home.js';

/** Boxes of several sizes, of which half lie in one small town. */
const boxes = (count, seed) =>
  fc
    .sample(fc.noBias(fc.tuple(fc.boolean(), fc.nat(5000), fc.nat(5000), fc.constantFrom(0, 3, 40, 300))), {
      numRuns: count,
      seed: fc.readConfigureGlobal().seed + seed,
    })
    .map(([inTown, east, north, side]) => {
      const [x, y] = [east, north].map((metres) => -700_000 + (inTown ? metres / 10 : metres));
      return [x, y, x + side, y + side];
    });

function draft([west, south, east, north], i) {
  const ref = { kind: i % 3 ? 'pipe' : 'cable', id: `${i}` };
  const vertices = [
    { x: west, y: south },
    { x: east, y: north },
  ];
  return { ...ref, feature: { ...ref, properties: [], geometries: [['route', [{ type: 'line', vertices }]]] } };
}

test('each probe finds once what comparing all boxes finds, also after the writer has moved the features', async () => {
  const store = await LevelStore.open(tempFolder());
  const probes = boxes(80, 0).map((box, n) => ({ n, box, wants: (kind) => kind === 'pipe' || n % 2 === 0 }));
  const meet = (a, b) => a[0] <= b[2] && b[0] <= a[2] && a[1] <= b[3] && b[1] <= a[3];
  await store.write(async (writer) => {
    for (const seed of [1, 2]) {
      const extents = boxes(1500, seed);
      const drafts = extents.map(draft);
      await writer.put(drafts);
      const found = [];
      for await (const matches of new Neighbours(writer, scaleOf(undefined)).search(probes))
        found.push(...matches.map(([{ n }, { feature }]) => `${n} ${feature.id}`));
      const expected = probes.flatMap(({ n, box, wants }) =>
        drafts.filter(({ kind }, i) => wants(kind) && meet(box, extents[i])).map(({ id }) => `${n} ${id}`),
      );
      expect(expected.length).toBeGreaterThan(100);
      expect(found.sort()).toEqual(expected.sort());
    }
    await writer.discard();
  });
  await store.close();
});
