import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { editedCopy, lineOf, pointAt, redrawn } from '../../support/edited-copy.js';
import { gas, line, pipe, point, record, valve } from '../../support/gas.js';
import { contentOf, counts, makeHome } from '../../support/home.js';

const [X, Y] = [-740_000, -1_040_000];
const at = (x, y = 0) => [X + x, Y + y];
const along = (from, to, y = 0) => lineOf(at(from, y), at(to, y));

const NETWORK = gas(
  pipe(1, { DN: '90', Cost: '5', g: line(at(0), at(100)) }),
  pipe(2, { DN: '63', g: line(at(100), at(150)) }),
  valve(7, { Pipe: '1', g: point(...at(10)) }),
  valve(8, { Pipe: '1', g: point(...at(90)) }),
  valve(9, { Pipe: '2', g: point(...at(120)) }),
);

async function setUp(terms = '', format = 'geojson', data = NETWORK) {
  const home = await makeHome(
    `crs: EPSG:5514\nlinks: { valve: { Pipe: pipe } }\npartners:\n  crew: { format: ${format}, crs: 'EPSG:5514', ${terms} }`,
  );
  await home.load(data);
  const edit = (file, change, envelope) => editedCopy(home.root, file, change, envelope);
  return {
    ...home,
    edit,
    /** Lends, and gives a function that returns the file with some of its rows replaced. */
    async lend(options = {}) {
      const { writable } = await home.hub.checkout('crew', options);
      const back = async (change, more) =>
        home.hub.checkin(await edit(writable, (rows) => Object.values({ ...rows, ...change(rows) }).flat()), {
          from: 'crew',
          ...more,
        });
      return Object.assign(back, { writable });
    },
    /** Where each pipe starts and ends. */
    async pipes() {
      const found = {};
      for (const key of Object.keys(await home.state()).filter((name) => name.startsWith('pipe'))) {
        const { feature } = await home.hub.show('pipe', key.slice(5));
        found[feature.id] = feature.geometries[0][1][0].vertices.map(({ x }) => x - X);
      }
      return found;
    },
  };
}

const cut = (entry, ...marks) => marks.slice(1).map((to, i) => redrawn(entry, along(marks[i], to)));

