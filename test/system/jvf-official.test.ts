import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { unzipSync } from 'fflate';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { convert } from '../../src/index.js';
import { example, fixturePath } from '../codecs/jvf/support.js';
import { corpus, describeCorpus } from '../support/corpus.js';
import { entriesOf, makeHome, save, writeFeatures } from '../support/home.js';

// Our output, judged by the official schemas of 1.4.3 through xmllint, and by GDAL's GMLAS driver.

const GDAL_READER = `
import json, sys
from osgeo import gdal
gdal.UseExceptions()
gdal.SetConfigOption('OGR_GMLAS_XERCES_MAX_TIME', '0')
file, schema, config = sys.argv[1:]
source = gdal.OpenEx('GMLAS:' + file, open_options=['XSD=' + schema, 'CONFIG_FILE=' + config])
def positions(geometry):
    parts = [geometry.GetGeometryRef(i) for i in range(geometry.GetGeometryCount())]
    return [at for part in parts for at in positions(part)] if parts else geometry.GetPoints()
records = []
while True:
    feature, layer = source.GetNextFeature()
    if feature is None: break
    if not layer.GetName().lower().endswith('zaznamobjektu'): continue
    geometries = [feature.GetGeomFieldRef(i) for i in range(feature.GetGeomFieldCount())]
    records.append([at for geometry in geometries if geometry for at in positions(geometry)])
print(json.dumps(records))
`;

const GDAL_CONFIG = `<Configuration><AllowRemoteSchemaDownload>false</AllowRemoteSchemaDownload><LayerBuildingRules>
<RemoveUnusedLayers>true</RemoveUnusedLayers><IdentifierMaxLength>512</IdentifierMaxLength></LayerBuildingRules></Configuration>`;

