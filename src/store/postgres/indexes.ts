import { error, type Problem } from '../../model/problem.js';
import { type Connections, LOCKS, turnBetweenWrites } from './connections.js';
import { isUnavailable } from './errors.js';

/** The first write makes these itself, if it has links, or looks up what it has written. */
export const KEY_INDEXES = `CREATE UNIQUE INDEX IF NOT EXISTS features_fid ON features (fid);
  CREATE UNIQUE INDEX IF NOT EXISTS features_key ON features (kind, id)`;

/**
 * Built after the first features are committed, at the same time as the views' spatial index. That is several times
 * quicker than maintaining them row by row, and can use a second core. Queries give the same results without them, so a
 * crash before they exist costs only time.
 */
export const LATE_INDEXES = [
  KEY_INDEXES,
  'CREATE INDEX IF NOT EXISTS features_cell ON features (cell) WHERE cell IS NOT NULL',
  'CREATE INDEX IF NOT EXISTS features_revision ON features (revision)',
].join('; ');

/** The late indexes are built in one transaction, so it is enough to check for one. */
export const INDEXED_YET = "to_regclass('geodelta.features_cell') IS NOT NULL";

const DUE = `SELECT FROM state WHERE last_fid > 0 AND NOT ${INDEXED_YET}`;

/**
 * No parallel workers, because the other core is building the views' index. The sort's memory (in kB) is kept small: a
 * dozen runs that reuse the same memory are quicker than one that must allocate enough for all rows.
 */
const BUILD_SETTINGS = `SET LOCAL max_parallel_maintenance_workers = 0;
  SELECT set_config(name, least(setting::bigint, 1024 + last_fid / 200)::text, true)
  FROM state, pg_settings WHERE name = 'maintenance_work_mem'`;

/** Does nothing if a write is under way (its writer will call this afterwards), or another process is building them. */
export async function makeLateIndexes(connections: Connections): Promise<Problem[]> {
  try {
    await connections.transaction(`BEGIN ISOLATION LEVEL READ COMMITTED; ${DUE}`, async (session, due) => {
      if (due.length === 0 || !(await turnBetweenWrites(session, LOCKS.indexes))) return;
      session.send(BUILD_SETTINGS);
      session.send(LATE_INDEXES);
    });
    return [];
  } catch (cause) {
    if (isUnavailable(cause)) return [];
    return [error('index-failed', { cause: (cause as Error).message })];
  }
}
