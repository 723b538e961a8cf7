import { describe, expect, test } from 'vitest';
import { diff } from '../../../src/index.js';
import { gas, line, pipe, point, valve } from '../../support/gas.js';
import { counts, makeHome } from '../../support/home.js';

const u = (id, fields) => pipe(id, { c: 'u', ...fields });

/** Both sides have changed A and B of pipe 1, and A of valve 1. The partner has also changed C. */
async function contested(agreement = '{}') {
  const home = await makeHome(`partners: { a: ${agreement} }`);
  await home.load(gas(pipe(1, { A: 'base', B: 'base', C: 'base' }), valve(1, { A: 'base' })));
  await home.hub.checkout('a');
  await home.load(gas(u(1, { A: 'hub', B: 'hub' }), valve(1, { A: 'hub' })));
  const receipt = await home.checkin(
    'a',
    gas(u(1, { A: 'theirs', B: 'theirs', C: 'theirs' }), valve(1, { A: 'theirs' })),
  );
  return { home, receipt };
}

describe('deciding', () => {
  test.each([
    ['hub', 'hub'],
    ['partner', 'theirs'],
  ])('all at once for the %s keeps the uncontested edit, and the loser in the history', async (take, value) => {
    const { home } = await contested();
    await home.restart();
    expect((await home.hub.transaction('T1')).details[0]).toMatchObject({
      base: 'base',
      hub: 'hub',
      partner: 'theirs',
    });
    expect(await home.hub.resolve('T1', { take })).toMatchObject({
      outcome: 'applied',
      conflicts: 0,
      decided: 3,
      revision: 3,
    });
    expect(await home.state()).toEqual({ 'pipe 1': { A: value, B: value, C: 'theirs' }, 'valve 1': { A: value } });
    expect((await home.hub.show('valve', '1')).decisions).toMatchObject([
      { hub: 'hub', partner: 'theirs', decision: { take }, sender: 'a' },
    ]);
    expect(home.list('a', 'outbox')).toContain('receipt-000003-decided.txt');
    await expect(home.hub.resolve('T1', { take })).rejects.toMatchObject({ problems: [{ code: 'wrong-state' }] });
  });

  test('by field, by kind and from a file commits only with the last', async () => {
    const { home } = await contested();
    expect(await home.hub.resolve('T1', { take: 'partner', kind: 'pipe', id: '1', field: 'A' })).toMatchObject({
      outcome: 'held',
      conflicts: 2,
    });
    expect(await home.hub.resolve('1', { take: 'hub', kind: 'valve' })).toMatchObject({
      outcome: 'held',
      conflicts: 1,
      revision: 2,
    });
    await expect(home.hub.resolve('T1', { take: 'hub', id: '9' })).rejects.toMatchObject({
      problems: [{ code: 'no-such-conflict' }],
    });
    await home.hub.resolve('T1', { file: home.file(gas(pipe(1, { B: 'agreed' }))) });
    expect(await home.state()).toEqual({
      'pipe 1': { A: 'theirs', B: 'agreed', C: 'theirs' },
      'valve 1': { A: 'hub' },
    });
  });

  test('is checked against the newest revision', async () => {
    const { home } = await contested();
    await home.load(gas(u(1, { A: 'newer', C: 'newer' })));
    const again = await home.hub.resolve('T1', { take: 'partner' });
    expect(again).toMatchObject({ outcome: 'held', disputes: [{ field: 'A', hub: '"newer"' }, { field: 'C' }] });
    await home.hub.resolve('T1', { take: 'hub' });
    expect(await home.state()).toEqual({
      'pipe 1': { A: 'newer', B: 'theirs', C: 'newer' },
      'valve 1': { A: 'theirs' },
    });
  });

  test('a standing policy decides at once, and the receipt lists what it overrode', async () => {
    const { home, receipt } = await contested('{ conflicts: partner }');
    expect(receipt).toMatchObject({ outcome: 'applied', decided: 3, conflicts: 0 });
    expect(home.receipt('a', receipt)).toMatch(
      /hub: +"hub"\r\n.*\r\n +Decided by the agreement: the file's side was taken/,
    );
  });

  test("a partner whose value lost is sent the hub's, though it was sent that before", async () => {
    const home = await makeHome('partners: { m: { delivers: snapshot } }');
    await home.from('m', gas(pipe(1, { A: 'base' })));
    await home.load(gas(u(1, { A: 'hub' })));
    await home.feed('m');
    const { transaction } = await home.from('m', gas(pipe(1, { A: 'theirs' })));
    await home.hub.resolve(transaction, { take: 'partner' });
    expect(await home.feed('m')).toEqual({ 'pipe 1': { mark: 'update', A: 'theirs' } });
  });

  test('what a held file only lagged in stays no edit, though its sender has caught up since', async () => {
    const home = await makeHome('partners: { a: {} }');
    await home.load(gas(pipe(1, { A: '1' }), pipe(2, { A: '1' }), pipe(3, { A: '1' })));
    await home.feed('a');
    await home.load(gas(u(1, { A: '2' }), u(2, { A: '2' })));
    const { transaction } = await home.from('a', gas(pipe(1, { A: '1' }), pipe(2, { A: '3' }), pipe(3, { A: '1' })));
    await home.feed('a');
    await home.from('a', gas(u(3, { A: '4' })));
    await home.hub.resolve(transaction, { take: 'partner' });
    expect(await home.state()).toEqual({ 'pipe 1': { A: '2' }, 'pipe 2': { A: '3' }, 'pipe 3': { A: '4' } });
  });

  test.each([
    ['hub', { 'pipe 2': { A: 'hub', Secret: 's' } }],
    ['partner', { 'pipe 1': { A: 'theirs', Secret: 's' } }],
  ])('updates against deletes, for the %s', async (take, state) => {
    const home = await makeHome('partners: { a: { hide: [Secret] } }');
    await home.load(gas([1, 2, 3].map((id) => pipe(id, { A: 'base', Secret: 's' }))));
    await home.hub.checkout('a');
    await home.load(gas(pipe(1, { c: 'd' }), u(2, { A: 'hub' }), pipe(3, { c: 'd' })));
    expect(
      (await home.checkin('a', gas(u(1, { A: 'theirs' }), pipe(2, { c: 'd' }), pipe(3, { c: 'd' })))).conflicts,
    ).toBe(2);
    await home.hub.resolve('T1', { take });
    expect(await home.state()).toEqual(state);
  });

  test('a change turned down for a lock stays turned down once the lock is gone', async () => {
    const home = await makeHome('locks: strict\npartners: { a: {}, b: {} }');
    await home.load(gas(pipe(1, { A: 'base' })));
    await home.hub.checkout('a');
    expect((await home.from('b', gas(u(1, { A: 'b' }), pipe(2)))).disputes).toMatchObject([{ reason: 'locked' }]);
    await home.hub.cancel('T1');
    await home.hub.resolve('T2', { take: 'hub' });
    expect(await home.state()).toEqual({ 'pipe 1': { A: 'base' }, 'pipe 2': {} });
  });
});