describeCorpus('JVF DTM', () => {
  let folder = '';
  const schema = () => join(folder, 'xsd/index/index_data.xsd');
  beforeAll(() => {
    folder = mkdtempSync(join(tmpdir(), 'gd-jvf-'));
    for (const [name, bytes] of Object.entries(unzipSync(readFileSync(corpus('jvf-dtm/JVF_DTM_143_XSD.zip'))))) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      if (!name.endsWith('/')) writeFileSync(join(folder, name), bytes);
    }
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  /** The errors that xmllint finds. It also warns that the format's namespaces are no absolute URIs. */
  function errorsIn(...files) {
    const { status, stderr } = spawnSync('xmllint', ['--nonet', '--noout', '--schema', schema(), ...files], {
      encoding: 'utf8',
      maxBuffer: 2 ** 28,
    });
    const errors = stderr.split('\n').filter((line) => /error|fails/.test(line));
    return status === 0 ? errors : [`exit ${status}`, ...errors.slice(0, 5)];
  }

  const SAMPLES = [
    'ukazka_ZPS.xml',
    'ukazka_OPL.xml',
    'ukazka_GAD.xml',
    'gas-state-1.4.3.jvf.xml',
    'gas-change-1.4.3.jvf.xml',
  ];

  test('the tables are what the script makes of the schemas', () => {
    const output = join(folder, 'tables.ts');
    execFileSync(process.execPath, ['scripts/jvf-tables.mjs', join(folder, 'xsd'), output]);
    expect(readFileSync(output, 'utf8')).toBe(readFileSync('src/codecs/jvf/tables.ts', 'utf8'));
  });

  test('each sample is valid once it is rewritten, and xmllint does notice a fault', async () => {
    const inputs = [...SAMPLES.map((name) => corpus('jvf-dtm', name)), fixturePath('state'), fixturePath('change')];
    const outputs = [];
    for (const [i, input] of inputs.entries())
      outputs.push((await convert(input, { output: join(folder, `${i}.xml`) })).file);
    expect(errorsIn(...outputs)).toEqual([]);
    const spoilt = readFileSync(outputs.at(-1), 'utf8').replace('Stavbe>98<', 'Stavbe>42<');
    expect(errorsIn(save(folder, spoilt))).not.toEqual([]);
  });

  test('a record of each of the 358 object types is valid', async () => {
    // The corpus has its own tables of the schemas, which were not made by our script.
    const rows = (name) =>
      readFileSync(corpus('jvf-dtm', name), 'utf8')
        .trim()
        .split('\n')
        .slice(1)
        .map((row) => row.split('\t'));
    const attributes = new Map(rows('attributes-1.4.3.tsv').map(([name, ...rest]) => [name, rest]));
    const VALUES = { 'xs:date': '2026-01-31', 'xs:dateTime': '2026-01-31T08:00:00' };
    const propertiesOf = (word) => {
      const name = word.replace('?', '');
      const [type, content] = attributes.get(name);
      if (type === 'group') return content.split('; ').flatMap(propertiesOf);
      return name === 'ID' ? [] : [[name, content ? content.split('; ').at(-1).split('=')[0] : (VALUES[type] ?? '1')]];
    };
    const vertices = [
      [0, 0],
      [9, 0],
      [9, 9],
      [0, 0],
    ].map(([x, y]) => ({ x: x - 743000, y: y - 1043000, z: 250 }));
    const GEOMETRIES = {
      pointProperty: ['geometry', [{ type: 'point', at: vertices[0] }]],
      curveProperty: ['geometry', [{ type: 'line', vertices }]],
      surfaceProperty: ['geometry', [{ type: 'area', rings: [{ type: 'line', vertices }] }]],
      multiCurveProperty: ['Obvod3D', [{ type: 'line', vertices }]],
    };
    const features = rows('object-types-1.4.3.tsv').map((row) => ({
      kind: row[0],
      id: '72000000000000001',
      properties: row[9].split(' ').flatMap(propertiesOf),
      geometries: row[8].split(' ').map((property) => GEOMETRIES[property]),
    }));
    const file = await writeFeatures(folder, 'jvf', features, 'EPSG:5514');
    expect(errorsIn(file)).toEqual([]);
    const fields = ({ kind, properties, geometries }) => [kind, new Map(properties), geometries.length];
    expect((await entriesOf(file)).map(({ feature }) => fields(feature))).toEqual(features.map(fields));
    expect(features).toHaveLength(358);
  });

  test("the example's feeds are valid, with and without a change record", async () => {
    const config = readFileSync(example('geodelta.yaml'), 'utf8');
    const home = await makeHome(config);
    await home.hub.import(example('network.xml'), { from: 'master' });
    const first = await home.hub.send('dtm');
    await home.hub.import(example('change.xml'), { from: 'master' });
    await home.hub.import(example('answer.xml'), { from: 'dtm' });
    await home.restart(
      `jvf: { change-record: { NazevZakazky: a, Zpracovatel: b, OrganizaceZpracovatele: c } }\n${config}`,
    );
    const second = await home.hub.send('dtm');
    expect(readFileSync(second.file, 'utf8')).toContain('<OblastZmeny>');
    expect(errorsIn(first.file, second.file, example('answer.xml'))).toEqual([]);
  });

  test('an export of the samples is valid, and GDAL reads the coordinates of the originals from it', async () => {
    const home = await makeHome();
    const inputs = [
      corpus('jvf-dtm/ukazka_ZPS.xml'),
      corpus('jvf-dtm/ukazka_OPL.xml'),
      corpus('jvf-dtm/gas-state-1.4.3.jvf.xml'),
      fixturePath('state'),
    ];
    for (const input of inputs) await home.hub.import(input, { force: true });
    const file = await home.exported();
    expect(errorsIn(file)).toEqual([]);

    const output = execFileSync('/usr/bin/python3', ['-c', GDAL_READER, file, schema(), save(folder, GDAL_CONFIG)], {
      maxBuffer: 2 ** 28,
      stdio: ['ignore', 'pipe', 'ignore'],
    });
    // The originals' numbers are taken straight from their text, record by record.
    const expected = inputs.flatMap((input) =>
      readFileSync(input, 'utf8')
        .match(/<ZaznamObjektu>.*?<\/ZaznamObjektu>/gs)
        .map((record) =>
          [...record.matchAll(/pos(?:List)?>([^<]*\d)</g)].flatMap(([, text]) => text.split(' ').map(Number)),
        ),
    );
    const sorted = (records) => records.map((numbers) => numbers.flat().join(' ')).sort();
    expect(expected).toHaveLength(1425);
    expect(sorted(JSON.parse(output))).toEqual(sorted(expected));
  }, 180_000);
});
