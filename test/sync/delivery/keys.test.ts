import { describe, expect, test } from 'vitest';
import { LevelStore } from '../../../src/store/level/level-store.js';
import { KeyIndex } from '../../../src/sync/delivery/identify/key-index.js';
import { keyCursors, keyOwners } from '../../../src/sync/records/tables.js';
import { gas, pipe, point } from '../../support/gas.js';
import { counts, makeHome, tempFolder } from '../../support/home.js';

const KEYED = 'translate: { pipe: { key: No } }';
const u = (id, fields) => pipe(id, { c: 'u', ...fields });
const reasons = ({ disputes }) => disputes.map(({ reason }) => reason);
const X = { M: 'steel', DN: '1' };
const Y = { M: 'PE', DN: '2' };

/** Partner a has pipe x as A and pipe y as B. The owner then renumbers them to B and C. */
async function renumbered(terms = '', [x, y] = [X, Y]) {
  const home = await makeHome(`partners: { a: { ${KEYED}, ${terms} } }`);
  await home.load(gas(pipe('x', { No: 'A', ...x }), pipe('y', { No: 'B', ...y })));
  await home.feed('a');
  await home.hub.ack('a', 1);
  await home.load(gas(u('x', { No: 'B' }), u('y', { No: 'C' })));
  return home;
}

const edited = async (home) => Object.entries(await home.state()).flatMap(([name, { Note }]) => (Note ? [name] : []));

describe('a renumbered key', () => {
  test('means the old feature until the partner is told, and the new one once it has confirmed', async () => {
    const home = await renumbered();
    expect(counts(await home.from('a', gas(u('B', { Note: 'old' }))))).toEqual([0, 1, 0]);
    await home.feed('a');
    await home.from('a', gas(u('B', { Note: 'new' })));
    expect(await home.state()).toEqual({
      'pipe x': { No: 'B', ...X, Note: 'new' },
      'pipe y': { No: 'C', ...Y, Note: 'old' },
    });
  });

  test('is found though it was neither the first nor the last of its feature', async () => {
    const home = await renumbered();
    await home.hub.checkout('a');
    await home.load(gas(u('y', { No: 'D' })));
    await home.checkin('a', gas(u('C', { Note: 'n' })));
    expect(await edited(home)).toEqual(['pipe y']);
  });

  test.each([
    [X, 'pipe x'],
    [Y, 'pipe y'],
  ])('is told by the content while the feed file is unconfirmed', async (content, meant) => {
    const home = await renumbered();
    await home.feed('a', { leave: true });
    expect(counts(await home.from('a', gas(u('B', { ...content, Note: 'n' }))))).toEqual([0, 1, 0]);
    expect(await edited(home)).toEqual([meant]);
  });

  test('is told by a stamp', async () => {
    const home = await renumbered('stamp: V');
    const { 'pipe B': sent } = await home.feed('a', { leave: true });
    await home.from('a', gas(u('B', { V: sent.V, Note: 'n' })));
    expect(await edited(home)).toEqual(['pipe x']);
  });

  test.each([
    ['A', 'pipe y'],
    ['C', 'pipe x'],
  ])('is told by a record of %s in the same file', async (other, meant) => {
    const home = await renumbered('', [X, X]);
    await home.feed('a', { leave: true });
    const receipt = await home.from('a', gas(pipe('B', { ...X, Note: 'n' }), pipe(other, X)), { snapshot: true });
    expect(counts(receipt)).toEqual([0, 1, 0]);
    expect(await edited(home)).toEqual([meant]);
  });

  test.each([{ Note: 'n' }, { DN: '2' }, { c: 'd' }])('holds %j, which may mean either', async (fields) => {
    const home = await renumbered();
    await home.feed('a', { leave: true });
    expect(reasons(await home.from('a', gas(u('B', fields))))).toContain('key-ambiguous');
  });

  test('means in a held file what it meant when that came', async () => {
    const home = await renumbered();
    await home.load(gas(u('y', { DN: 'hub' })));
    const { transaction } = await home.from('a', gas(u('B', { DN: 'theirs' })));
    await home.feed('a');
    await home.hub.resolve(transaction, { take: 'partner' });
    expect(await home.state()).toMatchObject({ 'pipe x': { DN: '1' }, 'pipe y': { DN: 'theirs' } });
  });

  test('is omitted in the meaning of the copy', async () => {
    const home = await makeHome(`partners: { a: { ${KEYED}, delivers: snapshot } }`);
    await home.from('a', gas(pipe('A', X), pipe('B', Y)));
    await home.load(gas(u('A', { No: 'B' }), u('B', { No: 'C' })));
    const { disputes } = await home.from('a', gas(pipe('B', Y)));
    expect(disputes).toMatchObject([{ id: 'A', reason: 'edited-in-hub' }]);
  });

  test('is free for a new feature once the partner has been told', async () => {
    const home = await renumbered();
    await home.feed('a');
    expect(counts(await home.from('a', gas(pipe('A', { M: 'new' }))))).toEqual([1, 0, 0]);
  });
});

