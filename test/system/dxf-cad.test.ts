// DXF against programs that are not ours: ezdxf plays the draughtsman, and GDAL reads and converts.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { trace } from '../../src/model/curves.js';
import { shapesOf } from '../../src/model/extent.js';
import { CONVENTIONS, EAST, lentStreet, NORTH, ORIGINAL, STREET } from '../codecs/dxf/street.js';
import { line, read } from '../codecs/dxf/support.js';
import { counts } from '../support/home.js';

const folder = mkdtempSync(join(tmpdir(), 'gd-dxf-'));
afterAll(() => rmSync(folder, { recursive: true }));

const run = (program, ...args) => execFileSync(program, args, { encoding: 'utf8', stdio: 'pipe', maxBuffer: 1e8 });
// Debian's packages are installed for its own Python, which need not be the first on the path.
const ezdxf = (...args) => JSON.parse(run('/usr/bin/python3', 'test/system/dxf-ezdxf.py', ...args));

/** Every home lends the same drawing, so it is edited only once. */
let report: object | undefined;
async function afterEdit(name) {
  const lent = await lentStreet();
  report ??= ezdxf('edit', lent.path, folder);
  const receipt = await lent.home.hub.checkin(join(folder, `${name}.dxf`), { from: 'cad' }).catch((refusal) => refusal);
  const all = await lent.stored();
  const added = Object.keys(all).flatMap((key) => (key in ORIGINAL ? [] : all[key]));
  return { ...lent, receipt, all, added };
}

const point = (x, y, angle) => [{ type: 'point', at: { x: EAST + x, y: NORTH + y }, ...(angle && { angle }) }];
const V1 = ORIGINAL['valve V1'];

describe('a check-out in ezdxf', () => {
  test('passes the audit, and shows what it should', async () => {
    await afterEdit('untouched');
    expect(report).toMatchObject({
      findings: [],
      layers: { pipe: [false, 1], 'geodelta-context-pipe': [true, 8], 'geodelta-context-valve': [true, 8] },
      view: [EAST + 32.5, NORTH + 10, expect.toSatisfy((height) => height > 40 && height < 100)],
      attributes: [
        ['DN', '63', false],
        ['ROK_VÝROBY', '1998', false],
      ],
      measurements: [12, 18],
    });
  });

  test.each(['untouched', 'as_r2018', 'other_code_page', 'mirror', 'explode', 'explode_with_ids', 'strip_ids'])(
    '%s changes nothing',
    async (name) => {
      const { receipt, all } = await afterEdit(name);
      expect(all).toEqual(ORIGINAL);
      expect(receipt).toMatchObject({ outcome: 'unchanged', returns: true });
    },
  );

  test.each([
    ['move', { ...V1, place: point(14, 0, Math.PI / 2) }],
    ['attribute', { ...V1, DN: '90' }],
  ])('%s changes only that', async (name, valve) => {
    expect((await afterEdit(name)).all).toEqual({ ...ORIGINAL, 'valve V1': valve });
  });

  test('a copy is a new feature with the same properties', async () => {
    const { all, added } = await afterEdit('copy');
    expect(all).toMatchObject(ORIGINAL);
    expect(added).toEqual([{ ...V1, place: point(17, 0, Math.PI / 2) }]);
  });

  test('the longer piece of a broken line keeps the ID and the lettering', async () => {
    const { all, added } = await afterEdit('break_line');
    const { route, label, survey, ...properties } = ORIGINAL['pipe 1'];
    const vertices = route[0].vertices.with(0, { x: EAST + 3, y: NORTH });
    expect(all['pipe 1']).toEqual({ ...properties, label, survey, route: [{ type: 'line', vertices }] });
    expect(added).toEqual([{ ...properties, route: [line([EAST, NORTH], [EAST + 3, NORTH])] }]);
  });

  test('new entities are inserts', async () => {
    expect((await afterEdit('draw')).added).toEqual([
      { route: [line([EAST, NORTH + 4], [EAST + 9, NORTH + 4])] },
      { DN: '50', place: point(5, 4) },
    ]);
  });

  test('an erased entity is a delete, unless the IDs are gone', async () => {
    const { receipt, all } = await afterEdit('erase');
    expect([counts(receipt), all['valve V2']]).toEqual([[0, 0, 1], undefined]);
    const stripped = await afterEdit('strip_ids_and_erase');
    expect(stripped.receipt).toMatchObject({ outcome: 'held', conflicts: 1 });
    expect(stripped.all).toEqual(ORIGINAL);
  });

  test('scaled to millimetres, it is refused with that cause', async () => {
    const { receipt, all } = await afterEdit('millimetres');
    expect(receipt.problems).toContainEqual(
      expect.objectContaining({ code: 'outside-crs', message: expect.stringMatching(/millimetres/) }),
    );
    expect(all).toEqual(ORIGINAL);
  });
});

