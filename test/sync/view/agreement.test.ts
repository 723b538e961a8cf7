import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { diff } from '../../../src/index.js';
import { parseConfig } from '../../../src/sync/config/parse.js';
import { gas, line, pipe, point, record, valve } from '../../support/gas.js';
import { counts, entriesOf, makeHome } from '../../support/home.js';

const withPartner = (agreement, home = '') => makeHome(`${home}\npartners:\n  a: ${agreement}`);
const messages = ({ problems }) => problems.map(({ line, code, message }) => `${line} ${code}: ${message}`);
const shapesIn = async (file) => (await entriesOf(file)).map(({ feature }) => feature.geometries[0][1][0]);

describe('scope', () => {
  test('a polygon is a true intersection, and conditions select by kind', async () => {
    const home = await withPartner(
      '{ polygon: [[0, 0], [10, 0], [0, 10]], where: { pipe: { DN: ">= 100" }, "*": { State: "!= gone" } } }',
    );
    await home.load(
      gas(
        pipe(1, { DN: '100', g: line([-5, 5], [20, 5]) }),
        pipe(2, { DN: '100', g: line([9, 9], [9, 3]) }),
        pipe(3, { DN: '90', g: point(1, 1) }),
        valve(1, { g: point(1, 1) }),
        valve(2, { State: 'gone', g: point(1, 1) }),
      ),
    );
    expect(Object.keys(await home.feed('a'))).toEqual(['pipe 1', 'valve 1']);
    expect((await home.from('a', gas(valve(1, { State: 'gone' })))).outcome).toBe('applied');
    expect(await home.feed('a')).toEqual({ 'valve 1': { mark: 'delete' } });
    expect((await home.from('a', gas(pipe(3, { DN: '200' })))).disputes).toMatchObject([{ reason: 'out-of-scope' }]);
  });

  test.each([
    ['kinds: [valve]', { State: 'secret now' }],
    ['bbox: [50, 50, 60, 60]', { State: 'secret now' }],
    ['where: { pipe: { State: done } }', { State: 'secret now' }],
    ['where: { pipe: { State: done } }, conflicts: hub', { State: 'secret now' }],
    // It has come into the scope, but its base is from before.
    ['where: { pipe: { State: done } }', { State: 'done' }],
  ])('no receipt shows a value from outside the scope of %s, with %j', async (scope, later) => {
    const home = await withPartner(`{ ${scope} }`);
    await home.load(gas(pipe(1, { State: 'secret', g: line([777, 0], [777, 1], [777, 2]) })));
    await home.load(gas(pipe(1, { c: 'u', ...later, g: line([778, 0], [777, 1], [777, 2]) })));
    const file = gas(pipe(1, { c: 'u', State: 'guess', g: line([0, 0], [1, 1]) }));
    const receipts = [await home.from('a', file, { dryRun: true }), await home.from('a', file)];
    expect(JSON.stringify(await home.hub.transaction('T1'))).toContain('secret');
    receipts.push(await home.hub.resolve('T1', { take: 'hub' }));
    expect(receipts.at(-1).disputes).toContainEqual(expect.objectContaining({ field: 'State' }));
    const texts = home.list('a', 'outbox').map((name) => readFileSync(`${home.box('a', 'outbox')}/${name}`, 'utf8'));
    expect(JSON.stringify([receipts, texts])).not.toMatch(/secret|\b77[78][;, ]|undefined/);
  });

  test('a polygon may come from a file in the home', async () => {
    const home = await makeHome();
    home.file(gas(record('area', 1, { g: '<sec><ci c="0;0" r="5"/></sec>' })), 'area.xml');
    await home.restart('partners: { a: { polygon: area.xml } }');
    await home.load(gas(pipe(1, { g: point(3, 3) }), pipe(2, { g: point(4, 4) })));
    expect(Object.keys(await home.feed('a'))).toEqual(['pipe 1']);
  });

  test('a value off the allow-list is in no file or receipt, and survives a return', async () => {
    const home = await withPartner('{ show: [DN] }');
    await home.load(gas(pipe(1, { DN: '1', Owner: 'secret' })));
    await home.hub.send('a');
    await home.hub.checkout('a');
    await home.load(gas(pipe(1, { DN: '2', Owner: 'secret too' })));
    await home.checkin('a', gas(pipe(1, { DN: '3', Owner: '' })));
    await home.hub.resolve('T1', { take: 'partner' });
    expect(await home.state()).toEqual({ 'pipe 1': { DN: '3', Owner: 'secret too' } });
    const written = home
      .list('a', 'outbox')
      .map((name) => readFileSync(`${home.box('a', 'outbox')}/${name}`, 'latin1'));
    expect(written).toHaveLength(5);
    expect(written.join()).not.toMatch(/secret|Owner/);
  });

  test('an edit of a read-only kind or field is held', async () => {
    const home = await withPartner('{ read-only: { kinds: [valve], fields: [Laid] } }');
    await home.load(gas(pipe(1, { DN: '1', Laid: '1990' }), valve(1)));
    const { disputes } = await home.from(
      'a',
      gas(pipe(1, { DN: '2', Laid: '2000' }), valve(1, { c: 'd' }), pipe(2, { Laid: '2020' })),
    );
    expect(disputes).toMatchObject([
      { reason: 'read-only', field: 'Laid' },
      { reason: 'read-only', kind: 'valve' },
    ]);
    await home.hub.resolve('T1', { take: 'hub' });
    expect(await home.state()).toEqual({
      'pipe 1': { DN: '2', Laid: '1990' },
      'pipe 2': { Laid: '2020' },
      'valve 1': {},
    });
  });

  test('changing the agreement sends the difference between the views, and erases nothing', async () => {
    const home = await withPartner('{ delivers: snapshot, kinds: [pipe, valve], hide: [Owner] }');
    await home.load(gas(pipe(1, { DN: '1', Owner: 'x' }), pipe(2, { DN: '1' }), valve(1), record('station', 1)));
    await home.feed('a');
    await home.restart('partners: { a: { delivers: snapshot, kinds: [pipe, station] } }');
    expect((await home.from('a', gas(pipe(1, { DN: '1' }), pipe(2, { DN: '1' }), valve(1)))).outcome).toBe('unchanged');
    expect(await home.feed('a')).toEqual({
      'pipe 1': { mark: 'update', DN: '1', Owner: 'x' },
      'station 1': { mark: 'insert' },
      'valve 1': { mark: 'delete' },
    });
  });
});

