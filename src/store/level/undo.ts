import { type Database, type Pair, scanRange } from './database.js';
import { SPACE } from './keys.js';

/**
 * The record that undoes one batch. `filled` lists the key spaces that were empty before the write. They are simply
 * cleared, so their keys need not be in `added`.
 */
export type Undo = [added: string[], replaced: Pair[], filled: string[]];

async function empty(database: Database, prefix: string): Promise<void> {
  for await (const pairs of scanRange(database, { prefix })) {
    const batch = database.batch();
    for (const [key] of pairs) batch.del(key);
    await batch.write({ sync: true });
  }
}

/** Undoes the batches of a write that never committed, newest first. Safe to interrupt and repeat. */
export async function rollBack(database: Database): Promise<void> {
  const emptied = new Set<string>();
  for await (const entries of scanRange(database, { prefix: SPACE.undo, reverse: true })) {
    for (const [undoKey, undo] of entries) {
      const [added, replaced, filled] = JSON.parse(undo) as Undo;
      for (const space of filled) {
        if (!emptied.has(space)) await empty(database, space);
        emptied.add(space);
      }
      const batch = database.batch();
      // A key that was appended and then replaced is in both lists. Deletes come last, so it ends up deleted.
      for (const [key, old] of replaced) if (!emptied.has(key.charAt(0))) batch.put(key, old);
      for (const key of added) batch.del(key);
      await batch.del(undoKey).write({ sync: true });
    }
  }
}