describe('geometry', () => {
  const route = (first, last) => line([0, first], [10, 0], [20, 0], [30, last]);

  test.each([
    ['{}', 'held'],
    ['{ merge: { geometry: vertices } }', 'applied'],
  ])('separate stretches, under %s', async (agreement, outcome) => {
    const home = await makeHome(`partners: { a: ${agreement} }`);
    await home.load(gas(pipe(1, { g: route(0, 0) })));
    await home.hub.checkout('a');
    await home.load(gas(pipe(1, { g: route(1, 0) })));
    expect((await home.checkin('a', gas(pipe(1, { g: route(0, 2) })))).outcome).toBe(outcome);
    if (outcome === 'held') await home.hub.resolve('T1', { take: 'merged' });
    expect(counts(await diff(await home.exported(), home.file(gas(pipe(1, { g: route(1, 2) })))))).toEqual([0, 0, 0]);
  });
});

describe('links', () => {
  async function linked() {
    const home = await makeHome('partners: { a: { links: { valve: { Pipe: pipe } } } }');
    await home.load(gas(pipe(1, { DN: '1' }), pipe(2)));
    await home.hub.checkout('a');
    return home;
  }

  test.each([
    ['hub', ['pipe 2', 'pipe 3']],
    ['partner', ['pipe 1', 'pipe 2', 'pipe 3', 'valve 1']],
  ])('to a feature deleted meanwhile, for the %s', async (take, keys) => {
    const home = await linked();
    await home.load(gas(pipe(1, { c: 'd' })));
    const { disputes } = await home.checkin('a', gas(valve(1, { c: 'i', Pipe: '1' }), pipe(3, { c: 'i' })));
    expect(disputes).toMatchObject([{ reason: 'link-deleted', other: { kind: 'pipe', id: '1' } }]);
    await home.hub.resolve('T1', { take });
    expect(Object.keys(await home.state())).toEqual(keys);
  });

  test('made meanwhile contest a delete', async () => {
    const home = await linked();
    await home.load(gas(valve(1, { Pipe: '1' })));
    expect((await home.checkin('a', gas(pipe(1, { c: 'd' }), pipe(2, { c: 'd' })))).disputes).toMatchObject([
      { reason: 'still-linked', id: '1' },
    ]);
    await home.hub.resolve('T1', { take: 'hub' });
    expect(Object.keys(await home.state())).toEqual(['pipe 1', 'valve 1']);
  });
});