describe('translation', () => {
  const WORDS = `
    translate:
      pipe:
        kind: RURA
        names: { DN: SREDNICA, shape: os }
        values: { Material: { steel: stal } }
      "*":
        dates: { Laid: { hub: dd.mm.yyyy, partner: yyyy-mm-dd } }`;

  test('of kinds, names, values and dates, both ways', async () => {
    const home = await withPartner(WORDS, 'links: { valve: { Pipe: pipe } }');
    await home.load(
      gas(
        pipe(1, { DN: '1', Material: 'steel', Laid: '31.12.1999', g: point(1, 1) }),
        valve(1, { Pipe: '1', Laid: 'long ago' }),
      ),
    );
    const { file } = await home.hub.send('a');
    expect(await home.state({ partner: 'a' })).toEqual({
      'RURA 1': { SREDNICA: '1', Material: 'stal', Laid: '1999-12-31' },
      'valve 1': { Pipe: '1', Laid: 'long ago' },
    });
    expect(readFileSync(file, 'latin1')).toContain('<g n="os">');
    expect((await home.hub.import(file, { from: 'a' })).outcome).toBe('unchanged');
    await home.hub.ack('a', 1);
    await home.from(
      'a',
      gas(record('RURA', 1, { SREDNICA: '2', Laid: '2001-02-03' }), record('RURA', 2, { Material: 'stal' })),
    );
    expect(await home.state({ kinds: ['pipe'] })).toEqual({
      'pipe 1': { DN: '2', Material: 'steel', Laid: '03.02.2001' },
      'pipe 2': { Material: 'steel' },
    });
    expect(await home.feed('a')).toBeNull();
  });

  test("the hub's own words are refused where others are agreed", async () => {
    const home = await withPartner(WORDS);
    expect(messages(await home.from('a', gas(pipe(1), record('RURA', 2, { DN: '1' }))))).toEqual([
      '3 untranslated: the agreed name of this kind is RURA',
      '4 untranslated: the agreed name of DN is SREDNICA',
    ]);
  });

  test.each([
    [
      '{ pipe: { names: { A: X, B: X } } }',
      /:2: partners.a.translate.pipe.names cannot be reversed: A and B both become "X"/,
    ],
    ['{ pipe: { values: { M: { PE: plastic, PVC: plastic } } } }', /values.M cannot be reversed/],
    ['{ pipe: { kind: X }, valve: { kind: X } }', /pipe and valve both become "X"/],
    ['{ pipe: { names: { A: X } }, "*": { names: { B: X } } }', /cannot be reversed/],
    ['{ pipe: { dates: { D: { hub: dd.mm.yyyy, partner: yyyy } } } }', /dates.D cannot be reversed/],
  ])('%s is a configuration error', (translate, message) => {
    expect(() => parseConfig(`partners:\n  a: { translate: ${translate} }`, 'geodelta.yaml')).toThrow(message);
  });

  test('a property may be the key', async () => {
    const home = await withPartner('{ translate: { pipe: { key: No } } }');
    await home.load(gas(pipe(1, { No: 'A', DN: '1' }), pipe(2, { No: '1' }), pipe(3)));
    const { file } = await home.hub.send('a');
    expect(readFileSync(file, 'latin1')).toContain('<k n="No" v="A"/>');
    await home.hub.ack('a', 1);
    expect((await home.hub.import(file, { from: 'a', snapshot: true })).outcome).toBe('unchanged');
    expect(counts(await home.from('a', gas(pipe('A', { DN: '2' }), pipe(2)), { snapshot: true }))).toEqual([1, 1, 2]);
    expect(await home.state()).toEqual({ 'pipe 1': { No: 'A', DN: '2' }, 'pipe 2-2': { No: '2' } });

    await home.load(gas(pipe(1, { No: 'B' }), pipe('2-2', { No: 'A' })));
    expect(await home.feed('a')).toEqual({
      'pipe 2': { mark: 'delete' },
      'pipe A': { mark: 'update', No: 'A', DN: '' },
      'pipe B': { mark: 'insert', No: 'B', DN: '2' },
    });
    await home.load(gas(pipe(9, { No: 'B' })));
    await expect(home.exported({ partner: 'a' })).rejects.toMatchObject({ problems: [{ code: 'shared-key' }] });
    // The partner has only ever been sent one of the two as B.
    expect(counts(await home.from('a', gas(pipe('B', { DN: '3' }))))).toEqual([0, 1, 0]);
    expect(await home.state()).toMatchObject({ 'pipe 1': { DN: '3' }, 'pipe 9': { No: 'B' } });
  });
});

