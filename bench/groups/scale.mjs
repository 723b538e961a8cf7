import { join } from 'node:path';
import { allChecks } from '../jobs/all-checks.mjs';
import { ENDINGS, formatJobs } from '../jobs/formats.mjs';
import { gasJobs, snapshotJobs } from '../jobs/gas.mjs';
import { reviewJobs } from '../jobs/review.mjs';
import { check } from '../processes.mjs';
import { wholeFile } from '../rows.mjs';
import { saveGas } from '../workload/files.mjs';
import { SCALE } from '../workload/network.mjs';

const EDITS_IN_REVISION = 5;
/** How much longer a small job may take in a larger or an older store. */
const FLAT = 1.3;
/** What counts as linear growth, with a fifth to spare for noise. */
const LINEAR = SCALE * 1.2;

/** A home after many small revisions, of pipes that the change file leaves alone. */
function aged(homes, revisions) {
  const name = `aged-${revisions}`;
  const { network } = homes;
  const file = join(homes.folder, 'revision.xml');
  const age = (home) =>
    homes.build.withHub(home, async (hub) => {
      for (let revision = 0; revision < revisions; revision++) {
        const hundred = (revision * 7919) % (network.size / 100);
        const edit = (_, n) => network.noted(hundred * 100 + 10 * (n + 1), `visit ${revision}`);
        saveGas(file, Array.from({ length: EDITS_IN_REVISION }, edit), { marks: true });
        check(await hub.import(file, { from: 'crew' }), { updated: EDITS_IN_REVISION });
      }
    });
  return { name, revision: 1 + revisions, home: () => homes.derived(name, () => homes.base(), age) };
}

/** Small jobs on a larger and on an older store, over the same jobs on the plain one. */
export function scale(bench) {
  const { revisions } = bench;
  const plain = bench.homes();
  const large = bench.homes({ times: SCALE, suffix: `, ${SCALE} times the store` });
  const old = bench.homes({ suffix: `, after ${revisions} revisions` });
  const row = (job, onPlain) => ({ job, peer: { ...onPlain, name: 'in the plain store' }, ratio: FLAT });
  return [
    ...['changeImport', 'changeExport', 'checkout'].flatMap((name) => [
      row(gasJobs(large)[name](), gasJobs(plain)[name]()),
      row(gasJobs(old)[name](aged(old, revisions)), gasJobs(plain)[name]()),
    ]),
    row(allChecks(large), allChecks(plain)),
  ];
}

/** Jobs on whole files at the larger size, once each, over the same jobs at the plain size. */
function grown(bench, jobsOn) {
  const plain = jobsOn(bench.homes());
  return jobsOn(bench.homes({ times: SCALE, suffix: `, ${SCALE} times the size` })).map((job, i) => ({
    ...wholeFile(job, { ...plain[i], name: 'at the plain size' }, LINEAR),
    runs: 1,
  }));
}

export const growth = (bench) =>
  grown(bench, (homes) => {
    const { firstImport, diff, shuffledDiff, fullExport, reprojectedExport } = gasJobs(homes);
    return [firstImport, ...Object.values(snapshotJobs(homes)), diff, shuffledDiff, fullExport, reprojectedExport];
  });

export const formatsGrowth = (bench) =>
  grown(bench, (homes) => {
    const jobs = formatJobs(homes);
    const inEach = Object.keys(ENDINGS).flatMap((format) => [jobs.firstImport(format), jobs.snapshot(format)]);
    return [...inEach, jobs.geojsonExport, ...jobs.tableExports, jobs.bareDxfImport, jobs.waypointImport];
  });

/** The long track is not here: its million points are the large case already. */
export const rareGrowth = (bench) =>
  grown(bench, (homes) => [...Object.values(reviewJobs(homes)), formatJobs(homes).movedWaypoints]);
