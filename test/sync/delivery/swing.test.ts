import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { convert, diff, inspect, patch } from '../../../src/index.js';
import { run } from '../../support/cli.js';
import { corpus, describeCorpus } from '../../support/corpus.js';
import { gas, line, pipe } from '../../support/gas.js';
import { contentOf, counts, entriesOf, makeHome, save, tempFolder } from '../../support/home.js';
import { mark, note, parcel, swing, swingRecord, swingWith } from '../../support/swing.js';

const marks = [mark(1, [0, 0]), mark(2, [10, 0]), mark(3, [10, 10]), mark(4, [0, 10]), mark(5, [100, 0])];
const plot = (fields) => parcel(7, [1, 2, 3, 4], { NR: '7', ...fields });
const moveThird = swing(mark(3, [10, 10], { st: 12 }), mark(3, [50, 50]));

async function cadastre(config = '') {
  const home = await makeHome(config);
  expect(counts(await home.load(swing(plot(), marks)))).toEqual([6, 0, 0]);
  return home;
}

const cornersOf = async (file) =>
  (await entriesOf(file)).find(({ feature }) => feature.kind === 'DZ').feature.geometries[0][1][0].rings[0].vertices;

describe('versions', () => {
  test('an old state is the base of the merge, so a stale edit is caught', async () => {
    const home = await makeHome();
    await home.load(swing(note(1, { A: 'a2', B: 'b1' })));
    const old = note(1, { A: 'a1', B: 'b1', st: 12 });
    expect((await home.load(swing(old, note(1, { A: 'a3', B: 'b1' })))).disputes).toMatchObject([
      { field: 'A', base: '"a1"' },
    ]);
    expect((await home.load(swing(old))).disputes).toMatchObject([{ reason: 'edited-in-hub' }]);
    await home.load(swing(note(1, { A: 'a1' }), old));
    expect(await home.state()).toEqual({ 'DOK 1': { A: 'a2' } });
  });

  test('earlier versions are kept, and the history has them all', async () => {
    const home = await makeHome();
    const first = swing(
      note(1, { A: '1', st: 12 }),
      note(1, { A: '3' }),
      note(1, { A: '2', st: 12 }),
      note(9, { A: 'gone', st: 12 }),
    );
    expect(counts(await home.load(first))).toEqual([1, 0, 0]);
    await home.load(swing(note(1, { A: '3', st: 12 }), note(1, { A: '4' })));
    const file = await home.exported({ history: true });
    const states = (await entriesOf(file)).map(({ feature, mark, earlier }) => [
      feature.id,
      mark,
      earlier.map((state) => state.properties[0][1]),
    ]);
    expect(states.sort()).toEqual([
      ['1', 'update', ['1', '2', '3']],
      ['9', 'delete', ['gone']],
    ]);
    expect((await home.hub.import(file)).outcome).toBe('unchanged');
    expect(await home.state()).toEqual({ 'DOK 1': { A: '4' } });
    await expect(home.exported({ history: true, format: 'gas' })).rejects.toMatchObject({ category: 'usage' });
  });

  test('two current versions are refused', async () => {
    const home = await makeHome();
    expect((await home.load(swing(note(1), note(1)))).problems).toMatchObject([{ code: 'duplicate-key', line: 5 }]);
  });

  test('records with no ID are matched by content, and twins stay two', async () => {
    const home = await makeHome();
    expect(counts(await home.load(swing(note('', { A: '1' }), note('', { A: '1' }), note('', { A: '2' }))))).toEqual([
      3, 0, 0,
    ]);
    expect(counts(await home.load(swing(note('', { A: '2' }), note('', { A: '1' }), note('', { A: '1' }))))).toEqual([
      0, 0, 0,
    ]);
  });

  test('a change file brings the points without an ID that it refers to', async () => {
    const folder = tempFolder();
    const file = (NR) =>
      save(
        folder,
        swing(
          'RP,,PKT,,p1,11;\nP,G,5,5,;\nX;',
          swingRecord('RL', 'L', 1, ['GL;', 'P,K,p1;', 'P,G,0,0,;', 'GX;'], { NR }),
        ),
      );
    const [old, fresh, changes, output] = [file('1'), file('2'), join(folder, 'c.swg'), join(folder, 'o.swg')];
    expect(counts(await diff(old, fresh, { output: changes }))).toEqual([0, 1, 0]);
    await patch(old, [changes], { output });
    expect(counts(await diff(output, fresh))).toEqual([0, 0, 0]);
  });
});

