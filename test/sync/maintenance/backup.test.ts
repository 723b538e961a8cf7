import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Level } from 'level';
import { expect, test } from 'vitest';
import { run } from '../../support/cli.js';
import { gas, pipe, point, valve } from '../../support/gas.js';
import { makeHome, tempFolder } from '../../support/home.js';

const CONFIG = 'links: { valve: { Pipe: pipe } }\npartners: { a: {}, b: {} }';

/** History, an ID map, an unconfirmed feed file, an open check-out and a held delivery. */
async function busyHome() {
  const home = await makeHome(CONFIG);
  await home.load(gas(pipe(1, { DN: '1', g: point(1, 1) }), pipe(2, { DN: '1' }), valve(1, { Pipe: '1' })));
  await home.feed('a');
  await home.from('a', gas(pipe(7, { c: 'i', By: 'a' })));
  await home.from('b', gas(pipe(7, { c: 'i', By: 'b' })));
  await home.hub.checkout('b', { ids: ['2'] });
  await home.load(gas(pipe(1, { DN: '2' })));
  await home.feed('a', { leave: true });
  await home.from('a', gas(pipe(1, { DN: '3' })));
  return home;
}

const portrait = async (home) => ({
  status: await home.hub.status(),
  log: await home.hub.log(),
  held: await home.hub.transaction('T2'),
  history: await home.hub.show('pipe', '1'),
  views: [await home.state({ partner: 'b' }), await home.state({ bbox: [0, 0, 2, 2], at: 1 })],
});

test('a restored home is the same home, and carries on', async () => {
  const home = await busyHome();
  const { file } = await home.hub.backup(join(home.root, 'one.backup'));
  const copy = await makeHome(CONFIG);
  expect(await copy.hub.restore(file)).toMatchObject({ revision: 4, features: 5 });
  expect(await portrait(copy)).toEqual(await portrait(home));
  expect(await copy.hub.verify()).toMatchObject({ sound: true, versions: 6 });
  expect(await copy.feed('a')).toBeNull();
  expect((await copy.hub.resolve('T2', { take: 'partner' })).updated).toBe(1);
  expect(await copy.checkin('b', gas(pipe(2, { DN: '9' })))).toMatchObject({ updated: 1, revision: 6 });
  await expect(copy.hub.restore(file)).rejects.toMatchObject({ problems: [{ code: 'store-not-empty' }] });

  const fresh = join(tempFolder(), 'new');
  await run(['--home', fresh, 'restore', file]);
  expect(readFileSync(join(fresh, 'geodelta.yaml'), 'utf8')).toBe(CONFIG);
});

test('a backup that is cut short or altered restores nothing', async () => {
  const home = await busyHome();
  const bytes = readFileSync((await home.hub.backup(join(home.root, 'one.backup'))).file);
  const copy = await makeHome();
  for (const broken of [bytes.subarray(0, -20), Buffer.from(bytes).fill(bytes[300] ^ 0xff, 300, 301), gas(pipe(1))]) {
    await expect(copy.hub.restore(copy.file(broken))).rejects.toMatchObject({ problems: [{ code: 'bad-backup' }] });
  }
  expect((await copy.hub.status()).revision).toBe(0);
});

test('verify finds each record that is lost or altered', async () => {
  const home = await busyHome();
  await home.hub.close();
  const database = new Level(join(home.root, 'store', 'level'));
  const all = (await database.iterator().all()).filter(([key]) => !/^[bm]/.test(key));
  const sample = all.filter(([key], i) => key.slice(0, 4) !== all[i - 1]?.[0].slice(0, 4));
  expect(new Set(sample.map(([key]) => key[0])).size).toBe(7);
  for (const [key, value] of sample) {
    for (const harm of [() => database.del(key), () => database.put(key, `${value} `)]) {
      await harm();
      await database.close();
      await home.restart();
      expect((await home.hub.verify()).sound, key).toBe(false);
      await home.hub.close();
      await database.open();
    }
    await database.put(key, value);
  }
  await database.close();
  expect((await run(['--home', home.root, 'verify'])).code).toBe(0);
});
