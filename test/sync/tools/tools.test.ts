import { existsSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { convert, diff, inspect, patch } from '../../../src/index.js';
import { corpus, describeCorpus } from '../../support/corpus.js';
import { gas, pipe, point, record } from '../../support/gas.js';
import { contentOf, counts, makeHome, save, tempFolder } from '../../support/home.js';

const fields = fc.record(
  {
    A: fc.constantFrom('', '1', '01'),
    B: fc.constantFrom('ř', '€→'),
    g: fc.constantFrom('', point(1, 2), point(3, 4)),
  },
  { requiredKeys: [] },
);
const file = fc
  .uniqueArray(fc.tuple(fc.constantFrom('pipe', 'valve'), fc.nat(4), fields), { selector: ([kind, id]) => kind + id })
  .map((rows) => gas(rows.map((row) => record(...row))));

test('patching with the differences in turn gives the last file', async () => {
  const folder = tempFolder();
  const [first, second, output] = ['1.xml', '2.xml', 'out.xml'].map((name) => join(folder, name));
  await fc.assert(
    fc.asyncProperty(file, file, file, async (...contents) => {
      const [a, b, c] = contents.map((content) => save(folder, content));
      await diff(a, b, { output: first });
      await diff(b, c, { output: second });
      await patch(a, [first, second], { output });
      expect(counts(await diff(output, c))).toEqual([0, 0, 0]);
    }),
    { numRuns: 60 },
  );
});

test('a patch that does not fit writes nothing', async () => {
  const folder = tempFolder();
  const output = join(folder, 'out.xml');
  const patching = patch(save(folder, gas(pipe(1))), [save(folder, gas(pipe(2, { c: 'u' })))], { output });
  await expect(patching).rejects.toMatchObject({ category: 'refused', problems: [{ code: 'unknown-id', line: 3 }] });
  expect(existsSync(output)).toBe(false);
});

test('convert keeps marks, and writes nothing of a broken file', async () => {
  const folder = tempFolder();
  const output = join(folder, 'out.xml');
  await expect(convert(save(folder, gas(pipe(1), pipe(1))), { output })).rejects.toMatchObject({ category: 'refused' });
  expect(existsSync(output)).toBe(false);
  await convert(save(folder, gas(pipe(1, { c: 'u', A: 'ř→' }), pipe(2, { c: 'd' }))), { output });
  expect(await contentOf(output)).toEqual({ 'pipe 1': { mark: 'update', A: 'ř→' }, 'pipe 2': { mark: 'delete' } });
});

test('inspect counts any kind, and describes a broken file as far as it goes', async () => {
  const folder = tempFolder();
  const found = await inspect(save(folder, gas(record('__proto__', 1), pipe(1), pipe(2))));
  expect(JSON.stringify(found.kinds)).toBe('{"__proto__":1,"pipe":2}');
  expect(await inspect(save(folder, gas(pipe(1)).slice(0, -8)))).toMatchObject({
    format: 'gas',
    problems: [{ code: 'truncated' }],
  });
  expect(await inspect(save(folder, 'a;b\n1;2\n'))).toMatchObject({
    format: null,
    problems: [{ code: 'unknown-content' }],
  });
});

describeCorpus('the municipalities of 2014 and 2018', () => {
  test('differ by 6 inserts and 9 updates, through the store and back', async () => {
    const [old, fresh] = [corpus('gas', 'obce-2014.xml'), corpus('gas', 'obce-2018.xml')];
    const home = await makeHome();
    expect(counts(await home.hub.import(old))).toEqual([6253, 0, 0]);
    expect(counts(await home.hub.import(fresh, { snapshot: true }))).toEqual([6, 9, 0]);
    const changes = await home.exported({ since: 1 });
    expect(await inspect(changes)).toMatchObject({ features: 15, marks: { inserted: 6, updated: 9, deleted: 0 } });
    const output = join(home.root, 'patched.xml');
    await patch(old, [changes], { output });
    expect(counts(await diff(output, fresh))).toEqual([0, 0, 0]);
    expect(counts(await diff(await home.exported({ at: 1 }), old))).toEqual([0, 0, 0]);
  });
});
