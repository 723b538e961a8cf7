import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import * as records from '../../../src/codecs/gas/read-everyday.js';
import { diff } from '../../../src/index.js';
import { RecordMerger } from '../../../src/sync/delivery/merge/record-merger.js';
import { gas, pipe, valve } from '../../support/gas.js';
import { contentOf, counts, makeHome, save, tempFolder } from '../../support/home.js';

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

/** How many records of a snapshot are merged. Telling whether it returns a check-out also parses its start. */
async function merged(deliver) {
  const merge = vi.spyOn(RecordMerger.prototype, 'merge');
  const receipt = await deliver();
  const count = merge.mock.calls.flatMap(([records]) => records).length;
  merge.mockRestore();
  return [count, ...counts(receipt)];
}

test.each([undefined, 'p'])('a snapshot skips what a plain first import had, from %s', async (from) => {
  const home = await makeHome('partners: { p: {} }');
  await home.load(gas(pipes(50)), { from });
  expect(await merged(() => home.load(gas(pipes(49, { 7: '2' })), { from, snapshot: true }))).toEqual([2, 0, 1, 1]);
});

test("a master's first snapshot skips what the owner's first import had, and has delivered just its own records", async () => {
  const home = await makeHome('partners: { m: { format: gas, delivers: snapshot } }');
  await home.load(gas(pipes(50)));
  await home.load(gas(pipe(3, { c: 'u', DN: 'owner' })));
  expect(await merged(() => home.from('m', gas(pipes(49, { 7: '2' }))))).toEqual([2, 0, 1, 0]);
  expect(await home.feed('m')).toEqual({
    'pipe 3': { mark: 'update', DN: 'owner' },
    'pipe 49': { mark: 'insert', DN: '1' },
  });
  const next = pipes(50, { 3: 'owner', 7: '2' }).toSpliced(20, 1);
  expect(await merged(() => home.from('m', gas(next)))).toEqual([3, 0, 0, 1]);
  expect(await home.hub.verify()).toMatchObject({ sound: true, features: 49 });
});

test.each([
  ['repeats one of them', [...pipes(50), pipe(1, { DN: '2' })], { problems: [{ code: 'duplicate-key' }] }],
  ['has few of them', pipes(5, { 1: '2' }), { outcome: 'applied', updated: 1, deleted: 0 }],
])("a first snapshot that %s is read in full, and not by the first import's digests", async (_, records, receipt) => {
  const home = await makeHome('partners: { m: { delivers: snapshot } }');
  await home.load(gas(pipes(50)));
  expect(await home.from('m', gas(records))).toMatchObject(receipt);
});

test('a snapshot skips records in a store that took its CRS from the first file', async () => {
  const home = await makeHome('partners: { m: { delivers: snapshot, crs: EPSG:5514 } }');
  await home.from('m', gas(pipes(50)));
  expect(await merged(() => home.from('m', gas(pipes(50, { 7: '2' }))))).toEqual([1, 0, 1, 0]);
});

test('deciding a held snapshot skips records, and so does the snapshot after it', async () => {
  const home = await makeHome('partners: { m: { delivers: snapshot } }');
  await home.from('m', gas(pipes(50)));
  await home.load(gas(pipe(7, { c: 'u', DN: 'owner' })));
  const { transaction } = await home.from('m', gas(pipes(50, { 7: '2', 8: '2' })));
  const [whileDeciding] = await merged(() => home.hub.resolve(transaction, { take: 'partner' }));
  expect(whileDeciding).toBe(2);
  const [count, ...changes] = await merged(() => home.from('m', gas(pipes(50, { 7: '2', 8: '2', 9: '2' }))));
  expect(changes).toEqual([0, 1, 0]);
  expect(count).toBeLessThanOrEqual(3);
});

