import { readFileSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect } from 'vitest';
import { gas, line, pipe } from '../support/gas.js';
import { contentOf, save } from '../support/home.js';

/*
 * A home of release 0.1.0 in the middle of its work. It was made once, and is never made again: every release must
 * open it. The master loaded pipes 1 to 9 with A=a B=b, and the crew and the office took their first feed files. Then:
 *
 *   - The operator set A=op in pipes 1 and 2. The feed files with that wait for the master, the crew and the office.
 *   - The master set B in pipe 1, which crosses its feed file. It made the operator's fix in pipe 2, and then set B there.
 *   - A full copy was sent to the master, and waits too. The master then set B in pipe 3, and inserted pipe 10.
 *   - The crew and the office each inserted a pipe 100.
 *   - T1 lent pipes 5 and 6 to the surveyor. It returned B in pipe 6, the operator set A in pipe 5, the loan was
 *     refreshed, and the surveyor returned B in pipe 5. T1 is still open.
 *   - T2 lent pipes 7 and 8 to the builder. The operator set A in pipes 4, 7 and 9. Three files are held for that:
 *       T2  the builder's return, with A in pipe 7 and B in pipe 8
 *       T3  the crew's changes, with C in pipe 2, and A in pipes 4 and 9. Pipe 4 is decided for the hub
 *       T4  the master's snapshot, with C in pipe 1 and A in pipe 4
 *
 * Each partner writes its own name as the value.
 */
export const BUSY_FIXTURE = 'test/fixtures/home-format-1-busy';

const pipes = (values) => Object.fromEntries(Object.entries(values).map(([id, one]) => [`pipe ${id}`, one]));
const LOADED = { A: 'a', B: 'b' };
const FIRST = pipes(Object.fromEntries([1, 2, 3, 4, 5, 6, 7, 8, 9].map((id) => [id, LOADED])));

const AT_UPGRADE = pipes({
  1: { A: 'op', B: 'master' },
  2: { A: 'op', B: 'master' },
  3: { A: 'a', B: 'master' },
  4: { A: 'op', B: 'b' },
  5: { A: 'op', B: 'surveyor' },
  6: { A: 'a', B: 'surveyor' },
  7: { A: 'op', B: 'b' },
  8: LOADED,
  9: { A: 'op', B: 'b' },
  10: { A: 'master', B: 'master' },
  100: { A: 'crew', B: 'crew' },
  '100-2': { A: 'office', B: 'office' },
});

const AT_END = {
  ...AT_UPGRADE,
  ...pipes({
    1: { A: 'op', B: 'master', C: 'master' },
    2: { A: 'op', B: 'master', C: 'crew' },
    4: { A: 'master', B: 'b' },
    6: { A: 'surveyor', B: 'surveyor' },
    7: { A: 'builder', B: 'b' },
    8: { A: 'a', B: 'builder' },
    9: { A: 'crew', B: 'b' },
  }),
};

/** What the partners that are fed have in their own copies at the upgrade. */
const copiesAtUpgrade = () => ({
  master: {
    ...FIRST,
    ...pipes({
      1: { A: 'a', B: 'master', C: 'master' },
      2: { A: 'op', B: 'master' },
      3: { A: 'a', B: 'master' },
      4: { A: 'master', B: 'b' },
      10: { A: 'master', B: 'master' },
    }),
  },
  crew: {
    ...FIRST,
    ...pipes({
      2: { ...LOADED, C: 'crew' },
      4: { A: 'crew', B: 'b' },
      9: { A: 'crew', B: 'b' },
      100: { A: 'crew', B: 'crew' },
    }),
  },
  office: { ...FIRST, 'pipe 100': { A: 'office', B: 'office' } },
});

function snapshotOf(copy) {
  const records = Object.entries(copy).map(([key, values]) => {
    const id = key.slice('pipe '.length);
    const x = -742_000 - id * 1000;
    return pipe(id, { ...values, g: id <= 10 ? line([x, -1_043_000], [x, -1_043_010]) : undefined });
  });
  return gas(records);
}

