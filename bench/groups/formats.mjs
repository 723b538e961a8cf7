import { ENDINGS, formatJobs } from '../jobs/formats.mjs';
import { peersOf } from '../peers.mjs';
import { twiceAsFast, wholeFile } from '../rows.mjs';

/** First imports, and some exports. GDAL does not read SWING and SOST, and reads JVF only through its whole schema. */
export function formats(bench) {
  const homes = bench.homes();
  const [jobs, peers] = [formatJobs(homes), peersOf(homes)];
  const raced = (format, ratio) =>
    wholeFile(jobs.firstImport(format), peers.load(format, `before${ENDINGS[format]}`), ratio);
  return [
    raced('GeoJSON', 0.7),
    wholeFile(jobs.geojsonExport, peers.dumpGeojson, 0.7),
    raced('GeoPackage', 1.2),
    raced('Shapefile', 1),
    ...jobs.tableExports.map((job) => wholeFile(job)),
    raced('CSV'),
    raced('DXF', 1),
    wholeFile(jobs.bareDxfImport, peers.load('DXF', 'before-bare.dxf'), 1),
    raced('OKSTRA', 1),
    raced('Polish GML', 1),
    wholeFile(jobs.waypointImport, peers.load('GPX', 'waypoints.gpx', 'waypoints'), 1),
    wholeFile(jobs.firstImport('JVF')),
    twiceAsFast(bench, (homes) => formatJobs(homes).firstImport('SWING')),
    twiceAsFast(bench, (homes) => formatJobs(homes).firstImport('SOST')),
  ];
}

const SNAPSHOT_TARGETS = { GeoJSON: 1, GeoPackage: 1.2 };

/** The second snapshot in each format. */
export function snapshots(bench) {
  const homes = bench.homes();
  return Object.keys(ENDINGS).map((format) =>
    wholeFile(formatJobs(homes).snapshot(format), peersOf(homes).derive, SNAPSHOT_TARGETS[format]),
  );
}
