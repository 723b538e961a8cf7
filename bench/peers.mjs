// The other tools' jobs. Their results are checked too, since a peer that fails early would look fast.
import { join } from 'node:path';
import { check, emptyFolder, featuresIn, occurrences, run, timed } from './processes.mjs';
import { withSchema } from './workload/files.mjs';
import { VERTICES } from './workload/network.mjs';

export function peersOf({ network, file, scratch }) {
  const { count, counts } = network;

  const peer = (name, outputName, command, found, expected) => ({
    name,
    async once() {
      const folder = emptyFolder(scratch);
      const output = join(folder, outputName);
      const { seconds, processor, megabytes } = timed(await command(output), folder);
      return { seconds, processor, megabytes, checked: check({ count: found(output) }, { count: expected }) };
    },
  });
  const dump = (driver, outputName, mark) =>
    peer(
      `ogr2ogr, GeoPackage to ${driver}`,
      outputName,
      (output) => ['ogr2ogr', '-f', driver, output, file('before.gpkg')],
      (output) => occurrences(mark, output),
      count,
    );

  return {
    load: (format, name, ...layers) =>
      peer(
        `ogr2ogr, ${format} to GeoPackage`,
        'out.gpkg',
        (output) => ['ogr2ogr', '-f', 'GPKG', output, withSchema(file(name)), ...layers],
        featuresIn,
        count,
      ),
    dumpGml: dump('GML', 'out.gml', '<gml:posList'),
    dumpGeojson: dump('GeoJSON', 'out.geojson', '"LineString"'),
    derive: peer(
      'osmium derive-changes',
      'out.osc',
      (output) => ['osmium', 'derive-changes', file('before.osm'), file('after.osm'), '-o', output],
      (output) => occurrences(' id="', output),
      counts.updated + (counts.inserted + counts.deleted) * (VERTICES + 1),
    ),
    apply: peer(
      'osmium apply-changes',
      'out.osm.pbf',
      (output) => ['osmium', 'apply-changes', file('before.osm.pbf'), file('changes.osc'), '-o', output],
      (output) => Number(run(['osmium', 'fileinfo', '-e', '-g', 'data.count.ways', output])),
      count + counts.inserted - counts.deleted,
    ),
    loadPostgis(store) {
      let url;
      const command = async () => {
        await store.open();
        url = store.database('ogr2ogr');
        return ['ogr2ogr', '--config', 'PG_USE_COPY', 'YES', '-f', 'PostgreSQL', url, withSchema(file('before.gml'))];
      };
      const rows = () => Number(store.sql(url, 'SELECT count(*) FROM pipe'));
      return peer('ogr2ogr, GML to PostGIS', 'unused', command, rows, count);
    },
  };
}
