import pg from 'pg';
import { error, type Problem } from '../../model/problem.js';
import { type Connections, LOCKS, turnBetweenWrites } from './connections.js';
import { isUnavailable } from './errors.js';
import { packedValue } from './plain.js';

const quote = pg.escapeIdentifier;
const NAME_BYTES = 63;
const OWN_COLUMNS = ['fid', 'id', 'revision', 'geom'];
/** How long to wait before trying again with a view that is in use, or could not be made. */
const RETRY_MS = 2000;

/**
 * Distinct names that fit PostgreSQL's limit of 63 bytes. Each depends only on those before it, so adding names changes
 * no existing one.
 */
export function distinctNames(wanted: readonly string[]): string[] {
  const taken = new Set<string>();
  return wanted.map((name) => {
    for (let n = 1; ; n++) {
      const suffix = n > 1 ? `_${n}` : '';
      const characters = [...(name || '_').slice(0, 2 * NAME_BYTES)];
      while (Buffer.byteLength(characters.join('') + suffix) > NAME_BYTES) characters.pop();
      const free = characters.join('') + suffix;
      if (taken.size < taken.add(free).size) return free;
    }
  });
}

/** What a view's definition depends on. `kinds.shown` has it as it was when the view was made. */
const wanted = (srid: number): string => `concat_ws(' ', ${srid}, heights, cardinality(properties), 'packed')`;
const exists = `EXISTS (SELECT FROM pg_class WHERE relname = view::name AND relnamespace = to_regnamespace('geodelta_views'))`;

type Stale = [kind: number, properties: string[], heights: boolean, shown: string | null, due: string, postgis: string];

/** A spatial filter uses the index only where the view has the very same expression. */
function geometryOf([, , heights, , , postgis]: Stale, srid: number): string {
  const placed = `${postgis}.ST_SetSRID(shape::${postgis}.geometry, ${srid})`;
  return `${postgis}.ST_Force${heights ? 3 : 2}D(${placed})::${postgis}.geometry(Geometry${heights ? 'Z' : ''}, ${srid})`;
}

/** Readers do not block building the index. Autovacuum does, but yields after a second, hence the timeout of two. */
function makeIndex(row: Stale, srid: number): string {
  const index = `features_geom_${srid}${row[2] ? '_z' : ''}`;
  return `SET LOCAL lock_timeout = '2s';
    DO $$ BEGIN IF to_regclass('geodelta.${index}') IS NULL THEN
      CREATE INDEX ${index} ON features USING gist ((${geometryOf(row, srid)}));
    END IF; END $$`;
}

function makeView(row: Stale, srid: number, name: string): string {
  const [kind, properties, , shown, due] = row;
  const view = `geodelta_views.${quote(name)}`;
  const columns = distinctNames([...OWN_COLUMNS, ...properties])
    .slice(OWN_COLUMNS.length)
    .map((column, i) => `, coalesce(properties[${i + 1}], ${packedValue(i + 1)}) AS ${quote(column)}`);
  // Replacing keeps grants and what is built on the view, but can only add columns.
  const sameType = shown?.split(' ', 2).join() === due.split(' ', 2).join();
  // The join with an empty row keeps PostgreSQL from making the view writable.
  return `SET LOCAL lock_timeout = '50ms';
    ${sameType ? '' : `DROP VIEW IF EXISTS ${view};`}
    CREATE OR REPLACE VIEW ${view} AS
      SELECT fid, coalesce(long_id, id) COLLATE "default" AS id, revision, ${geometryOf(row, srid)} AS geom${columns.join('')}
      FROM features, (SELECT) read_only WHERE kind = ${kind} AND body IS NOT NULL;
    UPDATE kinds SET view = ${pg.escapeLiteral(name)}, shown = '${due}' WHERE kind = ${kind}`;
}

/**
 * Keeps a view for each kind, if the database has PostGIS. It never waits long for a lock: a view that is in use is
 * updated later.
 */
export class Views {
  /** By kind, the time of the next try, and why the last one failed unless the view was only in use. */
  private readonly postponed = new Map<number, { until: number; problem?: Problem }>();

  constructor(private readonly connections: () => Connections) {}

  async refresh(crs: string | undefined): Promise<Problem[]> {
    const srid = Number(/^EPSG:(\d{1,5})$/.exec(crs ?? '')?.[1] ?? 0);
    const stale = `SELECT kind, properties, heights, shown, ${wanted(srid)}, extnamespace::regnamespace::text
      FROM kinds, pg_extension WHERE extname = 'postgis' AND (shown IS DISTINCT FROM ${wanted(srid)} OR NOT ${exists})`;
    const [rows, kinds] = await this.connections().transaction<Stale, [Stale[], string[]]>(
      `BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; ${stale}`,
      async (session, found) => [
        found,
        found.length > 0 ? (await session.rows<[string]>('SELECT name FROM kinds ORDER BY kind')).flat() : [],
      ],
    );
    const names = distinctNames(kinds);
    for (const [kind] of rows) {
      if (Date.now() < (this.postponed.get(kind)?.until ?? 0)) continue;
      this.postponed.delete(kind);
      const [name, own] = [names[kind - 1] as string, `${stale} AND kind = ${kind}`];
      try {
        if (!(await this.betweenWrites(own, (row) => makeIndex(row, srid)))) break;
        if (!(await this.betweenWrites(own, (row) => makeView(row, srid, name)))) break;
      } catch (cause) {
        const problem = isUnavailable(cause)
          ? undefined
          : error('view-failed.one', { name, cause: (cause as Error).message });
        this.postponed.set(kind, { until: Date.now() + RETRY_MS, problem });
      }
    }
    return rows.flatMap(([kind]) => this.postponed.get(kind)?.problem ?? []);
  }

  /** Returns false if a write is under way. That writer will update the views when it is done. */
  private betweenWrites(stale: string, statements: (row: Stale) => string): Promise<boolean> {
    return this.connections().transaction('BEGIN ISOLATION LEVEL READ COMMITTED', async (session) => {
      if (!(await turnBetweenWrites(session, LOCKS.views))) return false;
      for (const row of await session.rows<Stale>(stale)) await session.rows(statements(row));
      return true;
    });
  }
}
