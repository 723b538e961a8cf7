import { statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { gas, pipe, point } from '../support/gas.js';
import { tempFolder } from '../support/home.js';
import { useCluster } from '../support/postgres.js';
import { searchIn } from '../support/search.js';

const FEATURES = Number(process.env.SEARCH_FEATURES ?? 0);
const STREETS = ['Žižkova', 'Nádražní', 'Školní', 'Łąkowa', 'Husova', 'Na Příkopě', 'Bahnhofstraße'];

const record = (i, DN = [63, 90, 110, 160][i % 4]) =>
  pipe(i, {
    Name: `${STREETS[i % 7]} ${i % 997}`,
    DN,
    Material: i % 3 ? 'PE' : 'ocel',
    Laid: `${1 + (i % 28)}.06.${1970 + (i % 55)}`,
    Owner: 'Plynárny města, a. s.',
    Note: `zaměřeno, protokol č. ${(i * 7919) % 1_000_003}`,
    g: point(i % 1000, Math.floor(i / 1000)),
  });

/** Prints the figures of docs/performance.md. It runs only when SEARCH_FEATURES says how many features to search. */
if (FEATURES === 0) test.skip('the speed of search, with SEARCH_FEATURES=200000', () => {});
else {
  const cluster = useCluster();
  test.each(['LevelDB', 'PostgreSQL'])('the speed of search on %s', async (store) => {
    const root = tempFolder();
    await searchIn(
      root,
      store === 'LevelDB' ? '' : `store: ${await cluster.database()}`,
      async ({ load, update, answer }) => {
        const figures = {};
        async function timed(name, work) {
          const [started, before] = [performance.now(), process.cpuUsage()];
          const result = await work();
          const { user, system } = process.cpuUsage(before);
          figures[name] =
            `${Math.round(performance.now() - started)} ms, ${Math.round((user + system) / 1000)} ms of CPU`;
          return result;
        }
        await load(gas(Array.from({ length: FEATURES }, (_, i) => record(i))));
        expect(await timed('first index', update)).toBe(FEATURES);
        for (const text of [String(FEATURES - 1), ' ZIZKOVA 12 ', 'plynarny', 'e', 'nowhere'])
          expect((await timed(text, () => answer(text))).total > 0).toBe(text !== 'nowhere');
        await load(gas(Array.from({ length: 100 }, (_, i) => record(i * 13, 6300))));
        expect(await timed('100 changes', update)).toBe(100);
        console.log(store, figures, `${statSync(join(root, '.geodelta', 'search.db')).size / 1e6} MB`);
      },
    );
  });
}
