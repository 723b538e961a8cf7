// The everyday jobs, on the gas workload.
import { join } from 'node:path';
import { applied, CONFIG, configure, inserts } from '../homes.mjs';
import { check, occurrences } from '../processes.mjs';
import { job } from './job.mjs';
import { heldSnapshot } from './review.mjs';

/** The master may now deliver one more kind than it has, and does not see a field that no pipe has. */
const AMENDED = CONFIG.replace('delivers: snapshot', 'delivers: snapshot, kinds: [pipe, valve], hide: [Owner]');

export function snapshotJobs(homes) {
  const { network, file, build } = homes;
  const snapshot = (name, prepared, { options = ['--from', 'master'], counts = network.counts } = {}) =>
    job(homes, name, async () => ({
      home: await homes.working(prepared()),
      args: ['import', file('after.xml'), ...options],
      expect: applied(counts),
    }));
  const base = () => homes.base();
  const plain = () => homes.loaded('plain', 'before.xml', { options: [] });
  const decide = (home) => build.command(home, ['tx', 'resolve', 'T1', '--take', 'partner'], { outcome: 'applied' });

  return {
    afterSnapshot: snapshot('Snapshot after a snapshot', base),
    afterImport: snapshot('Snapshot after a plain import', plain, { options: ['--snapshot'] }),
    // A snapshot deletes only what its own sender has had.
    afterOthersImport: snapshot("Snapshot after another's import", plain, {
      counts: { ...network.counts, deleted: 0 },
    }),
    // The held snapshot has brought one of the updates already.
    afterHold: snapshot(
      'Snapshot after a held snapshot',
      () => homes.derived('decided', () => heldSnapshot(homes), decide),
      { counts: { ...network.counts, updated: network.counts.updated - 1 } },
    ),
    afterAmendment: snapshot('Snapshot after a change of agreement', () =>
      homes.derived('amended', base, (home) => configure(home, AMENDED)),
    ),
  };
}

/** Those that take a `state` start from that prepared home instead of the first one. */
export function gasJobs(homes) {
  const { network, file } = homes;
  const first = { name: 'base', revision: 1, home: () => homes.base() };
  const changes = network.size / 100;
  const diff = (name, other) =>
    job(homes, name, (folder) => ({
      args: ['diff', file('before.xml'), file(other), '-o', join(folder, 'out.xml')],
      expect: network.counts,
    }));
  /** Coordinates in the store's CRS are negative, and degrees are not. */
  const exporting = (name, prepared, options, counts, { inDegrees = false } = {}) =>
    job(homes, name, async (folder) => {
      const output = join(folder, 'out.xml');
      const found = () => ({ records: occurrences('<k ', output), inDegrees: occurrences('<se><c>-', output) === 0 });
      return {
        home: await homes.working(prepared()),
        args: ['export', ...options, '-o', output],
        expect: counts,
        after: () => check(found(), { records: counts.inserted + counts.updated + counts.deleted, inDegrees }),
      };
    });
  const deliverChanges = (home) => homes.load(home, 'changes.xml', ['--from', 'crew'], applied(network.counts));
  const all = inserts(network.count);

  return {
    firstImport: job(homes, 'First import, gas', async (folder) => {
      const home = await homes.blank(join(folder, 'home'));
      return {
        home,
        args: ['import', file('before.xml'), '--from', 'master'],
        expect: applied(all),
        after: () => homes.adopt('base', home),
      };
    }),
    diff: diff('diff of two snapshots', 'after.xml'),
    shuffledDiff: diff('diff, shuffled', 'shuffled.xml'),
    fullExport: exporting('Full export, gas', first.home, [], all),
    reprojectedExport: exporting('Reprojected export', first.home, ['--crs', 'EPSG:4326'], all, { inDegrees: true }),
    changeImport: (state = first) =>
      job(homes, 'Change file', async () => ({
        home: await homes.working(state.home()),
        args: ['import', file('changes.xml'), '--from', 'crew'],
        expect: { ...applied(network.counts), revision: state.revision + 1 },
      })),
    changeExport: (state = first) =>
      exporting(
        'export --since',
        () => homes.derived(`${state.name}-changed`, state.home, deliverChanges),
        ['--since', `${state.revision}`],
        network.counts,
      ),
    checkout: (state = first) =>
      job(homes, 'Check-out', async () => {
        const width = Math.ceil(Math.sqrt(changes * 1.25));
        const height = Math.round(changes / width);
        const corner = Math.floor(network.columns / 3);
        return {
          home: await homes.working(state.home()),
          args: ['checkout', 'crew', `--bbox=${network.box(corner, corner, width, height)}`],
          expect: { features: width * height },
        };
      }),
  };
}
