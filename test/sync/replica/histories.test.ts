import { readFileSync, rmSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { gas, pipe, point, valve } from '../../support/gas.js';
import { contentOf, counts, makeHome } from '../../support/home.js';

// Orders of events in which a hub that guessed what its partners hold lost an edit.

const FIRST = { A: 'a', B: 'b', C: 'c' };
const whole = (id, fields) => pipe(id, { ...FIRST, ...fields });
const u = (id, fields) => pipe(id, { c: 'u', ...fields });
const textOf = (file) => readFileSync(file, 'latin1');
const withoutComment = (text) => text.replace(/<!--.*?-->/, '');
const COPIES = [
  ['with our comment', (text) => text],
  ['without it', withoutComment],
];

let night = 0;

/** `m` delivers snapshots, and has delivered the pipes. `q` delivers changes, and has confirmed its first feed file. */
async function network({ pipes = 2, m = '', q = '' } = {}) {
  const home = await makeHome(`partners: { m: { delivers: snapshot, ${m} }, q: { ${q} }, s: {} }`);
  const ids = Array.from({ length: pipes }, (_, i) => i + 1);
  /** All pipes, with changes to some. Null leaves one out. */
  const all = (changes = {}, ...more) =>
    gas(
      ids.flatMap((id) => (changes[id] === null ? [] : whole(id, changes[id]))),
      more,
    );
  Object.assign(home, {
    all,
    // Each night's export has other bytes.
    nightly: (...args) => home.from('m', `${all(...args)}<!-- ${night++} -->`),
    operate: (...records) => home.load(gas(records)),
    pipe: async (id = 1) => (await home.state())[`pipe ${id}`],
    confirm: async (name) =>
      home.hub.ack(name, (await home.hub.status()).partners.find((one) => one.name === name).sent),
  });
  await home.from('m', all());
  await home.feed('m');
  await home.feed('q');
  return home;
}

describe('a feed file that is applied late', () => {
  test('overwrites held edits, so they are sent once the owner takes them', async () => {
    const home = await network();
    await home.operate(u(1, { A: 'op' }));
    await home.feed('q', { leave: true });
    const { transaction } = await home.from('q', gas(whole(1, { A: 'x', B: 'x' })));
    await home.confirm('q');
    await home.hub.resolve(transaction, { take: 'partner' });
    expect(await home.feed('q', { leave: true })).toEqual({ 'pipe 1': { mark: 'update', A: 'x', B: 'x', C: 'c' } });
    await home.from('q', gas(whole(1, { A: 'op', C: 'y' })));
    expect(await home.pipe()).toEqual({ A: 'x', B: 'x', C: 'y' });
  });

  test('is not taken for applied because its partner has made the same fix', async () => {
    const home = await network();
    await home.operate(u(1, { A: 'fix' }));
    await home.feed('m');
    await home.nightly({ 1: { A: 'fix' } });
    await home.nightly({ 1: { A: 'fix', B: 'x' } });
    await home.confirm('m');
    expect(await home.feed('m')).toEqual({ 'pipe 1': { mark: 'update', A: 'fix', B: 'x', C: 'c' } });
    expect((await home.nightly({ 1: { A: 'fix' } })).leftAlone).toMatchObject([{ id: '1', fields: ['B'] }]);
    expect(await home.pipe()).toMatchObject({ B: 'x' });
  });

  test('wipes an edit and an insert if it is a full copy, so both are sent again', async () => {
    const home = await network();
    await home.hub.send('m', { full: true });
    await home.nightly({ 1: { A: 'x' } }, whole(9));
    await home.confirm('m');
    expect(Object.keys(await home.feed('m'))).toEqual(['pipe 1', 'pipe 9']);
    expect(await home.nightly()).toMatchObject({ outcome: 'unchanged', lagging: 2 });
  });

  test('does not undo an edit when it is never confirmed', async () => {
    const home = await network();
    await home.operate(u(1, { B: 'op' }));
    await home.feed('m');
    await home.nightly({ 1: { A: 'x' } });
    const receipt = await home.nightly({ 1: { B: 'op', C: 'y' } });
    expect(await home.pipe()).toEqual({ A: 'x', B: 'op', C: 'y' });
    expect(home.receipt('m', receipt)).toMatch(/Left alone.*\r\n +pipe 1: A/);
    expect(await home.feed('m')).toEqual({ 'pipe 1': { mark: 'update', A: 'x', B: 'op', C: 'y' } });
  });

  test('replaces every feature in a format without change marks', async () => {
    const home = await makeHome('partners: { c: { format: gpx } }');
    const gpx = (a, b) =>
      `<gpx version="1.1" creator="t" xmlns="http://www.topografix.com/GPX/1/1">${[a, b].map((desc, i) => `<wpt lat="5${i}" lon="14"><name>W${i}</name><desc>${desc}</desc></wpt>`).join('')}</gpx>`;
    await home.load(gpx('a', 'b'));
    await home.feed('c');
    await home.load(gpx('a', 'op'));
    const waiting = textOf((await home.hub.send('c')).file);
    expect((await home.from('c', gpx('x', 'b'))).updated).toBe(1);
    expect(await home.from('c', waiting)).toMatchObject({ outcome: 'unchanged', leftAlone: [{ fields: ['desc'] }] });
  });
});

describe('a file that may be the wrong one', () => {
  test.each([
    ['turned down', (hub, id) => hub.resolve(id, { take: 'hub' })],
    ['cancelled', (hub, id) => hub.cancel(id)],
  ])('a snapshot that was cut short and %s is as if it had never come', async (_, dismiss) => {
    const home = await network({ pipes: 40 });
    await home.hub.checkout('s', { ids: ['20'] });
    await home.checkin('s', gas(u(20, { A: 'fix' })));
    const short = await home.from('m', gas([1, 2, 3, 4, 5].map((id) => whole(id))));
    await dismiss(home.hub, short.transaction);
    expect(Object.keys(await home.feed('m'))).toEqual(['pipe 20']);
    expect(await home.nightly({ 7: null })).toMatchObject({ deleted: 1, updated: 0, leftAlone: [{ id: '20' }] });
    expect(await home.pipe(20)).toMatchObject({ A: 'fix' });
  });

  test('a cut snapshot does not replace a whole one that is held', async () => {
    const home = await network({ pipes: 40 });
    await home.operate(u(1, { A: 'op' }));
    await home.nightly({ 1: { A: 'x' } });
    await home.from('m', gas(whole(2)));
    expect((await home.hub.transactions()).transactions).toHaveLength(2);
  });

  test('an old file that changes nothing has no effect', async () => {
    const home = await network();
    await home.nightly({ 1: { A: 'x' } });
    await home.operate(u(1, { A: 'a' }));
    expect((await home.from('m', home.all())).outcome).toBe('unchanged');
    expect(await home.feed('m')).toMatchObject({ 'pipe 1': { A: 'a' } });
    expect((await home.nightly({ 1: { A: 'x' } })).outcome).toBe('unchanged');
  });

  test('a cancelled file that comes again much later does not undo newer values', async () => {
    const home = await network();
    await home.operate(u(1, { A: 'op' }));
    const file = gas(whole(1, { A: 'x' }));
    await home.hub.cancel((await home.from('q', file)).transaction);
    await home.operate(u(1, { B: 'op' }));
    await home.feed('q');
    expect((await home.from('q', file)).disputes).toMatchObject([{ reason: 'stale-file' }]);
  });

  test('an uncontested edit in a cancelled file is put right, though another file has taken its revision', async () => {
    const home = await network({ q: 'read-only: { fields: [A] }' });
    const held = await home.from('q', gas(u(1, { A: 'x' }), u(2, { B: 'x' })));
    await home.operate(u(1, { C: 'op' }));
    await home.hub.cancel(held.transaction);
    expect((await home.feed('q'))['pipe 2']).toEqual({ mark: 'update', ...FIRST });
  });

  test('the sender of a cancelled file is put right', async () => {
    const home = await network({ q: 'read-only: { fields: [A] }' });
    await home.hub.cancel((await home.from('q', gas(u(1, { A: 'x', New: 'x' }), whole(9)))).transaction);
    expect(await home.feed('q')).toEqual({
      'pipe 1': { mark: 'update', ...FIRST, New: '' },
      'pipe 9': { mark: 'delete' },
    });
  });
});

describe('setting a value back after a confirmed feed file', () => {
  async function fed(...records) {
    const home = await network();
    await home.operate(...records);
    await home.feed('m');
    await home.confirm('m');
    return home;
  }

  test('with the bytes of the last snapshot is held, and applied by force or by a decision', async () => {
    const home = await fed(u(1, { A: 'op' }));
    expect(counts(await home.from('m', home.all(), { force: true, dryRun: true }))).toEqual([0, 1, 0]);
    const held = await home.from('m', home.all());
    expect(held).toMatchObject({ outcome: 'held', disputes: [{ reason: 'set-back', field: 'A' }] });
    await home.hub.resolve(held.transaction, { take: 'partner' });
    expect(await home.pipe()).toEqual(FIRST);
  });

  test('is held where it takes back all of that file, which is sent again if the owner keeps it', async () => {
    const home = await fed(u(1, { A: 'op' }), u(2, { A: 'op' }));
    const held = await home.nightly({ 2: { B: 'x' } });
    expect(held.disputes.map(({ reason }) => reason)).toEqual(['set-back', 'set-back']);
    await home.hub.resolve(held.transaction, { take: 'hub' });
    expect(await home.feed('m')).toMatchObject({ 'pipe 1': { A: 'op' }, 'pipe 2': { A: 'op', B: 'x' } });
  });

  test.each([
    ['another edit of that file', [u(2, { A: 'op' })], [{ 2: { A: 'op' } }]],
    ['a feature that the file inserted', [whole(9)], [{}, whole(9)]],
    ['a delete of that file', [pipe(2, { c: 'd' })], [{ 2: null }]],
  ])('is an edit where the snapshot keeps %s', async (_, others, snapshot) => {
    const home = await fed(u(1, { A: 'op' }), ...others);
    expect(counts(await home.nightly(...snapshot))).toEqual([0, 1, 0]);
  });

  test('is held though a full copy has repeated that file since', async () => {
    const home = await fed(u(1, { A: 'op' }));
    await home.hub.send('m', { full: true });
    await home.confirm('m');
    expect((await home.nightly()).disputes).toMatchObject([{ reason: 'set-back', field: 'A' }]);
  });

  test('the same bytes stay a duplicate while they change nothing', async () => {
    const home = await network();
    await home.operate(u(1, { A: 'op' }));
    await home.feed('m');
    expect(await home.from('m', home.all())).toMatchObject({ outcome: 'duplicate', duplicateOf: 1 });
  });
});

describe('deleting', () => {
  test('a confirmed feature that the sender never delivered is held, and sent again if the owner keeps it', async () => {
    const home = await network();
    await home.from('q', gas(whole(9, { c: 'i' })));
    await home.feed('m');
    expect((await home.nightly()).outcome).toBe('unchanged');
    await home.feed('m');
    await home.confirm('m');
    const held = await home.nightly();
    expect(held.disputes).toMatchObject([{ id: '9', reason: 'never-delivered' }]);
    await home.hub.resolve(held.transaction, { take: 'hub' });
    expect(await home.feed('m')).toEqual({ 'pipe 9': { mark: 'insert', ...FIRST } });
    await home.confirm('m');
    expect((await home.hub.resolve((await home.nightly()).transaction, { take: 'partner' })).deleted).toBe(1);
  });

  test('by force does not pass what the sender has no right to delete', async () => {
    const home = await network({ m: 'locks: strict' });
    await home.from('q', gas(whole(9, { c: 'i' })));
    await home.feed('m');
    await home.confirm('m');
    await home.hub.checkout('s', { ids: ['9'] });
    const held = await home.from('m', home.all({ 1: { B: 'x' } }), { force: true });
    expect(held).toMatchObject({ outcome: 'held', conflicts: 1 });
    expect(held.disputes.map(({ reason }) => reason)).toContain('locked');
  });

  test('a snapshot need not have the kinds that are read-only for its sender', async () => {
    const home = await network({ m: 'read-only: { kinds: [valve] }' });
    await home.operate(valve(1));
    await home.feed('m');
    await home.confirm('m');
    expect(await home.nightly()).toMatchObject({ outcome: 'unchanged', lagging: 0 });
  });

  test('a feature that has been moved out of the scope is held, unless the sender was told', async () => {
    const home = await network({ m: 'where: { pipe: { C: c } }' });
    await home.operate(u(1, { C: 'elsewhere' }));
    const held = await home.nightly({ 1: null });
    expect(held.disputes.map(({ reason }) => reason)).toContain('edited-in-hub');
    await home.feed('m');
    expect((await home.nightly({ 1: null })).outcome).toBe('unchanged');
  });
});

describe.each(COPIES)('a loan, returned %s', (_, saved) => {
  test("the file of an earlier loan neither undoes the owner's edit nor closes the new one unasked", async () => {
    const home = await network();
    const first = saved(textOf((await home.hub.checkout('s')).writable));
    await home.from('s', first.replace('"B" v="b"', '"B" v="x"'));
    await home.operate(u(1, { A: 'op' }));
    await home.hub.checkout('s');
    const receipt = await home.from('s', first.replace('"B" v="b"', '"B" v="x"').replace('"C" v="c"', '"C" v="y"'));
    expect((await home.hub.transaction('T2')).state).not.toBe('committed');
    if (saved === withoutComment) await home.hub.resolve(receipt.transaction, { take: 'hub' });
    expect(await home.pipe()).toEqual({ A: 'op', B: 'x', C: 'y' });
  });

  test('the untouched file after an interim return is held', async () => {
    const home = await network();
    const lent = saved(textOf((await home.hub.checkout('s')).writable));
    await home.checkin('s', lent.replace('"A" v="a"', '"A" v="x"'), { keepOpen: true });
    expect(await home.from('s', lent)).toMatchObject({ outcome: 'held', disputes: [{ reason: 'set-back' }] });
  });

  test('the first file does not delete what was inserted in a refreshed one', async () => {
    const home = await network();
    const { writable, transaction } = await home.hub.checkout('s');
    const first = saved(textOf(writable));
    const second = textOf((await home.hub.refresh(transaction)).writable);
    const [comment] = /<!--.*?-->/.exec(second);
    const insert = gas(whole(9, { c: 'i' })).replace('?>', `?>${comment}`);
    expect(counts(await home.checkin('s', insert, { keepOpen: true }))).toEqual([1, 0, 0]);
    const { disputes } = await home.checkin('s', first);
    expect(disputes).toContainEqual(expect.objectContaining({ id: '9', reason: 'set-back' }));
  });

  test('its edits come back in the feed, since the fed copy lacks them', async () => {
    const home = await network();
    const lent = saved(textOf((await home.hub.checkout('q')).writable));
    await home.from('q', lent.replace('"A" v="a"', '"A" v="x"'));
    expect((await home.from('q', gas(whole(1, { B: 'y' })))).leftAlone).toMatchObject([{ fields: ['A'] }]);
    expect(await home.feed('q')).toEqual({ 'pipe 1': { mark: 'update', A: 'x', B: 'y', C: 'c' } });
  });
});

test('an edit in the fed copy of a lent feature keeps what that copy lacks, and the loan open', async () => {
  const home = await network();
  await home.operate(u(1, { A: 'op' }));
  await home.feed('q', { leave: true });
  await home.hub.checkout('q', { ids: ['1'] });
  expect((await home.from('q', gas(whole(1, { B: 'x' })))).transaction).toBeUndefined();
  expect(await home.pipe()).toEqual({ A: 'op', B: 'x', C: 'c' });
  expect((await home.hub.transaction('T1')).state).toBe('open');
});

test('a feature that a refresh has turned from context into a lent one can be returned', async () => {
  const home = await network({ pipes: 1 });
  const { transaction: other } = await home.hub.checkout('q');
  const { transaction } = await home.hub.checkout('s');
  await home.hub.cancel(other);
  const lent = textOf((await home.hub.refresh(transaction)).writable);
  expect(counts(await home.checkin('s', lent.replace('"A" v="a"', '"A" v="x"')))).toEqual([0, 1, 0]);
});

test('returns from two issues of a loan in turn do not undo each other', async () => {
  const home = await network();
  const { writable, transaction } = await home.hub.checkout('s');
  const first = textOf(writable);
  await home.operate(u(1, { C: 'op' }));
  await home.operate(u(1, { C: 'c' }));
  const second = textOf((await home.hub.refresh(transaction)).writable);
  const withA = (text) => text.replace('"A" v="a"', '"A" v="x"');
  for (const file of [second, first, withA(first).replace('"B" v="b"', '"B" v="y"'), withA(second)])
    await home.checkin('s', file, { keepOpen: true });
  expect(await home.pipe()).toEqual({ A: 'x', B: 'y', C: 'c' });
});

test('a return that may be from an earlier loan says which newer values it replaces', async () => {
  const home = await network();
  await home.hub.checkout('s');
  await home.checkin('s', gas(u(1, { B: 'x' })));
  await home.operate(u(1, { A: 'op' }));
  await home.hub.checkout('s');
  const receipt = await home.checkin('s', gas(u(1, { A: 'y', B: 'y' })));
  expect(receipt).toMatchObject({
    updated: 1,
    problems: [{ code: 'changed-between-loans', params: { fields: ['A'] } }],
  });
});

describe('a held edit', () => {
  async function held() {
    const home = await network();
    await home.operate(u(1, { A: 'op' }));
    return [home, (await home.from('q', gas(u(1, { A: 'x', B: 'x' })))).transaction];
  }

  test('that its sender has taken back is not applied by a later decision', async () => {
    const [home, transaction] = await held();
    await home.from('q', gas(u(1, { B: 'b' })));
    await home.hub.resolve(transaction, { take: 'partner' });
    expect(await home.pipe()).toEqual({ A: 'x', B: 'b', C: 'c' });
  });

  test('that another file has settled is not applied again', async () => {
    const [home, transaction] = await held();
    await home.from('q', gas(u(1, { B: 'x' })));
    await home.operate(u(1, { B: 'b' }));
    await home.hub.resolve(transaction, { take: 'hub' });
    expect(await home.pipe()).toEqual({ A: 'op', B: 'b', C: 'c' });
  });

  test('that a newer snapshot lacks is named in its receipt', async () => {
    const home = await network();
    await home.operate(u(1, { A: 'op' }));
    await home.feed('m');
    await home.nightly({ 1: { A: 'x' }, 2: { B: 'x' } });
    expect((await home.nightly({ 1: { A: 'op' }, 2: { B: 'x' } })).problems).toMatchObject([
      { code: 'drops-held-edit', id: '1' },
    ]);
  });
});

describe('a partner', () => {
  test('that confirms promptly gets no echo, also of a file that was held', async () => {
    const home = await network({ q: 'read-only: { fields: [C] }' });
    await home.operate(u(1, { A: 'op' }));
    await home.feed('q');
    await home.from('q', gas(whole(1, { A: 'x' }), whole(9), pipe(2, { c: 'd' })));
    await home.hub.resolve((await home.from('q', gas(u(1, { C: 'x' })))).transaction, { take: 'partner' });
    expect(await home.feed('q')).toBeNull();
  });

  test('that never confirms can go on editing, and its bookkeeping stays the same size', async () => {
    const home = await network();
    const sizes = [];
    for (let round = 1; round <= 40; round++) {
      await home.operate(u(1, { A: `op${round}` }));
      await home.feed('m');
      expect((await home.nightly({ 1: { A: `op${round}`, B: `x${round}` } })).outcome).toBe('applied');
      if (round % 20 === 0) sizes.push(await replicaBytes(home));
    }
    expect(sizes[1]).toBe(sizes[0]);
    expect((await home.nightly({ 1: { A: 'op2', B: 'x1' } })).leftAlone).toMatchObject([{ fields: ['A', 'B'] }]);
  });
});

async function replicaBytes({ hub, root }) {
  const { file } = await hub.backup(`${root}/hub.backup`);
  const rows = gunzipSync(readFileSync(file)).toString().split('\n');
  return rows.filter((row) => row.startsWith('{"table":"holdings"')).join().length;
}

describe('a new feature under an ID that another has', () => {
  const row = (id, properties, coordinates) =>
    JSON.stringify({
      type: 'FeatureCollection',
      features: [
        {
          type: 'Feature',
          properties: { _kind: 'pipe', _id: id, ...properties },
          geometry: { type: 'Point', coordinates },
        },
      ],
    });

  async function waiting() {
    const home = await makeHome('crs: EPSG:4326\npartners: { p: {}, r: { format: geojson } }');
    await home.from('p', gas(pipe(100, { By: 'p', DN: '1', g: point(14, 50) })));
    return [home, (await home.hub.send('r')).file];
  }

  test('is kept beside one that waits in a feed file', async () => {
    const [home, file] = await waiting();
    await home.from('r', row('100', { _change: 'insert', By: 'r', DN: '1' }, [15, 51]));
    expect(await home.state({ partner: 'r' })).toMatchObject({ 'pipe 100': { By: 'r' }, 'pipe 100-2': { By: 'p' } });
    // The waiting file then overwrites the partner's own feature, which is no edit of that.
    expect((await home.from('r', textOf(file))).outcome).toBe('unchanged');
    rmSync(file);
    expect(await contentOf((await home.hub.send('r')).file)).toMatchObject({
      'pipe 100': { By: 'r' },
      'pipe 100-2': { By: 'p' },
    });
  });

  test.each([
    ['partner', ['pipe 100']],
    ['hub', ['pipe 100', 'pipe 100-2']],
  ])('is held where it may as well be an edit, and decided for the %s', async (take, keys) => {
    const [home] = await waiting();
    const held = await home.from('r', row('100', { _change: 'insert', By: 'p', DN: '1' }, [15, 51]));
    expect(held.disputes).toMatchObject([{ reason: 'maybe-other' }]);
    await home.hub.resolve(held.transaction, { take });
    expect(Object.keys(await home.state())).toEqual(keys);
  });

  test.each([false, true])("is kept beside the operator's (fed: %s)", async (isFed) => {
    const home = await network();
    await home.operate(pipe(9, { By: 'operator', g: point(1, 1) }));
    if (isFed) await home.feed('m');
    await home.nightly({}, pipe(9, { By: 'm', g: point(500, 500) }));
    expect(await home.state()).toMatchObject({ 'pipe 9': { By: 'operator' }, 'pipe 9-2': { By: 'm' } });
  });
});
