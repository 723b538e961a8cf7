import { expect, test } from 'vitest';
import { gas } from '../../support/gas.js';
import { entriesOf, makeHome } from '../../support/home.js';
import { run, square, tap, xy } from '../rules/support.js';

async function town() {
  const home = await makeHome('partners: { a: {}, b: {} }');
  await home.load(
    gas(
      [1, 2, 3, 4].map((i) => run(i, xy(10 * i, 0, 10 * i + 5, 0))),
      tap(7, [10, 0]),
      tap(8, [47, 0]),
    ),
  );
  return home;
}

test('a dry run says what the check-out then lends, and changes nothing', async () => {
  const home = await town();
  await home.hub.checkout('a', { ids: ['2'] });
  const asked = { bbox: [0, -1, 46, 1] };
  const preview = await home.hub.checkout('b', { ...asked, dryRun: true, offset: 1, limit: 2 });
  expect(preview).toMatchObject({
    features: 4,
    context: 2,
    kinds: [
      { kind: 'pipe', features: 3 },
      { kind: 'valve', features: 1 },
    ],
    lent: [(await home.hub.show('pipe', '3')).feature, { id: '4' }],
    locks: [{ transaction: 'T1', partner: 'a', features: 1 }],
    locked: [{ kind: 'pipe', id: '2', transaction: 'T1' }],
  });
  expect(home.list('b', 'outbox')).toEqual([]);
  const loan = await home.hub.checkout('b', asked);
  expect(loan).toMatchObject({ transaction: 'T2', features: 4, context: 2, problems: preview.problems });
  expect((await entriesOf(loan.writable)).map(({ feature }) => feature.id)).toEqual(['1', '3', '4', '7']);
});

test('a crossed or flat polygon gets a warning, in a dry run and in a loan', async () => {
  const { hub } = await town();
  const problems = async (polygon, dryRun) => (await hub.checkout('a', { polygon, dryRun })).problems;
  expect(await problems(square(0, -5, 60, 5), true)).toEqual([]);
  expect(await problems(xy(0, 1, 1, 2, 3, 4), true)).toMatchObject([
    { code: 'empty-polygon' },
    { code: 'nothing-lent' },
  ]);
  for (const dryRun of [true, false]) {
    expect(await problems(xy(0, -5, 60, 5, 60, -5, 0, 5), dryRun)).toMatchObject([
      { code: 'crossed-polygon', severity: 'warning', at: { x: 30, y: 0 } },
    ]);
  }
});
