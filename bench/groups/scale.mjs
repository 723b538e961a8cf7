import { join } from 'node:path';
import { gasJobs } from '../jobs.mjs';
import { check } from '../processes.mjs';
import { MEMORY } from '../report.mjs';
import { withHub } from '../stores.mjs';
import { saveGas } from '../workload/files.mjs';
import { SCALE } from '../workload/network.mjs';

const EDITS_IN_REVISION = 5;
/** What counts as linear growth, with a fifth to spare for noise. */
const LINEAR = SCALE * 1.2;

/** A home after many small revisions, of pipes that the change file leaves alone. */
function aged(homes, revisions) {
  const name = `aged-${revisions}`;
  const { network } = homes;
  const make = async (home) => {
    homes.copy(await homes.base(), home);
    const file = join(homes.folder, 'revision.xml');
    await withHub(home, async (hub) => {
      for (let revision = 0; revision < revisions; revision++) {
        const hundred = (revision * 7919) % (network.size / 100);
        const edit = (_, n) => network.noted(hundred * 100 + 10 * (n + 1), `visit ${revision}`);
        saveGas(file, Array.from({ length: EDITS_IN_REVISION }, edit), { marks: true });
        check(await hub.import(file, { from: 'crew' }), { updated: EDITS_IN_REVISION });
      }
    });
  };
  return { name, revision: 1 + revisions, home: () => homes.prepared(name, make) };
}

/** Small jobs on a larger and on an older store, over the same jobs on the plain one. */
export async function scale(bench) {
  const { measure, report, revisions } = bench;
  // Under a name of its own, the plain job is timed again, in turn with the two that it is compared to.
  const plain = gasJobs(bench, bench.homes(), ', plain store');
  const large = gasJobs(bench, bench.homes(SCALE), `, ${SCALE} times the store`);
  const old = gasJobs(bench, bench.homes(), `, after ${revisions} revisions`);
  const state = aged(bench.homes(), revisions);
  for (const job of ['changeImport', 'changeExport', 'checkout']) {
    const [base, ...others] = await measure([plain[job](), large[job](), old[job](state)]);
    for (const other of others) report.row(other, base, { ratio: 1.3 });
  }
}

/** Jobs on whole files at the larger size, once each, over the same jobs at the plain size. */
export async function growth(bench) {
  const { measure, report } = bench;
  const plain = gasJobs(bench, bench.homes());
  const large = gasJobs(bench, bench.homes(SCALE), `, ${SCALE} times the size, one run`);
  for (const job of ['firstImport', 'snapshot', 'diff', 'shuffledDiff', 'fullExport']) {
    const [base] = await measure([plain[job]]);
    const [grown] = await measure([large[job]], 1);
    report.row(grown, base, { ratio: LINEAR, megabytes: MEMORY });
  }
}
