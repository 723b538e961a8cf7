import { createHash } from 'node:crypto';
import { Broken, checkConvergence, firstWorld, successors } from './world.js';

/** Pairs of partners. Between them they have every kind of record and of copy. */
export const PAIRS = {
  'whole records, and partial ones': [{}, { partial: true }],
  'stamped records, and a loan without our comment': [{ stamps: true }, { borrows: true }],
  'stamped partial records, and a loan with our comment': [
    { partial: true, stamps: true },
    { borrows: true, stamps: true },
  ],
};

/** One partner alone has fewer events, so it is searched one event deeper. */
export const SINGLES = Object.fromEntries(
  Object.values(PAIRS)
    .flat()
    .map((kind) => [`one partner ${JSON.stringify(kind)}`, [kind]]),
);

/**
 * Tries every order of events up to a depth. Gives the number of histories played to that depth, or the first history that breaks
 * a promise. A world that was already reached with as many events to go is not searched again.
 */
export function search(kinds, depth) {
  const reached = new Map();
  const history = [];
  let leaves = 0;
  function visit(world, left) {
    checkConvergence(world);
    if (left === 0) return void leaves++;
    const key = createHash('md5').update(JSON.stringify(world)).digest('base64');
    if (reached.get(key) >= left) return;
    reached.set(key, left);
    for (const [event, happen] of successors(world)) {
      history.push(event);
      const next = happen();
      if (next) visit(next, left - 1);
      history.pop();
    }
  }
  try {
    visit(firstWorld(kinds), depth);
  } catch (error) {
    if (!(error instanceof Broken)) throw error;
    return { broken: `${history.join('; ')}: ${error.message}` };
  }
  return { histories: leaves };
}
