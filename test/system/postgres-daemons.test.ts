import { EventEmitter, once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, renameSync, symlinkSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { openHub } from '../../src/index.js';
import { Onlooker } from '../faults/onlooker.js';
import { drain, launch } from '../faults/process.js';
import { temporaryFiles, World } from '../faults/world.js';
import { randomFrom } from '../simulation/random.js';
import { run } from '../support/cli.js';
import { gas, pipe, point, valve } from '../support/gas.js';
import { contentOf, save, tempFolder } from '../support/home.js';
import { useCluster } from '../support/postgres.js';

const cluster = useCluster();
const soon = (check) => vi.waitFor(check, { timeout: 400_000, interval: 50 });

const SENDERS = Array.from({ length: 10 }, (_, i) => `p${i}`);
const ROUNDS = 20;
const CONFIG = `daemon: { settle: 10ms, debounce: 50ms }
partners: { ${SENDERS.map((name) => `${name}: {}`).join(', ')}, all: { feed: on-change } }\n`;

function makeRoot(config, exchange) {
  const root = tempFolder();
  if (exchange) symlinkSync(exchange, join(root, 'exchange'));
  else mkdirSync(join(root, 'exchange'));
  save(root, config, 'geodelta.yaml');
  return root;
}

const list = (root, partner, box) => readdirSync(join(root, 'exchange', partner, box)).sort();
const answered = (root) => SENDERS.flatMap((name) => list(root, name, 'archive')).length;

/** Each file deletes what the one before it inserted, so one that is lost, repeated or overtaken shows. */
function deliverRounds(root, first, last) {
  for (let round = first; round < last; round++) {
    for (const name of SENDERS) {
      const inbox = join(root, 'exchange', name, 'inbox');
      const records = [
        valve(name, { N: round }),
        ...['kept', 'passing'].map((id) => pipe(`${name}-${id}-${round}`, { N: round, g: point(round, 1) })),
        ...(round > 0 ? [pipe(`${name}-passing-${round - 1}`, { c: 'd' })] : []),
      ];
      const path = save(inbox, gas(records), 'next.part');
      utimesSync(path, 1e9 + round, 1e9 + round);
      renameSync(path, join(inbox, `${name}-${round}.xml`));
    }
  }
}

/** All that does not depend on how the partners' turns were interleaved. */
async function resultOf(root) {
  const hub = await openHub(root);
  onTestFinished(() => hub.close());
  await soon(async () => {
    expect(SENDERS.flatMap((name) => list(root, name, 'inbox'))).toEqual([]);
    const { revision, partners } = await hub.status();
    expect(partners.at(-1).cursor).toBe(revision);
    expect(temporaryFiles(root)).toEqual([]);
  });
  const { revisions } = await hub.log({ limit: 1000 });
  const feeds = list(root, 'all', 'outbox');
  expect(feeds).toEqual(feeds.map((_, i) => `feed-${String(i + 1).padStart(6, '0')}.xml`));
  const fed = {};
  for (const name of feeds) {
    for (const [key, { mark, ...fields }] of Object.entries(await contentOf(join(root, 'exchange/all/outbox', name)))) {
      expect(key in fed, `${name}: ${mark} ${key}`).toBe(mark !== 'insert');
      if (mark === 'delete') delete fed[key];
      else fed[key] = { ...fed[key], ...fields };
    }
  }
  const receiptOf = (name, file) =>
    /File: +(\S+).*?\r\n\r\n(\w+)/s.exec(readFileSync(join(root, 'exchange', name, 'outbox', file), 'utf8')).slice(1);
  return {
    verification: await hub.verify(),
    state: await contentOf((await hub.export({ output: join(root, 'state.xml') })).file),
    fed,
    partners: SENDERS.map((name) => ({
      history: revisions.filter(({ sender }) => sender === name).map(({ revision, time, ...rest }) => rest),
      receipts: list(root, name, 'outbox').map((file) => receiptOf(name, file)),
      archive: list(root, name, 'archive'),
      rejected: list(root, name, 'rejected'),
    })),
  };
}

test('three daemons, through a kill and a crash of the database, do what one daemon does', async () => {
  const alone = makeRoot(CONFIG);
  const single = launch(alone);
  await single.ready;
  deliverRounds(alone, 0, ROUNDS);
  const expected = await resultOf(alone);
  await single.stop('SIGTERM');
  expect(expected.verification).toMatchObject({ sound: true, revision: 200, features: 220 });

  // Two daemons share a home. The one that is killed has its own, with a link to the same exchange folder.
  const config = `store: ${await cluster.database({ postgis: true })}\n${CONFIG}`;
  const root = makeRoot(config);
  const daemons = [makeRoot(config, join(root, 'exchange')), root, root].map((home) => launch(home));
  await Promise.all(daemons.map(({ ready }) => ready));
  const [victim, ...survivors] = daemons;
  deliverRounds(root, 0, 2);
  let round = 2;
  for (; round < 8 && !victim.output.includes('delivery applied'); round++) {
    await soon(() => expect(answered(root)).toBeGreaterThan(round * 10 - 10));
    deliverRounds(root, round, round + 1);
  }
  deliverRounds(root, round, ROUNDS);
  await soon(() => expect(answered(root)).toBeGreaterThan(80));
  expect(await victim.stop('SIGKILL')).toBe('SIGKILL');
  await soon(() => expect(answered(root)).toBeGreaterThan(120));
  await cluster.crash();
  expect(answered(root)).toBeLessThan(200);
  await soon(() => expect(survivors.filter(({ output }) => output.includes('store-unavailable'))).toHaveLength(2));
  await cluster.start();

  expect(await resultOf(root)).toEqual(expected);
  for (const daemon of survivors) expect(await daemon.stop('SIGTERM')).toBe(0);
  expect(daemons.filter(({ output }) => output.includes('delivery applied')).length).toBeGreaterThan(1);
  for (const { output } of daemons) {
    expect(output).not.toContain('"level":"error"');
    expect(output).not.toContain(cluster.password);
  }
});

test('a daemon waits for the database at its start, and feeds what a command elsewhere has imported', async () => {
  const config = `store: ${await cluster.database()}\npartners: { all: { feed: on-change } }\n`;
  const root = makeRoot(config);
  await cluster.crash();
  const daemon = launch(root);
  await soon(() => expect(daemon.output).toContain('store-unavailable'));
  await cluster.start();
  await daemon.ready;
  const elsewhere = makeRoot(config, join(root, 'exchange'));
  for (const id of [1, 2]) {
    expect((await run(['--home', elsewhere, 'import', save(elsewhere, gas(pipe(id)))])).code).toBe(0);
    await vi.waitFor(() => expect(list(root, 'all', 'outbox')).toContain(`feed-00000${id}.xml`), 20_000);
  }
  expect(await daemon.stop('SIGTERM')).toBe(0);
});

test('kills at the moments when files appear lose and repeat nothing', async () => {
  const kills = Number(process.env.KILLS ?? 12);
  const random = randomFrom(Number(process.env.SEED ?? 20260));
  const world = new World(tempFolder(), { prefix: `store: ${await cluster.database({ postgis: true })}` });
  await world.prepare(kills);
  const cues = new EventEmitter();
  const onlooker = new Onlooker(world, (name) => cues.emit(name.split('-')[0]));
  onTestFinished(() => onlooker.close());
  for (let kill = 0; kill < kills; kill++) {
    const cue = ['.receipt', 'receipt', '.feed', 'feed', 'bulk', 'ready'][kill % 6];
    world.deliver(random.pick(['a', 'b']), cue === 'bulk' ? 2000 : 1 + random.below(40));
    if (random.chance(0.6)) world.checkIn();
    if (random.chance(0.3)) world.deliverBad(random.pick(['a', 'b']));
    const daemon = launch(world.root);
    const patience = { bulk: 1000, ready: 200 }[cue] ?? 10_000;
    await Promise.race([once(cues, cue), daemon.ready.then(() => sleep(patience))]);
    await sleep(random.below(8));
    expect(await daemon.stop('SIGKILL'), daemon.output).toBe('SIGKILL');
    expect(daemon.output).not.toContain('"level":"error"');
    cues.removeAllListeners();
  }
  await drain(world);
  await world.audit(onlooker.issued);
  expect(onlooker.faults).toEqual([]);
});
