import { cpSync, existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { openDatabase } from '../../src/store/level/database.js';
import { recordPrefix, SPACE } from '../../src/store/level/keys.js';
import { PARTNERS } from './world.js';

/** Looks into a copy of LevelDB, because opening the store itself would do the next daemon's recovery for it. */
async function readStore(root) {
  if (!existsSync(join(root, 'store/level'))) return undefined;
  const copy = join(root, 'post-mortem');
  cpSync(join(root, 'store/level'), copy, { recursive: true });
  const database = await openDatabase(copy);
  try {
    const range = (prefix) => ({ gte: prefix, lt: `${prefix}\uffff` });
    const revisions = await database.values(range(SPACE.revision)).all();
    return {
      staged: (await database.keys(range(SPACE.undo)).all()).length,
      unpublished: (await database.keys(range(recordPrefix('outgoing'))).all()).length,
      applied: revisions.map((text) => JSON.parse(text).file),
    };
  } finally {
    await database.close();
    rmSync(copy, { recursive: true });
  }
}

/**
 * Checks what a kill has left, and tells from it what the daemon was doing. `earlier` is the result for the kill
 * before; `opened` says that the daemon had touched the store.
 */
export async function postMortem(world, { ready, opened, earlier }) {
  const store = await readStore(world.root);
  const waiting = world.waiting();
  for (const delivery of store ? world.deliveries : []) {
    const times = store.applied.filter((file) => file === delivery.name).length;
    const allowed = delivery.type === 'bad' ? [0] : waiting.includes(delivery) ? [0, 1] : [1];
    expect(allowed, `times that ${delivery.name} is applied`).toContain(times);
  }
  const { staged = 0, unpublished = 0, applied = [] } = store ?? {};
  const hidden = (box) => PARTNERS.flatMap((partner) => world.list(partner, box)).filter((name) => name[0] === '.');
  const phases = [
    ['start, before the store is opened', !ready && !opened],
    ['recovery, with staged batches to undo', !ready && earlier?.staged > 0],
    ['recovery, other', !ready],
    ['between a commit and the rename of its files', unpublished > 0],
    ['writing a feed file', hidden('outbox').some((name) => name.startsWith('.feed'))],
    ['large write, with batches staged', staged > 0],
    ['writing or committing a receipt', hidden('outbox').length > 0],
    ['applied, not yet archived', hidden('inbox').length > 0 || waiting.some(({ name }) => applied.includes(name))],
    ['a check-in waits or is judged', waiting.some(({ type }) => type === 'checkin')],
    ['an import waits or is judged', waiting.length > 0],
    ['inboxes empty', true],
  ];
  return { staged, phase: phases.find(([, holds]) => holds)[0] };
}
