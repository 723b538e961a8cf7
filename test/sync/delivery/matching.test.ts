import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { diff, inspect, patch } from '../../../src/index.js';
import { corpus, describeCorpus } from '../../support/corpus.js';
import { gas, point, valve } from '../../support/gas.js';
import { counts, entriesOf, makeHome, save, tempFolder } from '../../support/home.js';

const wpt = (name, metres, rest = '') =>
  `<wpt lat="${(50.08 + metres / 111_000).toFixed(7)}" lon="14.42"><name>${name}</name>${rest}</wpt>`;
const gpx = (...records) =>
  `<?xml version="1.0"?>\n<gpx version="1.1" creator="test" xmlns="http://www.topografix.com/GPX/1/1">\n${records.join('\n')}\n</gpx>\n`;
const sym = (text) => `<sym>${text}</sym>`;
const idsByName = async (home) =>
  Object.fromEntries(Object.entries(await home.state({ format: 'changes' })).map(([key, { name }]) => [name, key]));

describe('files', () => {
  const days = [
    gpx(wpt('A', 0), wpt('B', 500), wpt('C', 900)),
    gpx(wpt('B', 503), wpt('A', 0), wpt('D', 2000)),
    gpx(wpt('B', 503, sym('Flag')), wpt('E', 0)),
  ];

  test('diff says how it matched, and its change files patch in turn', async () => {
    const folder = tempFolder();
    const [a, b, c] = days.map((day) => save(folder, day));
    const [first, second, output] = ['1.gpx', '2.jsonl', 'out.gpx'].map((name) => join(folder, name));
    const matched = [];
    const result = await diff(a, b, {
      output: first,
      onChange: ({ op, match }) => void matched.push(`${op} ${match?.by}`),
    });
    expect(result).toMatchObject({
      inserted: 1,
      updated: 1,
      deleted: 1,
      matches: { key: 0, content: 1, similarity: 1 },
    });
    expect(matched.sort()).toEqual(['delete undefined', 'insert undefined', 'update similarity']);
    expect((await inspect(first)).format).toBe('changes');
    expect(counts(await diff(b, c, { output: second, key: 'name' }))).toEqual([1, 1, 2]);
    await patch(a, [first, second], { output });
    expect(counts(await diff(output, c))).toEqual([0, 0, 0]);
    await expect(diff(a, b, { output, format: 'gpx' })).rejects.toMatchObject({ category: 'usage' });

    const home = await makeHome();
    for (const file of [a, first, second]) expect((await home.hub.import(file)).outcome).toBe('applied');
    expect(counts(await diff(await home.exported(), c))).toEqual([0, 0, 0]);
    await patch(await home.exported({ at: 2 }), [await home.exported({ since: 2 })], { output });
    expect(counts(await diff(output, c))).toEqual([0, 0, 0]);
  });

  const flagged = (state) => gpx(wpt('A', 0, sym(state)));
  const geojson = (state) =>
    `{"type":"FeatureCollection","features":[{"type":"Feature","properties":{"name":"A","a":"x","b":"y","State":"${state}"},"geometry":{"type":"Point","coordinates":[14.4,50.08]}}]}`;

  test.each([
    ['gpx', flagged, 'jsonl'],
    ['geojson', geojson, 'jsonl'],
    ['geojson', geojson, 'geojson'],
  ])('an update in %s applies in turn and twice, and never to another base', async (format, fileOf, extension) => {
    const folder = tempFolder();
    const [a, b, c, other] = ['a', 'b', 'c', 'other'].map((state) => save(folder, fileOf(state)));
    const [ab, bc, output] = [`ab.${extension}`, `bc.${extension}`, `out.${format}`].map((name) => join(folder, name));
    expect([counts(await diff(a, b, { output: ab })), counts(await diff(b, c, { output: bc }))]).toEqual([
      [0, 1, 0],
      [0, 1, 0],
    ]);
    for (const [base, changes, wanted] of [
      [a, [ab, bc], c],
      [b, [ab], b],
      [a, [ab, ab], b],
    ]) {
      await patch(base, changes, { output });
      expect(counts(await diff(output, wanted))).toEqual([0, 0, 0]);
    }
    await expect(patch(other, [ab], { output })).rejects.toMatchObject({ problems: [{ code: 'stale-base' }] });
  });
});

