import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import { afterAll, expect, test } from 'vitest';
import { fieldChanges } from '../../src/diff/compare.js';
import { entriesOf, makeHome, writeFeatures } from '../support/home.js';

const at = (x, y, z?) => ({ x: -741000 + x, y: -1043000 + y, ...(z !== undefined && { z }) });
const line = (...vertices) => ({ type: 'line', vertices });
const point = (x, y, z?) => ({ type: 'point', at: at(x, y, z) });
const feature = (kind, id, shape, properties = {}, more = {}) => ({
  kind,
  id,
  properties: Object.entries(properties),
  geometries: shape ? [['geometry', [shape]]] : [],
  ...more,
});
const pipe = (id, shape, more = {}) => feature('pipe', id, shape, { DN: '90', Material: 'PE', ...more });
const onPipe = (id) => ({ links: [['Pipe', [{ kind: 'pipe', id }]]] });
const typed = {
  notes: [
    ['geojson:typed', ['Open']],
    ['table:types', [['Checked', 'datetime']]],
  ],
};

const NETWORK = [
  pipe('edit', line(at(0, 0), at(50.123, 0.456)), { Laid: '1999-12-31', Code: '007', Depth: '1.10' }),
  pipe('split', line(at(0, 20), at(100, 20)), { Code: '12/3/4', 'Date of the last survey': 'jaro, žádné' }),
  pipe('left', line(at(0, 40), at(60, 40))),
  pipe('right', line(at(60, 40), at(90, 40))),
  pipe('delete', line(at(0, 60), at(40, 65)), { DN: '63' }),
  pipe('arc', line(at(0, 80), { ...at(10, 80), join: { type: 'arc', via: at(20, 90) } }, at(30, 80)), {
    Owners: ['a', 'b,c'],
  }),
  pipe('outside', line(at(112, 0), at(118, 90))),
  feature('valve', 'move', point(10, 70), { Open: 'true', Checked: '2024-03-01T09:30:00Z' }, typed),
  feature('valve', 'copy', point(20, 50, 201.5), { Make: 'Hawle', Open: 'false' }, typed),
  feature('valve', 'end', point(90, 20), {}, onPipe('split')),
  feature('valve', 'outside', point(115, 45, 199), { Make: 'AVK' }),
  feature('note', 'label', { type: 'text', at: at(50, 70), text: 'Lípová', angle: Math.PI / 6, anchor: 'bottom-left' }),
  feature('zone', 'yard', { type: 'area', rings: [line(at(60, 60), at(60, 90), at(90, 90), at(60, 60))] }),
];

const config = (more = '') => `crs: EPSG:5514
rules:
  pipe: { required: [Material], values: { Material: [PE, steel] }, types: { DN: integer, Depth: number, Laid: date } }
partners:
  sub: { format: gpkg, ${more} }`;

/** Each home lends the same file, so one session of QGIS serves all the tests. */
async function lend(more?) {
  const home = await makeHome(config(more));
  await home.hub.import(await writeFeatures(home.root, 'changes', NETWORK, 'EPSG:5514'));
  const { writable } = await home.hub.checkout('sub', { bbox: [-741010, -1043010, -740890, -1042890] });
  return { home, writable };
}

const folder = mkdtempSync(join(tmpdir(), 'gd-qgis-'));
afterAll(() => rmSync(folder, { recursive: true }));
const edited = join(folder, 'work.gpkg');
let shown: Record<string, never>;

async function workInQgis(more?) {
  const { home, writable } = await lend(more);
  if (!shown) {
    copyFileSync(writable, edited);
    const options = { encoding: 'utf8', stdio: 'pipe' } as const;
    shown = JSON.parse(execFileSync('/usr/bin/python3', ['test/system/gis/work_in_qgis.py', edited, folder], options));
  }
  return home;
}

function zipOf(home, name) {
  const files = readdirSync(join(folder, name)).map((file) => [file, readFileSync(join(folder, name, file))]);
  return home.file(zipSync(Object.fromEntries(files)), `${name}.zip`);
}

const placeOf = ({ x, y, z }) => [x + 741000, y + 1043000, z ?? []].flat().join(' ');
function text(value) {
  const [shape] = Array.isArray(value) ? value : [];
  if (shape?.kind) return 'link';
  if (!shape?.type) return value;
  return [shape.text, ...(shape.vertices ?? [shape.at]).map(placeOf)].filter(Boolean).join(', ');
}