describe('a split', () => {
  test.each(['gas', 'geojson', 'shp', 'dxf', 'changes', 'swing', 'okstra'])(
    'in %s leaves the ID with the longest piece',
    async (format) => {
      const home = await setUp('', format);
      const back = await home.lend();
      const receipt = await back((rows) => {
        const key = Object.keys(rows).find((name) => /^pipe 1$/i.test(name));
        return { [key]: cut(rows[key], 0, 30, 100) };
      });
      expect(receipt).toMatchObject({ outcome: 'applied', inserted: 1, updated: 2, deleted: 0 });
      expect(await home.pipes()).toEqual({ 1: [30, 100], '1-2': [0, 30], 2: [100, 150] });
      expect(await home.state()).toMatchObject({
        'pipe 1-2': { DN: '90', Cost: '5' },
        'valve 7': { Pipe: '1-2' },
        'valve 8': { Pipe: '1' },
      });
    },
  );

  test.each([
    [0, 1, 2],
    [2, 1, 0],
    [1, 2, 0],
  ])('has the same result with the rows in the order %i %i %i', async (...order) => {
    const home = await setUp();
    await (await home.lend())((rows) => ({ 'pipe 1': order.map((i) => cut(rows['pipe 1'], 0, 40, 60, 100)[i]) }));
    expect(await home.pipes()).toEqual({ 1: [0, 40], '1-2': [40, 60], '1-3': [60, 100], 2: [100, 150] });
  });

  test('is in the history of both features, and of its revision', async () => {
    const home = await setUp();
    await (await home.lend())((rows) => ({ 'pipe 1': cut(rows['pipe 1'], 0, 30, 100) }));
    const split = { op: 'split', kind: 'pipe', from: '1', into: '1-2' };
    for (const id of ['1', '1-2'])
      expect((await home.hub.show('pipe', id)).lineage).toEqual([{ ...split, revision: 2 }]);
    expect((await home.hub.show('pipe', '1', { at: 1 })).lineage).toEqual([]);
    expect((await home.hub.log()).revisions.map(({ lineage }) => lineage)).toEqual([[split], undefined]);
  });

  test("gives a piece the hidden values, and the owner's corrections, but gives a copy neither", async () => {
    const home = await setUp('hide: [Cost]');
    const back = await home.lend();
    await home.load(gas(pipe(1, { c: 'u', DN: '110' })));
    await back((rows) => ({
      'pipe 1': [...cut(rows['pipe 1'], 0, 30, 100), redrawn(rows['pipe 1'], along(5, 95, 3))],
    }));
    const state = await home.state();
    expect([state['pipe 1'], state['pipe 1-2'], state['pipe 1-3']]).toEqual([
      { DN: '110', Cost: '5' },
      { DN: '110', Cost: '5' },
      { DN: '90' },
    ]);
    expect((await home.hub.show('pipe', '1-3')).lineage).toMatchObject([{ op: 'copy', from: '1' }]);
  });

  test('of an area goes by the area', async () => {
    const ring = (...corners) =>
      `<reg><lr><se>${corners.map((xy) => `<c>${at(...xy).join(';')}</c>`).join('')}</se></lr></reg>`;
    const home = await setUp(
      '',
      'geojson',
      gas(record('plot', 1, { g: ring([0, 0], [10, 0], [10, 10], [0, 10], [0, 0]) })),
    );
    const strip = (west, east) => ({
      type: 'area',
      rings: [lineOf(at(west), at(east), at(east, 10), at(west, 10), at(west))],
    });
    await (await home.lend())((rows) => ({
      'plot 1': [strip(0, 4), strip(4, 10)].map((one) => redrawn(rows['plot 1'], one)),
    }));
    const { feature, lineage } = await home.hub.show('plot', '1-2');
    expect(Math.max(...feature.geometries[0][1][0].rings[0].vertices.map(({ x }) => x - X))).toBe(4);
    expect(lineage).toMatchObject([{ op: 'split' }]);
  });

  test('is found by its place where the editor has given the piece no ID, and moves a valve that was not lent', async () => {
    const home = await setUp();
    const back = await home.lend({ kinds: ['pipe'] });
    await back((rows) => {
      const [first, second] = cut(rows['pipe 1'], 0, 70, 100);
      return { 'pipe 1': [first, { feature: { ...second.feature, id: 'new' } }] };
    });
    expect((await home.hub.show('pipe', 'new')).lineage).toMatchObject([{ op: 'split', from: '1' }]);
    expect(await home.state()).toMatchObject({ 'valve 7': { Pipe: '1' }, 'valve 8': { Pipe: 'new' } });
  });

  test('passes though the lent line is long, and a piece lies outside the area of the check-out', async () => {
    const home = await setUp('', 'geojson', gas(pipe(1, { g: line(at(0), at(9000)) })));
    const back = await home.lend({ bbox: [...at(8000, -5), ...at(9000, 5)] });
    expect(counts(await back((rows) => ({ 'pipe 1': cut(rows['pipe 1'], 0, 4000, 9000) })))).toEqual([1, 1, 0]);
  });

  test('by a partner with keys gives the piece a key of its own', async () => {
    const data = gas(pipe(1, { No: 'P', g: line(at(0), at(100)) }));
    const home = await setUp('translate: { pipe: { key: No } }', 'geojson', data);
    await (await home.lend())((rows) => ({ 'pipe P': cut(rows['pipe P'], 0, 30, 100) }));
    expect(await home.state()).toEqual({ 'pipe 1': { No: 'P' }, 'pipe P-2': { No: 'P-2' } });
    expect(await home.pipes()).toEqual({ 1: [30, 100], 'P-2': [0, 30] });
  });

  test('of a feature that never had an ID keeps that feature', async () => {
    const geometry = { type: 'LineString', coordinates: [at(0), at(100)] };
    const crs = { type: 'name', properties: { name: 'EPSG:5514' } };
    const features = [{ type: 'Feature', properties: { DN: '90' }, geometry }];
    const home = await setUp('', 'geojson', JSON.stringify({ type: 'FeatureCollection', name: 'pipe', crs, features }));
    const [id] = Object.keys(await home.pipes());
    const back = await home.lend();
    const receipt = await back((rows) => ({ [`pipe ${id}`]: cut(rows[`pipe ${id}`], 0, 30, 100) }));
    expect(counts(receipt)).toEqual([1, 1, 0]);
    expect((await home.pipes())[id]).toEqual([30, 100]);
  });
});

