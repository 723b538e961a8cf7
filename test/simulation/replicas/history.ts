import { randomFrom } from '../random.js';
import { deliver, IdentityDecided } from './deliveries.js';
import { insertRow } from './edits.js';
import { finish } from './ending.js';
import { catchUp, send } from './feeds.js';
import { writeFile } from './files.js';
import { newRecord, operate } from './operator.js';
import { deliverFed, takeStep } from './steps.js';
import { World } from './world.js';

/** The master or the operator loads two valves and some pipes, and each partner is sent its first feed file. */
async function begin(world) {
  const [master] = world.partners;
  const kinds = ['valve', 'valve', ...Array(world.isLarge ? 15 : 2).fill('pipe')];
  if (world.masterLoads) {
    for (const [i, kind] of kinds.entries()) insertRow(master.fed, kind, `${i + 1}`);
    await deliver(world, writeFile(master.fed, { style: 'whole' }), 'snapshot');
  } else {
    await operate(
      world,
      kinds.map((kind, i) => newRecord(world, kind, `${i + 1}`, { id: `${1 + (i % 2)}` })),
    );
  }
  const features = [...world.truth.features.values()];
  world.initial = new Set(features.map(({ tag }) => tag));
  world.quiet = new Set(features.filter(({ id }) => id === '1' || Number(id) > 4).map(({ tag }) => tag));
  for (const partner of world.partners) {
    await send(world, partner);
    if (world.random.chance(0.9)) await catchUp(world, partner);
  }
  if (!world.masterLoads && world.random.chance(0.7)) await deliverFed(world, master);
}

/**
 * Plays one history. If a promise is broken, it returns the `kind` of fault, the `trace`, and the steps `played`.
 * `steps` has the numbers of the steps to play, `prefix` is put before the home's configuration, and `count` is told
 * the name of each thing that happens.
 */
export async function playHistory(seed, { steps, prefix = '', count = () => {} }) {
  const world = new World(seed, count);
  // Negative seeds are histories in which the owner approves each delivery of the subcontractors.
  for (const { name, agreement } of world.partners) if (seed < 0 && name !== 'm') agreement.approval = 'required';
  const played = [];
  try {
    await world.open(prefix);
    await begin(world);
    for (const step of steps) {
      // Each step has random numbers of its own, so that leaving one out disturbs the others little.
      world.random = randomFrom(seed * 1009 + step + 1);
      played.push(step);
      await takeStep(world);
    }
    world.random = randomFrom(-seed);
    await finish(world);
    count('histories played to their end');
  } catch (error) {
    if (error instanceof IdentityDecided) return count('histories ended by a decision on identity');
    const trace = [`seed ${seed}`, ...world.trace, error.kind ? error.message : error.stack].join('\n');
    return { kind: error.kind ?? 'exception', trace, played };
  } finally {
    await world.close();
  }
}

/** Leaves out each step that the fault does not need. `prefixOf` gives each attempt its configuration. */
export async function shrink(seed, failure, prefixOf) {
  let smallest = failure;
  for (const step of failure.played.toReversed()) {
    if (!smallest.played.includes(step)) continue;
    const steps = smallest.played.filter((other) => other !== step);
    const attempt = await playHistory(seed, { steps, prefix: prefixOf(step) });
    if (attempt?.kind === failure.kind) smallest = attempt;
  }
  return smallest;
}
