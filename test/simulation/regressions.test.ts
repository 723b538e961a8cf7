import { readFileSync } from 'node:fs';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { gas, pipe, point } from '../support/gas.js';
import { counts, makeHome } from '../support/home.js';
import { note, swing } from '../support/swing.js';

// The smallest cases of the faults that the simulation has found.

afterEach(() => vi.useRealTimers());

const at = (id, fields) => pipe(id, { A: '0', g: point(1, 1), ...fields });

describe.each([
  ['with our comment', (file) => readFileSync(file, 'latin1')],
  ['without it', (file) => readFileSync(file, 'latin1').replace(/<!--.*?-->/, '')],
])('a copy from before or after a refresh, %s,', (_, textOf) => {
  async function afterInterim(record) {
    const home = await makeHome('partners: { a: { returns: whole } }');
    await home.load(gas(at(1)));
    await home.hub.checkout('a');
    const { writable } = await home.hub.refresh('T1');
    await home.checkin('a', gas(record), { keepOpen: true });
    return { home, refreshed: textOf(writable) };
  }

  test.each([
    ['edit', pipe(1, { c: 'u', A: 'interim' })],
    ['insert', at(2, { c: 'i' })],
    ['delete', pipe(1, { c: 'd' })],
  ])("does not undo the older copy's interim %s", async (_, record) => {
    const { home, refreshed } = await afterInterim(record);
    expect((await home.checkin('a', refreshed)).outcome).toBe('unchanged');
  });

  test('does not delete what was only context when it was written', async () => {
    const home = await makeHome('partners: { a: { returns: whole }, b: {} }');
    await home.load(gas(at(1), at(2)));
    await home.hub.checkout('b', { ids: ['2'] });
    const { writable } = await home.hub.checkout('a');
    await home.hub.cancel('T1');
    expect((await home.hub.refresh('T2')).features).toBe(2);
    expect((await home.checkin('a', textOf(writable))).outcome).toBe('unchanged');
  });
});

test.each([undefined, 'i'])(
  'an insert (mark: %s) does not take over a deleted feature that it never knew',
  async (c) => {
    const home = await makeHome('partners: { a: {} }');
    await home.hub.checkout('a');
    await home.load(gas(at(7, { A: 'hub' })));
    await home.load(gas(pipe(7, { c: 'd' })));
    expect(counts(await home.checkin('a', gas(at(7, { c, A: 'own' }))))).toEqual([1, 0, 0]);
    await home.hub.revert(2);
    expect(await home.state({ partner: 'a' })).toEqual({ 'pipe 7': { A: 'own' }, 'pipe 7-2': { A: 'hub' } });
  },
);

test('a feature that a decision brings back has its last values, also the hidden ones', async () => {
  const home = await makeHome('partners: { a: { hide: [Secret] } }');
  await home.load(swing(note(1, { A: '0', B: '0', Secret: 's' })));
  await home.hub.checkout('a');
  await home.load(swing(note(1, { A: '0', B: 'hub', Secret: 's' })));
  await home.load(swing(note(1, { A: '0', B: 'hub', Secret: 's', st: 12 })));
  await home.checkin('a', swing(note(1, { A: '0', B: '0', st: 12 }), note(1, { A: 'a', B: '0' })));
  await home.hub.resolve('T1', { take: 'partner' });
  expect(await home.state()).toEqual({ 'DOK 1': { A: 'a', B: 'hub', Secret: 's' } });
});

test('a held insert under a colliding ID stays one, though its sender has since edited the other feature', async () => {
  const home = await makeHome('partners: { a: {} }');
  await home.load(gas(at(1)));
  await home.hub.checkout('a');
  await home.load(gas(at(1, { A: 'hub' }), at(7, { A: 'hub' })));
  await home.checkin('a', gas(at(1, { A: 'a' }), at(7, { A: 'own' })));
  await home.hub.checkout('a', { ids: ['7'] });
  await home.checkin('a', gas(at(7, { A: 'edited' })), { transaction: 'T2' });
  expect((await home.hub.resolve('T1', { take: 'hub' })).outcome).toBe('applied');
  expect(await home.state({ partner: 'a' })).toMatchObject({ 'pipe 7': { A: 'own' }, 'pipe 7-2': { A: 'edited' } });
});

test("an interim return that brings a feature back does not take another check-out's lock", async () => {
  const home = await makeHome('partners: { a: {}, b: {} }');
  await home.load(gas(at(1)));
  await home.hub.checkout('a', { deadline: '1d' });
  vi.setSystemTime(Date.now() + 2 * 86_400_000);
  await home.hub.checkout('b');
  await home.load(gas(pipe(1, { c: 'd' })));
  await home.checkin('a', gas(at(1, { A: 'a' })), { keepOpen: true });
  await home.hub.resolve('T1', { take: 'partner' });
  expect((await home.hub.show('pipe', '1')).lockedBy).toBe('T2');
});

test('a return under an ID that has collided since is refused, and goes through under the new one', async () => {
  const home = await makeHome('partners: { a: {} }');
  await home.hub.checkout('a');
  await home.load(gas(at(7)));
  await home.hub.checkout('a');
  await home.checkin('a', gas(at(7, { c: 'i', A: 'own' })), { transaction: 'T1' });
  const edit = (id) => home.checkin('a', gas(pipe(id, { c: 'u', A: 'edited' })), { transaction: 'T2' });
  expect((await edit(7)).problems).toMatchObject([{ code: 'id-reassigned', message: expect.stringContaining('7-2') }]);
  expect((await edit('7-2')).outcome).toBe('applied');
  expect(await home.state({ partner: 'a' })).toMatchObject({ 'pipe 7': { A: 'own' }, 'pipe 7-2': { A: 'edited' } });
});

test.each([pipe(7, { c: 'u', A: 'edited' }), pipe(7, { c: 'd' }), at(7, { A: 'edited' })])(
  'so it is once the sender has deleted its own feature again: %s',
  async (record) => {
    const home = await makeHome('partners: { a: {} }');
    await home.hub.checkout('a');
    await home.load(gas(at(7)));
    await home.hub.checkout('a');
    await home.checkin('a', gas(at(7, { c: 'i', A: 'own' })), { transaction: 'T1' });
    await home.load(gas(pipe('7-2', { c: 'd' })));
    expect((await home.checkin('a', gas(record))).problems).toMatchObject([{ code: 'id-reassigned' }]);
  },
);

test('a corrected file has the insert of the held one, though its ID has collided since', async () => {
  const home = await makeHome('partners: { a: {} }');
  await home.load(gas(at(1)));
  await home.hub.checkout('a');
  await home.load(gas(at(1, { A: 'hub' })));
  await home.checkin('a', gas(pipe(1, { c: 'u', A: 'a' }), at(7, { c: 'i', A: 'own' })));
  await home.load(gas(at(7)));
  expect((await home.checkin('a', gas(at(7, { c: 'i', A: 'own' })))).outcome).toBe('applied');
});
