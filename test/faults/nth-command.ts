import { createHash } from 'node:crypto';
import { cpSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { Home } from '../../src/sync/base/home.js';
import { reach } from '../../src/sync/hub/open.js';
import { operations } from '../../src/sync/hub/operations.js';
import { tidyOutbox } from '../../src/sync/mailbox/outbox.js';
import { gas, pipe, point } from '../support/gas.js';
import { makeHome, tempFolder } from '../support/home.js';
import { faults, forEveryN } from './inject.js';

const lend = async (home) => {
  await home.hub.checkout('a');
  await home.load(gas(pipe(1, { A: 'hub' })));
};
const importing = (hub) => hub.import('delivery.xml', { from: 'a' });
const checkingIn = (hub) => hub.checkin('delivery.xml', { from: 'a' });

export const COMMANDS = {
  'an import': { run: importing },
  'a check-in that is held': { prepare: lend, run: checkingIn },
  'a resolve': {
    async prepare(home) {
      await lend(home);
      await home.hub.checkin(join(home.root, 'delivery.xml'), { from: 'a' });
    },
    run: (hub) => hub.resolve('T1', { take: 'partner' }),
  },
  'a rejection': {
    async prepare(home) {
      await lend(home);
      await home.hub.checkin(join(home.root, 'delivery.xml'), { from: 'a' });
    },
    run: (hub) => hub.reject('T1', { reason: 'No' }),
  },
  'a check-out': { run: (hub) => hub.checkout('a') },
  'a send': { run: (hub) => hub.send('a') },
  'a resend': { prepare: (home) => home.feed('a'), run: (hub) => hub.send('a', { resend: 1 }) },
};

export const LARGE_IMPORT = {
  prepare: (home) =>
    home.file(gas(Array.from({ length: 1500 }, (_, i) => pipe(i, { A: `${i} `.repeat(1000) }))), 'delivery.xml'),
  run: importing,
};

async function withContext(root, work) {
  const context = await reach(new Home(root));
  try {
    return await work(operations(context, { cwd: root }), context);
  } finally {
    await context.store.close();
  }
}

const digest = (path) =>
  createHash('sha256')
    .update(readFileSync(path, 'utf8').replace(/^Time:.*/m, ''))
    .digest('hex');

function outbox(root) {
  const folder = join(root, 'exchange/a/outbox');
  return readdirSync(folder).map((name) => `${name} ${digest(join(folder, name))}`);
}

/** All that a user can see of a home, without the times. */
async function observe(hub, context) {
  await tidyOutbox(context, 'a');
  expect(await hub.verify()).toMatchObject({ sound: true });
  const { partners, transactions } = await hub.status();
  return {
    state: digest((await hub.export({ output: 'state.xml' })).file),
    revisions: (await hub.log()).revisions.map(({ time, review, ...revision }) => [revision, review?.action]),
    partners: partners.map(({ lastDelivery, sent, cursor }) => [lastDelivery?.delivery, sent, cursor]),
    transactions: transactions.map(({ id, state, features }) => [id, state, features]),
    outbox: outbox(context.home.root),
  };
}

/** Wherever a command fails, the home is as before it or as after it, and a retry gives what a clean run gives. */
export async function failCommand({ prepare, run }, mode, reads) {
  const home = await makeHome('partners: { a: {} }');
  await home.load(gas(pipe(1, { A: 'base', g: point(1, 1) }), pipe(2, { A: 'base' })));
  home.file(gas(pipe(1, { A: 'theirs' }), pipe(2, { c: 'd' }), pipe(3, { g: point(3, 3) })), 'delivery.xml');
  await prepare?.(home);
  await home.hub.close();
  const root = join(tempFolder(), 'home');
  const reset = () => {
    rmSync(root, { recursive: true, force: true });
    cpSync(home.root, root, { recursive: true });
  };

  reset();
  const before = await withContext(root, observe);
  await withContext(root, run);
  const after = await withContext(root, observe);
  expect(after).not.toEqual(before);

  return forEveryN(async (nth, disarm) => {
    reset();
    faults.arm(nth, mode, reads);
    const succeeded = await withContext(root, run).then(
      () => true,
      () => false,
    );
    disarm();
    const visible = outbox(root).filter((file) => !file.startsWith('.'));
    expect(after.outbox, 'files that the partner can see').toEqual(expect.arrayContaining(visible));
    await withContext(root, async (hub, context) => {
      const found = await observe(hub, context);
      if (succeeded || JSON.stringify(found) !== JSON.stringify(before)) return expect(found).toEqual(after);
      await run(hub);
      expect(await observe(hub, context)).toEqual(after);
    });
  });
}
