import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { gas, line, pipe } from '../../support/gas.js';
import { counts, makeHome } from '../../support/home.js';

// Rare orders of events that the simulation with replicas has found, each cut down to its cause.

const KEYED = 'translate: { pipe: { key: No } }';
const X = { M: 'steel', DN: '1' };
const Y = { M: 'PE', DN: '2' };
const u = (id, fields) => pipe(id, { c: 'u', ...fields });
const reasons = ({ disputes }) => disputes.map(({ reason }) => reason);
const ids = async (home) => Object.keys(await home.state());

test('a feature that the owner has deleted as missing does not come back with a later return', async () => {
  const home = await makeHome('partners: { q: { format: gas } }');
  await home.load(gas(pipe(1, X), pipe(2, Y)));
  const { writable } = await home.hub.checkout('q');
  const [comment] = readFileSync(writable, 'latin1').match(/<!--.*?-->/);
  const giveBack = (...records) =>
    home.checkin('q', gas(records).replace('<ec>', `${comment}<ec>`), { keepOpen: true });
  const { transaction } = await giveBack(pipe(2, { ...Y, DN: '3' }));
  await home.hub.resolve(transaction, { take: 'partner' });
  expect(reasons(await giveBack(pipe(1, { ...X, DN: '4' }), pipe(2, { ...Y, DN: '3' })))).toEqual(['deleted-in-hub']);
  expect(await ids(home)).toEqual(['pipe 2']);
});

test('a held delete of a feature that has left the scope is not dropped when its file is copied in again', async () => {
  const home = await makeHome('partners: { m: { delivers: snapshot, where: { pipe: { Zone: in } } } }');
  await home.from('m', gas(pipe(1, { Zone: 'in' }), pipe(2, { Zone: 'in' })));
  await home.feed('m');
  await home.load(gas(u(1, { Zone: 'out' })));
  const deliver = async () => reasons(await home.from('m', gas(pipe(2, { Zone: 'in' }))));
  const first = await deliver();
  expect(first).toContain('out-of-scope');
  expect(await home.feed('m')).toMatchObject({ 'pipe 1': { mark: 'delete' } });
  expect([await deliver(), await deliver()]).toEqual([first, first]);
});

describe('a master that confirms a file without loading it', () => {
  async function master(terms = '') {
    const home = await makeHome(`partners: { m: { format: gas, delivers: snapshot, ${terms} } }`);
    await home.load(gas(pipe('x', { No: 'A', ...X }), pipe('y', { No: 'B', ...Y })));
    home.sendAndConfirm = async (options) => {
      await home.hub.send('m', options);
      await home.hub.ack('m', (await home.hub.status()).partners[0].sent);
    };
    await home.sendAndConfirm();
    return home;
  }
  const snapshot = (x, y) => gas(pipe('x', { No: 'A', ...X, ...x }), pipe('y', { No: 'B', ...Y, ...y }));

  test.each([
    ['new to it', {}],
    ['changed by an earlier file', { DN: '5' }],
  ])('is not taken to have loaded a full copy because it has a feature that was %s', async (_, y) => {
    const home = await master();
    await home.load(gas(u('y', y)));
    await home.sendAndConfirm();
    await home.load(gas(u('x', { DN: '9' })));
    await home.sendAndConfirm({ full: true });
    expect(reasons(await home.from('m', snapshot({}, y)))).toEqual(['set-back']);
  });

  test("may set an earlier file's change back if it has loaded the full copy", async () => {
    const home = await master();
    await home.from('m', snapshot());
    await home.load(gas(u('y', { DN: '5' })));
    await home.sendAndConfirm();
    await home.load(gas(u('x', { DN: '9' })));
    await home.sendAndConfirm({ full: true });
    expect(counts(await home.from('m', snapshot({ DN: '9' })))).toEqual([0, 1, 0]);
  });

  test('does not double a feature whose old key another feature has had since', async () => {
    const home = await master(KEYED);
    await home.load(gas(u('x', { No: 'B' }), u('y', { No: 'C' })));
    await home.load(gas(u('x', { No: 'C' }), u('y', { No: 'D' })));
    await home.sendAndConfirm();
    const receipt = await home.from('m', gas(pipe('A', { No: 'A', ...X }), pipe('B', { No: 'B', ...Y })));
    expect(reasons(receipt)).toEqual(['set-back', 'set-back']);
    await home.hub.resolve(receipt.transaction, { take: 'hub' });
    expect(await home.state()).toEqual({ 'pipe x': { No: 'C', ...X }, 'pipe y': { No: 'D', ...Y } });
  });
});

describe('a held insert that a feed file overwrites under its key', () => {
  async function overwritten() {
    const home = await makeHome(`partners: { q: { format: gas, ${KEYED} } }`);
    await home.load(gas(pipe('o', { No: 'O', ...X })));
    await home.feed('q');
    await home.load(gas(pipe('x', { No: 'K', ...X })));
    const { transaction } = await home.from('q', gas(pipe('K', { c: 'i', No: 'K', ...Y })));
    await home.feed('q');
    return Object.assign(home, { accept: () => home.hub.resolve(transaction, { take: 'partner' }) });
  }

  test('is sent to its sender once it is accepted', async () => {
    const home = await overwritten();
    await home.from('q', gas(pipe('K', { c: 'd' })));
    await home.accept();
    expect(await home.feed('q')).toMatchObject({ 'pipe K': Y });
  });

  test('is not looked for under that key later', async () => {
    const home = await overwritten();
    await home.accept();
    await home.load(gas(u('K', { No: 'L' })));
    expect(await home.feed('q')).toEqual({ 'pipe L': { mark: 'insert', No: 'L', ...Y } });
  });
});

