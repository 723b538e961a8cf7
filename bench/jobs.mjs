// Our jobs. Each sets itself up untimed, runs one command, and checks the answer.
import { join } from 'node:path';
import { inserts } from './homes.mjs';
import { CLI, check, emptyFolder, occurrences, timed } from './processes.mjs';

/** `setUp(folder)` gives the command's `args`, what to `expect` of its JSON, and any step to take `after` it. */
export function ours(bench, name, setUp) {
  return {
    name,
    async once() {
      const folder = emptyFolder(bench.scratch);
      const { args, expect, after } = await setUp(folder);
      const { output, ...sample } = timed([...CLI, '--json', ...args], folder);
      const checked = check(JSON.parse(output), expect);
      await after?.();
      return { ...sample, checked };
    },
  };
}

/** The jobs on the gas workload. Those that take a `state` start from that prepared home instead of the first one. */
export function gasJobs(bench, homes, suffix = '') {
  const { network, file } = homes;
  const job = (name, setUp) => ours(bench, `${homes.store.label}${name}${suffix}`, setUp);
  const copyOf = (home, folder) => ['--home', homes.copy(home, join(folder, 'home'))];
  const first = { name: 'base', revision: 1, home: () => homes.base() };
  const changes = network.size / 100;
  const applied = { outcome: 'applied', ...network.counts };
  const diff = (name, other) =>
    job(name, (folder) => ({
      args: ['diff', file('before.xml'), file(other), '-o', join(folder, 'out.xml')],
      expect: network.counts,
    }));
  const exporting = (folder, records, args, expect) => {
    const output = join(folder, 'out.xml');
    const after = () => check({ records: occurrences('<k ', output) }, { records });
    return { args: [...args, '-o', output], expect, after };
  };

  return {
    firstImport: job('first import', async (folder) => {
      const home = await homes.blank(join(folder, 'home'));
      return {
        args: ['--home', home, 'import', file('before.xml'), '--from', 'master'],
        expect: { outcome: 'applied', ...inserts(network.count) },
        after: () => homes.adopt(home),
      };
    }),
    snapshot: job('snapshot import', async (folder) => ({
      args: [...copyOf(await homes.base(), folder), 'import', file('after.xml'), '--from', 'master'],
      expect: applied,
    })),
    diff: diff('diff', 'after.xml'),
    shuffledDiff: diff('diff, shuffled', 'shuffled.xml'),
    fullExport: job('full export', async (folder) =>
      exporting(folder, network.count, [...copyOf(await homes.base(), folder), 'export'], inserts(network.count)),
    ),
    changeImport: (state = first) =>
      job('change import', async (folder) => ({
        args: [...copyOf(await state.home(), folder), 'import', file('changes.xml'), '--from', 'crew'],
        expect: { ...applied, revision: state.revision + 1 },
      })),
    changeExport: (state = first) =>
      job('change export', async (folder) => {
        const home = await homes.changed(state.name, await state.home());
        const args = [...copyOf(home, folder), 'export', '--since', `${state.revision}`];
        return exporting(folder, changes, args, network.counts);
      }),
    checkout: (state = first) =>
      job('check-out', async (folder) => {
        const width = Math.ceil(Math.sqrt(changes * 1.25));
        const height = Math.round(changes / width);
        const corner = Math.floor(network.columns / 3);
        const box = network.box(corner, corner, width, height);
        return {
          args: [...copyOf(await state.home(), folder), 'checkout', 'crew', `--bbox=${box}`],
          expect: { features: width * height },
        };
      }),
  };
}
