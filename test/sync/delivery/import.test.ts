import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { gas, line, pipe, point, valve } from '../../support/gas.js';
import { counts, entriesOf, makeHome } from '../../support/home.js';

const many = (n, fields = {}) => Array.from({ length: n }, (_, i) => pipe(i + 1, { DN: '100', ...fields }));

describe('the operator', () => {
  test('a record leaves alone what it does not mention, and a blank clears', async () => {
    const home = await makeHome();
    await home.load(gas(pipe(1, { DN: '100', Material: 'PE', Year: '007', g: line([0, 0], [1, 1]) })));
    expect(counts(await home.load(gas(pipe(1, { c: 'u', DN: '150', Material: '' }))))).toEqual([0, 1, 0]);
    expect(await home.state()).toEqual({ 'pipe 1': { DN: '150', Material: '', Year: '007' } });
    expect((await entriesOf(await home.exported()))[0].feature.geometries).toHaveLength(1);
  });

  test('another spelling of the same data makes no revision', async () => {
    const home = await makeHome();
    await home.load(gas(pipe(1, { DN: '100', g: point('1.50', 2) }), pipe(2)));
    const again = await home.load(
      gas(pipe(2, { Note: '', g: '' }), pipe(1, { g: point('1.5000', '2.0'), DN: '100' })),
      { snapshot: true },
    );
    expect(again).toMatchObject({ outcome: 'unchanged', revision: 1 });
  });

  test.each([
    ['an update of an unknown ID', pipe(9, { c: 'u', DN: '1' }), 'unknown-id'],
    ['a delete of an unknown ID', pipe(9, { c: 'd' }), 'unknown-id'],
    ['a key that stands twice', pipe(2, { DN: '1' }), 'duplicate-key'],
    ['an insert under a taken key', pipe(1, { c: 'i', DN: '1' }), 'duplicate-key'],
    [
      'an open ring',
      pipe(3, { g: '<reg><lr><se><c>0;0</c><c>1;0</c><c>1;1</c><c>0;1</c></se></lr></reg>' }),
      'open-ring',
    ],
  ])('%s refuses the whole file, with its line', async (_, bad, code) => {
    const home = await makeHome();
    await home.load(gas(pipe(1, { DN: '100' })));
    const receipt = await home.load(gas(pipe(2, { DN: '80' }), bad));
    expect(receipt).toMatchObject({
      outcome: 'refused',
      revision: 1,
      problems: [{ code, line: 4, severity: 'error' }],
    });
    expect(await home.state()).toEqual({ 'pipe 1': { DN: '100' } });
  });

  test('a large file that is cut short leaves nothing behind', async () => {
    const home = await makeHome();
    const receipt = await home.load(gas(many(20_000, { Note: 'x'.repeat(200) })).slice(0, -30));
    expect(receipt.problems[0].code).toBe('truncated');
    expect(await home.hub.status()).toMatchObject({ revision: 0, features: 0 });
  });

  test('a dry run counts, and changes nothing', async () => {
    const home = await makeHome('partners: { a: {} }');
    expect(await home.from('a', gas(pipe(1)), { dryRun: true })).toMatchObject({
      inserted: 1,
      revision: 0,
      delivery: null,
    });
    expect(home.list('a', 'outbox')).toEqual([]);
    expect(await home.from('a', gas(pipe(1)))).toMatchObject({ outcome: 'applied', delivery: 1 });
  });

  test("an unmarked file that would undo a partner's edit is held; a new value is not", async () => {
    const home = await makeHome('partners: { a: {} }');
    const original = gas(pipe(1, { DN: '100' }), pipe(2, { DN: '100' }));
    await home.load(original);
    await home.from('a', gas(pipe(1, { c: 'u', DN: '150' }), pipe(2, { c: 'd' })));
    const held = await home.load(original);
    expect(held).toMatchObject({ outcome: 'held', conflicts: 2, disputes: [{ reason: 'undo' }, { reason: 'undo' }] });
    expect(counts(await home.load(gas(pipe(1, { DN: '200' })), { dryRun: true }))).toEqual([0, 1, 0]);
    expect(counts(await home.load(original, { force: true }))).toEqual([1, 1, 0]);
    expect((await home.hub.status()).transactions).toEqual([]);
  });
});

describe('snapshots', () => {
  test('delete by omission, and only among what their sender delivered', async () => {
    const home = await makeHome('partners: { master: { delivers: snapshot }, b: {} }');
    await home.from('master', gas(pipe(1, { DN: '1', Old: 'x' }), pipe(2)));
    await home.from('b', gas(valve(1)));
    expect(counts(await home.from('master', gas(pipe(1, { DN: '1' }))))).toEqual([0, 1, 1]);
    expect(await home.state()).toEqual({ 'pipe 1': { DN: '1' }, 'valve 1': {} });
  });

  test.each([
    [20, 10, 'applied'],
    [55, 11, 'applied'],
    [54, 11, 'held'],
  ])('of %i features, lacking %i: %s', async (size, lacking, outcome) => {
    const home = await makeHome();
    await home.load(gas(many(size)));
    expect((await home.load(gas(many(size - lacking)), { snapshot: true })).outcome).toBe(outcome);
    await home.load(gas(many(size - lacking)), { snapshot: true, force: true });
    expect((await home.hub.status()).features).toBe(size - lacking);
  });

  test('a newer one cancels one that is still held', async () => {
    const home = await makeHome('partners: { master: { delivers: snapshot } }');
    await home.from('master', gas(many(20)));
    expect((await home.from('master', gas(many(1)))).outcome).toBe('held');
    await home.from('master', gas(many(21)));
    expect((await home.hub.status()).transactions).toEqual([]);
  });
});

