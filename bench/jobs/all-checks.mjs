// A change file's way through a daemon that has approval, guards, network rules and search all on.
import { join } from 'node:path';
import { applied, CONFIG, configure } from '../homes.mjs';
import { check, emptyFolder } from '../processes.mjs';
import { saveGas } from '../workload/files.mjs';
import { withDaemon } from './daemon-process.mjs';
import { titleOf } from './job.mjs';

/** No pipe of the workload touches another, so each new one has loose ends. A breach must therefore only warn. */
const ALL_CHECKS = `${CONFIG}approval: required
guards: hold
http: { port: 0 }
rules:
  pipe:
    required: [DN, Material]
    ranges: { DN: [20, 1200] }
    valid: true
    ends-on: [pipe]
    overlap: false
    stacked: false
    unique: [[Street, DN, Material, Laid, Note]]
    breach: warn
`;

/** Runs the daemon, and gives `work` a function that counts the hits of a search. */
function withSearch({ build }, home, work) {
  const { token } = build.command(home, ['token', 'create']);
  return withDaemon(build, home, (daemon) =>
    work(daemon, async (text) => {
      const url = new URL(`/api/v1/search?${new URLSearchParams({ text })}`, daemon.ready().url);
      const response = await fetch(url, { headers: { authorization: `Bearer ${token}` } });
      check(response, { status: 200 });
      return (await response.json()).total;
    }),
  );
}

/** The indexes of `unique` and of search are made once, by the first delivery and the first search. Here they exist. */
function indexed(homes) {
  const index = (home) => {
    configure(home, ALL_CHECKS);
    const file = join(homes.folder, 'trial.xml');
    saveGas(file, [homes.network.noted(1, 'trial')], { marks: true });
    homes.build.command(home, ['import', file, '--from', 'crew', '--dry-run'], { outcome: 'held' });
    return withSearch(homes, home, async (_, hits) => check({ hits: await hits('inspected') }, { hits: 0 }));
  };
  return homes.derived('indexed', () => homes.base(), index);
}

async function deliver(homes) {
  const { build, network } = homes;
  emptyFolder(homes.scratch);
  const file = homes.file('changes.xml');
  const home = await homes.working(indexed(homes));
  return withSearch(homes, home, async (daemon, hits) => {
    let found;
    const sample = await daemon.timed(async () => {
      const held = build.command(home, ['import', file, '--from', 'crew'], { outcome: 'held', awaitsApproval: true });
      const { problems } = build.command(home, ['tx', 'approve', held.transaction], applied(network.counts));
      found = { hits: await hits('inspected'), hasLooseEnds: problems.some(({ code }) => code === 'loose-end') };
    });
    return { ...sample, checked: check(found, { hits: network.counts.updated / 2, hasLooseEnds: true }) };
  });
}

export const allChecks = (homes) => ({
  name: titleOf(homes, 'Change file with approval, guards, rules and search'),
  once: () => deliver(homes),
});
