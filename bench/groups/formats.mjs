import { join } from 'node:path';
import { inserts } from '../homes.mjs';
import { ours } from '../jobs.mjs';
import { peersOf } from '../peers.mjs';
import { check, occurrences } from '../processes.mjs';
import { MEMORY } from '../report.mjs';
import { TRACK_POINTS_PER_FEATURE } from '../workload/files.mjs';

/** The store takes the CRS of the file, so that nothing is reprojected on either side. */
const CONFIG = 'partners:\n  master: { delivers: snapshot }\n';

export async function formats(bench) {
  const homes = bench.homes();
  const { network, file } = homes;
  const peers = peersOf(bench);
  const row = async (target, ...jobs) => {
    const [result, peer] = await bench.measure(jobs);
    bench.report.row(result, peer, target);
  };
  const firstImport = (name, input, count = network.count, keep = () => {}) =>
    ours(bench, name, async (folder) => {
      const home = await homes.blank(join(folder, 'home'), CONFIG);
      return {
        args: ['--home', home, 'import', file(input), '--from', 'master'],
        expect: { outcome: 'applied', ...inserts(count) },
        after: () => keep(home),
      };
    });

  const alone = { megabytes: MEMORY };
  const raced = { ratio: 1, megabytes: MEMORY };
  await row(alone, firstImport('SWING import', 'before.swg'));
  await row(raced, firstImport('GPX import', 'waypoints.gpx'), peers.load('GPX', 'waypoints.gpx', 'waypoints'));
  await row(raced, firstImport('OKSTRA import', 'before-okstra.gml'), peers.load('OKSTRA', 'before-okstra.gml'));
  await row(alone, firstImport('SOST import', 'before-sost.xml'));

  const points = network.count * TRACK_POINTS_PER_FEATURE;
  let trackHome;
  const keepTrack = async (imported) => {
    trackHome = await homes.prepared('track', (home) => homes.copy(imported, home));
  };
  await row({}, firstImport(`import of a track of ${points} points`, 'track.gpx', 1, keepTrack));
  const trackExport = ours(bench, `export of a track of ${points} points`, (folder) => {
    const output = join(folder, 'out.gpx');
    return {
      args: ['--home', homes.copy(trackHome, join(folder, 'home')), 'export', '-o', output],
      expect: inserts(1),
      after: () => check({ points: occurrences('<trkpt ', output) }, { points }),
    };
  });
  await row({}, trackExport);

  const matching = ours(bench, 'GPX diff, every waypoint moved', (folder) => ({
    args: ['diff', file('waypoints.gpx'), file('drifted.gpx'), '-o', join(folder, 'out.jsonl')],
    expect: { inserted: 0, updated: network.count, deleted: 0 },
  }));
  await row(alone, matching);
}
