import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { trace } from '../../../src/model/curves.js';
import { lineOf, pointAt } from '../../support/edited-copy.js';
import { counts, makeHome, writeFeatures } from '../../support/home.js';

const at = (x, y = 0) => [-740_000 + x, -1_040_000 + y];
const path = (...points) => lineOf(...points.map((xy) => at(...xy)));
const spot = (x, y) => pointAt(...at(x, y));

const ROUTE = path([0, 0], [40, 0], [40, 30], [80, 30]);
const BEND = path([0, 100], [20, 100]);
BEND.vertices[0].join = { type: 'arc', via: spot(10, 110).at };
const OUTER = path([0, 50], [20, 50], [20, 70], [0, 70], [0, 50]);
const HOLE = path([5, 55], [10, 55], [10, 60], [5, 55]);
const LABEL = { type: 'text', at: spot(20, 2).at, text: 'PE 90' };

const feature = (kind, id, geometries) => ({
  kind,
  id,
  properties: [['Owner', `of ${id}`]],
  geometries: Object.entries(geometries),
});
const FEATURES = [
  feature('pipe', '1', { route: [ROUTE], label: [LABEL] }),
  feature('pipe', '2', { route: [BEND] }),
  feature('pipe', '3', { route: [path([0, 200], [9, 200]), path([20, 200], [29, 200])] }),
  feature('plot', '4', {
    shape: [
      {
        type: 'area',
        rings: [
          { ...OUTER, role: 'outer' },
          { ...HOLE, role: 'hole' },
        ],
      },
    ],
  }),
  feature('valve', '5', { position: [{ ...spot(40, 0), angle: 1 }] }),
];

/** An entity without our extended data, as a CAD program or a converter writes it. */
function entity(layer, shape) {
  const xy = ({ x, y }) => [10, x, 20, y];
  const { type, vertices } = shape;
  if (type === 'text') return [0, 'TEXT', 8, layer, ...xy(shape.at), 1, shape.text];
  if (type === 'point') return [0, 'POINT', 8, layer, ...xy(shape.at), 30, 0];
  return [0, 'LWPOLYLINE', 8, layer, 90, vertices.length, ...vertices.flatMap(xy)];
}
const section = (entities) => `${entities.flatMap((one) => entity(...one)).join('\n')}\n`;
const segmentsOf = ({ vertices }) =>
  vertices
    .slice(1)
    .map((to, i) => ({ type: 'line', vertices: [to, vertices[i]] }))
    .reverse();

/** Every shape, as `ogr2ogr` leaves it. */
const STRIPPED = {
  route: ['pipe', ROUTE],
  label: ['pipe', LABEL],
  bend: ['pipe', { type: 'line', vertices: trace(BEND) }],
  west: ['pipe', path([0, 200], [9, 200])],
  east: ['pipe', path([20, 200], [29, 200])],
  outer: ['plot', OUTER],
  hole: ['plot', HOLE],
  valve: ['valve', spot(40, 0)],
};

async function lend(terms = '') {
  const home = await makeHome(`crs: EPSG:5514\npartners:\n  cad: { format: dxf, ${terms} }`);
  await home.hub.import(await writeFeatures(home.root, 'changes', FEATURES, 'EPSG:5514'));
  const { writable } = await home.hub.checkout('cad');
  const shapesOf = async (kind, id) => Object.fromEntries((await home.hub.show(kind, id)).feature.geometries);
  return { ...home, writable, shapesOf };
}

