import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { gas, line, pipe, point, record, valve } from '../../support/gas.js';
import { collection, spot } from '../../support/geojson-points.js';
import { counts, makeHome } from '../../support/home.js';

const CONFIG = `
links: { valve: { Pipe: pipe }, note: { Pipe: pipe } }
partners:
  m: { format: gas, delivers: snapshot }
  s: { format: gas }
`;
const at = (x, y = 0) => line([x, y], [x + 50, y]);
const OLD = pipe(1, { DN: 80, g: at(0) });
const NEW = { DN: 100, Material: 'PE', g: at(500) };

/** The master has delivered pipe 1, and has been fed the surveyor's new records in file 1. */
async function fed(records = [pipe('tmp1', NEW)], { confirm = false, config = CONFIG } = {}) {
  const home = await makeHome(config);
  await home.from('m', gas(OLD));
  await home.feed('s');
  await home.from('s', gas(records));
  const { file } = await home.hub.send('m');
  if (confirm) await home.hub.ack('m', 1);
  return Object.assign(home, { sent: readFileSync(file, 'utf8'), snapshot: (...all) => home.from('m', gas(OLD, all)) });
}
const ids = async (home) => Object.keys(await home.state());

describe.each([false, true])('a sure pair (confirmed: %s)', (confirm) => {
  test('is one feature, which each side knows by its own ID', async () => {
    const home = await fed(undefined, { confirm });
    const receipt = await home.snapshot(pipe(107, { ...NEW, Zone: 'A' }));
    expect(counts(receipt)).toEqual([0, 1, 0]);
    expect(receipt).toMatchObject({ renumbered: 1, newIds: [{ kind: 'pipe', id: '107', sentAs: 'tmp1', line: 4 }] });
    expect(home.receipt('m', receipt)).toContain('line 4: pipe 107 was sent as tmp1');
    expect(await home.feed('m')).toBeNull();
    expect(await home.feed('s')).toMatchObject({ 'pipe tmp1': { mark: 'update', Zone: 'A' } });

    await home.from('s', gas(pipe('tmp1', { c: 'u', DN: 150 })));
    expect(await home.feed('m')).toEqual({ 'pipe 107': expect.objectContaining({ mark: 'update', DN: '150' }) });
    await home.hub.ack('m', 2);
    expect(counts(await home.from('m', gas(pipe(1, { DN: 81, g: at(0) }))))).toEqual([0, 1, 1]);
    expect(await ids(home)).toEqual(['pipe 1']);
  });

  test('is not made two again by a loan that has the old ID', async () => {
    const home = await fed(undefined, { confirm });
    const { writable } = await home.hub.checkout('m', { ids: ['tmp1'] });
    await home.snapshot(pipe(107, NEW));
    const receipt = await home.checkin('m', readFileSync(writable, 'utf8'));
    expect(receipt).toMatchObject({ outcome: 'refused', problems: [{ code: 'id-reassigned', params: { id: '107' } }] });
  });

  test('takes its links along', async () => {
    const fitting = (id, to) => valve(id, { Pipe: to, g: point(500, 0) });
    const note = (id, to) => record('note', id, { Pipe: to, By: 'Eva', Day: '3', Text: 'wet' });
    const home = await fed([pipe('tmp1', NEW), fitting('tmp2', 'tmp1'), note('tmp3', 'tmp1')], { confirm });
    const receipt = await home.snapshot(fitting(9, 107), note(4, 107), pipe(107, NEW));
    expect(receipt).toMatchObject({ outcome: 'unchanged', renumbered: 3, problems: [] });
    expect((await home.state())['valve tmp2'].Pipe).toBe('tmp1');
    expect([await home.feed('m'), await home.feed('s')]).toEqual([null, null]);
    await home.from('s', gas(valve('tmp4', { Pipe: 'tmp1', g: point(550, 0) })));
    expect(await home.feed('m')).toEqual({ 'valve tmp4': { mark: 'insert', Pipe: '107' } });
  });
});

test('a stamp tells twins apart, and recognises a feature that was moved and edited', async () => {
  const config = CONFIG.replace('snapshot', 'snapshot, stamp: Sync');
  const home = await fed([pipe('tmp1', NEW), pipe('tmp2', NEW)], { config });
  const [one, two] = [...home.sent.matchAll(/n="Sync" v="([^"]+)"/g)].map(([, Sync]) => Sync).slice(-2);
  const receipt = await home.snapshot(pipe(107, { ...NEW, Sync: two }), pipe(108, { DN: 90, g: at(900), Sync: one }));
  expect(receipt.newIds.map(({ id, sentAs }) => `${id} ${sentAs}`)).toEqual(['107 tmp2', '108 tmp1']);
  expect((await home.state())['pipe tmp1']).toEqual({ DN: '90' });
});

