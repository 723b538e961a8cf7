// What the reader makes of a draughtsman's edits, before the hub merges them.
import { beforeAll, describe, expect, test } from 'vitest';
import { dxf } from '../../../src/codecs/dxf/codec.js';
import { mapShape } from '../../../src/model/vertices.js';
import { EAST, flat, NORTH, ORIGINAL, STREET } from './street.js';
import { edited, moved, project, read, tags, write, xdataOf } from './support.js';

let lent = '';
beforeAll(async () => {
  lent = await write(STREET.map(project), { transaction: 'T1', role: 'writable' });
});

const is = (entity, type, id) => entity.startsWith(`0 ${type}|`) && entity.includes(`|1000 _id=${id}|`);
const change = (type, id, edit) => (entity) => (is(entity, type, id) ? edit(entity) : undefined);
const shifted = (shapes, east, north) =>
  shapes.map((shape) => mapShape(shape, (at) => ({ ...at, x: at.x + east, y: at.y + north })));
const xy = (code, x, y) => `${code} ${EAST + x}|${code + 10} ${NORTH + y}`;

async function returned(file, id, options) {
  const { features, ...rest } = await read(file, { editedCopy: true, ...options });
  return { ...rest, features, records: features.filter((each) => each.id === id).map(flat) };
}

test('the drawing names its loan and its kinds', async () => {
  expect((await read(lent)).envelope).toMatchObject({
    transaction: 'T1',
    role: 'writable',
    kinds: ['pipe', 'valve', 'station'],
  });
});

describe('properties', () => {
  const valve = async (edit) => await returned(edited(lent, change('INSERT', 'V1', edit)), 'V1');

  test.each([
    ['an edited attribute', (text) => text.replace('|1 63|', '|1 90|'), { DN: '90' }],
    ['edited extended data', (text) => text.replace('DN=63', 'DN=90'), { DN: '90' }],
    [
      'one of each',
      (text) => text.replace('DN=63', 'DN=90').replace('|1 1998|', '|1 2001|'),
      { DN: '90', 'Rok výroby': '2001' },
    ],
    ['an emptied attribute', (text) => text.replace('|1 63|', '|1 |'), { DN: '' }],
    ['removed attributes', (text) => text.replace(/\|0 ATTRIB.*/, ''), {}],
  ])('%s', async (_, edit, changes) => {
    expect((await valve(edit)).records).toEqual([{ ...ORIGINAL['valve V1'], ...changes }]);
  });

  test('two different new values are an error', async () => {
    const { problems } = await valve((text) => text.replace('DN=63', 'DN=90').replace('|1 63|', '|1 80|'));
    expect(problems).toMatchObject([{ severity: 'error', code: 'two-values', id: 'V1' }]);
  });

  test('a layer whose name has only been put in capitals is no edit', async () => {
    const codec = dxf.configure({ conventions: [{ layer: 'NTL_{Material}', kind: 'pipe' }] });
    const file = await write([project(STREET[1])], { codec });
    expect(file).toContain('NTL_steel');
    expect((await returned(file.replaceAll('NTL_steel', 'NTL_STEEL'), '2', { codec })).records).toEqual([
      ORIGINAL['pipe 2'],
    ]);
  });

  test('an edit on one entity of several counts', async () => {
    const file = edited(
      lent,
      change('MTEXT', '1', (text) => text.replace('DN=63', 'DN=90')),
    );
    expect((await returned(file, '1')).records).toEqual([{ ...ORIGINAL['pipe 1'], DN: '90' }]);
  });
});

describe('copies', () => {
  test('the original comes first wherever it stands, and without a hub the copy has no ID', async () => {
    const file = edited(
      lent,
      change('LWPOLYLINE', '1', (text) => [moved(text, 0, 2), text]),
    );
    const { label: _, survey: __, ...pipe } = ORIGINAL['pipe 1'];
    const { records } = await returned(file, '1');
    expect(records[0]).toEqual(ORIGINAL['pipe 1']);
    expect(Object.keys(records[1])).toEqual(Object.keys(pipe));
    expect((await read(file)).features.slice(0, 2).map(({ id }) => id[0])).toEqual(['1', '~']);
  });

  test('a copied label or hole is added to its feature', async () => {
    const copy = (text) => [text, moved(text, 0, -4)];
    const file = edited(edited(lent, change('MTEXT', '1', copy)), change('CIRCLE', 'S1', copy));
    const { label } = ORIGINAL['pipe 1'];
    expect((await returned(file, '1')).records).toEqual([
      { ...ORIGINAL['pipe 1'], label: [...label, ...shifted(label, 0, -4)] },
    ]);
    const [station, more] = (await returned(file, 'S1')).records;
    expect([station.fence[0].rings.map(({ role }) => role), more]).toEqual([
      ['outer', 'hole', 'hole', 'hole'],
      undefined,
    ]);
  });

  test("on another kind's layer a copy is of that kind, and on an unknown layer the original keeps its ID", async () => {
    const onto = (layer, text) => text.replace('|8 pipe|', `|8 ${layer}|`);
    const copies = await returned(
      edited(
        lent,
        change('POLYLINE', '2', (text) => [onto('station', text), onto('x', text), text]),
      ),
      '2',
    );
    expect(copies.records).toEqual([ORIGINAL['pipe 2']]);
    expect(copies.features.filter(({ id }) => id[0] === '~').map(({ kind }) => kind)).toEqual(['station', 'x']);
    const alone = await returned(
      edited(
        lent,
        change('POLYLINE', '2', (text) => onto('x', text)),
      ),
      '2',
    );
    expect(alone.records).toEqual([ORIGINAL['pipe 2']]);
  });
});

