import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { gas, pipe, point, valve } from '../../support/gas.js';
import { contentOf, counts, makeHome } from '../../support/home.js';

const AREA = { kinds: ['pipe'], bbox: [0, 0, 100, 100] };
const one = (fields) => pipe(1, { DN: '100', Material: 'steel', g: point(10, 10), ...fields });
const two = (fields) => pipe(2, { DN: '80', g: point(20, 20), ...fields });

async function lent(agreement = '{}') {
  const home = await makeHome(`partners: { a: ${agreement}, b: {} }`);
  await home.load(
    gas(one(), two(), pipe(3, { g: point(105, 50) }), pipe(4, { g: point(500, 500) }), valve(1, { g: point(10, 10) })),
  );
  return { home, checkout: await home.hub.checkout('a', AREA) };
}

test('writes the lent features as ecw, and those around them as ecr', async () => {
  const { checkout } = await lent();
  expect(checkout).toMatchObject({ transaction: 'T1', features: 2, context: 2 });
  expect(Object.keys(await contentOf(checkout.writable))).toEqual(['pipe 1', 'pipe 2']);
  expect(Object.keys(await contentOf(checkout.readOnly))).toEqual(['pipe 3', 'valve 1']);
  expect(readFileSync(checkout.writable, 'latin1')).toContain('<ecw>');
  expect(readFileSync(checkout.readOnly, 'latin1')).toContain('<ecr>');
});

test('an agreement can swap the two roots', async () => {
  const { home, checkout } = await lent('{ swap-roles: true }');
  expect(readFileSync(checkout.writable, 'latin1')).toContain('<ecr>');
  expect(await home.hub.checkin(checkout.writable, { from: 'a' })).toMatchObject({
    outcome: 'unchanged',
    keptOpen: false,
  });
});

test('a lock keeps a feature from being lent twice, until the return', async () => {
  const { home, checkout } = await lent();
  await home.restart();
  const second = await home.hub.checkout('b', { kinds: ['pipe'] });
  expect(Object.keys(await contentOf(second.writable))).toEqual(['pipe 3', 'pipe 4']);
  expect(Object.keys(await contentOf(second.readOnly))).toEqual(['pipe 1', 'pipe 2', 'valve 1']);
  await home.hub.checkin(checkout.writable, { from: 'a' });
  expect((await home.hub.checkout('b', AREA)).features).toBe(2);
});

test.each([
  ['marked', gas(pipe(1, { c: 'u', DN: '150' }))],
  ['whole', gas(one({ DN: '150' }), two())],
])('a %s return merges with what changed meanwhile', async (_, returned) => {
  const { home } = await lent();
  await home.load(gas(pipe(1, { c: 'u', Material: 'PE' }), pipe(2, { c: 'u', DN: '90' })));
  await home.restart();
  expect(await home.checkin('a', returned)).toMatchObject({ updated: 1, conflicts: 0, revision: 3 });
  expect(await home.state({ kinds: ['pipe'] })).toMatchObject({
    'pipe 1': { DN: '150', Material: 'PE' },
    'pipe 2': { DN: '90' },
  });
  expect((await home.hub.status()).transactions).toEqual([]);
  expect((await home.checkin('a', returned)).outcome).toBe('duplicate');
});

test('a true conflict holds the whole return, and a corrected file may follow', async () => {
  const { home } = await lent();
  await home.load(gas(pipe(1, { c: 'u', DN: '200' })));
  const held = await home.checkin('a', gas(one({ DN: '150' }), two({ DN: '90' })));
  expect(held).toMatchObject({ outcome: 'held', conflicts: 1, transaction: 'T1', revision: 2 });
  expect((await home.state())['pipe 2']).toEqual({ DN: '80' });
  await home.restart();
  expect((await home.hub.status()).transactions).toMatchObject([{ state: 'held', conflicts: 1 }]);
  expect(counts(await home.checkin('a', gas(one({ DN: '200' }), two({ DN: '90' }))))).toEqual([0, 1, 0]);
});

test.each([
  ['{}', 'held', 0],
  ['{ returns: whole }', 'applied', 1],
  ['{ returns: partial }', 'applied', 0],
])('an unmarked return that lacks a lent feature, under %s', async (agreement, outcome, deleted) => {
  const { home } = await lent(agreement);
  expect(await home.checkin('a', gas(one({ DN: '150' })))).toMatchObject({ outcome, deleted });
});

test('a return that oversteps is held, naming each feature', async () => {
  const { home } = await lent();
  const edits = [
    valve(1, { c: 'u', DN: '1' }),
    pipe(4, { c: 'd' }),
    pipe(8, { c: 'i', g: point(300, 0) }),
    pipe(9, { c: 'i', g: point(5, 5) }),
  ];
  const { disputes } = await home.checkin('a', gas(edits));
  expect(disputes.map(({ id, reason }) => `${id} ${reason}`)).toEqual(['4 not-lent', '8 outside-area', '1 read-only']);
});

test('the read-only file coming back does not close the check-out', async () => {
  const { home, checkout } = await lent();
  expect(await home.hub.checkin(checkout.readOnly, { from: 'a' })).toMatchObject({
    outcome: 'unchanged',
    keptOpen: true,
  });
});

test("a partner cannot return another's check-out, nor a closed one", async () => {
  const { home, checkout } = await lent();
  expect((await home.hub.import(checkout.writable, { from: 'b' })).problems).toMatchObject([
    { code: 'no-transaction' },
  ]);
  await home.checkin('a', gas(one(), two()));
  expect((await home.hub.import(checkout.writable, { from: 'a' })).problems[0].message).toContain('already committed');
});