test('a later file under the old ID makes a ghost, which is left alone and deleted', async () => {
  const home = await fed();
  await home.from('s', gas(pipe('tmp1', { c: 'u', DN: 150 })));
  await home.feed('m');
  expect(await home.snapshot(pipe(107, NEW))).toMatchObject({ outcome: 'unchanged', renumbered: 1 });
  await home.hub.ack('m', 2);
  expect((await home.snapshot(pipe(107, NEW), pipe('tmp1', { ...NEW, DN: 150 }))).outcome).toBe('unchanged');
  expect(await home.feed('m')).toMatchObject({ 'pipe 107': { DN: '150' }, 'pipe tmp1': { mark: 'delete' } });
  expect(await ids(home)).toEqual(['pipe 1', 'pipe tmp1']);
});

test('a feature that the surveyor has deleted meanwhile does not come back', async () => {
  const home = await fed();
  await home.from('s', gas(pipe('tmp1', { c: 'd' })));
  expect((await home.snapshot(pipe(107, NEW))).outcome).toBe('unchanged');
  expect(await home.feed('m')).toMatchObject({ 'pipe 107': { mark: 'delete' } });
  await home.hub.ack('m', 2);
  await home.from('s', gas(pipe('tmp1', { c: 'i', DN: 25, g: at(2000) })));
  expect(Object.values(await home.feed('m'))).toEqual([{ mark: 'insert', DN: '25' }]);
});

test.each(['before', 'after'])("the operator's own 107, inserted %s the pairing, stays apart", async (when) => {
  const home = await fed();
  const insert = () => home.load(gas(pipe(107, { DN: 300, Material: 'steel', g: at(3000) })));
  if (when === 'before') await insert();
  expect(await home.snapshot(pipe(107, NEW))).toMatchObject({ outcome: 'unchanged', renumbered: 1, problems: [] });
  if (when === 'after') await insert();
  expect(await home.feed('m')).toEqual({ 'pipe tmp1': { mark: 'insert', DN: '300', Material: 'steel' } });
  const receipt = await home.snapshot(pipe(107, NEW), pipe(108, { DN: 300, Material: 'steel', g: at(3000) }));
  expect(receipt).toMatchObject({ outcome: 'unchanged', newIds: [{ id: '108', sentAs: 'tmp1' }] });
  expect(await home.state()).toMatchObject({ 'pipe 107': { DN: '300' }, 'pipe tmp1': { DN: '100' } });
  expect(await home.feed('m')).toBeNull();
});

test("the master moves the surveyor's IDs up, because it has used the first itself", async () => {
  const second = { DN: 32, Material: 'PVC', g: at(700) };
  const home = await fed([pipe(2, NEW), pipe(3, second)]);
  const receipt = await home.snapshot(pipe(2, { DN: 63, Material: 'iron', g: at(900) }), pipe(3, NEW), pipe(4, second));
  expect([counts(receipt), receipt.renumbered]).toEqual([[1, 0, 0], 2]);
  expect(await home.state()).toMatchObject({ 'pipe 2': { DN: '100' }, 'pipe 3': { DN: '32' }, 'pipe 4': { DN: '63' } });
  expect(await home.feed('m')).toBeNull();
});

test('a sure pair in a file that is held for another reason counts as of its arrival', async () => {
  const home = await fed();
  await home.load(gas(pipe(1, { c: 'u', DN: 81 })));
  const held = await home.from('m', gas(pipe(1, { DN: 82, g: at(0) }), pipe(107, { ...NEW, Zone: 'A' })));
  expect(held).toMatchObject({ outcome: 'held', conflicts: 1, pending: { inserted: 0, updated: 1 } });
  await home.from('s', gas(pipe('tmp1', { c: 'u', DN: 150 })));
  await home.feed('m');
  await home.hub.ack('m', 2);
  await home.load(gas(pipe(107, { DN: 300, g: at(3000) })));
  expect(await home.hub.resolve(held.transaction, { take: 'hub' })).toMatchObject({
    outcome: 'applied',
    renumbered: 1,
  });
  expect(await home.state()).toMatchObject({ 'pipe 107': { DN: '300' }, 'pipe tmp1': { DN: '150', Zone: 'A' } });
  expect(await home.feed('m')).toMatchObject({ 'pipe 107': { DN: '150', Zone: 'A' }, 'pipe tmp1': { DN: '300' } });
});

