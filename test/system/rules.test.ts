import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { OVERLAY_FORMATS } from '../../src/sync/base/formats.js';
import { randomFrom } from '../simulation/random.js';
import { gas } from '../support/gas.js';
import { useCluster } from '../support/postgres.js';
import { playHistory } from '../sync/rules/histories.js';
import { featureCollection, homeWith, tap, xy } from '../sync/rules/support.js';

const cluster = useCluster();

test('on PostgreSQL, findings agree with brute force through reverts, restores and changes of the rules', async () => {
  const codes = await playHistory(2, 80, async () => `store: ${await cluster.database()}`);
  expect(codes).toEqual(['loose-end', 'not-lying-on', 'not-unique', 'stacked']);
});

// Reads the data and our layer with GDAL, and finds the faults with GEOS. `off` has the findings that are misplaced.
const JUDGE = `
import itertools, json, sys
from osgeo import ogr
ogr.UseExceptions()
def read(path):
    source = ogr.Open(path)
    return [(f.items(), f.GetGeometryRef().Clone()) for f in source.GetLayer(0)]
data = {p['name']: g for p, g in read(sys.argv[1])}
of = lambda kind: [(n, g) for n, g in data.items() if n.startswith(kind)]
def point(at):
    g = ogr.Geometry(ogr.wkbPoint); g.AddPoint_2D(*at[:2]); return g
def loose(name, at, others): return all(n == name or g.Distance(at) > 0.5 for n, g in others)
faults = [f'invalid-geometry {n}' for n, g in of('shape') if not g.IsValid()]
faults += [f'not-lying-on {n}' for n, g in of('valve') if loose(n, g, of('pipe'))]
for n, g in of('pipe'):
    faults += [f'loose-end {n}' for at in (g.GetPoints()[0], g.GetPoints()[-1]) if loose(n, point(at), of('pipe') + of('lot'))]
sizes = {}
for (m, a), (n, b) in itertools.combinations(of('lot'), 2):
    shared = a.Intersection(b)
    parts = list(shared) if shared.GetGeometryName() in ('MULTIPOLYGON', 'GEOMETRYCOLLECTION') else [shared]
    size = sum(p.GetArea() for p in parts if p.GetDimension() == 2 and not p.Buffer(-0.25).IsEmpty())
    if size: sizes[' '.join(sorted([m, n]))] = size
layer = read(sys.argv[2])
off = [p for p, g in layer if data[p['of_id']].Distance(g) > 1e-6]
print(json.dumps({'faults': faults, 'sizes': sizes, 'off': off, 'count': len(layer)}))
`;

test('check finds what GEOS finds, and GDAL opens its layer with each finding on its feature', async () => {
  const random = randomFrom(Number(process.env.SEED ?? 1));
  const near = ([x, y], reach) => [x, y].map((value) => value + (random.below(2000 * reach) - 1000 * reach) / 1000);
  const spot = () => near([-743_000, -1_043_500], 150);
  const closed = (ring) => [...ring, ring[0]];
  /** Corners at rising angles make a valid polygon, which is often not convex. */
  const star = ([x, y], corners, least, most) =>
    closed(
      Array.from({ length: corners }, (_, i) => {
        const [radius, angle] = [least + random.below(most - least), (2 * Math.PI * i) / corners];
        return near([x + radius * Math.cos(angle), y + radius * Math.sin(angle)], 0.01);
      }),
    );
  const many = (count, kind, type, draw) =>
    Array.from({ length: count }, (_, i) => [kind, `${kind}${i}`, type, draw(i), { name: `${kind}${i}` }]);
  const pipes = many(120, 'pipe', 'LineString', (i, from = spot()) =>
    Array.from({ length: i % 20 ? 3 : 80 }, () => near(from, 25)),
  );
  const file = featureCollection([
    ...pipes,
    ...many(200, 'valve', 'Point', () => near(random.pick(random.pick(pipes)[3]), 0.7)),
    ...many(120, 'lot', 'Polygon', (i, at = spot()) =>
      i % 4 ? [star(at, 4 + random.below(30), 3, 16)] : [star(at, 12, 15, 25), star(at, 6, 6, 12)],
    ),
    ...many(40, 'shape', 'Polygon', (_, at = spot()) => [closed([0, 1, 2, 3].map(() => near(at, 9)))]),
  ]);
  const rules = `{ "*": { tolerance: 0.5 }, pipe: { ends-on: [pipe, lot] }, valve: { lies-on: pipe },
    lot: { overlap: false }, shape: { valid: true } }`;
  const home = await homeWith(file, rules);
  const checked = await home.hub.check({ output: join(home.root, 'findings.geojson') });
  const geos = JSON.parse(
    execFileSync('/usr/bin/python3', ['-c', JUDGE, home.file(file, 'data.geojson'), checked.file], { stdio: 'pipe' }),
  );

  const overlaps = checked.problems.filter(({ code }) => code === 'overlap');
  const others = checked.problems.filter(({ code }) => code !== 'overlap');
  expect(new Set(others.map(({ code }) => code)).size).toBe(3);
  expect(others.map(({ code, id }) => `${code} ${id}`).sort()).toEqual(geos.faults.sort());
  const sizes = Object.fromEntries(overlaps.map(({ id, params }) => [[id, params.id].sort().join(' '), params.size]));
  expect(overlaps.length).toBeGreaterThan(50);
  expect(Object.keys(sizes).sort()).toEqual(Object.keys(geos.sizes).sort());
  for (const [pair, size] of Object.entries(sizes)) expect(size).toBeCloseTo(geos.sizes[pair], 1);
  expect(geos).toMatchObject({ off: [], count: checked.errors });
});

test.each(OVERLAY_FORMATS)('a partner that works in %s gets a findings layer that GDAL opens', async (format) => {
  const [x, y] = [-743_000, -1_043_500];
  const data = featureCollection([['pipe', 1, 'LineString', xy(x, y, x + 9, y)]]);
  const home = await homeWith(data, '{ valve: { lies-on: pipe } }', `format: ${format}, crs: EPSG:5514`);
  expect((await home.from('s', gas(tap(7, [x + 1, y + 2])))).outcome).toBe('refused');
  const name = home.list('s', 'outbox').find((one) => one.startsWith('findings-'));
  const path = `${name.endsWith('.zip') ? '/vsizip/' : ''}${join(home.box('s', 'outbox'), name)}`;
  const listing = execFileSync('ogrinfo', ['-al', path], { encoding: 'utf8' });
  expect(listing).toMatch(/POINT( Z)? \(-742999 -1043498/);
  expect(listing).toContain('it lies on no pipe within 0.01 m');
});
