import { appendFileSync, existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { CLI, run } from '../processes.mjs';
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

/** How each file is made, from the network or from other files. */
const RECIPES = {
  'before.xml': (path, network) => saveGas(path, network.before()),
  'after.xml': (path, network) => saveGas(path, network.after()),
  'shuffled.xml': (path, network) => saveGas(path, network.after({ shuffled: true })),
  'changes.xml': (path, network) => saveGas(path, network.changes(), { marks: true }),
  'before.osm': (path, network) =>
    save(
      path,
      write.osm(() => network.before()),
    ),
  'after.osm': (path, network) =>
    save(
      path,
      write.osm(() => network.after()),
    ),
  'before.osm.pbf': (path, _, file) => run(['osmium', 'cat', file('before.osm'), '-o', path]),
  'changes.osc': (path, _, file) =>
    run(['osmium', 'derive-changes', '--increment-version', file('before.osm'), file('after.osm'), '-o', path]),
  'before.gml': (path, network) => save(path, write.gml(network.before())),
  'before.gpkg': (path, _, file) => run(['ogr2ogr', '-f', 'GPKG', path, file('before.gml')]),
  'okstra.gml': (path, network) => save(path, write.okstra(network.before())),
  // Written by the product, so that it has every checksum.
  'before.swg': (path, _, file) => run([...CLI, 'convert', file('before.xml'), '--crs', 'EPSG:5514', '-o', path]),
  'sost.xml': (path, network) => save(path, write.sost(network.before())),
  'waypoints.gpx': (path, network) => save(path, write.waypoints(network.before())),
  'drifted.gpx': (path, network) => save(path, write.waypoints(network.before(), 1.5)),
  'track.gpx': (path, network) => save(path, write.track(network.before(), TRACK_POINTS_PER_FEATURE)),
};

/** A function from a file's name to its path, which makes the file unless the folder has it already. */
export function filesOf(network, folder) {
  mkdirSync(folder, { recursive: true });
  return function file(name) {
    const [path, partial] = [join(folder, name), join(folder, `partial-${name}`)];
    if (!existsSync(path)) {
      rmSync(partial, { force: true });
      RECIPES[name](partial, network, file);
      renameSync(partial, path);
    }
    // GDAL leaves the schema that it infers beside the file, and so is spared a first pass in every timed run.
    if (name.endsWith('.gml') && !existsSync(path.replace(/gml$/, 'gfs'))) run(['ogrinfo', '-ro', '-so', '-al', path]);
    return path;
  };
}
