import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { gas } from '../../../support/gas.js';
import { counts, makeHome } from '../../../support/home.js';
import { aPipe, aValve, lent, network, numbers, set, verdict } from './support.js';

async function mastered(records, own = 'format: gas') {
  const home = await makeHome(
    `crs: EPSG:5514\nguards: hold\npartners: { master: { delivers: snapshot, ${own} }, sub: { format: gas } }`,
  );
  await home.from('master', gas(records));
  return home;
}

describe('a mass delete', () => {
  const cut = gas(network(5, 0).with(0, aPipe(1, { DN: '110' })));

  test('is one finding', async () => {
    const home = await mastered(network(34, 3));
    const held = await home.from('master', cut);
    expect(verdict(held)).toEqual(['held', 'mass-delete']);
    expect(held.problems[0].message).toContain('would delete 32 of 37');
    expect(held).toMatchObject({ conflicts: 32, disputes: { 0: { reason: 'mass-delete' } } });
  });

  test('is shown as what an approval would apply', async () => {
    const home = await mastered(network(34, 3));
    const shown = ({ pending, changes }) => [counts(pending), changes.filter(({ op }) => op === 'delete').length];
    expect(shown(await home.from('master', cut, { dryRun: true }))).toEqual([[0, 1, 32], 32]);
    expect(counts((await home.from('master', cut)).pending)).toEqual([0, 1, 32]);
    expect(counts((await home.hub.resolve('T1', { take: 'hub', kind: 'valve' })).pending)).toEqual([0, 1, 29]);
    expect(shown(await home.hub.transaction('T1'))).toEqual([[0, 1, 29], 29]);
    expect(counts(await home.hub.approve('T1', { leaveOut: [{ kind: 'pipe', id: '9' }] }))).toEqual([0, 1, 28]);
  });

  test.each([
    ['hub', [0, 1, 0]],
    ['partner', [0, 1, 32]],
  ])("is settled by taking the %s's side", async (take, expected) => {
    const home = await mastered(network(34, 3));
    await home.from('master', cut);
    expect(counts(await home.hub.resolve('T1', { take }))).toEqual(expected);
  });

  test.each([
    ['warn', ['applied', 'mass-delete']],
    ['off', ['applied']],
  ])('is applied under "%s"', async (level, expected) => {
    const home = await mastered(network(34, 0), `guards: { mass-delete: ${level} }`);
    const receipt = await home.from('master', cut);
    expect([verdict(receipt), receipt.deleted]).toEqual([expected, 29]);
  });
});

describe("a master's snapshot, most of which is skipped unread", () => {
  const all = network(20, 8);
  async function warmed() {
    const home = await mastered(all);
    await home.from('master', gas(all, aPipe(21)));
    return (records) => home.from('master', gas(records, aPipe(21)), { dryRun: true });
  }
  const firstSix = (change) => [...numbers(6).map(change), ...all.slice(6)];

  test('may do to some features what would be an accident in all', async () => {
    const deliver = await warmed();
    expect(verdict(await deliver(firstSix((n) => aPipe(n, {}, [2, 2]))))).toEqual(['applied']);
    expect(verdict(await deliver(firstSix((n) => aPipe(n, { DN: '' }))))).toEqual(['applied']);
    expect(verdict(await deliver(all.slice(0, -3)))).toEqual(['applied']);
    expect(verdict(await deliver(all.slice(3)))).toEqual(['applied']);
  });

  test('is held if it lacks a kind', async () => {
    expect(verdict(await (await warmed())(all.slice(0, 20)))).toEqual(['held', 'missing-kind']);
  });
});

describe('the wrong inbox', () => {
  test.each(['format: gas', ''])(
    'a snapshot in another format is held if it deletes (agreement: "%s")',
    async (own) => {
      const home = await mastered(network(), own);
      const whole = JSON.parse(readFileSync(await home.exported({ format: 'geojson', crs: 'EPSG:5514' }), 'utf8'));
      set(whole.features.slice(0, 1), { Owner: 'new' });
      expect(verdict(await home.from('master', JSON.stringify(whole), { dryRun: true }))).toEqual(['applied']);
      const held = await home.from('master', JSON.stringify({ ...whole, features: whole.features.slice(1) }));
      expect(verdict(held)).toEqual(['held', 'wrong-format']);
    },
  );

  const others = 'rival: { format: geojson, crs: "EPSG:5514" }';
  const work = (features) => set(features.slice(0, 1), { Owner: 'new' });
  const unnamed = (features, collection) => {
    work(features);
    collection.geodelta = undefined;
  };

  test("another partner's loan is known by its stamps, or by its features alone", async () => {
    const home = await lent({ others });
    const bare = (features, collection) => {
      unnamed(features, collection);
      set(features, { _stamp: undefined });
    };
    const few = (features, collection) => {
      unnamed(features, collection);
      return features.slice(0, 2);
    };
    for (const edit of [unnamed, bare, few]) {
      const held = await home.from('rival', home.edited(edit), { dryRun: true });
      expect(verdict(held)).toEqual(['held', 'foreign-loan']);
      expect(JSON.stringify(held.problems)).not.toMatch(/sub|T1/);
    }
  });

  test("it is known by its name where it also fits the sender's own loan", async () => {
    const home = await lent({ others });
    const file = home.edited((features) => {
      work(features);
      set(features, { _stamp: undefined });
    });
    await home.hub.cancel('T1');
    await home.hub.checkout('rival', { kinds: ['pipe', 'valve'] });
    expect(verdict(await home.from('rival', file))).toEqual(['held', 'foreign-loan']);
  });

  test.each([false, true])("it is known in a master's inbox (with a digest cache: %s)", async (isCached) => {
    const home = await mastered(network(9, 0));
    if (isCached) await home.from('master', gas(network(10, 0)));
    await home.hub.checkout('sub', { ids: numbers(6).map((n) => ({ kind: 'pipe', id: String(n) })) });
    const tried = async (records) => verdict(await home.from('master', gas(records), { dryRun: true }));
    expect(await tried(network(6, 0).with(0, aPipe(1, { DN: '110' })))).toEqual(['held', 'foreign-loan']);
    expect(await tried(network(7, 0))).toEqual(['applied']);
    expect(await tried(network(9, 0).slice(3))).toEqual(['applied']);
  });

  test('a small loan is known by its root, or by what a snapshot would lose', async () => {
    const home = await mastered(network(7, 0));
    const { writable } = await home.hub.checkout('sub', { ids: ['3', '4'] });
    const unnamed = readFileSync(writable, 'latin1')
      .replace(/<!--.*?-->/, '')
      .replace('v="90"', 'v="110"');
    const tried = async (text) => verdict(await home.from('master', Buffer.from(text, 'latin1'), { dryRun: true }));
    expect(await tried(unnamed.replaceAll('ecw>', 'ec>'))).toEqual(['held', 'foreign-loan']);
    await home.restart('crs: EPSG:5514\npartners: { master: { format: gas }, sub: { format: gas } }');
    expect(await tried(unnamed)).toEqual(['held', 'foreign-loan']);
    expect(await tried(unnamed.replaceAll('ecw>', 'ec>'))).toEqual(['applied']);
  });

  test('a master may edit just the features that are lent', async () => {
    const home = await mastered(network(0, 3));
    await home.hub.checkout('sub', { kinds: ['valve'] });
    const edits = numbers(3).map((n) => aValve(n, { Number: `W${n}` }));
    expect(verdict(await home.from('master', gas(edits)))).toEqual(['applied']);
  });
});