describe('topology', () => {
  test('a parcel follows its point, and only a format without references sees it change', async () => {
    const home = await cadastre('partners: { swing: { format: swing }, gas: { format: gas } }');
    await home.feed('swing');
    await home.feed('gas');
    expect(counts(await home.load(moveThird))).toEqual([0, 1, 0]);
    expect(Object.keys(await home.feed('swing'))).toEqual(['PKT 3']);
    expect(Object.keys(await home.feed('gas'))).toEqual(['DZ 7', 'PKT 3']);
    expect(Object.keys(await home.state({ bbox: [29, 29, 31, 31], format: 'gas' }))).toEqual(['DZ 7']);
    expect(await home.state({ bbox: [29, 29, 31, 31], at: 1 })).toEqual({});
  });

  test('a change file may refer to points outside it, but not to none', async () => {
    const home = await cadastre('partners: { a: { bbox: [0, 0, 200, 200] } }');
    expect((await home.from('a', swing(parcel(8, [2, 5, 3])))).outcome).toBe('applied');
    expect(Object.keys(await home.state({ bbox: [50, 0, 60, 1], format: 'gas' }))).toEqual(['DZ 8']);
    expect((await home.load(swing(parcel(9, [2, 5, 6])))).problems).toContainEqual(
      expect.objectContaining({ code: 'dangling-reference', line: 3 }),
    );
  });

  test('deleting a point that is used is refused, naming its users', async () => {
    const home = await cadastre();
    const { problems } = await home.load(swing(mark(3, [10, 10], { st: 12 })));
    expect(problems).toMatchObject([{ code: 'point-in-use', id: '3', message: expect.stringContaining('DZ 7') }]);
    expect(counts(await home.load(swing(mark(3, [10, 10], { st: 12 }), plot({ st: 12 }))))).toEqual([0, 0, 2]);
  });

  test('a filtered export and a feed bring along the points that they need', async () => {
    const home = await cadastre('partners: { a: { format: swing, kinds: [DZ] } }');
    const whole = ['DZ 7', 'PKT 1', 'PKT 2', 'PKT 3', 'PKT 4'];
    expect(Object.keys(await home.state({ kinds: ['DZ'] }))).toEqual(whole);
    expect(Object.keys(await home.state({ bbox: [4, 4, 5, 5] }))).toEqual(whole);
    expect(Object.keys(await home.feed('a'))).toEqual(whole);
    await home.load(moveThird);
    expect(await home.state({ kinds: ['DZ'], since: 1 })).toEqual({ 'PKT 3': { mark: 'update' } });
    expect(await home.feed('a')).toEqual({ 'PKT 3': { mark: 'update' } });
    await home.load(swing(parcel(7, [1, 5, 3, 4], { NR: '7' })));
    expect(await home.feed('a')).toEqual({
      'DZ 7': { mark: 'update', NR: '7' },
      'PKT 2': { mark: 'delete' },
      'PKT 5': {},
    });
  });

  test('a check-out has the points in one file or the other, and one lent elsewhere is read-only', async () => {
    const home = await cadastre('partners: { a: {}, b: {} }');
    await home.hub.checkout('b', { bbox: [9, 9, 11, 11], kinds: ['PKT'] });
    const { writable, readOnly } = await home.hub.checkout('a', { bbox: [0, 0, 10, 10] });
    expect(Object.keys(await contentOf(readOnly))).toEqual(['PKT 3']);
    expect((await home.checkin('a', moveThird, { dryRun: true })).disputes).toMatchObject([{ reason: 'read-only' }]);
    expect((await home.hub.checkin(writable, { from: 'a' })).outcome).toBe('unchanged');
  });

  test('an edit in the gas format keeps the references that it does not break', async () => {
    const home = await cadastre('partners: { a: { format: gas } }');
    const sent = readFileSync((await home.hub.send('a')).file, 'latin1').replaceAll(' c="i"', '');
    expect((await home.from('a', sent)).outcome).toBe('unchanged');
    expect(
      counts(await home.from('a', sent.replaceAll(/([">])10;10/g, '$112;12').replace('<c>0;10</c>', '<c>0;11</c>'))),
    ).toEqual([0, 2, 0]);
    const corners = await cornersOf(await home.exported());
    expect(corners.map(({ x, y, ref }) => `${x};${y} ${ref?.id}`)).toEqual([
      '0;0 1',
      '10;0 2',
      '12;12 3',
      '0;11 undefined',
      '0;0 1',
    ]);
  });
});

describe('the agreement', () => {
  test.each([
    ['keep', 2],
    ['drop', 1],
  ])('auxiliary: %s', async (choice, features) => {
    const home = await makeHome(`auxiliary: ${choice}`);
    expect((await home.load(swing(note(1), note(2, { st: 21 })))).inserted).toBe(features);
  });

  test.each([
    ['warning', 'applied'],
    ['error', 'refused'],
  ])('mismatches: %s, by the declarations of an earlier file', async (severity, outcome) => {
    const home = await makeHome(`mismatches: ${severity}`);
    await home.load(swingWith(['SP;', 'B,AREA,NO,;', 'SX;'], note(1, { AREA: '12' })));
    expect(await home.load(swing(note(2, { AREA: 'large' })))).toMatchObject({
      outcome,
      problems: [{ code: 'type-mismatch', severity }],
    });
    expect(readFileSync(await home.exported(), 'latin1')).toContain('B,AREA,NO,;');
  });

  test('a character that SWING lacks stops the file, unless it may be transliterated', async () => {
    const home = await makeHome('partners: { a: { format: swing }, b: { format: swing, transliterate: true } }');
    await home.load(gas(pipe(1, { Owner: 'Søren', DN: '1' })));
    await expect(home.hub.send('a')).rejects.toMatchObject({ problems: [{ code: 'unwritable-character', id: '1' }] });
    expect(home.list('a', 'outbox')).toEqual([]);
    expect(await home.feed('b')).toEqual({ 'pipe 1': { Owner: 'Soren', DN: '1' } });
    await home.from('b', swing(swingRecord('RD', 'pipe', 1, [], { Owner: 'Soren', DN: '2' })));
    expect(await home.state()).toEqual({ 'pipe 1': { Owner: 'Søren', DN: '2' } });
  });

  test('a SWING partner moves one vertex of a gas pipe, whose arc and label stay', async () => {
    const home = await makeHome('partners: { a: { format: swing } }');
    const route = (x) =>
      `${line([x, 0], [10, 0]).replace('</sec>', '')}<ar c1="10;0" c2="16;2" c3="20;10"/></sec><txt c="1;1" o="0" j="21" t="PE"/>`;
    await home.load(gas(pipe(1, { g: route(-777) })));
    const sent = readFileSync((await home.hub.send('a')).file, 'latin1').replace(/XC,\d+;/g, 'X;');
    expect(counts(await home.from('a', sent.replace('-777', '-5')))).toEqual([0, 1, 0]);
    expect(counts(await diff(await home.exported(), home.file(gas(pipe(1, { g: route(-5) })))))).toEqual([0, 0, 0]);
  });
});

test('a change to the header shows in diff, and is not counted', async () => {
  const folder = tempFolder();
  const [old, fresh] = ['2025', '2026'].map((year) =>
    save(folder, swingWith(['SN;', `NS,DN,${year}`, 'SX;'], note(1))),
  );
  expect(await diff(old, fresh)).toMatchObject({
    updated: 0,
    header: [{ name: 'SN/NS/DN', after: expect.stringContaining('2026') }],
  });
});

test('inspect prints the authorisation', async () => {
  const folder = tempFolder();
  const output = join(folder, 'signed.swg');
  await convert(save(folder, swing(marks)), { output });
  const { out } = await run(['inspect', '--authorisation', output]);
  expect(out).toContain(/SWINGXC,(\d+)/.exec(readFileSync(output, 'latin1'))[1]);
});

describeCorpus('the SWING corpus', () => {
  test.each([
    ['stacje-2022.swg', 'stacje-2023.swg', 2358, 2473, [116, 4, 1]],
    ['cadastre-old.swd', 'cadastre-new.swd', 8, 8, [1, 1, 1]],
  ])('%s to %s', async (first, second, before, after, expected) => {
    const [old, fresh] = [corpus('swing', first), corpus('swing', second)];
    const home = await makeHome();
    const [changes, output] = [join(home.root, 'changes.swg'), join(home.root, 'patched.swg')];
    expect(counts(await diff(old, fresh, { output: changes }))).toEqual(expected);
    expect(counts(await home.hub.import(old))).toEqual([before, 0, 0]);
    expect(counts(await home.hub.import(fresh, { snapshot: true }))).toEqual(expected);
    expect((await home.hub.status()).features).toBe(after);
    expect(await diff(await home.exported(), fresh)).toMatchObject({ inserted: 0, updated: 0, deleted: 0, header: [] });
    for (const file of [changes, await home.exported({ since: 1 })]) {
      await patch(old, [file], { output });
      expect(await diff(output, fresh)).toMatchObject({ inserted: 0, updated: 0, deleted: 0, header: [] });
    }
  });

  test.each(['spec-basic.swg', 'spec-graphics.swg', 'spec-full.swg'])(
    '%s comes out of the store as it went in',
    async (name) => {
      const home = await makeHome();
      expect((await inspect(corpus('swing', name))).features).toBe(6);
      expect((await home.hub.import(corpus('swing', name))).inserted).toBe(6);
      expect(await diff(corpus('swing', name), await home.exported())).toMatchObject({
        inserted: 0,
        updated: 0,
        deleted: 0,
        header: [],
      });
    },
  );
});