/** The greatest distance from any of the positions to a line. */
function farthest(positions, path) {
  const toSegment = ([x, y], [ax, ay], [bx, by]) => {
    const share = Math.max(
      0,
      Math.min(1, ((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2) || 0),
    );
    return Math.hypot(x - ax - share * (bx - ax), y - ay - share * (by - ay));
  };
  return Math.max(
    ...positions.map((at) => Math.min(...path.map((from, i) => toSegment(at, from, path[i + 1] ?? from)))),
  );
}
const apart = (a, b) => Math.max(farthest(a, b), farthest(b, a));
const curvesOf = (shape) => (shape.type === 'area' ? shape.rings : [shape]);
const pathOf = (curve) => (curve.at ? [curve.at] : trace(curve)).map(({ x, y, z }) => [x, y, z ?? 0]);

test('curves in tilted and mirrored planes lie where ezdxf says', async () => {
  const file = join(folder, 'gallery.dxf');
  const expected = ezdxf('gallery', file);
  const { shapes } = await read(readFileSync(file));
  expect([shapes.length, expected.length]).toEqual([47, 47]);
  const distances = expected.map(({ type, positions }, i) => [
    i,
    type,
    apart(pathOf(curvesOf(shapes[i])[0]), positions),
  ]);
  expect(distances.filter(([, , distance]) => !(distance < 0.03))).toEqual([]);
});

describe('GDAL', () => {
  test('reads a check-out with equal geometry and texts', async () => {
    const { path } = await lentStreet();
    const { features } = JSON.parse(
      run('ogr2ogr', '-f', 'GeoJSON', '/vsistdout/', path, '-where', "Layer NOT LIKE 'geodelta-%'"),
    );
    const curves = STREET.slice(0, 6)
      .sort((a, b) => a.kind.localeCompare(b.kind))
      .flatMap((each) =>
        shapesOf(each).flatMap((shape) =>
          shape.type === 'dimension' ? [] : curvesOf(shape).map((curve) => [each.kind, curve]),
        ),
      );
    expect(features.map(({ properties }) => [properties.Layer, properties.Text])).toEqual(
      curves.map(([kind, { text }]) => [kind, text]),
    );
    for (const [i, [, curve]] of curves.entries()) {
      const { type, coordinates } = features[i].geometry;
      const theirs = (type === 'Point' ? [coordinates] : coordinates).map(([x, y, z = 0]) => [x, y, z]);
      // Both draw an arc in steps of about 4 degrees, but not the same ones.
      if (curve.radius || curve.vertices?.some(({ join }) => join))
        expect(apart(theirs, pathOf(curve))).toBeLessThan(0.01);
      else expect(theirs).toEqual(pathOf(curve));
    }
  });

  test.each([
    ['without conventions', ''],
    ['with conventions', CONVENTIONS],
    ['with a Czech layer name', '    translate: { pipe: { kind: úsek řadu } }\n'],
    ['with two decimals', '    decimals: 2\n'],
    ['in millimetres', '    units: mm\n    decimals: 0\n'],
  ])('ogr2ogr drops the IDs, and its copy changes nothing: %s', async (_, agreement) => {
    const { home, path, stored } = await lentStreet(agreement);
    const copy = join(home.root, 'copy.dxf');
    run('ogr2ogr', '-f', 'DXF', copy, path);
    expect(readFileSync(copy, 'latin1')).not.toContain('_id=');
    const receipt = await home.hub.import(copy, { from: 'cad' });
    expect(await stored()).toEqual(ORIGINAL);
    expect(receipt).toMatchObject({ outcome: 'unchanged', returns: true, transaction: 'T1' });
  });
});
