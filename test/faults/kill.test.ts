import { EventEmitter } from 'node:events';
import { existsSync, mkdtempSync, readdirSync, rmSync, statSync, symlinkSync, watch } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { randomFrom } from '../simulation/random.js';
import { tempFolder } from '../support/home.js';
import { Onlooker } from './onlooker.js';
import { postMortem } from './post-mortem.js';
import { drain, launch } from './process.js';
import { World } from './world.js';

const KILLS = Number(process.env.KILLS ?? 12);
const SEED = Number(process.env.SEED ?? 20260);
const KILLS_A_HOME = 12;
/** Pipes for a write of several batches. */
const LARGE = 2000;
/** How long after the daemon is ready we wait for a cue that may never come. */
const PATIENCE_MS = 3000;

/** A kill follows a cue by a random part of these milliseconds. Chance alone would seldom hit the short phases. */
const CUES = { spawn: 500, open: 150, ready: 400, batch: 40, '.receipt': 6, receipt: 8, '.feed': 30, feed: 4 };

const tally = {};
const count = (what, n = 1) => {
  tally[what] = (tally[what] ?? 0) + n;
};
afterAll(() => process.env.KILLS && console.table(Object.fromEntries(Object.entries(tally).sort())));

/** A rename cannot reach an archive on another file system. */
function moveArchiveAway(world) {
  if (!existsSync('/dev/shm')) return;
  const folder = mkdtempSync('/dev/shm/gd-');
  onTestFinished(() => rmSync(folder, { recursive: true }));
  rmSync(world.box('b', 'archive'), { recursive: true });
  symlinkSync(folder, world.box('b', 'archive'));
}

/** Emits `open` at any change to LevelDB's folder, and `batch` when its log has grown by a large batch. */
function watchStore(root, cues) {
  const folder = join(root, 'store/level');
  if (!existsSync(folder)) return undefined;
  const sizeOf = (name) => statSync(join(folder, name), { throwIfNoEntry: false })?.size ?? 0;
  const before = new Map(readdirSync(folder).map((name) => [name, sizeOf(name)]));
  return watch(folder, (_, name) => {
    cues.emit('open');
    if (name.endsWith('.log') && sizeOf(name) - (before.get(name) ?? 0) > 2 ** 20) cues.emit('batch');
  });
}

async function killOnce(world, cues, cue, delay, earlier) {
  const watcher = watchStore(world.root, cues);
  let opened = !watcher;
  cues.once('open', () => {
    opened = true;
  });
  const cued = new Promise((resolve) => cues.once(cue, resolve));
  const daemon = launch(world.root);
  cues.emit('spawn');
  await Promise.race([cued, daemon.ready.then(() => cue === 'ready' || sleep(PATIENCE_MS))]);
  if (delay > 0) await sleep(delay);
  expect(await daemon.stop('SIGKILL'), daemon.output).toBe('SIGKILL');
  watcher?.close();
  cues.removeAllListeners();
  expect(daemon.output).not.toContain('"level":"error"');
  return postMortem(world, { ready: daemon.output.includes('"ready"'), opened, earlier });
}

const homes = Array.from({ length: Math.ceil(KILLS / KILLS_A_HOME) }, (_, i) => [
  Math.min(KILLS_A_HOME, KILLS - i * KILLS_A_HOME),
  SEED + i,
]);

test.each(homes)('%i kills lose and repeat nothing (seed %i)', { timeout: 600_000 }, async (kills, seed) => {
  const random = randomFrom(seed);
  const world = new World(tempFolder());
  await world.prepare(kills);
  moveArchiveAway(world);
  const cues = new EventEmitter();
  const onlooker = new Onlooker(world, (name) => cues.emit(name.split('-')[0]));
  onTestFinished(() => onlooker.close());

  // Each home gets every cue. The rest are drawn.
  const plan = random.shuffled(Object.keys(CUES));
  let last = null;
  for (let kill = 0; kill < kills; kill++) {
    const recover = last?.staged > 0 && !last.phase.startsWith('recovery');
    const cue = recover ? 'open' : (plan.pop() ?? random.pick(Object.keys(CUES)));
    if (cue === 'batch') world.deliver(random.pick(['a', 'b']), LARGE);
    else {
      world.deliver(random.pick(['a', 'b']), 1 + random.below(40));
      if (random.chance(0.6)) world.checkIn();
      if (random.chance(0.3)) world.deliverBad(random.pick(['a', 'b']));
    }
    last = await killOnce(world, cues, cue, random.below(CUES[cue]), last);
    count(`kills: ${last.phase}`);
  }

  await drain(world);
  await world.audit(onlooker.issued);
  expect(onlooker.faults).toEqual([]);
  for (const { type } of world.deliveries) count(`deliveries: ${type}`);
  count('feed files', onlooker.issued('all').size + onlooker.issued('valves').size);
});
