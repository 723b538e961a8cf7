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
];

/** Made at the end of the write that brings the first features: that is several times quicker than row by row. */
export const EXTENT_INDEX = 'CREATE INDEX features_extent ON features USING gist (extent) WHERE extent IS NOT NULL';

export const FORMAT = MIGRATIONS.length;

async function formatOf(session: Session): Promise<number> {
  const [found] = await session.rows<[string, boolean]>(
    `SELECT current_setting('server_encoding'),
      EXISTS (SELECT FROM pg_tables WHERE schemaname = 'geodelta' AND tablename = 'state')`,
  );
  if (found?.[0] !== 'UTF8')
    throw failure('store-denied', `the database is in ${found?.[0]}. Make one with "createdb -E UTF8 -T template0"`);
  const format = found[1] ? ((await session.rows<[number]>('SELECT format FROM geodelta.state'))[0]?.[0] ?? 0) : 0;
  if (format > FORMAT) throw tooNew(format);
  return format;
}

/** Brings the database to our format, in one transaction. Where it has that format, no lock is taken. */
export function migrate(connections: Connections): Promise<void> {
  return connections.transaction('BEGIN ISOLATION LEVEL READ COMMITTED', async (session) => {
    if ((await formatOf(session)) === FORMAT) return;
    await session.rows(`SELECT pg_advisory_xact_lock(${WRITE_LOCK})`);
    for (const step of MIGRATIONS.slice(await formatOf(session))) await session.rows(step);
    await session.rows(`UPDATE geodelta.state SET format = ${FORMAT}`);
  });
}
