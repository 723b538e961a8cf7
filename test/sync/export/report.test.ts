import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { strFromU8, unzipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { counts, makeHome } from '../../support/home.js';
import { approvedWork, collection, feature, gone, homeWith, line, pipe, sizes } from './support.js';

const brief = (row) => [row.kind, ...Object.values(row.group), ...counts(row), row.lengthAdded, row.lengthRemoved];
const street = (id, length, values) => pipe(id, line([0, id * 10], [length, id * 10]), values);

test("a transaction's work is grouped by a property, and names who approved it", async () => {
  const { hub } = await approvedWork();
  const report = await hub.report({ transaction: 'T1', by: 'DN' });
  expect(report.rows.map(brief)).toEqual([
    ['pipe', '90', 1, 1, 1, 0, 50],
    ['pipe', '110', 1, 0, 0, 120, 0],
    ['valve', null, 1, 0, 0, 0, 0],
  ]);
  expect(report).toMatchObject({ partner: 'a', revisions: [{ revision: 2, review: { by: 'Eva Nováková' } }] });
  expect(report.total).toEqual((await hub.report({ since: 1 })).total);
});

describe('the revisions that count', () => {
  async function shared() {
    const home = await homeWith([street(1, 100)]);
    await home.put('a', street(1, 110), street(2, 7), street(3, 5));
    await home.feed('b');
    await home.put('b', street(1, 130));
    await home.load(collection([street(4, 1)]));
    await home.feed('a');
    await home.put('a', street(1, 170), street(2, 8), gone('pipe', 3));
    return Object.assign(home, { rows: async (options) => (await home.hub.report(options)).rows.map(brief) });
  }

  test("are one partner's or one period's, and each feature counts once", async () => {
    const { rows } = await shared();
    expect(await rows({ partner: 'a' })).toEqual([['pipe', 1, 1, 0, 10 + 40 + 8, 0]]);
    expect(await rows({ partner: 'b' })).toEqual([['pipe', 0, 1, 0, 20, 0]]);
    expect(await rows({ since: 1, until: 3 })).toEqual([['pipe', 2, 1, 0, 30 + 7 + 5, 0]]);
    expect(await rows()).toEqual([['pipe', 3, 0, 0, 170 + 8 + 1, 0]]);
    expect(await rows({ until: '2001-01-01' })).toEqual([]);
  });

  test('include the revert of such work', async () => {
    const { rows, hub } = await shared();
    await hub.revert(5);
    expect(await rows({ partner: 'a', since: 4 })).toEqual([]);
    expect(await rows({ partner: 'a', since: 5 })).toEqual([['pipe', 1, 2, 0, 5, 41]]);
    expect(await rows({ partner: 'b', since: 4 })).toEqual([]);
  });

  test('an export ends at the same revision', async () => {
    const home = await shared();
    const output = join(home.root, 'changes.geojson');
    expect(await home.hub.export({ output, since: 1, until: 3 })).toMatchObject({
      revision: 3,
      inserted: 2,
      updated: 1,
    });
    await expect(home.hub.export({ output, at: 2, until: 3 })).rejects.toThrow('Give one');
  });
});

test('mistakes in the call are named', async () => {
  const home = await homeWith([street(1, 100, { DN: '90' })], 'approval: required');
  await home.put('a', street(2, 5));
  for (const [options, message] of [
    [{ partner: 'c' }, 'there is no partner "c"'],
    [{ transaction: 'T9' }, 'there is no transaction T9'],
    [{ since: 1, until: 0 }, 'cannot end at 0'],
    [{ output: 'work.pdf' }, 'must end with .csv, .xlsx, .html'],
  ])
    await expect(home.hub.report(options)).rejects.toThrow(message);
  expect(await home.hub.report({ transaction: 'T1' })).toMatchObject({ rows: [], problems: [{ code: 'no-work' }] });
  expect((await home.hub.report({ by: ['DN', 'dn'] })).problems).toMatchObject([{ params: { name: 'dn' } }]);
});

// The expected values are GeographicLib's, by way of pyproj's Geod(ellps='WGS84').
test.each(['EPSG:4326', 'EPSG:3857'])('a store in %s is measured on the ellipsoid', async (crs) => {
  const home = await makeHome(`crs: ${crs}`);
  const ring = [
    [14, 50],
    [14.01, 50],
    [14.01, 50.01],
    [14, 50.01],
    [14, 50],
  ];
  const features = [
    feature('x', 1, { type: 'LineString', coordinates: [ring[0], ring[2]] }),
    feature('x', 2, { type: 'Polygon', coordinates: [ring] }),
  ];
  await home.load(collection(features, 'EPSG:4326'));
  const [length, , area] = sizes((await home.hub.report()).total);
  expect(length).toBeCloseTo(1323.297, 2);
  expect(area).toBeCloseTo(797383.1, 0);
});

describe("users' text", () => {
  const TEXTS = ['=HYPERLINK("http://example.org")', '<img src=x onerror=alert(1)>', 'a;=1+1', '-5', 'a\u0001b'];
  async function written(name) {
    const kind = '@<b>';
    const home = await homeWith(
      TEXTS.map((text, i) => feature(kind, `<i>${i}`, line([0, i], [5, i]), { '+<u>': text })),
    );
    const output = join(home.root, name);
    await home.hub.report({ by: '+<u>', output });
    return readFileSync(output);
  }

  test('is no formula in CSV', async () => {
    const bytes = await written('work.csv');
    const [heading, ...rows] = parse(bytes, { bom: true });
    expect(heading.slice(0, 3)).toEqual(['kind', "'+<u>", 'inserted']);
    expect(rows).toContainEqual(["'@<b>", `'${TEXTS[0]}`, '1', '0', '0', '5', '0', '0', '0']);
    expect(String(bytes)).toContain(',"a;=1+1",');
  });

  test('is no formula in XLSX, and does not break its XML', async () => {
    const parts = Object.values(unzipSync(await written('work.XLSX'))).map((part) => strFromU8(part));
    expect(parts.join()).toContain('=HYPERLINK(');
    expect(parts.filter((part) => /<f[ >]|<img/.test(part) || part.includes('\u0001'))).toEqual([]);
  });

  test('is no markup in HTML', async () => {
    const page = String(await written('work.html'));
    expect(page).toContain('img src=x');
    expect(page).not.toMatch(/<(img|b|i|u|script)[ >]/);
  });
});

test('the record has the quantities, a map and the approval', async () => {
  const home = await approvedWork();
  const output = join(home.root, 'record.html');
  await home.hub.report({ transaction: 'T1', output });
  const page = readFileSync(output, 'utf8');
  expect(page).toMatch(/120\.00.*50\.00.*<svg class="map".*Approved by Eva Nováková, .*: Seen on site/s);
  const drawn = [...page.matchAll(/<g class="(\w+)">/g)].map(([, look]) => look);
  expect(drawn).toEqual(['former', 'delete', 'update', 'insert', 'insert', 'insert']);
});