describe('a file that still has the pieces under one ID', () => {
  const interim = { keepOpen: true };

  test('does not double them, and may edit them, split them again and link to them', async () => {
    const home = await setUp();
    const back = await home.lend();
    const closed = (rows) => ({ 'valve 7': redrawn(rows['valve 7'], undefined, { State: 'closed' }) });
    await back((rows) => ({ ...closed(rows), 'pipe 1': cut(rows['pipe 1'], 0, 30, 100) }), interim);
    const again = await back(
      (rows) => ({ ...closed(rows), 'pipe 1': cut(rows['pipe 1'], 0, 30, 100).reverse() }),
      interim,
    );
    expect(again.outcome).toBe('unchanged');

    const last = await back((rows) => {
      const [first, ...rest] = cut(rows['pipe 1'], 0, 30, 60, 100);
      const added = { feature: { ...redrawn(rows['valve 8'], pointAt(...at(20))).feature, id: 'n' } };
      return { ...closed(rows), added, 'pipe 1': [...rest, redrawn(first, undefined, { DN: '50' })] };
    });
    expect(counts(last)).toEqual([2, 2, 0]);
    expect(await home.pipes()).toEqual({ 1: [60, 100], '1-2': [0, 30], '1-3': [30, 60], 2: [100, 150] });
    expect(await home.state()).toMatchObject({
      'pipe 1-2': { DN: '50' },
      'valve 7': { Pipe: '1-2', State: 'closed' },
      'valve n': { Pipe: '1-2' },
    });
  });

  test('deletes the piece that it has lost, whichever has the ID', async () => {
    const home = await setUp('returns: whole');
    const back = await home.lend({ kinds: ['pipe'] });
    await back((rows) => ({ 'pipe 1': cut(rows['pipe 1'], 0, 30, 100) }), interim);
    expect(counts(await back((rows) => ({ 'pipe 1': cut(rows['pipe 1'], 0, 30) })))).toEqual([0, 0, 1]);
    expect(await home.pipes()).toEqual({ '1-2': [0, 30], 2: [100, 150] });
  });

  test('is applied once after it was held, and replaced while it was held', async () => {
    const home = await setUp('approval: required');
    const back = await home.lend();
    await back((rows) => ({ 'pipe 1': cut(rows['pipe 1'], 0, 30, 100) }));
    const held = await back((rows) => ({ 'pipe 1': cut(rows['pipe 1'], 0, 35, 100) }));
    expect(held).toMatchObject({ outcome: 'held', pending: { inserted: 1, updated: 2 } });
    expect((await home.hub.show('pipe', '1')).lineage).toEqual([]);
    await home.hub.approve(held.transaction);
    expect(await home.pipes()).toEqual({ 1: [35, 100], '1-2': [0, 35], 2: [100, 150] });
    expect((await home.hub.show('pipe', '1')).lineage).toHaveLength(1);
  });
});

describe('a copy', () => {
  test('is an insert, though it has the stamp and comes first, and takes its own valve along', async () => {
    const home = await setUp();
    const receipt = await (await home.lend())((rows) => ({
      'pipe 1': [redrawn(rows['pipe 1'], along(0, 100, 5)), rows['pipe 1']],
      'valve 7': [redrawn(rows['valve 7'], pointAt(...at(10, 5))), rows['valve 7']],
    }));
    expect(counts(receipt)).toEqual([2, 0, 0]);
    expect(await home.state()).toMatchObject({ 'valve 7': { Pipe: '1' }, 'valve 7-2': { Pipe: '1-2' } });
  });

  test('in the same place is told by its values', async () => {
    const home = await setUp();
    await (await home.lend())((rows) => ({
      'pipe 2': [redrawn(rows['pipe 2'], undefined, { DN: '40' }), rows['pipe 2']],
    }));
    expect(await home.state()).toMatchObject({ 'pipe 2': { DN: '63' }, 'pipe 2-2': { DN: '40' } });
  });

  test('is refused where one of the records has no geometry, since both may be edits', async () => {
    const home = await setUp('', 'gas');
    await home.lend();
    const receipt = await home.checkin('crew', gas(pipe(1, { c: 'u', DN: '1' }), pipe(1, { c: 'u', Cost: '2' })));
    expect(receipt).toMatchObject({ outcome: 'refused', problems: [{ code: 'duplicate-key', line: 4 }] });
  });
});

describe('a join', () => {
  test('is in the history, and takes the links of the absorbed feature', async () => {
    const home = await setUp('returns: whole');
    const receipt = await (await home.lend())((rows) => ({
      'pipe 1': redrawn(rows['pipe 1'], lineOf(at(0), at(100), at(150))),
      'pipe 2': [],
    }));
    expect(receipt).toMatchObject({ inserted: 0, updated: 2, deleted: 1, problems: [] });
    expect((await home.state())['valve 9']).toEqual({ Pipe: '1' });
    expect((await home.hub.show('pipe', '2')).lineage).toEqual([
      { revision: 2, op: 'join', kind: 'pipe', from: '2', into: '1' },
    ]);
  });

  test.each([
    ['partner', '1'],
    ['hub', '2'],
  ])('asks before it moves the link of a strictly locked feature: for the %s', async (take, Pipe) => {
    const home = await setUp('returns: whole, locks: strict');
    await home.hub.checkout('crew', { kinds: ['valve'] });
    const receipt = await (await home.lend({ kinds: ['pipe'] }))((rows) => ({
      'pipe 1': redrawn(rows['pipe 1'], lineOf(at(0), at(100), at(150))),
      'pipe 2': [],
    }));
    expect(receipt).toMatchObject({ outcome: 'held', disputes: [{ kind: 'valve', id: '9', reason: 'locked' }] });
    expect((await home.hub.resolve('T2', { take })).outcome).toBe('applied');
    expect((await home.state())['valve 9']).toEqual({ Pipe });
  });

  test('is not seen in a pipe that is replaced, or in one that is deleted beside an edited one', async () => {
    const home = await setUp('returns: whole');
    await (await home.lend())((rows) => ({
      'pipe 1': redrawn(rows['pipe 1'], along(0, 105)),
      'pipe 2': { feature: { ...rows['pipe 2'].feature, id: 'new' } },
    }));
    expect((await home.hub.log()).revisions[0]).toMatchObject({ inserted: 1, deleted: 1, lineage: undefined });
  });
});

