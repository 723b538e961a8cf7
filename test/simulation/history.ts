import { vi } from 'vitest';
import { audit } from './audit.js';
import { DISTRICTS, KINDS } from './edits.js';
import { operate, takeStep } from './steps.js';
import { World } from './world.js';

const START = Date.UTC(2030, 0, 1);
const DAY = 86_400_000;

/**
 * Plays one history, and throws with its whole trace where hub and model disagree. `prefix` is put before the home's
 * configuration, and `count` is told the name of each thing that happens.
 */
export async function playHistory(seed, { steps = 20, prefix = '', count = () => {} } = {}) {
  const world = new World(seed, count);
  try {
    vi.setSystemTime(START);
    await world.open(prefix);
    const features = KINDS.flatMap((kind) => DISTRICTS.map((n) => world.edits.create(kind, `${n + 1}`, n)));
    await operate(
      world,
      features.map((after) => ({ after })),
    );
    for (let step = 0; step < steps; step++) {
      await takeStep(world);
      vi.setSystemTime(START + world.model.day * DAY);
    }
    await audit(world);
  } catch (cause) {
    throw new Error(`seed ${seed}\n${world.trace.join('\n')}\n${cause.message}`, { cause });
  } finally {
    vi.useRealTimers();
    await world.close();
  }
}