describe('coordinates', () => {
  const KROVAK = 'crs: EPSG:5514';

  test.each([
    ['{ crs: EPSG:5513 }', 1043600.456, 743100.123],
    ['{ units: mm }', -743100123, -1043600456],
    ['{ decimals: 1 }', -743100.1, -1043600.5],
    ['{ crs: EPSG:4326, decimals: 4 }', 14.4184, 50.0819],
    [
      '{ crs: "+proj=krovak +lat_0=49.5 +lon_0=24.8333333333333 +alpha=30.2881397527778 +k=0.9999 +ellps=bessel +towgs84=572.213,85.334,461.94,4.9732,1.529,5.2484,3.5378 +czech" }',
      743100.123,
      1043600.456,
    ],
  ])('under %s', async (agreement, x, y) => {
    const home = await withPartner(agreement, KROVAK);
    await home.load(gas(pipe(1, { g: point(-743100.123, -1043600.456) })));
    const { file } = await home.hub.send('a');
    expect((await shapesIn(file))[0].at).toEqual({ x, y });
    expect((await home.hub.import(file, { from: 'a' })).outcome).toBe('unchanged');
  });

  test('moving one vertex in another CRS leaves the others to the last digit, and does not come back', async () => {
    const home = await withPartner('{ crs: EPSG:25833, decimals: 2 }', KROVAK);
    await home.load(gas(pipe(1, { g: line([-743100.1234, -1043600.5678], [-743000, -1043500]) })));
    const [{ vertices }] = await shapesIn((await home.hub.send('a')).file);
    await home.hub.ack('a', 1);
    const [first, second] = vertices.map(({ x, y }) => [x, y]);
    await home.from('a', gas(pipe(1, { g: line(first, [second[0], (second[1] + 10).toFixed(2)]) })));
    const [stored] = await shapesIn(await home.exported());
    expect(stored.vertices[0]).toEqual({ x: -743100.1234, y: -1043600.5678 });
    expect(Math.hypot(stored.vertices[1].x + 743000, stored.vertices[1].y + 1043500)).toBeCloseTo(10, 1);
    expect(await home.feed('a')).toBeNull();
  });

  test('an arc by radius keeps its side in a mirrored system, and a circle its size in millimetres', async () => {
    const home = await withPartner('{ format: swing, crs: EPSG:5513 }\n  b: { units: mm }', KROVAK);
    const original = gas(
      pipe(1, { g: '<sec><ar c1="-743100;-1043600" c2="-743094;-1043598" c3="-743090;-1043590"/></sec>' }),
      pipe(2, { g: '<sec><ci c="-743100;-1043600" r="1.5"/></sec>' }),
    );
    await home.load(original);
    expect((await shapesIn((await home.hub.send('b')).file))[1].radius).toBe(1500);
    const [[own], [mirrored]] = [
      await shapesIn(await home.exported({ format: 'swing' })),
      await shapesIn((await home.hub.send('a')).file),
    ];
    expect(mirrored.vertices[0].join.radius).toBeCloseTo(-own.vertices[0].join.radius, 6);
    expect(counts(await diff(await home.exported(), home.file(original)))).toEqual([0, 0, 0]);
  });

  test.each([
    [-1043600, -743100, 'seem to be swapped.'],
    [743100, 1043600, 'seem to be of the wrong sign.'],
    [1043600, 743100, 'seem to be swapped and of the wrong sign.'],
    [-743100000, -1043600000, 'seem to be in millimetres.'],
    [14.4, 50.1, 'seem to be degrees.'],
  ])('%d;%d is refused with its likely cause', async (x, y, cause) => {
    const home = await makeHome(KROVAK);
    expect((await home.load(gas(pipe(1, { g: point(x, y) })))).problems).toMatchObject([
      { code: 'outside-crs', line: 3, message: expect.stringContaining(cause) },
    ]);
  });

  test('a CRS that cannot be converted is a configuration error, and so is changing that of a store', async () => {
    expect(() => parseConfig('crs: EPSG:5514\npartners:\n  a:\n    crs: EPSG:27700', 'f')).toThrow(
      /^f:4: partners.a.crs cannot be converted/,
    );
    const home = await makeHome(KROVAK);
    await home.load(gas(pipe(1)));
    await home.restart('crs: EPSG:2180');
    await expect(home.hub.status()).rejects.toMatchObject({ category: 'usage' });
  });
});