describe('an ID that a master has used while a feed file with that ID was on its way', () => {
  const at = (x) => ({ g: line([x, 0], [x + 50, 0]) });
  const [FIRST, OWN, FED] = [pipe(1, { ...X, ...at(0) }), { ...X, ...at(200) }, { ...Y, ...at(400) }];

  async function collided() {
    const home = await makeHome('partners: { m: { format: gas, delivers: snapshot }, s: { format: gas } }');
    await home.from('m', gas(FIRST));
    await home.from('s', gas(pipe(100, FED)));
    await home.feed('m');
    await home.from('m', gas(FIRST, pipe(100, OWN)));
    expect(await ids(home)).toEqual(['pipe 1', 'pipe 100', 'pipe 100-2']);
    return home;
  }

  test.each([
    ['beside its own', [pipe(100, OWN)]],
    ['after it has overwritten its own', []],
  ])('does not hide that the master has renumbered the fed feature, %s', async (_, own) => {
    const home = await collided();
    expect(await home.from('m', gas(FIRST, own, pipe(107, FED)))).toMatchObject({ renumbered: 1, conflicts: 0 });
    expect(await ids(home)).toEqual(['pipe 1', 'pipe 100', 'pipe 100-2']);
    await home.hub.ack('m', 1);
    expect(await home.feed('m')).toEqual({ 'pipe 100': expect.objectContaining(X) });
  });

  test('nor where the owner has to confirm the pair', async () => {
    const home = await collided();
    const receipt = await home.from('m', gas(FIRST, pipe(107, { ...FED, DN: '7' })));
    expect(reasons(receipt)).toEqual(['maybe-renumbered']);
    await home.hub.resolve(receipt.transaction, { take: 'partner' });
    expect(await home.state()).toEqual({ 'pipe 1': X, 'pipe 100': { ...Y, DN: '7' }, 'pipe 100-2': X });
  });

  test('may mean either feature in a delete', async () => {
    const home = await collided();
    expect(reasons(await home.from('m', `${gas(FIRST)}\n`))).toEqual(['key-ambiguous']);
  });
});

describe('several held files of one sender', () => {
  async function held(terms = 'approval: required') {
    const home = await makeHome(`partners: { q: { format: gas, ${terms} } }`);
    await home.load(gas(pipe(1, X)));
    await home.feed('q');
    return home;
  }

  test('an earlier one that is copied in again does not undo a later one', async () => {
    const home = await held();
    await home.from('q', gas(u(1, { DN: '2' })));
    const later = await home.from('q', gas(u(1, { DN: '3' })));
    const again = await home.from('q', gas(u(1, { DN: '2' })));
    expect(reasons(again)).toEqual(['stale-file']);
    await home.hub.approve(later.transaction);
    await home.hub.resolve(again.transaction, { take: 'hub' });
    expect(await home.state()).toEqual({ 'pipe 1': { ...X, DN: '3' } });
  });

  test('an outdated value stays left alone once a partial file before it is applied', async () => {
    const home = await held();
    await home.load(gas(u(1, { M: 'iron' })));
    await home.feed('q', { leave: true });
    const first = await home.from('q', gas(u(1, { DN: '2' })));
    const second = await home.from('q', gas(pipe(1, { M: 'iron', DN: '2', Note: 'n' })));
    await home.load(gas(u(1, { M: 'PE' })));
    await home.hub.approve(first.transaction);
    expect(await home.hub.approve(second.transaction)).toMatchObject({ conflicts: 0, leftAlone: [{ fields: ['M'] }] });
    expect(await home.state()).toEqual({ 'pipe 1': { M: 'PE', DN: '2', Note: 'n' } });
  });

  test('and once a file before it has brought the deleted feature back', async () => {
    const home = await held('');
    await home.load(gas(u(1, { M: 'iron' })));
    await home.load(gas(pipe(1, { c: 'd' })));
    const first = await home.from('q', gas(pipe(1, { ...X, DN: '2' })));
    const second = await home.from('q', gas(pipe(1, { ...X, DN: '3' })));
    await home.hub.resolve(first.transaction, { take: 'partner' });
    await home.hub.approve(second.transaction);
    expect(await home.state()).toEqual({ 'pipe 1': { M: 'iron', DN: '3' } });
  });
});

test('a record that is unlike the deleted feature with its ID can be kept as a new one', async () => {
  const home = await makeHome('partners: { q: { format: gas } }');
  await home.load(gas(pipe(1, { ...X, g: line([0, 0], [50, 0]) }), pipe(2, { ...X, g: line([0, 9], [50, 9]) })));
  await home.load(gas(pipe(2, { c: 'd' })));
  const receipt = await home.from('q', gas(pipe(2, { ...Y, g: line([900, 0], [950, 0]) })));
  expect(reasons(receipt)).toEqual(['maybe-other']);
  await home.hub.resolve(receipt.transaction, { take: 'hub' });
  expect(await home.state()).toEqual({ 'pipe 1': X, 'pipe 2-2': Y });
});
