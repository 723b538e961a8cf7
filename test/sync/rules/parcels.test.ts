import { readFileSync } from 'node:fs';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { entriesOf, makeHome } from '../../support/home.js';
import { mark, note, parcel, swing, swingRecord } from '../../support/swing.js';
import { homeWith, square, verdict, xy } from './support.js';

// Parcels 1 and 2 share the boundary from mark b to mark e.
const MARKS = { a: [0, 0], b: [10, 0], c: [20, 0], d: [20, 10], e: [10, 10], f: [0, 10] };
const CADASTRE = [
  ...Object.entries(MARKS).map(([id, at]) => mark(id, at)),
  parcel(1, [...'abef']),
  parcel(2, [...'bcde']),
];

describe('moving a shared point', () => {
  test('checks the parcels that are drawn through it', async () => {
    const home = await homeWith(swing(CADASTRE), '{ DZ: { valid: true } }');
    const receipt = await home.from('s', swing(mark('e', [25, 5])));
    expect(verdict(receipt)).toEqual(['refused', 'invalid-geometry DZ 2']);
    expect(receipt.problems[0].at.x).toBe(20);
    expect(verdict(await home.from('s', swing(mark('e', [11, 10]))))).toEqual(['applied']);
  });

  test('names only the point to a partner that is not sent parcels, and passes a parcel that was invalid', async () => {
    const data = swing(CADASTRE, mark('g', [0, 30]), parcel(3, ['f', [9, 30], 'g', [9, 11]]));
    const home = await homeWith(data, '{ DZ: { valid: true } }', 'kinds: [PKT]');
    expect(verdict(await home.from('s', swing(mark('e', [25, 5]))))).toEqual(['refused', 'affects-unseen PKT e']);
    expect(verdict(await home.from('s', swing(mark('g', [0, 31]))))).toEqual(['applied']);
  });

  test('by a revert is refused under a strict lock on a parcel', async () => {
    const home = await makeHome('locks: strict\npartners: { a: {} }');
    await home.load(swing(CADASTRE));
    await home.load(swing(mark('e', [11, 10])));
    await home.hub.checkout('a', { ids: ['2'] });
    await expect(home.hub.revert(2)).rejects.toThrow('DZ 2: it is lent in T1, under a strict lock');
  });

  test.each([
    ['hub', 10],
    ['partner', 11],
  ])("is held by another surveyor's strict lock on a parcel, until the %s is taken", async (take, x) => {
    const home = await makeHome('locks: strict\npartners: { a: {}, b: {} }');
    await home.load(swing(CADASTRE));
    await home.hub.checkout('a', { ids: [{ kind: 'DZ', id: '2' }] });
    await home.hub.checkout('b', { ids: ['1', 'e', 'f'] });
    const edits = swing(mark('e', [11, 10]), mark('f', [-1, 10]), CADASTRE[6]);
    const receipt = await home.checkin('b', edits);
    expect(verdict(receipt)).toEqual(['held', 'moves-locked PKT e']);
    expect(receipt.disputes).toMatchObject([{ id: 'e', reason: 'locked', other: { kind: 'DZ', id: '2' } }]);
    expect((await home.hub.resolve('T2', { take })).outcome).toBe('applied');
    const cornerOf = async (id, i) =>
      (await home.hub.show('DZ', id)).feature.geometries[0][1][0].rings[0].vertices[i].x;
    expect([await cornerOf('2', 3), await cornerOf('1', 3)]).toEqual([x, -1]);
  });
});

test('an overlap counts if it is wider than the tolerance, and new or grown', async () => {
  const data = [parcel(1, square(0, 0, 10, 10)), parcel(2, square(9, 0, 20, 10)), parcel(3, square(0, 10, 9, 20))];
  const home = await homeWith(swing(data), '{ DZ: { overlap: false, tolerance: 0.05 } }');
  const judge = async (...records) =>
    (await home.from('s', swing(records), { dryRun: true })).problems.map((p) => p.message);
  expect(await judge(parcel(3, square(0, 9.96, 9, 20)))).toEqual([]);
  expect(await judge(parcel(3, square(0, 9.9, 9, 20)))).toEqual(['it overlaps DZ 1 by 0.9 m²']);
  expect(await judge(parcel(4, square(1, 1, 2, 3)))).toEqual(['it overlaps DZ 1 by 2 m²']);
  expect(await judge(parcel(2, square(9, 0, 25, 10)))).toEqual([]);
  expect(await judge(parcel(2, square(8, 0, 20, 10)))).toEqual(['it overlaps DZ 1 by 20 m²']);
  expect(await judge(parcel(2, square(9, 0, 20, 4)), parcel(4, square(9, 4, 20, 10)))).toEqual([]);
  expect(await judge(parcel(4, xy(1, 1, 5, 5, 5, 1, 1, 5)))).toEqual(['it overlaps DZ 1 by 8 m²']);
});

