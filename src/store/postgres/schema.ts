import { failure } from '../../model/problem.js';
import { type Connections, WRITE_LOCK } from './connections.js';
import { tooNew } from './errors.js';
import type { Session } from './session.js';

/** Step N takes a database from format N to N + 1. A step that has been released never changes. */
const MIGRATIONS: readonly string[] = [
  `CREATE SCHEMA IF NOT EXISTS geodelta;
  CREATE SCHEMA IF NOT EXISTS geodelta_views;
  CREATE TABLE state (
    single boolean PRIMARY KEY DEFAULT true CHECK (single),
    format integer NOT NULL DEFAULT 0,
    head integer NOT NULL DEFAULT 0,
    size bigint NOT NULL DEFAULT 0,
    last_fid bigint NOT NULL DEFAULT 0
  );
  INSERT INTO state DEFAULT VALUES;
  CREATE TABLE revisions (
    revision integer PRIMARY KEY,
    time timestamptz NOT NULL,
    sender text,
    action text NOT NULL,
    file text,
    hash text,
    transaction text,
    reverts integer,
    inserted integer NOT NULL,
    updated integer NOT NULL,
    deleted integer NOT NULL
  );
  CREATE TABLE kinds (
    kind integer PRIMARY KEY,
    name text NOT NULL,
    properties text[] NOT NULL,
    heights boolean NOT NULL,
    view text,
    shown text
  );
  CREATE TABLE features (
    fid bigint PRIMARY KEY,
    kind integer NOT NULL,
    revision integer NOT NULL,
    previous integer,
    checksum integer NOT NULL,
    extent box,
    derived boolean NOT NULL,
    id text COLLATE "C" NOT NULL,
    long_id text,
    uses json,
    body text,
    properties text[],
    shape bytea,
    UNIQUE (kind, id)
  );
  CREATE INDEX features_revision ON features (revision);
  CREATE TABLE history (
    fid bigint,
    revision integer,
    previous integer,
    checksum integer NOT NULL,
    derived boolean NOT NULL,
    uses json,
    body text,
    PRIMARY KEY (fid, revision)
  );
  CREATE INDEX history_revision ON history (revision);
  CREATE TABLE links (fid bigint, target bytea, PRIMARY KEY (fid, target));
  CREATE INDEX links_target ON links (target);
  CREATE TABLE records (
    name text COLLATE "C",
    key bytea,
    long_key bytea,
    value json NOT NULL,
    PRIMARY KEY (name, key)
  );`,
  // Format 2:
  // - All our transactions lock `state` first, so this one does too. `format` is dropped and added again, because a new
  //   column's default is visible even to transactions with older snapshots.
  // - No table is rewritten, since it would look empty to such a snapshot.
  // - `cell_of` is `cellOf` in SQL.
  // - indexes.ts builds the indexes of `features`. The table has no primary key, since adding one would wait for every
  //   reader. So logical replication is told to identify rows by all their columns.
  // - `records` uses LZ4, because the default compression of a digest cache takes longer than computing it.
  `ALTER TABLE state DROP format, ADD format integer NOT NULL DEFAULT 2;
  DROP INDEX IF EXISTS features_extent, features_revision;
  ALTER TABLE features DROP CONSTRAINT features_pkey, DROP CONSTRAINT features_kind_id_key,
    ADD cell bigint, ADD packed text;
  CREATE FUNCTION cell_of(extent box) RETURNS bigint STRICT LANGUAGE plpgsql AS $$
  DECLARE
    west float8 := (extent[1])[0];
    south float8 := (extent[1])[1];
    east float8 := (extent[0])[0];
    north float8 := (extent[0])[1];
    size float8;
    level float8;
  BEGIN
    IF least(west, south) < -1e30 OR greatest(east, north) > 1e30 THEN RETURN 0; END IF;
    west := west + 1;
    south := south + 1;
    size := greatest(east + 1 - west, north + 1 - south, abs(west) / 65536, abs(south) / 65536, 2::float8 ^ -30);
    level := floor(ln(size) / ln(2::float8) + 1e-9) + 1;
    RETURN ((level + 31) * 262144 + floor(south / 2 ^ level) + 131072) * 262144 + floor(west / 2 ^ level) + 131072;
  END $$;
  UPDATE features SET cell = cell_of(extent), extent = NULL WHERE extent IS NOT NULL;
  ALTER TABLE features DROP extent, REPLICA IDENTITY FULL;
  DROP FUNCTION cell_of;
  ALTER TABLE history ADD packed text, ADD shape bytea;
  DO $$ BEGIN
    EXECUTE 'ALTER TABLE records ALTER value SET COMPRESSION lz4';
  EXCEPTION WHEN feature_not_supported OR syntax_error THEN NULL;
  END $$;`,
  // Format 3 has more kinds of records about partners, which an older release would misread. The old ones are still
  // read, so only the number changes. It is a new column again, so that older snapshots see it.
  'ALTER TABLE state DROP format, ADD format integer NOT NULL DEFAULT 3',
];

export const FORMAT = MIGRATIONS.length;

async function formatOf(session: Session): Promise<number> {
  const [found] = await session.rows<[string, boolean]>(
    `SELECT current_setting('server_encoding'),
      EXISTS (SELECT FROM pg_tables WHERE schemaname = 'geodelta' AND tablename = 'state')`,
  );
  if (found?.[0] !== 'UTF8') throw failure('store-denied.encoding', { encoding: found?.[0] });
  const format = found[1] ? ((await session.rows<[number]>('SELECT format FROM geodelta.state'))[0]?.[0] ?? 0) : 0;
  if (format > FORMAT) throw tooNew(format);
  return format;
}

/** Brings the database to our format, in one transaction. Where it has that format, no lock is taken. */
export async function migrate(connections: Connections): Promise<void> {
  const begin = 'BEGIN ISOLATION LEVEL READ COMMITTED';
  // On its own, so that no lock on `state` is held while another process's migration is awaited.
  if ((await connections.transaction(begin, formatOf)) === FORMAT) return;
  await connections.transaction(`${begin}; SELECT pg_advisory_xact_lock(${WRITE_LOCK})`, async (session) => {
    for (const step of MIGRATIONS.slice(await formatOf(session))) await session.rows(step);
    await session.rows(`UPDATE geodelta.state SET format = ${FORMAT}`);
  });
}