describe('a drawing that has lost all its IDs', () => {
  const drawing = (changes = {}) => {
    const entities = Object.values({ ...STRIPPED, ...changes }).filter(Boolean);
    return `0\nSECTION\n2\nENTITIES\n${section(entities)}0\nENDSEC\n0\nEOF\n`;
  };

  test('changes nothing, and is known for a return by its geometry', async () => {
    const home = await lend();
    expect(await home.from('cad', drawing())).toMatchObject({ outcome: 'unchanged', transaction: 'T1', returns: true });
  });

  test('changes nothing at an agreed precision, which moves the chords of an arc off it', async () => {
    expect((await (await lend('decimals: 1')).checkin('cad', drawing())).outcome).toBe('unchanged');
  });

  test('changes nothing if it was fed, and never shortens a fed line by a new one that lies on it', async () => {
    const home = await lend();
    await home.hub.cancel('T1');
    await home.feed('cad');
    expect((await home.from('cad', drawing())).outcome).toBe('unchanged');
    const receipt = await home.from(
      'cad',
      drawing({ bend: undefined, label: undefined, route: ['pipe', path([5, 0], [9, 0])] }),
    );
    expect(counts(receipt)).toEqual([1, 0, 0]);
  });

  test('is matched though a layer has another name', async () => {
    const home = await lend();
    expect((await home.checkin('cad', drawing({ valve: ['v?lve', spot(40, 0)] }))).outcome).toBe('unchanged');
  });

  test('edits a line that keeps most of its vertices, keeps its attributes and label, and adds a new one', async () => {
    const home = await lend();
    const route = path([0, 0], [40, 0], [40, 30], [80, 35]);
    const receipt = await home.checkin(
      'cad',
      drawing({ route: ['pipe', route], added: ['pipe', path([0, 300], [5, 300])] }),
    );
    expect(counts(receipt)).toEqual([1, 1, 0]);
    expect(await home.shapesOf('pipe', '1')).toEqual({ route: [route], label: [LABEL] });
    expect((await home.state())['pipe 1']).toEqual({ Owner: 'of 1' });
  });

  test.each([
    ['partner', [0, 1, 0]],
    ['hub', [1, 0, 0]],
  ])("is held for a point that may have been moved, and the %s's side decides that", async (take, expected) => {
    const home = await lend();
    const held = await home.checkin('cad', drawing({ valve: ['valve', spot(41, 0)] }));
    expect(held.disputes).toMatchObject([{ id: '5', reason: 'maybe-redrawn' }]);
    expect(counts(await home.hub.resolve('T1', { take }))).toEqual(expected);
    expect((await home.state())['valve 5']).toEqual({ Owner: 'of 5' });
  });

  test('never deletes unasked, even where returns are agreed to be whole', async () => {
    const home = await lend('returns: whole');
    const held = await home.checkin('cad', drawing({ bend: undefined }));
    expect(held.disputes).toMatchObject([{ id: '2', reason: 'missing' }]);
  });
});

describe('a drawing in which single entities have lost their IDs', () => {
  /** The lent drawing without the entities that start at these places, and with others added. */
  function redrawn(home, starts, added) {
    const [head, rest] = readFileSync(home.writable, 'latin1')
      .replaceAll('\r', '')
      .split(/(?<=\nENTITIES\n)/);
    const lines = rest.split('\n');
    const records = [];
    for (let i = 0; i + 1 < lines.length; i += 2) {
      if (Number(lines[i]) === 0) records.push([]);
      records.at(-1).push([Number(lines[i]), lines[i + 1]]);
    }
    const isErased = (tags) =>
      starts.some((xy) =>
        [10, 20].every((code, i) => Number(tags.find(([one]) => one === code)?.[1]) === at(...xy)[i]),
      );
    const kept = records.filter((tags) => !isErased(tags));
    expect(records.length - kept.length).toBe(starts.length);
    return home.checkin('cad', `${head}${added.length > 0 ? section(added) : ''}${kept.flat(2).join('\n')}\n`);
  }
  const on = (layer, shapes) => shapes.map((shape) => [layer, shape]);

  test('changes nothing by exploding a line whose label stays, or an outline whose hole stays', async () => {
    const added = [...on('pipe', segmentsOf(ROUTE)), ...on('plot', segmentsOf(OUTER))];
    expect(
      (
        await redrawn(
          await lend(),
          [
            [0, 0],
            [0, 50],
          ],
          added,
        )
      ).outcome,
    ).toBe('unchanged');
  });

  test('splits a line that is broken, and gives the new piece its attributes but no label', async () => {
    const home = await lend();
    const [short, long] = [path([0, 0], [10, 0]), path([10, 0], [40, 0], [40, 30], [80, 30])];
    expect(counts(await redrawn(home, [[0, 0]], on('pipe', [short, long])))).toEqual([1, 1, 0]);
    expect(await home.shapesOf('pipe', '1')).toEqual({ route: [long], label: [LABEL] });
    expect(await home.shapesOf('pipe', '1-2')).toEqual({ route: [short] });
    expect((await home.state())['pipe 1-2']).toEqual({ Owner: 'of 1' });
  });

  test.each([
    ['a line is gone, but its label is not', [0, 0], [], 'missing'],
    ['an outline is gone, but its hole is not', [0, 50], [], 'missing'],
    ['an exploded outline lacks a side', [0, 50], on('plot', segmentsOf(OUTER).slice(1)), 'missing'],
    ['an exploded line lacks a segment', [0, 0], on('pipe', segmentsOf(ROUTE).slice(1)), 'maybe-redrawn'],
  ])('is held where %s', async (_, start, added, reason) => {
    expect((await redrawn(await lend(), [start], added)).disputes).toMatchObject([{ reason }]);
  });

  test("stores a new line under the name that its kind's geometries have", async () => {
    const home = await lend();
    await redrawn(home, [], on('pipe', [path([0, 300], [5, 300])]));
    const added = Object.keys(await home.state()).find((key) => key.startsWith('pipe ~'));
    expect(Object.keys(await home.shapesOf(...added.split(' ')))).toEqual(['route']);
  });

  test('deletes an erased line, and inserts one that is drawn near it', async () => {
    expect(counts(await redrawn(await lend(), [[0, 100]], on('pipe', [path([0, 101], [20, 101])])))).toEqual([1, 0, 1]);
  });
});