test('a point lies on an arc, though it is far from the steps that draw it', async () => {
  const arc = swingRecord('RL', 'RURA', 1, ['GL;', 'P,G,0,-500,;', 'OAM,1000;', 'P,G,0,500,;', 'GX;'], {});
  const home = await homeWith(swing(arc), '{ PKT: { lies-on: RURA } }');
  const onArc = (x, off) => [x, Math.sqrt(1000 ** 2 - x ** 2) - Math.sqrt(1000 ** 2 - 500 ** 2) + off];
  const marks = swing(mark(1, onArc(0, 0)), mark(2, onArc(35, 0)), mark(3, onArc(100, 0.02)));
  expect(verdict(await home.from('s', marks))).toEqual(['refused', 'not-lying-on PKT 3']);
});

test('parcels that share an arc do not overlap where only one of them is divided on it', async () => {
  const top = Math.sqrt(1000 ** 2 - 50 ** 2) - Math.sqrt(1000 ** 2 - 500 ** 2);
  const lot = (id, from, to, y, radius = 1000) => {
    const [start, ...others] = [from, to, [to[0], y], [from[0], y]].map(([east, north]) => `P,G,${north},${east},;`);
    return swingRecord('RO', 'DZ', id, ['GL;', start, `OAM,${radius};`, ...others, 'PZ;', 'GX;'], {});
  };
  const [west, middle, east] = xy(-500, 0, 50, top, 500, 0);
  const home = await homeWith(swing(lot(1, west, east, -100), lot(2, west, east, 300)), '{ DZ: { overlap: false } }');
  const divided = (radius) => swing(lot(1, west, middle, -100, radius), lot(3, middle, east, -100));
  expect(verdict(await home.from('s', divided(990)))).toEqual(['refused', 'overlap DZ 1']);
  expect(verdict(await home.from('s', divided(1000)))).toEqual(['applied']);
});

test('required links are checked from both ends, except those that were broken before', async () => {
  const lot = (id, target, fields) => swingRecord('RD', 'DZ', id, [`WG,AKT,DOK,${target};`], fields ?? {});
  const home = await homeWith(swing(note('a', {}), lot(1, 'a'), lot(2, 'lost')), '{ DZ: { links: required } }');
  const errors = async (...records) =>
    (await home.from('s', swing(records), { dryRun: true })).problems.map(({ message }) => message);
  expect(await errors(lot(2, 'lost', { N: 1 }), lot(3, 'b'), note('b', {}))).toEqual([]);
  expect(await errors(lot(3, 'b'))).toEqual(['its links must lead to features, but there is no DOK b']);
  expect(await errors(note('a', { st: 12 }))).toEqual([expect.stringContaining('DOK a, which this file deletes')]);
  expect((await home.hub.check()).problems).toMatchObject([{ code: 'broken-link', id: '2' }]);
});

