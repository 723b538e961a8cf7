import { expect, test } from 'vitest';
import { gas, pipe, valve } from '../../support/gas.js';
import { counts, makeHome } from '../../support/home.js';

let night = 0;

/** A master GIS that has delivered pipe 1, which a surveyor has then corrected. */
async function corrected() {
  const home = await makeHome('partners: { master: { delivers: snapshot }, surveyor: {} }');
  // Each night's export has other bytes.
  const nightly = (...records) => home.from('master', `${gas(...records)}<!-- ${night++} -->`);
  await nightly(pipe(1, { A: 'a1', B: 'b1' }), pipe(2));
  await home.from('surveyor', gas(pipe(1, { c: 'u', A: 'a2' })));
  return { home, nightly, pipe1: async () => (await home.state())['pipe 1'] };
}

test("last night's export does not undo this morning's correction, fed or not", async () => {
  const { home, nightly, pipe1 } = await corrected();
  for (let i = 0; i < 2; i++) {
    const receipt = await nightly(pipe(1, { A: 'a1', B: 'b1' }), pipe(2));
    expect(receipt).toMatchObject({ outcome: 'unchanged', lagging: 1, leftAlone: [{ id: '1', fields: ['A'] }] });
    await home.feed('master');
  }
  expect(await pipe1()).toEqual({ A: 'a2', B: 'b1' });
});

test('a lagging partner edits another field, and is sent the merged result', async () => {
  const { home, nightly, pipe1 } = await corrected();
  expect(await home.feed('master')).toEqual({ 'pipe 1': { mark: 'update', A: 'a2', B: 'b1' } });
  await nightly(pipe(1, { A: 'a1', B: 'b2' }), pipe(2));
  expect(await home.feed('master')).toEqual({ 'pipe 1': { mark: 'update', A: 'a2', B: 'b2' } });
  // The first file, which it has not confirmed, has B=b1.
  expect((await nightly(pipe(1, { A: 'a1', B: 'b1' }), pipe(2))).leftAlone).toMatchObject([{ fields: ['A', 'B'] }]);
  expect(await pipe1()).toEqual({ A: 'a2', B: 'b2' });
});

test('once a value is confirmed, setting it back is an edit', async () => {
  const { home, nightly, pipe1 } = await corrected();
  await home.feed('master');
  await home.hub.ack('master', 1);
  await nightly(pipe(1, { A: 'a2', B: 'b1' }), pipe(2));
  expect(counts(await nightly(pipe(1, { A: 'a1', B: 'b1' }), pipe(2)))).toEqual([0, 1, 0]);
  expect(await pipe1()).toEqual({ A: 'a1', B: 'b1' });
  expect(await home.feed('master')).toBeNull();
});

test('any version sent since the last confirmed one is no edit', async () => {
  const { home, nightly, pipe1 } = await corrected();
  await home.feed('master');
  await home.from('surveyor', gas(pipe(1, { c: 'u', A: 'a3' })));
  await home.feed('master');
  for (const A of ['a1', 'a2', 'a3'])
    expect((await nightly(pipe(1, { A, B: 'b1' }), pipe(2))).outcome).toBe('unchanged');
  expect(await pipe1()).toEqual({ A: 'a3', B: 'b1' });
});

test('a new value in a field that someone else has changed conflicts', async () => {
  const { nightly } = await corrected();
  const receipt = await nightly(pipe(1, { A: 'a9', B: 'b1' }), pipe(2));
  expect(receipt).toMatchObject({
    outcome: 'held',
    disputes: [{ field: 'A', base: '"a1"', hub: '"a2"', partner: '"a9"' }],
  });
});

test("a feed file that crossed with the partner's own edit cannot undo that edit unnoticed", async () => {
  const { home, nightly } = await corrected();
  await home.feed('master');
  await nightly(pipe(1, { A: 'a1', B: 'b2' }), pipe(2));
  expect(await nightly(pipe(1, { A: 'a2', B: 'b1' }), pipe(2))).toMatchObject({
    outcome: 'unchanged',
    leftAlone: [{ fields: ['B'] }],
  });
  expect(await home.feed('master')).toEqual({ 'pipe 1': { mark: 'update', A: 'a2', B: 'b2' } });
});

test('existence lags too', async () => {
  const { home, nightly } = await corrected();
  await home.from('surveyor', gas(pipe(2, { c: 'd' }), valve(1, { c: 'i' })));
  await home.feed('master');
  expect((await nightly(pipe(1, { A: 'a2', B: 'b1' }), pipe(2))).outcome).toBe('unchanged');
  expect((await nightly(pipe(1, { A: 'a2', B: 'b1' }), valve(1))).outcome).toBe('unchanged');
  expect(counts(await nightly(pipe(1, { A: 'a2', B: 'b1' }), pipe(2)))).toEqual([1, 0, 1]);
});

test('a delete and an edit conflict, either way round', async () => {
  const { home, nightly } = await corrected();
  await home.from('surveyor', gas(pipe(2, { c: 'd' })));
  const { disputes } = await nightly(pipe(2, { A: 'new' }));
  expect(disputes.map(({ reason }) => reason)).toEqual(['edited-in-hub', 'deleted-in-hub']);
});

test.each([
  ['taken', false, 'applied'],
  ['left in the outbox', true, 'held'],
])('an edit of a value whose feed file was %s', async (_, leave, outcome) => {
  const home = await makeHome('partners: { a: {} }');
  await home.load(gas(pipe(1, { A: 'a1' })));
  await home.feed('a');
  await home.load(gas(pipe(1, { A: 'a2' })));
  await home.feed('a', { leave });
  expect((await home.from('a', gas(pipe(1, { A: 'a3' })))).outcome).toBe(outcome);
});

test('a partner that was never sent a feature may hold any version', async () => {
  const home = await makeHome('partners: { a: {} }');
  await home.load(gas(pipe(1, { A: 'a1', B: 'b1' })));
  await home.load(gas(pipe(1, { A: 'a2' })));
  await home.from('a', gas(pipe(1, { A: 'a1', B: 'b2' })));
  expect(await home.state()).toEqual({ 'pipe 1': { A: 'a2', B: 'b2' } });
});
