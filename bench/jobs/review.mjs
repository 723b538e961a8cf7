// The owner's rarer jobs: a first feed, deciding conflicts, and reverting.
import { applied, inserts, updates } from '../homes.mjs';
import { check, occurrences } from '../processes.mjs';
import { DISPUTED } from '../workload/network.mjs';
import { job } from './job.mjs';

const DECIDE = ['tx', 'resolve', 'T1', '--take', 'partner'];

/**
 * The master's snapshot is held, since the owner has edited the one pipe that it changes. The master's first file was
 * spelled otherwise, so no record of the held one could be skipped.
 */
export function heldSnapshot(homes) {
  return homes.prepared('held', async (home) => {
    homes.load(await homes.blank(home), 'indented.xml', ['--from', 'master'], applied(inserts(homes.network.count)));
    homes.load(home, 'one-edit.xml', [], applied(updates(1)));
    homes.load(home, 'one-change.xml', ['--from', 'master'], { outcome: 'held', conflicts: 1 });
  });
}

export function reviewJobs(homes) {
  const { network, file, build } = homes;
  const { count } = network;
  const base = () => homes.base();
  const disputed = count / DISPUTED;

  /** The crew has been sent every pipe, and the owner has edited some of them since. */
  const outdated = () =>
    homes.derived('outdated', base, (home) => {
      build.command(home, ['send', 'crew'], inserts(count));
      build.command(home, ['ack', 'crew', '1']);
      homes.load(home, 'owner-edits.xml', [], applied(updates(disputed)));
    });
  const edited = () =>
    homes.derived('edited', base, (home) => homes.load(home, 'all-edits.xml', [], applied(updates(count))));

  return {
    firstFeed: job(homes, 'First feed', async () => ({
      home: await homes.working(base()),
      args: ['send', 'crew'],
      expect: inserts(count),
      after: (sent) => check({ records: occurrences('<k ', sent.file) }, { records: count }),
    })),
    oneConflict: job(homes, 'Deciding one conflict in a held snapshot', async () => ({
      home: await homes.working(heldSnapshot(homes)),
      args: DECIDE,
      expect: { ...applied(updates(1)), decided: 1 },
    })),
    manyConflicts: job(homes, 'Holding and deciding conflicts in a tenth of the features', async () => {
      const home = await homes.working(outdated());
      const delivery = ['import', file('crew-edits.xml'), '--from', 'crew'];
      return [
        { home, args: delivery, expect: { outcome: 'held', conflicts: disputed } },
        { home, args: DECIDE, expect: { ...applied(updates(disputed)), decided: disputed } },
      ];
    }),
    revert: job(homes, 'Reverting an edit of every feature', async () => ({
      home: await homes.working(edited()),
      args: ['revert', '2'],
      expect: updates(count),
    })),
  };
}