describe('colliding IDs', () => {
  test('both features are kept, links follow, and each partner keeps its own ID over later round trips', async () => {
    const home = await makeHome('links: { valve: { Pipe: pipe } }\npartners: { a: {}, b: {} }');
    await home.feed('a');
    await home.feed('b');
    await home.from('a', gas(pipe(7, { c: 'i', By: 'a' }), valve('a', { c: 'i', Pipe: '7' })));
    expect(counts(await home.from('b', gas(valve('b', { c: 'i', Pipe: '7' }), pipe(7, { c: 'i', By: 'b' }))))).toEqual([
      2, 0, 0,
    ]);
    expect(await home.feed('a')).toEqual({
      'pipe 7-2': { mark: 'insert', By: 'b' },
      'valve b': { mark: 'insert', Pipe: '7-2' },
    });
    expect(await home.feed('b')).toEqual({
      'pipe 7-2': { mark: 'insert', By: 'a' },
      'valve a': { mark: 'insert', Pipe: '7-2' },
    });

    await home.restart();
    await home.from('b', gas(u(7, { Own: 'b' }), u('7-2', { Other: 'b' }), valve('b', { c: 'u', Pipe: '7-2' })));
    expect(await home.state({ partner: 'a' })).toEqual({
      'pipe 7': { By: 'a', Other: 'b' },
      'pipe 7-2': { By: 'b', Own: 'b' },
      'valve a': { Pipe: '7' },
      'valve b': { Pipe: '7' },
    });
    expect(await home.feed('b')).toBeNull();
    const { writable } = await home.hub.checkout('b');
    expect((await home.hub.checkin(writable, { from: 'b' })).outcome).toBe('unchanged');
  });

  test('also without marks, in returns, and through a hold', async () => {
    const home = await makeHome('partners: { a: {}, b: {} }');
    await home.load(gas(pipe(1, { g: point(1, 1) }), pipe(2, { g: point(9, 9) })));
    await home.hub.checkout('a', { ids: ['1'] });
    await home.hub.checkout('b', { ids: ['2'] });
    await home.checkin('a', gas(pipe(1), pipe(7, { By: 'a' })));
    expect((await home.checkin('b', gas(pipe(7, { By: 'b' })))).disputes).toMatchObject([{ reason: 'missing' }]);
    await home.hub.resolve('T2', { take: 'hub' });
    expect(await home.state({ partner: 'b' })).toEqual({
      'pipe 1': {},
      'pipe 2': {},
      'pipe 7': { By: 'b' },
      'pipe 7-2': { By: 'a' },
    });
  });

  test("a file already in the outbox would overwrite the partner's own feature, so the next one restores it", async () => {
    const home = await makeHome('partners: { a: {}, b: {} }');
    await home.from('a', gas(pipe(7, { By: 'a' })));
    await home.feed('b', { leave: true });
    await home.from('b', gas(pipe(7, { c: 'i', By: 'b' })));
    expect(await home.feed('b')).toEqual({
      'pipe 7': { mark: 'update', By: 'b' },
      'pipe 7-2': { mark: 'insert', By: 'a' },
    });
  });
});

test('a first file that was turned down leaves nothing in the way of the next', async () => {
  const home = await makeHome('partners: { a: { kinds: [pipe] } }');
  const decide = async (DN, take) =>
    home.hub.resolve((await home.from('a', gas(valve(1, { DN })))).transaction, { take });
  await decide('1', 'hub');
  await decide('2', 'partner');
  expect(await home.hub.verify()).toMatchObject({ sound: true, revision: 1 });
});

test('the sender of revision 1 holds what it delivered there, not what was turned down before', async () => {
  const home = await makeHome('partners: { a: { kinds: [pipe] } }');
  await home.hub.resolve((await home.from('a', gas(valve(1, { DN: '1' })))).transaction, { take: 'hub' });
  await home.restart('partners: { a: {} }');
  await home.from('a', gas(valve(1, { DN: '2' })));
  await home.from('a', gas(valve(1, { c: 'u', DN: '1' })));
  expect(await home.state()).toEqual({ 'valve 1': { DN: '1' } });
});
