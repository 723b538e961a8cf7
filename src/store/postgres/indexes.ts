import { error, type Problem } from '../../model/problem.js';
import { type Connections, LOCKS, turnBetweenWrites } from './connections.js';
import { isUnavailable } from './errors.js';

/** The first write makes these itself, if it has links, or looks up what it has written. */
export const KEY_INDEXES = `CREATE UNIQUE INDEX IF NOT EXISTS features_fid ON features (fid);
  CREATE UNIQUE INDEX IF NOT EXISTS features_key ON features (kind, id)`;

/**
 * Made once the first features are committed, beside the index of the views: that is several times quicker than row
 * by row, and a second core can do it. No answer depends on them, so a crash before then costs only time.
 */
export const LATE_INDEXES = [
  KEY_INDEXES,
  'CREATE INDEX IF NOT EXISTS features_cell ON features (cell) WHERE cell IS NOT NULL',
  'CREATE INDEX IF NOT EXISTS features_revision ON features (revision)',
].join('; ');

/** They are made in one transaction, so one tells of all. */
export const INDEXED_YET = "to_regclass('geodelta.features_cell') IS NOT NULL";

const DUE = `SELECT FROM state WHERE last_fid > 0 AND NOT ${INDEXED_YET}`;

/**
 * The other core has the index of the views to make. And a sort in a dozen runs, which use the same memory in turn,
 * is quicker than one that has to be given new memory for all its rows. The setting is in kB.
 */
const MANNER = `SET LOCAL max_parallel_maintenance_workers = 0;
  SELECT set_config(name, least(setting::bigint, 1024 + last_fid / 200)::text, true)
  FROM state, pg_settings WHERE name = 'maintenance_work_mem'`;

/** Does nothing where a write is under way, whose writer sees to it, or another process is making them. */
export async function makeLateIndexes(connections: Connections): Promise<Problem[]> {
  try {
    await connections.transaction(`BEGIN ISOLATION LEVEL READ COMMITTED; ${DUE}`, async (session, due) => {
      if (due.length === 0 || !(await turnBetweenWrites(session, LOCKS.indexes))) return;
      session.send(MANNER);
      session.send(LATE_INDEXES);
    });
    return [];
  } catch (cause) {
    if (isUnavailable(cause)) return [];
    return [error('index-failed', { cause: (cause as Error).message })];
  }
}