describe.each([false, true])('a doubtful pair (confirmed: %s)', (confirm) => {
  test.each([
    ['other values', { ...NEW, DN: 110 }],
    ['a reversed line', { ...NEW, g: line([550, 0], [500, 0]) }],
    ['shifted coordinates', { ...NEW, g: at(500.4, 0.3) }],
    ['a longer line', { ...NEW, g: line([500, 0], [550, 0], [600, 40]) }],
  ])('with %s is held', async (_, fields) => {
    const held = await (await fed(undefined, { confirm })).snapshot(pipe(107, fields));
    expect(held.disputes).toMatchObject([{ id: '107', reason: 'maybe-renumbered', other: { id: 'tmp1' } }]);
  });

  test("becomes one feature on the partner's side, and keeps later edits", async () => {
    const home = await fed(undefined, { confirm });
    const { transaction } = await home.snapshot(pipe(107, { ...NEW, DN: 110 }));
    await home.from('s', gas(pipe('tmp1', { c: 'u', Material: 'PVC' })));
    expect(await home.hub.resolve(transaction, { take: 'partner' })).toMatchObject({ updated: 1, decided: 1 });
    expect(await home.state()).toEqual({ 'pipe 1': { DN: '80' }, 'pipe tmp1': { DN: '110', Material: 'PVC' } });
    expect(await home.feed('m')).toEqual({ 'pipe 107': { mark: 'update', DN: '110', Material: 'PVC' } });
  });

  test("stays two features on the hub's side, also in the next snapshot", async () => {
    const home = await fed(undefined, { confirm });
    const { transaction } = await home.snapshot(pipe(107, { ...NEW, DN: 110 }));
    expect(counts(await home.hub.resolve(transaction, { take: 'hub' }))).toEqual([1, 0, 0]);
    expect(counts(await home.snapshot(pipe(107, { ...NEW, DN: 120 })))).toEqual([0, 1, 0]);
    expect(await ids(home)).toEqual(['pipe 1', 'pipe 107', 'pipe tmp1']);
    if (confirm) expect(await home.feed('m')).toMatchObject({ 'pipe tmp1': { mark: 'insert' } });
  });

  test('of twins is offered one to one', async () => {
    const home = await fed([pipe('tmp1', NEW), pipe('tmp2', NEW)], { confirm });
    const held = await home.snapshot(pipe(107, NEW), pipe(108, NEW), pipe(109, NEW));
    expect(held.disputes.map(({ other }) => other.id)).toEqual(['tmp1', 'tmp2', 'tmp1']);
    expect(await home.hub.resolve(held.transaction, { take: 'partner' })).toMatchObject({ inserted: 1, renumbered: 2 });
  });
});

test('without a geometry, few equal values are doubtful, and a link to another feature tells records apart', async () => {
  const home = await fed([record('note', 'tmp1', { Text: 'wet' }), record('note', 'tmp2', { Pipe: 1, Text: 'dry' })]);
  const held = await home.snapshot(
    record('note', 7, { Text: 'wet' }),
    record('note', 8, { Pipe: 2, Text: 'dry' }),
    pipe(2),
  );
  expect(held.disputes).toMatchObject([{ id: '7', other: { id: 'tmp1' } }]);
});

test.each([
  ['the next stretch', [pipe(107, { ...NEW, g: at(550) })]],
  ['a branch', [pipe(107, { ...NEW, g: line([500, 0], [500, 50]) })]],
  ['another pipe in the same trench', [pipe(107, { ...NEW, DN: 32, g: at(500, 0.5) })]],
  ['another kind in the same place', [record('cable', 107, { kV: 22, g: NEW.g })]],
  ['a twin beside the feature itself', [pipe('tmp1', NEW), pipe(107, NEW)]],
])('%s is an ordinary insert', async (_, records) => {
  const receipt = await (await fed()).snapshot(...records);
  expect([receipt.outcome, counts(receipt), receipt.renumbered]).toEqual(['applied', [1, 0, 0], undefined]);
});

test("a confirmed update that missed the master's renumbered feature is not undone", async () => {
  const home = await fed();
  await home.from('s', gas(pipe('tmp1', { c: 'u', DN: 150 })));
  await home.feed('m');
  await home.hub.ack('m', 2);
  const { transaction } = await home.snapshot(pipe(107, { ...NEW, Zone: 'A' }));
  await home.hub.resolve(transaction, { take: 'partner' });
  expect((await home.state())['pipe tmp1']).toMatchObject({ DN: '150', Zone: 'A' });
  expect(await home.feed('m')).toMatchObject({ 'pipe 107': { DN: '150', Zone: 'A' } });
});

test('a partner that edits GeoJSON may renumber an anonymous feature, and round its coordinates', async () => {
  const home = await makeHome('partners: { m: { format: geojson, delivers: snapshot }, s: { format: geojson } }');
  const old = spot(0, { id: 1, species: 'ash' });
  await home.from('m', collection([old]));
  const fresh = spot(333, { species: 'oak' });
  await home.from('s', collection([fresh]));
  await home.feed('m');
  const coordinates = fresh.geometry.coordinates.map((value) => Number(value.toFixed(5)));
  const records = [old, { ...fresh, id: 2, geometry: { type: 'Point', coordinates } }];
  const { transaction } = await home.from('m', collection(records));
  expect(await home.hub.resolve(transaction, { take: 'partner' })).toMatchObject({ inserted: 0, renumbered: 1 });
  expect(counts(await home.from('m', collection([...records, spot(900, { species: 'elm' })])))).toEqual([1, 0, 0]);
});