describe('dividing a parcel in SWDE', () => {
  const swde = (...records) =>
    iconv.encode(
      ['SWDE.w.2.00.(C) GUGiK 2000;', 'SO;', ...records.flat(), 'SX;', 'SWDEX;', ''].join('\r\n'),
      'iso-8859-2',
    );
  const corner = (id, [x, y]) => swingRecord('RP', 'G5PZG', id, [`P,G,${y},${x},;`], {});
  const lot = (id, corners, unit, number, st) =>
    swingRecord(
      'RO',
      'G5DZE',
      id,
      ['GL;', ...[...corners].map((c) => `P,P,G5PZG,${c};`), 'PZ;', 'GX;', `WG,G5RJDR,G5JDR,${unit};`],
      { G5IDD: number, st },
    );
  const use = (id, of, area) => swingRecord('RD', 'G5KLU', id, [`WG,G5RDZE,G5DZE,${of};`], { G5PEW: area });
  const unit = (id) => swingRecord('RC', 'G5JDR', id, [], { G5IJR: `G${id}` });
  const share = (id, of, part) => swingRecord('RD', 'G5UDZ', id, [`WG,G5RWLS,G5JDR,${of};`], { G5UD: part });
  const corners = Object.entries(MARKS).map(([id, at]) => corner(id, at));
  const DATA = swde(
    corners,
    lot(1, 'abef', 1, '17'),
    lot(2, 'bcde', 2, '18'),
    use(1, 1, 100),
    use(2, 2, 100),
    unit(1),
    unit(2),
    share(1, 1, '1/1'),
    share(2, 2, '1/1'),
  );
  const RULES = '{ G5DZE: { overlap: false, valid: true, unique: [G5IDD], links: required } }';
  const ASKED = { ids: [{ kind: 'G5DZE', id: '1' }], follow: ['G5KLU', 'G5JDR', 'G5UDZ'] };
  const names = async (file) => (await entriesOf(file)).map(({ feature }) => `${feature.kind} ${feature.id}`);

  // Parcel 17 goes, and 17/1 and 17/2 take its place. Its land use goes to the first, and the second gets its own.
  const division = (...landUse) =>
    swde(
      lot(1, 'abef', 1, '17', 12),
      corner('g', [5, 0]),
      corner('h', [5, 10]),
      lot(3, 'aghf', 1, '17/1'),
      lot(4, 'gbeh', 1, '17/2'),
      landUse,
      unit(1),
      share(1, 1, '1/2'),
      share(3, 1, '1/2'),
    );

  test.each(['', 'bbox: [-1, -1, 30, 30]'])('works from the loan to the export, under the terms %j', async (terms) => {
    const home = await homeWith(DATA, RULES, terms);
    const loan = await home.hub.checkout('s', ASKED);
    expect(loan.problems).toEqual([]);
    expect(await names(loan.writable)).toEqual(['G5DZE 1', 'G5JDR 1', 'G5KLU 1', 'G5UDZ 1']);
    expect(readFileSync(loan.writable, 'latin1')).toMatch(/^SWDE/);

    const forgetful = await home.checkin('s', division(use(1, 1, 100)));
    expect(verdict(forgetful).slice(0, 2)).toEqual(['refused', 'broken-link G5KLU 1']);
    const receipt = await home.checkin('s', division(use(1, 3, 50), use(3, 4, 50)));
    expect(receipt).toMatchObject({ outcome: 'applied', inserted: 6, updated: 2, deleted: 1, problems: [] });

    const exported = iconv.decode(readFileSync(await home.exported({ format: 'swing' })), 'iso-8859-2');
    expect(exported.match(/(?<=G5IDD,D,)[^\r]+/g)).toEqual(['18', '17/1', '17/2']);
    expect(exported.match(/(?<=G5RDZE,G5DZE,)\d/g)).toEqual(['3', '2', '4']);
    expect(await home.hub.check()).toMatchObject({ errors: 0, problems: [] });
    expect((await home.hub.transactions()).transactions).toEqual([]);
  });

  test('is held without --follow, which warns of a kind that it cannot reach', async () => {
    const home = await homeWith(DATA, RULES);
    const loan = await home.hub.checkout('s', { ...ASKED, follow: ['G5UDZ'] });
    expect(loan).toMatchObject({ features: 1, problems: [{ code: 'nothing-followed' }] });
    const { disputes } = await home.checkin('s', division(use(1, 3, 50), use(3, 4, 50)));
    expect(disputes).toContainEqual(expect.objectContaining({ kind: 'G5KLU', reason: 'read-only' }));
  });

  test('a refresh follows a new link', async () => {
    const home = await homeWith(DATA, RULES);
    await home.hub.checkout('s', ASKED);
    await home.load(swde(use(5, 1, 1)));
    expect(await names((await home.hub.refresh('T1')).writable)).toContain('G5KLU 5');
  });
});
