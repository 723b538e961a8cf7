import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import * as records from '../../../src/codecs/gas/read-everyday.js';
import { diff } from '../../../src/index.js';
import { gas, pipe } from '../../support/gas.js';
import { counts, makeHome, save, tempFolder } from '../../support/home.js';

const pipes = (n, changed = {}) => Array.from({ length: n }, (_, i) => pipe(i, { DN: changed[i] ?? '1' }));

test('a snapshot parses only the records that differ from the last, or whose features have changed since', async () => {
  const home = await makeHome();
  await home.load(gas(pipes(50)), { snapshot: true });
  const parse = vi.spyOn(records, 'everydayFeature');
  expect(counts(await home.load(gas(pipes(49, { 7: '2' }).toReversed()), { snapshot: true }))).toEqual([0, 1, 1]);
  expect(parse).toHaveBeenCalledTimes(1);
  await home.hub.revert(2);
  expect(counts(await home.load(gas(pipes(49, { 7: '2' })), { snapshot: true }))).toEqual([0, 1, 0]);
  parse.mockRestore();
});

test('a memo of several pages stays right while its records go, change and come back', async () => {
  const home = await makeHome('partners: { m: { delivers: snapshot } }');
  const parse = vi.spyOn(records, 'everydayFeature');
  let before = new Map();
  for (const [gone, changed] of [
    [0, 0],
    [100, 7],
    [1500, 2500],
    [1400, 2500],
    [0, 4100],
  ]) {
    const all = pipes(4200, { [changed]: '2' });
    const now = new Map([...all.entries()].slice(gone));
    const inserted = [...now.keys()].filter((id) => !before.has(id)).length;
    const updated = [...now].filter(([id, text]) => (before.get(id) ?? text) !== text).length;
    const deleted = [...before.keys()].filter((id) => !now.has(id)).length;
    parse.mockClear();
    const receipt = await home.load(gas(...now.values()), { from: 'm', snapshot: true, force: true });
    expect(counts(receipt)).toEqual([inserted, updated, deleted]);
    // Telling whether the file returns a check-out reads its start.
    expect(parse.mock.calls.length).toBeLessThan(inserted + updated + 1200);
    before = now;
  }
  parse.mockRestore();
  expect(await home.hub.verify()).toMatchObject({ sound: true, features: 4200 });
});

test('diff parses a record that both files share only once, apart from those at the start', async () => {
  const folder = tempFolder();
  const [old, fresh] = [save(folder, gas(pipes(20_000))), save(folder, gas(pipes(20_000, { 7: '2' })))];
  const parse = vi.spyOn(records, 'everydayFeature');
  expect(counts(await diff(old, fresh))).toEqual([0, 1, 0]);
  expect(parse.mock.calls.length).toBeLessThan(25_000);
  parse.mockRestore();
});

test.each([pipe(1, { DN: '1' }), pipe(1, { DN: '2' })])(
  'a second record for one that is passed over is still refused: %s',
  async (twin) => {
    const home = await makeHome();
    const [old, fresh] = [home.file(gas(pipes(3))), home.file(gas(pipes(3), twin))];
    await home.hub.import(old, { snapshot: true });
    const problems = [{ code: 'duplicate-key', line: 6 }];
    expect(await home.hub.import(fresh, { snapshot: true })).toMatchObject({ problems });
    await expect(diff(old, fresh)).rejects.toMatchObject({ problems });
  },
);

test('diff still checks the records that both files share', async () => {
  const folder = tempFolder();
  const broken = gas(pipe(1, { g: '<po c="x;1"/>' }));
  await expect(diff(save(folder, broken), save(folder, broken), { output: join(folder, 'x') })).rejects.toMatchObject({
    problems: [{ code: 'bad-number' }, { code: 'bad-number' }],
  });
});

test.each([
  ['a comment', (text) => `<!-- </f>${text} --></f>`, [0, 0, 1]],
  ['another kind', (text) => `</F></fc><fc k="valve"><f><k n="ID" v="3"/></f>${text}`, [2, 0, 1]],
])('diff finds the delete of a record whose text now stands in %s', async (_, around, expected) => {
  const folder = tempFolder();
  const second = '<f><k n="ID" v="2"/></f>';
  const file = (rest) => save(folder, gas(`<fc k="pipe"><f><k n="ID" v="1"/>${rest}</fc>`));
  expect(counts(await diff(file(`</f>${second}`), file(around(second))))).toEqual(expected);
});

test('passing records over never changes an outcome', async () => {
  const state = fc.array(fc.option(fc.constantFrom('1', '2', '3')), { minLength: 4, maxLength: 4 });
  const step = fc.record({
    who: fc.constantFrom('m', 'm', 'm', undefined, 'other', 'feed', 'ack'),
    state,
    take: fc.constantFrom('hub', 'partner'),
  });
  await fc.assert(
    fc.asyncProperty(fc.array(step, { minLength: 4, maxLength: 10 }), async (steps) => {
      const config = 'partners: { m: { delivers: snapshot }, other: {} }';
      const homes = [await makeHome(config), await makeHome(config)];
      for (const [n, { who, state: values, take }] of steps.entries()) {
        const results = [];
        for (const [i, home] of homes.entries()) {
          if (who === 'feed' || who === 'ack') {
            const { number } = await home.hub.send('m');
            if (number && who === 'ack') await home.hub.ack('m', number);
            results.push(number);
            continue;
          }
          // In the second home, no record is ever spelled as before.
          const spelled = values.flatMap((DN, id) =>
            DN ? pipe(id, { DN }).replace('<f>', `<f>${' '.repeat(i * n)}`) : [],
          );
          const receipt = await home.load(`${gas(spelled)}<!-- ${n} -->`, { from: who, snapshot: who === undefined });
          if (receipt.outcome === 'held') await home.hub.resolve(receipt.transaction, { take });
          results.push([receipt.outcome, counts(receipt), receipt.lagging, receipt.conflicts, await home.state()]);
        }
        expect(results[0]).toEqual(results[1]);
      }
      for (const home of homes) await home.hub.close();
    }),
    { numRuns: 30 },
  );
});