describe('the same bytes again', () => {
  const first = gas(pipe(1, { DN: '100' }));

  test('twice in a row is applied once, and the receipt says so', async () => {
    const home = await makeHome('partners: { a: {} }');
    await home.from('a', first);
    await home.load(gas(pipe(1, { c: 'u', DN: '150' })));
    const second = await home.from('a', first);
    expect(second).toMatchObject({ outcome: 'duplicate', duplicateOf: 1, revision: 2 });
    expect(home.receipt('a', second)).toContain('duplicate of delivery 1, which was already applied');
  });

  test('a refused file may be tried again', async () => {
    const home = await makeHome('partners: { a: {} }');
    const update = gas(pipe(1, { c: 'u', DN: '150' }));
    expect((await home.from('a', update)).outcome).toBe('refused');
    await home.load(first);
    expect((await home.from('a', update)).outcome).toBe('applied');
  });

  test('an older delivery is held if it would change anything', async () => {
    const home = await makeHome('partners: { a: {} }');
    await home.from('a', first);
    await home.from('a', gas(pipe(2)));
    expect((await home.from('a', first)).outcome).toBe('unchanged');
    await home.from('a', gas(pipe(1, { DN: '150' })));
    expect(await home.from('a', first)).toMatchObject({ outcome: 'held', disputes: [{ reason: 'stale-file' }] });
    expect(counts(await home.from('a', first, { force: true }))).toEqual([0, 1, 0]);
  });
});

describe('the agreement', () => {
  test('a hidden property is neither seen nor changed', async () => {
    const home = await makeHome('partners: { a: { hide: [Owner] } }');
    await home.load(gas(pipe(1, { DN: '100', Owner: 'secret' })));
    expect(await home.feed('a')).toEqual({ 'pipe 1': { mark: 'insert', DN: '100' } });
    await home.from('a', gas(pipe(1, { DN: '150', Owner: 'mine' })), { snapshot: true });
    expect(await home.state()).toEqual({ 'pipe 1': { DN: '150', Owner: 'secret' } });
    await home.load(gas(pipe(1, { c: 'u', Owner: 'other' })));
    expect(await home.feed('a')).toBeNull();
  });

  test("a change outside the sender's scope is held", async () => {
    const home = await makeHome('partners: { a: { kinds: [pipe], bbox: [0, 0, 10, 10] } }');
    const receipt = await home.from(
      'a',
      gas(valve(1, { g: point(1, 1) }), pipe(1, { g: point(20, 1) }), pipe(2, { g: point(1, 1) })),
    );
    expect(receipt.disputes.map(({ kind, id, reason }) => `${kind} ${id} ${reason}`)).toEqual([
      'pipe 1 out-of-scope',
      'valve 1 out-of-scope',
    ]);
    expect(await home.state()).toEqual({});
  });
});

describe('export', () => {
  test('at a revision, since one, by kind, and by a box that a line truly touches', async () => {
    const home = await makeHome();
    await home.load(gas(pipe(1, { g: line([0, 10], [10, 0]) }), valve(1, { g: point(1, 1) }), valve(2, { DN: '1' })));
    await home.load(gas(valve(1, { g: point(50, 50) }), valve(3), valve(2, { DN: '2' })));
    await home.load(gas(valve(3, { c: 'd' }), valve(2, { DN: '1' })));
    expect(await home.state({ since: 1 })).toEqual({ 'valve 1': { mark: 'update' } });
    expect(Object.keys(await home.state({ at: 2, kinds: ['valve'] }))).toEqual(['valve 1', 'valve 2', 'valve 3']);
    expect(await home.state({ bbox: [0, 0, 2, 2] })).toEqual({});
    expect(await home.state({ bbox: [0, 0, 2, 2], at: 1 })).toEqual({ 'valve 1': {} });
    expect(await home.state({ bbox: [0, 0, 2, 2], since: 1 })).toEqual({ 'valve 1': { mark: 'delete' } });
    expect(await home.state({ bbox: [4, 4, 6, 6] })).toEqual({ 'pipe 1': {} });
    await expect(home.exported({ at: 4 })).rejects.toMatchObject({ category: 'usage' });
  });
});

test('a snapshot that looks like a change file warns of what it deletes', async () => {
  const home = await makeHome('partners: { m: { delivers: snapshot } }');
  await home.from('m', gas([1, 2, 3].map((id) => pipe(id))));
  const codes = async (...records) =>
    (await home.from('m', gas(records), { dryRun: true })).problems.map(({ code }) => code);
  expect(await codes(pipe(1, { c: 'u', DN: '1' }))).toEqual(['marks-in-snapshot']);
  expect(await codes(pipe(1, { c: 'i' }), pipe(2))).toEqual([]);
  expect(await codes(pipe(1, { c: 'u', DN: '1' }), pipe(2), pipe(3))).toEqual([]);
});

test.each(['["./my tools/tell"]', '"cat > told"'])('notify runs %s', async (command) => {
  const home = await makeHome(`notify: ${command}`);
  mkdirSync(join(home.root, 'my tools'));
  writeFileSync(join(home.root, 'my tools/tell'), '#!/bin/sh\ncat > told\n', { mode: 0o755 });
  await home.load('<ec>');
  expect(JSON.parse(readFileSync(join(home.root, 'told'), 'utf8')).event).toBe('rejection');
});

test('an export warns of a kind that the hub does not know', async () => {
  const home = await makeHome();
  await home.load(gas(pipe(1)));
  expect(await home.hub.export({ output: join(home.root, 'out.xml'), kinds: ['pipe', 'pipes'] })).toMatchObject({
    features: 1,
    problems: [{ code: 'unknown-kind', message: expect.stringContaining('"pipes"') }],
  });
});