test('an exploded ring is joined again in its own direction, in any order of its segments', async () => {
  const explode = (text) => {
    if (!text.includes('"outer"')) return undefined;
    const angle = (Math.asin(7.5 / 10.875) * 180) / Math.PI;
    return [
      `0 LINE|8 station|${xy(10, 45, 0)}|${xy(11, 60, 0)}`,
      `0 LINE|8 station|${xy(10, 45, 0)}|${xy(11, 45, 15)}`,
      `0 ARC|8 station|${xy(10, 52.125, 7.5)}|40 10.875|50 ${-angle}|51 ${angle}`,
      `0 LINE|8 station|${xy(10, 60, 15)}|${xy(11, 45, 15)}`,
    ]
      .map((segment) => segment + xdataOf(text))
      .reverse();
  };
  expect((await returned(edited(lent, change('LWPOLYLINE', 'S1', explode)), 'S1')).records).toEqual([
    ORIGINAL['station S1'],
  ]);
});

test('a ring that has been opened is an error', async () => {
  const { problems } = await read(
    edited(
      lent,
      change('LWPOLYLINE', 'S1', (text) => text.replace('|70 129|', '|70 128|')),
    ),
  );
  expect(problems).toMatchObject([{ messageKey: 'bad-geometry.dxf-open-ring', kind: 'station', id: 'S1' }]);
});

describe('dimensions', () => {
  const survey = async (edit, ...added) =>
    (await returned(edited(lent, change('DIMENSION', '1', edit), ...added), '1')).records[0].survey;
  const [chain] = ORIGINAL['pipe 1'].survey;

  test('a moved or reworded chain stays one', async () => {
    expect(await survey((text) => moved(text, 1, 2))).toEqual(shifted([chain], 1, 2));
    const points = chain.points.with(2, { ...chain.points[2], text: '19 m' });
    expect(await survey((text) => text.replace('|1 18 m|', '|1 19 m|'))).toEqual([{ ...chain, points }]);
  });

  test('a segment that is moved away becomes a dimension of its own', async () => {
    const parted = await survey((text) => (text.includes('|1 18 m|') ? moved(text, 0, -3) : undefined));
    expect(parted.map(({ points }) => [points.length, points.at(-1).measure])).toEqual([
      [3, 1],
      [3, 1],
    ]);
  });

  test('an erased one is cleared, and an exploded one is left alone', async () => {
    expect(await survey(() => [])).toEqual([]);
    expect(await survey(() => [], `0 LINE|8 geodelta-dimensions|${xy(10, 0, -5)}|${xy(11, 12, -5)}`)).toBeUndefined();
  });
});

test('features inside a block are an error, since they would seem to be deleted', async () => {
  const inner = '0 BLOCK|2 INNER|0 POINT|10 0|20 0|1001 GEODELTA|1000 _kind=valve|1000 _id=V1|0 ENDBLK';
  const file = lent.replace('BLOCKS\n', `BLOCKS\n${tags(`${inner}|0 BLOCK|2 ALL|0 INSERT|2 inner|0 ENDBLK`)}`);
  expect((await read(file)).keys).toEqual([]);
  expect((await read(edited(file, () => undefined, '0 INSERT|2 All|10 0|20 0'))).keys).toEqual(['bad-dxf.block']);
});

test('the context is passed over, and what is drawn on its layers is named', async () => {
  const file = await write([project(STREET[0])], {
    context: [[{ feature: project(STREET[6]) }]],
    area: STREET[5].geometries[0][1],
  });
  expect((await read(file)).problems).toEqual([]);
  const { features, keys } = await read(edited(file, () => undefined, '0 POINT|8 GEODELTA-CONTEXT-PIPE|10 0|20 0'));
  expect([features.length, keys]).toEqual([1, ['entities-skipped.own-layer']]);
});

test('numbers that were saved with six decimals are no edit, and a millimetre is one', async () => {
  const exact = STREET.map((each) =>
    project({ ...each, geometries: each.geometries.map(([name, shapes]) => [name, shifted(shapes, 1 / 3, 1 / 7)]) }),
  );
  const round = (text) =>
    text.replace(/\|(\d\d) (-?\d+\.\d{7,})/g, (_, code, value) => `|${code} ${Number(value).toFixed(6)}`);
  const { features } = await read(edited(await write(exact), round));
  expect(features).not.toEqual(exact);
  expect(features.map((each, i) => dxf.reconcile(each, exact[i]))).toEqual(exact);
  const nudged = { ...exact[1], geometries: [['route', shifted(exact[1].geometries[0][1], 0.001, 0)]] };
  expect(dxf.reconcile(nudged, exact[1])).toEqual(nudged);
});
