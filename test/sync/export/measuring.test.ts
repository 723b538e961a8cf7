import fc from 'fast-check';
import { expect, test } from 'vitest';
import { areas } from '../../../src/sync/export/work-report/areas.js';
import { Balance } from '../../../src/sync/export/work-report/balance.js';
import { lengths } from '../../../src/sync/export/work-report/lines.js';
import { withFiles } from '../../../src/sync/io/work.js';
import { groundOf } from '../../../src/sync/view/ground.js';
import {
  collection,
  corners,
  feature,
  gone,
  homeWith,
  line,
  parcel,
  pipe,
  polygon,
  rectangle,
  sizes,
} from './support.js';

const OLD = [
  pipe(1, line([0, 0], [80, 60]), { DN: '90' }),
  pipe(2, line([80, 60], [80, 90])),
  parcel(1, rectangle(0, 0, 100, 50)),
  parcel(2, rectangle(100, 0, 200, 50)),
];
const moved = line([0, 1], [80, 61]);
const same = OLD[0].geometry;

test('what was done on the ground', async () => {
  const home = await homeWith(OLD);
  for (const [work, changed, expected] of [
    [
      'a split at a rounded point',
      [pipe(1, line([0, 0], [33.33, 25.01])), pipe(3, line([80, 60], [33.33, 25.01]))],
      [0, 0, 0, 0],
    ],
    ['a join', [pipe(1, line([0, 0], [80, 60], [80, 90])), gone('pipe', 2)], [0, 0, 0, 0]],
    ['a new value', [pipe(1, same, { DN: '110' })], [0, 0, 0, 0]],
    ['a pipe drawn anew', [gone('pipe', 1), pipe(3, same)], [0, 0, 0, 0]],
    ['two pipes in place of one', [gone('pipe', 1), pipe(3, same), pipe(4, same)], [100, 0, 0, 0]],
    ['a second pipe in the trench', [pipe(1, line([0, 0], [80, 60], [100, 60])), pipe(3, same)], [120, 0, 0, 0]],
    ['another kind in its place', [gone('pipe', 1), feature('cable', 1, same)], [100, 100, 0, 0]],
    ['a detour', [pipe(2, line([80, 60], [80, 70], [84, 73], [80, 76], [80, 90]))], [10, 6, 0, 0]],
    ['a move', [pipe(1, moved)], [100, 100, 0, 0]],
    ['a pipe across a deleted one', [gone('pipe', 2), pipe(3, line([70, 70], [90, 70]))], [20, 30, 0, 0]],
    [
      'a parcel divided at a rounded point',
      [
        parcel(
          1,
          polygon([
            [0, 0],
            [40, 0.01],
            [40, 50],
            [0, 50],
          ]),
        ),
        parcel(
          3,
          polygon([
            [40, 0.01],
            [100, 0],
            [100, 50],
            [40, 50],
          ]),
        ),
      ],
      [0, 0, 0, 0],
    ],
    ['a moved boundary', [parcel(1, rectangle(0, 0, 120, 50)), parcel(2, rectangle(120, 0, 200, 50))], [0, 0, 0, 0]],
    ['a moved parcel', [parcel(1, rectangle(0, 10, 100, 60))], [0, 0, 1000, 1000]],
    ['a hole', [parcel(1, polygon(corners(0, 0, 100, 50), corners(10, 10, 20, 20)))], [0, 0, 0, 100]],
  ]) {
    const { revision } = await home.load(collection(changed), { force: true });
    expect([work, sizes((await home.hub.report({ since: revision - 1 })).total)]).toEqual([work, expected]);
    await home.hub.revert(revision);
  }
});

const ground = groundOf(undefined);

function balanceOf(measure, changes) {
  return withFiles({}, async ({ scratch }) => {
    const balance = new Balance(scratch, ground, measure);
    for (const [before, after] of changes) balance.note('kind', { row: 0, shapes: before }, { row: 0, shapes: after });
    const sums = { Added: 0, Removed: 0 };
    await balance.close((_, side, size) => {
      sums[side] += size;
    });
    return [sums.Added, sums.Removed];
  });
}

test('arcs and circles are measured as such', async () => {
  const circle = { type: 'circle', centre: { x: 0, y: 0 }, radius: 100 };
  const arc = (...points) => [
    {
      type: 'line',
      vertices: points.map(([x, y], i) => ({
        x,
        y,
        join: i === 0 ? { type: 'radius', radius: 100, large: false } : undefined,
      })),
    },
  ];
  const quarter = arc([0, 100], [100, 0]);
  expect((await balanceOf(lengths(ground), [[[], quarter]]))[0]).toBeCloseTo(50 * Math.PI, 2);
  expect(
    await balanceOf(lengths(ground), [
      [quarter, arc([0, 100], [60, 80])],
      [[], arc([60, 80], [100, 0])],
    ]),
  ).toEqual([0, 0]);
  expect(
    (await balanceOf(areas(ground, expect.unreachable), [[[], [{ type: 'area', rings: [circle] }]]]))[0],
  ).toBeCloseTo(10_000 * Math.PI, 0);
});

const at = ([x, y]) => ({ x: x - 745_000, y: y - 1_045_000 });
const range = (from, size) => Array.from({ length: size }, (_, i) => from + i);

/** Shapes on a grid of metres, each with the names of the unit edges or squares that it covers. */
const MODELS = {
  lengths: ([x, y, across, up]) => ({
    shapes: [
      {
        type: 'line',
        vertices: [
          [x, y],
          [x + across, y],
          [x + across, y + up],
        ].map(at),
      },
    ],
    cells: [...range(x, across).map((i) => `across ${i} ${y}`), ...range(y, up).map((j) => `up ${x + across} ${j}`)],
  }),
  areas: ([x, y, across, up]) => ({
    shapes: [{ type: 'area', rings: [{ type: 'line', vertices: corners(x, y, x + across, y + up).map(at) }] }],
    cells: range(x, across).flatMap((i) => range(y, up).map((j) => `${i} ${j}`)),
  }),
};

test.each([
  ['lengths', lengths(ground)],
  ['areas', areas(ground, expect.unreachable)],
])('%s are what counting the cells of a grid gives', async (name, measure) => {
  const extent = fc.integer({ min: 1, max: 4 });
  const state = fc.option(fc.tuple(fc.nat(3), fc.nat(3), extent, extent).map(MODELS[name]), { freq: 3 });
  const law = fc.asyncProperty(fc.array(fc.tuple(state, state), { maxLength: 6 }), async (changes) => {
    const net = new Map();
    for (const pair of changes)
      for (const [side, one] of pair.entries())
        for (const cell of one?.cells ?? []) net.set(cell, (net.get(cell) ?? 0) + (side ? 1 : -1));
    const sum = (sign) => [...net.values()].reduce((total, count) => total + Math.max(0, sign * count), 0);
    const found = await balanceOf(
      measure,
      changes.map((pair) => pair.map((one) => one?.shapes ?? [])),
    );
    expect(found).toEqual([expect.closeTo(sum(1), 6), expect.closeTo(sum(-1), 6)]);
  });
  await fc.assert(law, { numRuns: 60 });
});