describe("a fed partner's file", () => {
  const deliver = async (home, file, change) => home.hub.import(await home.edit(file, change), { from: 'crew' });

  test('may split a row of its feed, and the next feed gives it both IDs', async () => {
    const home = await setUp();
    const { file } = await home.hub.send('crew');
    const first = await deliver(home, file, (rows) => cut(rows['pipe 1'], 0, 30, 100));
    expect(counts(first)).toEqual([1, 2, 0]);
    // An export of only the selected row must not be taken for the piece that has kept the ID.
    const second = await deliver(home, file, (rows) => [redrawn(rows['pipe 1'], along(0, 30), { DN: '50' })]);
    expect(counts(second)).toEqual([0, 1, 0]);
    expect(await home.pipes()).toEqual({ 1: [30, 100], '1-2': [0, 30], 2: [100, 150] });
    expect(Object.keys(await contentOf((await home.hub.send('crew')).file))).toEqual(['pipe 1', 'pipe 1-2', 'valve 7']);
  });

  test('may paste a row that is marked as an update and give it a new ID, but not just change that ID', async () => {
    const home = await setUp();
    await home.feed('crew');
    await home.load(gas(valve(7, { c: 'u', State: 'open' })));
    const { file } = await home.hub.send('crew');
    const pasted = (rows) => {
      const entry = redrawn(rows['valve 7'], pointAt(...at(12)));
      return { ...entry, feature: { ...entry.feature, id: '70' } };
    };
    expect((await deliver(home, file, (rows) => [pasted(rows)])).problems).toMatchObject([{ code: 'unknown-id' }]);
    expect(counts(await deliver(home, file, (rows) => [pasted(rows), rows['valve 7']]))).toEqual([1, 0, 0]);
  });

  test('is held where a copy may be the earlier one moved, or a further one', async () => {
    const home = await setUp();
    const { file } = await home.hub.send('crew');
    const pasted = (y) => (rows) => [rows['valve 7'], redrawn(rows['valve 7'], pointAt(...at(10, y)))];
    await deliver(home, file, pasted(5));
    const held = await deliver(home, file, pasted(6));
    expect(held.disputes).toMatchObject([{ id: '7-2', reason: 'maybe-other' }]);
    await home.hub.resolve(held.transaction, { take: 'hub' });
    expect(Object.keys(await home.state())).toEqual(expect.arrayContaining(['valve 7', 'valve 7-2', 'valve 7-3']));
  });

  test.each(['gas', 'geojson'])(
    'in %s is refused for a doubled ID without a stamp, as from a faulty export',
    async (format) => {
      const home = await setUp('', format);
      const { file } = await home.hub.send('crew');
      const receipt = await deliver(home, file, (rows) => cut({ feature: rows['pipe 1'].feature }, 0, 30, 100));
      expect(receipt).toMatchObject({ outcome: 'refused', problems: [{ code: 'duplicate-key' }] });
    },
  );
});

describe('a new row without a kind', () => {
  async function returnWith(home, options, geometry) {
    const collection = JSON.parse(readFileSync((await home.lend(options)).writable, 'utf8'));
    collection.features.unshift({ type: 'Feature', properties: { _kind: null, _id: 'n' }, geometry });
    return home.checkin('crew', JSON.stringify(collection));
  }
  const spot = { type: 'Point', coordinates: at(50) };

  test.each([
    ['in the file', {}],
    ['in the hub', { ids: ['1'] }],
  ])('takes the only kind of its geometry type %s', async (_, options) => {
    const home = await setUp();
    expect(counts(await returnWith(home, options, spot))).toEqual([1, 0, 0]);
    expect(await home.state()).toHaveProperty(['valve n']);
  });

  test('is refused with the choices where several kinds have that type', async () => {
    const home = await setUp();
    await home.load(gas(record('hydrant', 1, { g: point(...at(60)) })));
    const { problems } = await returnWith(home, {}, spot);
    expect(problems).toMatchObject([{ code: 'missing-kind', message: expect.stringContaining('hydrant or valve') }]);
  });
});