describe('a new feature under a key that another has', () => {
  async function twice(terms = '') {
    const home = await makeHome(`partners: { a: { ${KEYED} }, b: { ${KEYED}, ${terms} } }`);
    await home.load(gas(pipe('x', { No: 'A' })));
    for (const partner of ['a', 'b']) await home.feed(partner);
    await home.from('a', gas(pipe('001', { c: 'i', By: 'a', g: point(50, 50) })));
    return { home, receipt: await home.from('b', gas(pipe('001', { c: 'i', By: 'b', g: point(1, 1) }))) };
  }

  test("is simply new where the other is outside the sender's scope", async () => {
    const { home, receipt } = await twice('bbox: [0, 0, 9, 9]');
    expect([counts(receipt), receipt.problems]).toEqual([[1, 0, 0], []]);
    expect(await home.feed('b')).toBeNull();
  });

  test('is held. Both can be kept, and each partner then goes on meaning its own', async () => {
    const { home, receipt } = await twice();
    expect(reasons(receipt)).toEqual(['key-taken']);
    const decided = await home.hub.resolve(receipt.transaction, { take: 'partner' });
    expect(decided.problems).toMatchObject([{ code: 'shared-key', severity: 'warning' }]);
    for (const partner of ['a', 'b']) await home.from(partner, gas(u('001', { Note: partner })));
    expect(await home.state()).toMatchObject({
      'pipe 001': { No: '001', By: 'a', Note: 'a' },
      'pipe 001-2': { No: '001', By: 'b', Note: 'b' },
    });
    await expect(home.hub.send('a')).rejects.toMatchObject({ problems: [{ code: 'shared-key' }] });
  });

  test('stays a new feature while it is held, though its sender has since been sent the other', async () => {
    const { home } = await twice();
    await home.feed('b', { leave: true });
    const again = await home.from('b', gas(pipe('001', { By: 'b', Note: 'later', g: point(1, 1) })));
    expect(reasons(again)).toEqual(['key-taken']);
    expect((await home.state())['pipe 001']).toEqual(expect.objectContaining({ By: 'a' }));
  });

  test('can be given another number', async () => {
    const { home, receipt } = await twice();
    const decided = await home.hub.resolve(receipt.transaction, { file: home.file(gas(pipe('001', { No: '002' }))) });
    expect([counts(decided), decided.problems]).toEqual([[1, 0, 0], []]);
    expect(await home.feed('b')).toMatchObject({ 'pipe 001': { By: 'a' }, 'pipe 002': { mark: 'insert', By: 'b' } });
  });

  test.each([{ c: 'i' }, {}])('is held where the owner has since given the key away (%j)', async (mark) => {
    const home = await renumbered();
    expect(reasons(await home.from('a', gas(pipe('C', { ...mark, M: 'new' }))))).toEqual(['key-taken']);
  });
});

describe('a feed', () => {
  test('does not delete an unchanged feature along with the key that another has left', async () => {
    const home = await renumbered();
    await home.feed('a');
    await home.from('a', gas(u('B', { No: 'C' })));
    await home.load(gas(u('y', { No: 'D' })));
    expect(await home.feed('a')).toMatchObject({ 'pipe C': { mark: 'update', ...X }, 'pipe D': Y });
  });

  test('refuses a key that a changed feature shares with an unchanged one', async () => {
    const home = await renumbered();
    await home.feed('a');
    await home.load(gas(pipe('z', { No: 'C' })));
    await expect(home.hub.send('a')).rejects.toMatchObject({ problems: [{ code: 'shared-key', id: 'C' }] });
  });
});

test('the index of store format 1 gains the values that it had missed', async () => {
  const store = await LevelStore.open(tempFolder());
  const info = { time: '', sender: null, action: 'import', inserted: 0, updated: 1, deleted: 0 };
  const ref = { kind: 'pipe', id: 'x' };
  const found = await store.write(async (writer) => {
    for (const value of ['A', 'B', 'C']) {
      await writer.put([{ ...ref, feature: { ...ref, properties: [['No', value]], geometries: [] } }]);
      await writer.seal(info);
    }
    await keyOwners.set(writer, 'pipe\0No\0C', ['x']);
    await keyCursors.set(writer, 'pipe\0No', 3);
    return (await KeyIndex.open(writer, 'pipe', 'No')).find(['A', 'B', 'C', 'D']);
  });
  await store.close();
  expect(found).toEqual([[ref], [ref], [ref], []]);
});