/** For a hub with the content of the fixture, in any store, with or without its exchange folder. */
export async function expectBusyHomeToCarryOn(hub, root) {
  const copies = copiesAtUpgrade();
  const outbox = (home, partner, name) => join(home, 'exchange', partner, 'outbox', name);
  const state = async () => contentOf((await hub.export({ output: join(root, 'out') })).file);
  const open = async () => (await hub.transactions()).transactions.map((one) => [one.id, one.state, one.conflicts]);
  const deliverSnapshot = () => hub.import(save(root, snapshotOf(copies.master)), { from: 'master' });
  async function apply(partner, file) {
    if (file.includes('-full.')) copies[partner] = {};
    for (const [key, { mark, ...values }] of Object.entries(await contentOf(file))) {
      if (mark === 'delete') delete copies[partner][key];
      else copies[partner][key] = values;
    }
  }
  async function confirm(partner, file) {
    rmSync(outbox(root, partner, basename(file)), { force: true });
    await hub.ack(partner, Number(/\d+/.exec(basename(file))));
  }

  expect(await hub.verify()).toMatchObject({ sound: true, revision: 11, features: 12, versions: 23 });
  expect(await state()).toEqual(AT_UPGRADE);
  expect(await open()).toEqual([
    ['T1', 'open', 0],
    ['T2', 'held', 1],
    ['T3', 'held', 1],
    ['T4', 'held', 1],
  ]);

  // The held files are decided. The decision that was made before the upgrade stands.
  expect(await hub.resolve('T2', { take: 'partner' })).toMatchObject({ outcome: 'applied', updated: 2 });
  expect(await hub.resolve('T3', { take: 'partner', kind: 'pipe', id: '9' })).toMatchObject({ updated: 2 });
  expect((await state())['pipe 4'].A).toBe('op');
  expect(await hub.resolve('T4', { take: 'partner' })).toMatchObject({ updated: 2, inserted: 0, deleted: 0 });

  // The file that was first lent would take the interim returns back. The surveyor's real return ends the loan.
  const lent = outbox(BUSY_FIXTURE, 'surveyor', 'checkout-T1-writable.xml');
  expect(await hub.checkin(lent, { from: 'surveyor', dryRun: true })).toMatchObject({ outcome: 'held' });
  const edited = readFileSync(outbox(BUSY_FIXTURE, 'surveyor', 'checkout-T1.2-writable.xml'), 'latin1')
    .replace('n="A" v="a"', 'n="A" v="surveyor"')
    .replace('n="B" v="b"', 'n="B" v="surveyor"');
  expect(await hub.checkin(save(root, edited), { from: 'surveyor' })).toMatchObject({ transaction: 'T1', updated: 1 });
  expect(await open()).toEqual([]);
  expect(await state()).toEqual(AT_END);

  // The waiting files now overwrite the master's edits, and the full copy deletes its insert. The hub keeps them all.
  for (const name of ['feed-000001.xml', 'feed-000002-full.xml']) {
    await apply('master', outbox(BUSY_FIXTURE, 'master', name));
    expect(await deliverSnapshot(), name).toMatchObject({ outcome: 'unchanged' });
    await confirm('master', name);
  }
  for (const [partner, name] of Object.entries({ crew: 'feed-000002.xml', office: 'feed-000002.geojson' })) {
    await apply(partner, outbox(BUSY_FIXTURE, partner, name));
    await confirm(partner, name);
  }

  // One more feed file puts each copy right. The office still calls its own pipe 100.
  for (const partner of Object.keys(copies)) {
    const { file } = await hub.send(partner);
    await apply(partner, file);
    await confirm(partner, file);
    expect((await hub.send(partner)).file).toBeNull();
  }
  const forOffice = { ...AT_END, 'pipe 100': AT_END['pipe 100-2'], 'pipe 100-2': AT_END['pipe 100'] };
  expect(copies).toEqual({ master: AT_END, crew: AT_END, office: forOffice });
  expect(await deliverSnapshot()).toMatchObject({ outcome: 'unchanged', lagging: 0 });
  expect(await state()).toEqual(AT_END);
  expect(await hub.verify()).toMatchObject({ sound: true });
}
