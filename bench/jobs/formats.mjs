// Jobs in the formats other than gas.
import { join } from 'node:path';
import { applied, inserts, updates } from '../homes.mjs';
import { check, featuresIn, occurrences } from '../processes.mjs';
import { TRACK_POINTS_PER_FEATURE } from '../workload/files.mjs';
import { job } from './job.mjs';

/** What follows `before` and `after` in the names of each format's files. */
export const ENDINGS = {
  GeoJSON: '.geojson',
  GeoPackage: '.gpkg',
  Shapefile: '-shp/pipe.shp',
  CSV: '-csv/pipe.csv',
  DXF: '.dxf',
  OKSTRA: '-okstra.gml',
  'Polish GML': '-polish.gml',
  JVF: '.jvf.xml',
  SWING: '.swg',
  SOST: '-sost.xml',
};

/** The store takes the CRS of the file, so that nothing is reprojected on either side. */
const config = 'partners:\n  master: { delivers: snapshot }\n';

export function formatJobs(homes) {
  const { network, file } = homes;
  const points = network.count * TRACK_POINTS_PER_FEATURE;
  const homeName = (input) => `first-${input.replace(/\W/g, '-')}`;
  const loaded = (input, count) => homes.loaded(homeName(input), input, { config, count });

  const importing = (name, input, count = network.count) =>
    job(homes, name, async (folder) => {
      const home = await homes.blank(join(folder, 'home'), config);
      return {
        home,
        args: ['import', file(input), '--from', 'master'],
        expect: applied(inserts(count)),
        after: () => homes.adopt(homeName(input), home),
      };
    });
  /** `found` counts something in the output, which must be there so many `times`. */
  const exporting = (name, input, { count = network.count, options = [], output, found, times = count }) =>
    job(homes, name, async (folder) => ({
      home: await homes.working(loaded(input, count)),
      args: ['export', ...options, '-o', join(folder, output)],
      expect: inserts(count),
      after: () => check({ times: found(join(folder, output)) }, { times }),
    }));

  return {
    firstImport: (format) => importing(`First import, ${format}`, `before${ENDINGS[format]}`),
    snapshot: (format) =>
      job(homes, `Snapshot, ${format}`, async () => ({
        home: await homes.working(loaded(`before${ENDINGS[format]}`)),
        args: ['import', file(`after${ENDINGS[format]}`), '--from', 'master'],
        expect: applied(network.counts),
      })),
    geojsonExport: exporting('Full export, GeoJSON', 'before.geojson', {
      options: ['--crs', 'EPSG:5514'],
      output: 'out.geojson',
      found: (path) => occurrences('"LineString"', path),
    }),
    tableExports: [
      exporting('Full export, GeoPackage', 'before.gpkg', { output: 'out.gpkg', found: featuresIn }),
      exporting('Full export, Shapefile', 'before-shp/pipe.shp', { output: 'out.shp', found: featuresIn }),
    ],
    bareDxfImport: importing('First import, DXF without IDs', 'before-bare.dxf'),
    waypointImport: importing('First import, GPX', 'waypoints.gpx'),
    trackImport: importing('Import of one long track', 'track.gpx', 1),
    trackExport: exporting('Export of one long track', 'track.gpx', {
      count: 1,
      output: 'out.gpx',
      found: (path) => occurrences('<trkpt ', path),
      times: points,
    }),
    movedWaypoints: job(homes, 'diff of moved waypoints', (folder) => ({
      args: ['diff', file('waypoints.gpx'), file('drifted.gpx'), '-o', join(folder, 'out.jsonl')],
      expect: updates(network.count),
    })),
  };
}
