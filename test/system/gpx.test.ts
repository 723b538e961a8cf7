import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { projected } from '../codecs/gpx/arbitraries.js';
import { FIXTURES, fixture, read, write } from '../codecs/gpx/support.js';
import { corpus, describeCorpus } from '../support/corpus.js';
import { counts, entriesOf, makeHome, save, tempFolder, writeFeatures } from '../support/home.js';

const run = (command, ...args) => execFileSync(command, args, { encoding: 'utf8', stdio: 'pipe', maxBuffer: 2 ** 26 });
const validate = (path, version) =>
  run('xmllint', '--noout', '--schema', corpus('gpx', `gpx${version.replace('.', '')}.xsd`), path);

/** Every element in order, with its attributes, its text and the text after it, by Python's ElementTree. */
const OUTLINE = `
import sys, xml.etree.ElementTree as tree
for e in tree.parse(sys.argv[1]).iter():
    holds = len(e) or e.tag.endswith(('wpt', 'rte', 'rtept', 'trk', 'trkseg', 'trkpt'))
    solid = lambda text: text if text and text.strip() else None
    print(ascii([e.tag, len(e), sorted(e.items()), solid(e.text) if holds else e.text, solid(e.tail)]))`;

async function expectLossless(path) {
  const home = await makeHome();
  await home.hub.import(path);
  const exported = await home.exported({ format: 'gpx' });
  expect(run('python3', '-c', OUTLINE, exported), path).toBe(run('python3', '-c', OUTLINE, path));
  expect(counts(await home.hub.import(exported)), path).toEqual([0, 0, 0]);
}

test.each(FIXTURES)('%s comes out of a hub as it went in', (name) => expectLossless(save(tempFolder(), fixture(name))));

const shaped = (kind, id, properties, shape) => ({
  kind,
  id,
  properties: Object.entries(properties),
  geometries: [['g', [shape]]],
});
const at = { x: -740000.123, y: -1045000.456 };
const NETWORK = [
  shaped('pipe', '1', { DN: '100' }, { type: 'line', vertices: [at, { x: -740100, y: -1045100 }] }),
  shaped('valve', '2', { Label: 'Šoupě', DN: '80' }, { type: 'point', at }),
];

async function crewHome() {
  const home = await makeHome(`
crs: EPSG:5514
partners:
  crew: { format: gpx, translate: { valve: { kind: wpt, names: { Label: name } } } }`);
  await home.hub.import(await writeFeatures(tempFolder(), 'gas', NETWORK, 'EPSG:5514'));
  return [home, (await home.hub.send('crew')).file];
}

test('GPSBabel and GDAL read what we write from gas', async () => {
  const [, file] = await crewHome();
  expect(run('gpsbabel', '-i', 'gpx', '-f', file, '-o', 'unicsv', '-F', '-')).toMatch(/50\.07\d+,14\.4\d+,"Šoupě"/);
  expect(run('gpsbabel', '-t', '-i', 'gpx', '-f', file, '-o', 'unicsv', '-F', '-').trim().split('\n')).toHaveLength(3);
  expect(run('ogrinfo', file, 'waypoints')).toMatch(/name \(String\) = Šoupě.*POINT \(14\.4\d+ 50\.07\d+\)/s);
  expect(run('ogrinfo', file, 'tracks')).toContain('MULTILINESTRING');
});

test("a crew's edit and its new waypoint become gas points", async () => {
  const [home, file] = await crewHome();
  const text = readFileSync(file, 'utf8')
    .replace('Šoupě', 'Nové')
    .replace('<trk>', '<wpt lat="50.1" lon="14.5"><name>Další</name></wpt><trk>');
  expect(counts(await home.from('crew', text))).toEqual([1, 1, 0]);
  const valves = (await entriesOf(await home.exported({ format: 'gas' })))
    .map(({ feature }) => feature)
    .filter(({ kind }) => kind === 'valve');
  expect(valves.map(({ properties }) => Object.fromEntries(properties))).toEqual([
    { Label: 'Nové', DN: '80' },
    { Label: 'Další' },
  ]);
  expect(valves[0].geometries).toEqual(NETWORK[1].geometries);
});

describeCorpus('GPX corpus, by other readers', () => {
  test('each file comes out of a hub as it went in, and the bad one is refused', async () => {
    const names = readdirSync(corpus('gpx')).filter((each) => each.endsWith('.gpx'));
    expect(names).toContain('togeojson-bad.gpx');
    for (const name of names) {
      const path = corpus('gpx', name);
      if (name !== 'togeojson-bad.gpx') await expectLossless(path);
      else expect((await (await makeHome()).hub.import(path)).outcome).toBe('refused');
    }
  }, 120_000);

  test.each(['survey.gpx', 'logger.gpx'])('features of other formats and versions validate after %s', async (name) => {
    const [first, old] = [await read(fixture(name)), await read(fixture('logger.gpx'))];
    const features = [...first.features, ...old.features, ...fc.sample(projected, 300)];
    validate(save(tempFolder(), (await write(features, first.envelope)).text), '1.1');
  });

  test('so do they under the header of an odd file', async () => {
    const { envelope } = await read('<gpx version="1.1.0"/>');
    validate(save(tempFolder(), (await write(fc.sample(projected, 5), envelope)).text), '1.1');
  });
});