/** How the hub now differs from the network, with all that it stores. New features come without their IDs. */
async function changesIn(home) {
  const now = (await entriesOf(await home.exported({ format: 'changes' }))).map(({ feature }) => feature);
  const counterpart = (features, { kind, id }) => features.find((other) => other.kind === kind && other.id === id);
  const changes = now.flatMap((after) => {
    const before = counterpart(NETWORK, after);
    const fields = fieldChanges(before, after, { blankIsAbsent: false }).map(
      ({ name, after }) => `${name}=${text(after)}`,
    );
    return fields.length > 0 ? [`${after.kind} ${before ? after.id : 'new'}: ${fields.sort().join('; ')}`] : [];
  });
  const gone = NETWORK.filter((before) => !counterpart(now, before)).map(({ kind, id }) => `${kind} ${id}: deleted`);
  return [...changes, ...gone].sort();
}

const EDITS = [
  'note label: geometry=Přípojka, 50 70',
  'pipe arc: Material=steel',
  'pipe delete: deleted',
  'pipe edit: DN=160; Laid=2024-02-29',
  'pipe left: geometry=0 40, 60 40, 90 40',
  'pipe new: Code=12/3/4; DN=90; Date of the last survey=jaro, žádné; Material=PE; geometry=80 20, 100 20',
  'pipe new: DN=32; Material=PE; geometry=0 95, 10 95',
  'pipe right: deleted',
  'pipe split: geometry=0 20, 80 20',
  'valve end: Pipe=link',
  'valve move: Remark=leaks; geometry=11.5 68',
  'valve new: Make=AVK; geometry=75 45 199',
  'valve new: Make=Hawle; Open=false; geometry=50 50 201.5',
];

test('a check-out opens ready to work in', async () => {
  await workInQgis();
  const { layers } = shown;
  expect(Object.keys(layers).sort()).toEqual([
    'checkout_area',
    'note',
    'pipe',
    'pipe_read_only',
    'valve',
    'valve_read_only',
    'zone',
  ]);
  expect(layers.pipe).toMatchObject({
    type: 'CompoundCurve',
    crs: 'EPSG:5514',
    count: 6,
    readOnly: false,
    indexed: true,
  });
  expect(layers.pipe.fields).toMatchObject({
    fid: ['Integer64', 'read-only'],
    _id: ['String', 'read-only'],
    _kind: ['String', 'hidden'],
    _stamp: ['String', 'hidden'],
    _spelling: ['String', 'hidden'],
    DN: ['Integer64', 'free'],
    Depth: ['Real', 'free'],
    Laid: ['Date', 'free'],
    Code: ['String', 'free'],
    Material: ['String', ['PE', 'steel']],
  });
  expect(layers.valve.type).toBe('PointZ');
  expect(layers.pipe_read_only).toMatchObject({ count: 1, readOnly: true, colour: '#969696' });
  expect(shown).toMatchObject({ contextEditable: false, labels: [['Lípová', 30]], foundByIndex: [32] });
});

test('exactly the edits arrive from a file that was saved in place', async () => {
  const home = await workInQgis();
  expect(await home.hub.checkin(edited, { from: 'sub' })).toMatchObject({
    outcome: 'applied',
    problems: [{ code: 'new-column' }],
  });
  expect(await changesIn(home)).toEqual(EDITS);
});

test('they also arrive from a copy that was taken while QGIS had the file open', async () => {
  const home = await workInQgis();
  expect(statSync(join(folder, 'open', 'work.gpkg-wal')).size).toBeGreaterThan(0);
  await home.hub.checkin(join(folder, 'open', 'work.gpkg'), { from: 'sub' });
  expect(await changesIn(home)).toEqual(EDITS);
});

test.each(['gpkg', 'geojson', 'shp', 'csv'])('layers that are saved as %s untouched change nothing', async (format) => {
  const home = await workInQgis('returns: whole');
  const receipt = await home.hub.checkin(zipOf(home, `untouched-${format}`), { from: 'sub' });
  expect([receipt.outcome, await changesIn(home)], home.receipt('sub', receipt)).toEqual(['unchanged', []]);
});

test.each(['gpkg', 'geojson', 'shp', 'csv'])(
  'exactly the edits arrive from layers that are saved as %s',
  async (format) => {
    const home = await workInQgis('returns: whole');
    const receipt = await home.hub.checkin(zipOf(home, `edited-${format}`), { from: 'sub' });
    expect(await changesIn(home), home.receipt('sub', receipt)).toEqual(EDITS);
  },
);

test('layers that QGIS has converted by another datum shift are held, and change nothing once approved', async () => {
  const home = await workInQgis('returns: whole');
  const receipt = await home.hub.checkin(zipOf(home, 'untouched-wgs84.gpkg'), { from: 'sub' });
  expect(receipt.outcome).toBe('held');
  expect(receipt.problems.map(({ code }) => code)).toContain('datum-shift');
  expect([(await home.hub.approve('T1')).outcome, await changesIn(home)]).toEqual(['unchanged', []]);
});
