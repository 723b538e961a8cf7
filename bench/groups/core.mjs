import { statSync } from 'node:fs';
import { fanOut } from '../jobs/fan-out.mjs';
import { formatJobs } from '../jobs/formats.mjs';
import { gasJobs, snapshotJobs } from '../jobs/gas.mjs';
import { reviewJobs } from '../jobs/review.mjs';
import { peersOf } from '../peers.mjs';
import { twiceAsFast, wholeFile } from '../rows.mjs';

/** The most that deciding one conflict may take, in MB. */
const ONE_CONFLICT = 300;

const sizeOf = (homes) => async () => {
  const megabytes = (bytes) => `${(bytes / 1e6).toFixed(1)} MB`;
  const [stored, source] = [homes.store.bytes(await homes.base()), statSync(homes.file('before.xml')).size];
  return `The store takes ${megabytes(stored)}, and the gas file ${megabytes(source)}.`;
};

export function core(bench) {
  const homes = bench.homes();
  const [jobs, snapshots, peers] = [gasJobs(homes), snapshotJobs(homes), peersOf(homes)];
  return [
    { ...wholeFile(jobs.firstImport, peers.load('GML', 'before.gml'), 0.4), note: sizeOf(homes) },
    wholeFile(snapshots.afterSnapshot, peers.derive, 0.6),
    wholeFile(snapshots.afterImport, peers.derive, 1),
    wholeFile(snapshots.afterOthersImport, peers.derive, 1),
    wholeFile(snapshots.afterHold, peers.derive, 1),
    wholeFile(snapshots.afterAmendment, peers.derive, 1),
    wholeFile(jobs.diff, peers.derive, 0.8),
    // osmium takes sorted files only, so its time here is a yardstick and no target.
    wholeFile(jobs.shuffledDiff, peers.derive),
    { job: jobs.changeImport(), peer: peers.apply, ratio: 1.3 },
    { job: jobs.changeExport(), peer: peers.apply, ratio: 1 },
    wholeFile(jobs.fullExport, peers.dumpGml, 0.2),
    wholeFile(jobs.reprojectedExport, jobs.fullExport, 2),
  ];
}

/** Jobs that no other tool does. */
export function rare(bench) {
  const homes = bench.homes();
  const formats = formatJobs(homes);
  return [
    twiceAsFast(bench, (homes) => reviewJobs(homes).firstFeed),
    { job: reviewJobs(homes).oneConflict, megabytes: ONE_CONFLICT },
    twiceAsFast(bench, (homes) => reviewJobs(homes).manyConflicts),
    twiceAsFast(bench, (homes) => reviewJobs(homes).revert),
    twiceAsFast(bench, (homes) => formatJobs(homes).movedWaypoints),
    wholeFile(formats.trackImport),
    wholeFile(formats.trackExport),
    { job: fanOut(homes) },
  ];
}

/** Processor time and peak memory are the client's, on both sides. */
export function postgres(bench) {
  const store = bench.postgres;
  const homes = bench.homes({ store });
  const [jobs, peers] = [gasJobs(homes), peersOf(homes)];
  return [
    { ...wholeFile(jobs.firstImport, peers.loadPostgis(store), 1), note: sizeOf(homes) },
    wholeFile(snapshotJobs(homes).afterSnapshot, peers.derive),
    { job: jobs.changeImport(), peer: peers.apply },
    { job: jobs.changeExport(), peer: peers.apply },
    wholeFile(jobs.fullExport, peers.dumpGml),
    twiceAsFast(bench, (homes) => reviewJobs(homes).firstFeed, store),
  ];
}