describe('the hub', () => {
  test('keeps its ID for a feature across deliveries', async () => {
    const home = await makeHome('partners: { crew: { delivers: snapshot } }');
    await home.from('crew', gpx(wpt('A', 0), wpt('B', 500)));
    const ids = await idsByName(home);
    const receipt = await home.from('crew', gpx(wpt('B', 505), wpt('A', 0)));
    expect(receipt).toMatchObject({ updated: 1, matches: { content: 1, similarity: 1 }, recognised: [{ line: 3 }] });
    expect(home.receipt('crew', receipt)).toContain('1 by identical content, 1 by similarity');
    expect(counts(await home.from('crew', gpx(wpt('A2', 0), wpt('B', 505))))).toEqual([0, 1, 0]);
    expect(await idsByName(home)).toEqual({ A2: ids.A, B: ids.B });
    expect(counts(await home.from('crew', gpx(wpt('A2', 0), wpt('A', 0))))).toEqual([1, 0, 1]);
    expect(Object.keys(await idsByName(home)).sort()).toEqual(['A', 'A2']);
  });

  test('feeds the whole view only when it has changed, and an old copy undoes nothing', async () => {
    const home = await makeHome('partners: { crew: { format: gpx } }');
    await home.load(gpx(wpt('A', 0), wpt('B', 500), wpt('C', 900)));
    await home.load(gpx(wpt('A', 0, sym('1')), wpt('B', 500, sym('1')), wpt('C', 900)), { snapshot: true });
    const old = readFileSync((await home.hub.send('crew')).file);
    expect(await home.feed('crew')).toBeNull();
    await home.load(gpx(wpt('A', 0, sym('2')), wpt('C', 900)), { snapshot: true });
    const next = await home.hub.send('crew');
    expect([counts(next), (await inspect(next.file)).features]).toEqual([[0, 1, 1], 2]);
    expect(await home.from('crew', old)).toMatchObject({ outcome: 'unchanged', lagging: 2 });
  });

  test('merges a returned check-out with what changed meanwhile', async () => {
    const home = await makeHome('partners: { crew: { format: gpx } }');
    await home.load(gpx(wpt('A', 0), wpt('B', 500)));
    await home.hub.checkout('crew');
    await home.load(gpx(wpt('A', 0, sym('Flag'))));
    expect(await home.from('crew', gpx(wpt('A', 4), wpt('B', 500)))).toMatchObject({
      updated: 1,
      inserted: 0,
      transaction: 'T1',
    });
    expect(counts(await diff(await home.exported(), home.file(gpx(wpt('A', 4, sym('Flag')), wpt('B', 500)))))).toEqual([
      0, 0, 0,
    ]);
  });

  test('uses a configured key, however far the feature has gone', async () => {
    const home = await makeHome('keys: { wpt: name }');
    await home.load(gpx(wpt('A', 0)));
    expect(await home.load(gpx(wpt('A', 90_000), wpt('B', 0)))).toMatchObject({
      inserted: 1,
      updated: 1,
      matches: { key: 1 },
    });
    expect(readFileSync(await home.exported(), 'utf8')).not.toContain('extensions');
    expect((await home.load(gpx(wpt('C', 0), wpt('C', 9)))).problems).toMatchObject([
      { code: 'duplicate-key', line: 4 },
    ]);
  });

  test("turns a crew's waypoints into gas points, by the agreement in the docs", async () => {
    const agreement = /```yaml\n(.*?)```/s.exec(readFileSync('docs/matching.md', 'utf8'))[1];
    const home = await makeHome(`crs: EPSG:5514\n${agreement}`);
    await home.load(gas(valve(1, { Number: 'V1', State: 'open', Pipe: '7', g: point(-743100.123, -1043600.456) })));
    const { file } = await home.hub.send('crew');
    expect((await home.hub.import(file, { from: 'crew' })).outcome).toBe('unchanged');
    const edited = readFileSync(file, 'utf8')
      .replace(/<extensions>.*?<\/extensions>/s, '')
      .replace('>open<', '>shut<')
      .replace('</gpx>', `${wpt('V2', 0, sym('open'))}</gpx>`);
    expect(counts(await home.from('crew', edited))).toEqual([1, 1, 0]);
    expect(await home.state()).toEqual({
      'valve 1': { Number: 'V1', State: 'shut', Pipe: '7' },
      'valve V2': { Number: 'V2', State: 'open' },
    });
    const [first, second] = (await entriesOf(await home.exported())).map(({ feature }) => feature.geometries[0]);
    expect(first[1][0].at).toEqual({ x: -743100.123, y: -1043600.456 });
    expect([second[0], Math.round(second[1][0].at.x), Math.round(second[1][0].at.y)]).toEqual([
      'position',
      -743012,
      -1043823,
    ]);
  });
});

describeCorpus('the OKSTRA sample', () => {
  test('with every identifier renamed, its members shuffled and one value edited, has exactly one update', async () => {
    const source = corpus('okstra', 'lsbb-beispiel-2.022.xml');
    const text = readFileSync(source, 'latin1').replace(
      /(gml:id="|xlink:href="#)([^"]+)/g,
      (_, lead, id) => `${lead}x${[...id].reverse().join('')}`,
    );
    const members = text.match(/<gml:featureMember>.*?<\/gml:featureMember>/gs);
    expect(members).toHaveLength(77);
    const home = await makeHome();
    await home.hub.import(source);
    for (const [i, member] of members.entries()) {
      const value = /<([\w:]+)(?<!pos|posList|OKSTRA_ID)>([^<\s][^<]*)<\/\1>/.exec(member);
      if (!value) continue;
      const shuffled = members
        .with(i, member.replace(value[0], `<${value[1]}>${value[2]}9</${value[1]}>`))
        .toReversed();
      const edited = home.file(
        Buffer.from(
          text.replace(/<gml:featureMember>.*?<\/gml:featureMember>/gs, () => shuffled.shift()),
          'latin1',
        ),
      );
      expect(counts(await diff(source, edited)), value[0]).toEqual([0, 1, 0]);
      expect(counts(await home.hub.import(edited, { snapshot: true, dryRun: true })), value[0]).toEqual([0, 1, 0]);
    }
  });
});
