import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { examplePath, FIXTURES, fixturePath, text } from '../codecs/pl-gml/support.js';
import { corpus, describeCorpus } from '../support/corpus.js';
import { makeHome, save, tempFolder } from '../support/home.js';

/** For each file, the layer, ID and geometries of each object that is not closed, as GDAL reads them. */
const GEOMETRIES = `
import json, sys
from osgeo import gdal
gdal.UseExceptions()
def rows(path):
    source = gdal.OpenEx(path, open_options=['DOWNLOAD_SCHEMA=NO', 'WRITE_GFS=NO'])
    for layer in (source.GetLayer(i) for i in range(source.GetLayerCount())):
        for feature in layer:
            values = feature.items()
            if any(value for name, value in values.items() if name.startswith('koniec')): continue
            shapes = [feature.GetGeomFieldRef(i) for i in range(feature.GetGeomFieldCount())]
            yield json.dumps([layer.GetName(), values.get('lokalnyId'), sorted(s.ExportToWkt() for s in shapes if s)])
print(json.dumps([sorted(rows(path)) for path in sys.argv[1:]]))
`;

async function expectSameInGdal(path) {
  const home = await makeHome();
  await home.hub.import(path);
  const source = save(home.root, readFileSync(path), 'source.gml');
  const exported = await home.exported({ output: join(home.root, 'exported.gml') });
  const output = execFileSync('/usr/bin/python3', ['-c', GEOMETRIES, source, exported], { stdio: 'pipe' });
  const [before, after] = JSON.parse(output.toString());
  expect(before.join()).toMatch(/\(\(?[68]\d{6}[\d.]* [56]\d{6}/);
  expect(after).toEqual(before);
}

test.each([...FIXTURES.map(fixturePath), examplePath('register.gml')])(
  'GDAL reads the same geometry after the hub: %s',
  expectSameInGdal,
);

/** The official schemas of both models under one that imports them all, with GML's own taken from the corpus too. */
function officialSchema() {
  const folder = tempFolder();
  const archive = readFileSync(corpus('jvf-dtm', 'JVF_DTM_143_XSD.zip'));
  for (const [name, bytes] of Object.entries(
    unzipSync(archive, { filter: (file) => /^xsd\/ext\/.*\.xsd$/.test(file.name) }),
  )) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), bytes);
  }
  const imports = new Map();
  for (const model of ['xsd-2021', 'xsd-2015']) {
    mkdirSync(join(folder, model));
    for (const name of readdirSync(corpus('pl-gml', model))) {
      const schema = text(corpus('pl-gml', model, name));
      save(
        join(folder, model),
        schema.replace(/http:\/\/schemas\.opengis\.net\/[^"]*\/(gm[ld])\.xsd/g, '../xsd/ext/$1/$1.xsd'),
        name,
      );
      if (model === 'xsd-2021' || /^(BT_|GESUT|BDOT500|EGB_Ogolny)/.test(name))
        imports.set(/targetNamespace="([^"]*)"/.exec(schema)[1], `${model}/${name}`);
    }
  }
  const lines = [...imports].map(([namespace, path]) => `<import namespace="${namespace}" schemaLocation="${path}"/>`);
  return save(folder, `<schema xmlns="http://www.w3.org/2001/XMLSchema">${lines.join('')}</schema>`, 'all.xsd');
}

/** For each file, what xmllint finds wrong with it. */
function faultsIn(...paths) {
  const { stderr } = spawnSync('xmllint', ['--nonet', '--noout', '--schema', officialSchema(), ...paths], {
    encoding: 'utf8',
  });
  return paths.map((path) => {
    expect(stderr).toMatch(new RegExp(`^${path} (validates|fails to validate)$`, 'm'));
    const lines = stderr.split('\n').filter((line) => line.startsWith(`${path}:`));
    return lines.map((line) => line.replace(/^.*?:\d+: /, '')).sort();
  });
}

describeCorpus('Polish GML against the official schemas', () => {
  const samples = [
    ['szkoleniowy-2023.gml', 1],
    ['dane-GESUT.gml', 2],
    ['bdot500-214.gml', 0],
    ['egib-parcel-740.gml', 0],
  ].map(([name, faults]) => [corpus('pl-gml', name), faults]);

  test.each(samples)('GDAL reads the same geometry after the hub: %s', (path) => expectSameInGdal(path));

  test.each([...samples, ...FIXTURES.map((name) => [fixturePath(name), 0])])(
    'a state, a history and a change in another CRS add no fault to those of %s',
    async (path, faults) => {
      const home = await makeHome();
      await home.hub.import(path);
      const written = [{}, { history: true }, { since: 0, crs: 'EPSG:2180' }];
      const files = [];
      for (const options of written) files.push(await home.exported(options));
      const [own, ...ours] = faultsIn(path, ...files);
      expect(own).toHaveLength(faults);
      expect(ours).toEqual(written.map(() => own));
    },
  );

  test('the files of the example are valid, also after edits and inserts in another format', async () => {
    const home = await makeHome(
      `${text(examplePath('geodelta.yaml'))}\n  gis: { format: geojson, crs: 'EPSG:2177' }\n`,
    );
    await home.hub.import(examplePath('register.gml'));
    const loan = await home.hub.checkout('surveyor', { bbox: [6450001, 5789999, 6450059, 5790051] });
    const files = [loan.writable, loan.readOnly].map((path) => save(home.root, readFileSync(path), basename(path)));
    await home.hub.checkin(examplePath('division.gml'), { from: 'surveyor' });

    const layer = JSON.parse(text((await home.hub.send('gis')).file));
    const ofKind = (kind) => layer.features.find((feature) => JSON.stringify(feature).includes(`"${kind}"`));
    const [house, corner] = [ofKind('EGB_Budynek'), ofKind('EGB_PunktGraniczny')];
    house.geometry.coordinates[0][1][0] += 1;
    house.properties.dodatkoweInformacje = 'dobudowa';
    const { _id, _stamp, startObiekt, ...values } = corner.properties;
    const at = (east) => ({ type: 'Point', coordinates: [east, 5790000] });
    const copy = { ...corner, geometry: at(6450080) };
    layer.features.push(copy, { ...corner, properties: { ...values, idPunktu: '9' }, geometry: at(6450070) });
    expect(await home.from('gis', JSON.stringify(layer))).toMatchObject({ inserted: 2, updated: 1 });

    files.push(await home.exported({ since: 1 }), await home.exported({ history: true }));
    const faults = faultsIn(examplePath('register.gml'), examplePath('division.gml'), ...files).flat();
    // The schema wants a copy of the register unit inside each share, where every other relation may be a link.
    expect(faults.filter((fault) => !fault.startsWith('element przedmiotUdzialuWlasnosci:'))).toEqual([]);
  });
});