describe('rules', () => {
  const RULES = `
    rules:
      pipe:
        required: [DN]
        values: { Material: [PE, steel] }
        types: { DN: integer, Laid: date }
        geometry: line
      "*": { valid: true }`;

  test('one receipt lists every fault, also in a dry run', async () => {
    const home = await withPartner(RULES);
    const bowTie = `<reg>${line([0, 0], [2, 2], [2, 0], [0, 2], [0, 0]).replaceAll('sec', 'lr')}</reg>`;
    const file = gas(
      pipe(1, { Material: 'wood', Laid: '30.02.2020', g: point(1, 1) }),
      pipe(2, { DN: '1.5', g: line([0, 0], [1, 1]) }),
      record('site', 1, { g: bowTie }),
      pipe(3, { g: point('x', 1) }),
    );
    const receipt = await home.from('a', file, { dryRun: true });
    expect(receipt.outcome).toBe('refused');
    expect(
      messages(receipt)
        .map((text) => text.replace(/(bad-number).*/, '$1'))
        .sort(),
    ).toEqual([
      '3 missing-property: DN is required',
      '3 value-not-allowed: Material must be one of "PE", "steel", not "wood"',
      '3 wrong-geometry: its geometry must be line, not point',
      '3 wrong-type: Laid must be a date, not "30.02.2020"',
      '4 wrong-type: DN must be a whole number, not "1.5"',
      '5 invalid-geometry: its geometry is not valid: self-intersection at 1;1',
      '6 bad-number',
    ]);
  });

  test('a sender answers only for what it changes', async () => {
    const home = await withPartner(RULES);
    await home.load(gas(pipe(1, { DN: '1', Material: 'wood' })));
    expect((await home.from('a', gas(pipe(1, { DN: '2', Material: 'wood' })))).outcome).toBe('applied');
    expect((await home.from('a', gas(pipe(1, { DN: '' })))).problems).toMatchObject([{ code: 'missing-property' }]);
  });
});
