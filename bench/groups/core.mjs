import { statSync } from 'node:fs';
import { join } from 'node:path';
import { startCluster } from '../../test/support/cluster.mjs';
import { Homes } from '../homes.mjs';
import { gasJobs } from '../jobs.mjs';
import { peersOf } from '../peers.mjs';
import { emptyFolder } from '../processes.mjs';
import { MEMORY } from '../report.mjs';
import { postgres as postgresStore } from '../stores.mjs';

/** The rows that depend on the store. `limit` turns a target of the default store into this store's. */
async function storeRows(bench, homes, { load, loadTarget, limit, withDiff }) {
  const { measure, report } = bench;
  const jobs = gasJobs(bench, homes);
  const peers = peersOf(bench);
  const whole = (ratio) => limit({ ratio, megabytes: MEMORY });

  report.row(...(await measure([jobs.firstImport, load])), loadTarget);
  const bytes = homes.store.bytes(await homes.base());
  report.size(`${homes.store.label}store on disk`, bytes, statSync(homes.file('before.xml')).size);

  const diffs = withDiff ? [jobs.diff, jobs.shuffledDiff] : [];
  const [snapshot, derive, diff, shuffled] = await measure([jobs.snapshot, peers.derive, ...diffs]);
  report.row(snapshot, derive, whole(0.5));
  if (withDiff) {
    report.row(diff, derive, whole(0.6));
    // osmium takes sorted files only, so its time here is a yardstick and no target.
    report.row(shuffled, derive, { megabytes: MEMORY });
  }

  const [imported, apply, exported] = await measure([jobs.changeImport(), peers.apply, jobs.changeExport()]);
  report.row(imported, apply, limit({ ratio: 1 }));
  report.row(exported, apply, limit({ ratio: 1 }));

  report.row(...(await measure([jobs.fullExport, peers.dump])), whole(0.25));
}

export function core(bench) {
  return storeRows(bench, bench.homes(), {
    load: peersOf(bench).load('GML', 'before.gml'),
    loadTarget: { ratio: 0.5, megabytes: MEMORY },
    limit: (target) => target,
    withDiff: true,
  });
}

/** Only the first import has a target here. Peak memory is the client's, on both sides. */
export async function postgres(bench) {
  const cluster = process.env.BENCH_POSTGRES ? undefined : await startCluster();
  const store = postgresStore(cluster?.url ?? process.env.BENCH_POSTGRES);
  bench.report.machine.postgresql = store.version();
  try {
    await storeRows(bench, new Homes(bench.workload(), store, emptyFolder(join(bench.folder, 'postgres'))), {
      load: peersOf(bench).loadPostgis(store),
      loadTarget: { ratio: 1 },
      limit: () => ({}),
      withDiff: false,
    });
  } finally {
    store.close();
    await cluster?.remove();
  }
}