test.each([
  ['hide: [Owner]', 'hide: [Owner, Laid]', 1],
  ['', 'kinds: [pipe, valve, tee]', 0],
  ['', 'kinds: [pipe]', 1],
  ['', 'where: { pipe: { DN: "!= 9" } }', 1],
  ['', 'translate: { valve: { names: { DN: Size } } }', 1],
  ['', 'approval: required', 0],
  ['hide: [Owner]', '', 22],
  ['', 'decimals: 2', 22],
])('after the agreement changes from {%s} to {%s}, a snapshot merges %i records', async (before, after, count) => {
  const config = (terms) => `partners: { m: { delivers: snapshot, ${terms} } }`;
  const home = await makeHome(config(before));
  const file = gas(pipes(20, { 3: '9' }), pipe(20, { DN: '1', Laid: '1990' }), valve(1, { Type: 'ball' }));
  await home.from('m', file);
  await home.restart(config(after));
  expect(await merged(() => home.from('m', `${file}<!-- the next night -->`))).toEqual([count, 0, 0, 0]);
});

test('snapshots go on skipping once their sender has stopped delivering what left its scope', async () => {
  const home = await makeHome('partners: { m: { delivers: snapshot } }');
  await home.from('m', gas(pipes(20), valve(1)));
  await home.restart('partners: { m: { delivers: snapshot, kinds: [pipe] } }');
  await home.from('m', gas(pipes(20)));
  expect(await merged(() => home.from('m', gas(pipes(20, { 7: '2' }))))).toEqual([1, 0, 1, 0]);
  await home.restart('partners: { m: { delivers: snapshot } }');
  expect(counts(await home.from('m', gas(pipes(20, { 7: '3' }))))).toEqual([0, 1, 1]);
});

test('a cache of several pages stays right while its records go, change and come back', async () => {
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

const TERMS = ['', 'hide: [Note]', 'where: { pipe: { DN: "!= 3" } }', 'kinds: [pipe]', 'approval: required'];
const agreement = (terms) => `partners: { m: { delivers: snapshot, ${terms} }, other: {} }`;

test('skipping records never changes an outcome', async () => {
  // Most steps change one record of the sender's last file, so that the others can be skipped.
  const step = fc.record({
    who: fc.constantFrom('m', 'm', 'm', 'm', undefined, 'other', 'feed', 'ack', 'terms', 'decide'),
    id: fc.nat(3),
    value: fc.option(fc.constantFrom('1', '2', '3')),
    take: fc.constantFrom('hub', 'partner', 'later'),
    terms: fc.constantFrom(...TERMS),
    snapshot: fc.boolean(),
  });

  /** With `respelled`, no record is ever written as before, so that none is skipped. */
  async function outcomes(steps, respelled) {
    const home = await makeHome(agreement(''));
    const [copies, results, held] = [new Map(), [], []];
    const decide = async (take) => {
      const id = held.shift();
      const { awaitsApproval } = await home.hub.transaction(id);
      const receipt = await (awaitsApproval ? home.hub.approve(id) : home.hub.resolve(id, { take })).catch(
        (cause) => cause,
      );
      results.push([receipt.outcome ?? receipt.problems[0].code, counts(receipt)]);
    };
    for (const [n, { who, id, value, take, terms, snapshot }] of steps.entries()) {
      if (who === 'terms') await home.restart(agreement(terms));
      else if (who === 'decide') {
        if (held.length > 0 && take !== 'later') await decide(take);
      } else if (who === 'feed' || who === 'ack') {
        const { number, file } = await home.hub.send('m');
        results.push(file && (await contentOf(file)));
        if (number && who === 'ack') await home.hub.ack('m', number);
      } else {
        const values = (copies.get(who) ?? Array(7).fill('1')).with(id, value);
        copies.set(who, values);
        const records = values.flatMap((DN, id) =>
          DN ? (id > 0 ? pipe : valve)(id, id === 3 ? { DN, Note: DN } : { DN }) : [],
        );
        const text = gas(records).replaceAll('<f>', `<f>${' '.repeat(respelled ? n : 0)}`);
        const receipt = await home.load(`${text}<!-- ${n} -->`, { from: who, snapshot });
        results.push([receipt.outcome, counts(receipt), receipt.lagging, receipt.conflicts]);
        if (receipt.outcome === 'held' && held.push(receipt.transaction) && take !== 'later') await decide(take);
      }
      results.push(await home.state());
    }
    await home.hub.close();
    return results;
  }

  await fc.assert(
    fc.asyncProperty(fc.array(step, { minLength: 6, maxLength: 14 }), async (steps) => {
      expect(await outcomes(steps, false)).toEqual(await outcomes(steps, true));
    }),
    { numRuns: Number(process.env.SKIPPING_HISTORIES ?? 20) },
  );
});
