import { appendFileSync, existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import iconv from 'iconv-lite';
import { OWN_BUILD } from '../builds.mjs';
import { run } from '../processes.mjs';
import { DISPUTED } from './network.mjs';
import * as write from './writers.mjs';

export const TRACK_POINTS_PER_FEATURE = 5;

export function save(path, lines, encoding = 'utf8') {
  writeFileSync(path, '');
  let chunk = '';
  for (const line of lines) {
    chunk += `${line}\n`;
    if (chunk.length < 2 ** 20) continue;
    appendFileSync(path, iconv.encode(chunk, encoding));
    chunk = '';
  }
  appendFileSync(path, iconv.encode(chunk, encoding));
}

export const saveGas = (path, pipes, options) => save(path, write.gas(pipes, options), 'windows-1250');

/** The files that exist both before and after the change, by the rest of their names. */
const recipesOf = (state) => {
  const written = (writer, encoding) => (path, network) => save(path, writer(network[state]()), encoding);
  const byGdal =
    (driver, ...options) =>
    (path, _, file) => {
      const source = [file(`${state}-source/pipe.csv`), '-oo', 'KEEP_GEOM_COLUMNS=NO', '-a_srs', 'EPSG:5514'];
      run(['ogr2ogr', '-f', driver, path, ...source, '-nlt', 'LINESTRING', ...options]);
    };
  const recipes = {
    '.xml': (path, network) => saveGas(path, network[state]()),
    '.osm': (path, network) =>
      save(
        path,
        write.osm(() => network[state]()),
      ),
    '-source/pipe.csv': (path, network) => {
      writeFileSync(`${path}t`, write.TABLE_TYPES);
      save(path, write.table(network[state]()));
    },
    '.geojson': byGdal('GeoJSON', '-lco', 'COORDINATE_PRECISION=2'),
    '.gpkg': byGdal('GPKG', '-lco', 'FID=id'),
    // These two take the kind from the file's name, so both states need the same name.
    '-shp/pipe.shp': byGdal('ESRI Shapefile', '-lco', 'ENCODING=UTF-8'),
    '-csv/pipe.csv': byGdal('CSV', '-lco', 'GEOMETRY=AS_WKT'),
    '.dxf': written(write.dxf, 'windows-1250'),
    // GDAL writes neither IDs nor properties into a drawing.
    '-bare.dxf': byGdal('DXF', '-sql', "SELECT 'pipe' AS Layer FROM pipe"),
    '-okstra.gml': written(write.okstra),
    '-polish.gml': written(write.polishGml),
    '.jvf.xml': written(write.jvf),
    '-sost.xml': written(write.sost),
    // Written by the product, so that it has every checksum.
    '.swg': (path, _, file) =>
      run([...OWN_BUILD.cli, 'convert', file(`${state}.xml`), '--crs', 'EPSG:5514', '-o', path]),
  };
  return Object.fromEntries(Object.entries(recipes).map(([rest, recipe]) => [state + rest, recipe]));
};

/** How each file is made, from the network or from other files. */
const RECIPES = {
  ...recipesOf('before'),
  ...recipesOf('after'),
  'shuffled.xml': (path, network) => saveGas(path, network.after({ shuffled: true })),
  'changes.xml': (path, network) => saveGas(path, network.changes(), { marks: true }),
  'indented.xml': (path, network) => saveGas(path, network.before(), { indent: ' ' }),
  'one-change.xml': (path, network) => saveGas(path, network.afterOne()),
  'one-edit.xml': (path, network) => saveGas(path, [network.noted(0, 'by the owner')], { marks: true }),
  'all-edits.xml': (path, network) => saveGas(path, network.allNoted('by the owner'), { marks: true }),
  'owner-edits.xml': (path, network) => saveGas(path, network.allNoted('by the owner', DISPUTED), { marks: true }),
  'crew-edits.xml': (path, network) => saveGas(path, network.allNoted('by the crew', DISPUTED), { marks: true }),
  'before.osm.pbf': (path, _, file) => run(['osmium', 'cat', file('before.osm'), '-o', path]),
  'changes.osc': (path, _, file) =>
    run(['osmium', 'derive-changes', '--increment-version', file('before.osm'), file('after.osm'), '-o', path]),
  'before.gml': (path, network) => save(path, write.gml(network.before())),
  'waypoints.gpx': (path, network) => save(path, write.waypoints(network.before())),
  'drifted.gpx': (path, network) => save(path, write.waypoints(network.before(), 1.5)),
  'track.gpx': (path, network) => save(path, write.track(network.before(), TRACK_POINTS_PER_FEATURE)),
};

/** A function from a file's name to its path, which makes the file unless the folder has it already. */
export function filesOf(network, folder) {
  return function file(name) {
    const path = join(folder, name);
    if (!existsSync(path)) {
      // The file, or the folder of a set of files, takes its name only when it is whole.
      const [top] = name.split('/');
      const partial = join(folder, `partial-${name}`);
      rmSync(join(folder, `partial-${top}`), { force: true, recursive: true });
      mkdirSync(dirname(partial), { recursive: true });
      RECIPES[name](partial, network, file);
      renameSync(join(folder, `partial-${top}`), join(folder, top));
    }
    return path;
  };
}

/** GDAL leaves the schema that it infers beside a GML file, and so is spared a first pass in every timed run. */
export function withSchema(path) {
  if (path.endsWith('.gml') && !existsSync(path.replace(/gml$/, 'gfs'))) run(['ogrinfo', '-ro', '-so', '-al', path]);
  return path;
}
