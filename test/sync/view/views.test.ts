import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { diff, patch } from '../../../src/index.js';
import { gas, line, point, record } from '../../support/gas.js';
import { counts, entriesOf, makeHome, writeFeatures } from '../../support/home.js';

const [X, Y] = [-743_000, -1_043_000];
const some = (fields) => fc.record(fields, { requiredKeys: [] });

const terms = some({
  kinds: fc.constantFrom(['pipe'], ['pipe', 'site']),
  bbox: fc.constant([X, Y, X + 60, Y + 60]),
  where: fc.constant({ pipe: { A: '!= 2' } }),
  hide: fc.constantFrom(['B'], ['Laid']),
  crs: fc.constantFrom('EPSG:5513', 'EPSG:25833', 'EPSG:2180'),
  decimals: fc.constantFrom(2, 6),
  translate: fc.constantFrom(
    { pipe: { kind: 'rura', names: { A: 'B', B: 'C', shape: 'os' }, values: { A: { 1: 'one' } } } },
    { '*': { dates: { Laid: { hub: 'dd.mm.yyyy', partner: 'yyyy.mm.dd' } } }, valve: { kind: 'zawór' } },
  ),
});

const corner = fc.tuple(fc.nat(100_000), fc.nat(100_000)).map(([x, y]) => [X + x / 1000, Y + y / 1000]);
const geometry = corner.chain(([x, y]) =>
  fc.constantFrom(
    '',
    `<po c="${x};${y}" o="0.5"/>`,
    `${point(x, y)}<txt c="${x};${y}" o="0" j="21" t="label"/>`,
    line([x, y], [x + 7, y + 1], [x + 9, y + 30]),
    `<sec><ar c1="${x};${y}" c2="${x + 6};${y + 2}" c3="${x + 10};${y + 10}"/></sec>`,
    `<sec><ci c="${x};${y}" r="4"/></sec>`,
    `<reg>${line([x, y], [x, y + 9], [x + 9, y], [x, y]).replaceAll('sec', 'lr')}</reg>`,
  ),
);
const fields = some({
  A: fc.constantFrom('1', '2', 'one', ''),
  B: fc.constantFrom('007', 'řeka, 1;'),
  Laid: fc.constantFrom('01.02.2003', '?'),
  g: geometry,
});
const snapshot = fc.uniqueArray(fc.tuple(fc.constantFrom('pipe', 'valve', 'site'), fc.nat(2), fields), {
  selector: ([kind, id]) => kind + id,
  maxLength: 7,
});
const step = fc.record({
  rows: snapshot,
  terms: fc.option(terms, { freq: 2, nil: undefined }),
  edit: fc.nat(9),
  send: fc.boolean(),
});

test.each(['gas', 'swing', 'geojson'])(
  'a %s partner that applies its feed holds exactly its view, and returns it unchanged',
  async (format) => {
    const config = (agreed) => JSON.stringify({ crs: 'EPSG:5514', partners: { a: { format, ...agreed } } });
    await fc.assert(
      fc.asyncProperty(terms, fc.array(step, { minLength: 2, maxLength: 5 }), async (first, steps) => {
        const home = await makeHome(config(first));
        let copy = '';
        let copies = 0;
        const apply = async (file) => {
          const output = join(home.root, `copy-${++copies}`);
          await patch(copy, [file], { output });
          copy = output;
        };
        for (const [i, { rows, terms: changed, edit, send }] of steps.entries()) {
          await home.load(gas(rows.map((row) => record(...row))), { snapshot: true, force: true });
          if (changed) await home.restart(config({ ...changed, crs: first.crs }));
          if (!send && i < steps.length - 1) continue;
          const { file } = await home.hub.send('a');
          if (file) {
            if (copy) await apply(file);
            else copy = home.file(readFileSync(file));
            rmSync(file);
          }
          const view = await home.exported({ partner: 'a' });
          if (copy) expect(counts(await diff(copy, view))).toEqual([0, 0, 0]);
          else expect(await entriesOf(view)).toEqual([]);
          expect((await home.hub.import(view, { from: 'a', dryRun: true })).outcome).toMatch(/unchanged|duplicate/);

          // The partner edits one property in its own copy, and delivers that copy.
          const features = (await entriesOf(view)).map(({ feature }) => feature);
          if (!features[edit]) continue;
          features[edit] = {
            ...features[edit],
            properties: [...features[edit].properties.filter(([name]) => name !== 'Z'), ['Z', `z${i}`]],
          };
          const before = await home.exported();
          copy = await writeFeatures(
            home.root,
            format,
            features,
            first.crs ?? (format === 'geojson' ? 'EPSG:4326' : 'EPSG:5514'),
          );
          expect(counts(await home.hub.import(copy, { from: 'a' }))).toEqual([0, 1, 0]);
          const changedFields = [];
          await diff(before, await home.exported(), {
            onChange: (_, changes) => void changedFields.push(...changes.map(({ name }) => name)),
          });
          expect(changedFields).toEqual(['Z']);
        }
        await home.hub.close();
      }),
      { numRuns: Number(process.env.RUNS ?? 25) },
    );
  },
  600_000,
);

test('without a CRS nothing is converted on request, and one that is set later cannot change', async () => {
  const home = await makeHome();
  const valve = (id) => gas(record('valve', id, { g: point(-743_000, -1_043_000) }));
  await home.load(valve(1));
  await expect(home.exported({ crs: 'EPSG:4326' })).rejects.toMatchObject({ problems: [{ code: 'crs-unknown' }] });
  await home.restart('crs: EPSG:5514');
  await home.load(valve(2));
  await home.restart('crs: EPSG:2180');
  await expect(home.exported()).rejects.toMatchObject({ problems: [{ code: 'bad-config' }] });
});
