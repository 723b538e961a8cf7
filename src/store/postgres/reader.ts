import { keyOf, type Ref } from '../../model/feature.js';
import type { Box } from '../../model/geometry.js';
import { failure, type Report } from '../../model/problem.js';
import { byBytes } from '../by-bytes.js';
import { decodedBatches } from '../decoded-batches.js';
import type { RecordRange, Revision, StoreReader, Version } from '../store.js';
import { cellsWithin, cellsWithinUnindexed, searchOf } from './cells.js';
import { type Kind, Kinds } from './kinds.js';
import { ID, INDEXED, indexed, VERSION, type VersionRow, versionOf } from './rows.js';
import type { Session } from './session.js';

export interface State {
  head: number;
  size: number;
  /** The last number that a feature was given. */
  lastFid: number;
  /** Whether the `LATE_INDEXES` exist. They are built after the first features are committed. */
  readonly indexed: boolean;
}

/**
 * A FROM clause that looks up the row `f` of each feature whose kind and ID are in $1 and $2. `place` is its index
 * there, from 1.
 */
export const ASKED = `unnest($1::integer[], $2::text[]) WITH ORDINALITY AS asked (kind, id, place),
  LATERAL (SELECT * FROM features WHERE kind = asked.kind AND id = asked.id LIMIT 1) f`;

/**
 * A prefix for a statement with `ASKED`, while there is no index yet. It scans the table once, not once for each
 * feature.
 */
const IN_ONE_PASS = `WITH features AS MATERIALIZED (
  SELECT * FROM features WHERE kind = ANY ($1::integer[]) AND id = ANY ($2::text[])
) `;

export const keyBytes = (key: string): Buffer => Buffer.from(indexed(key));

/** The condition that selects the records whose keys start with a prefix, and the values of its parameters. */
export function recordsUnder(table: string, prefix: string): [condition: string, values: unknown[]] {
  // No byte of UTF-8 is 0xff.
  const within = (column: string, start: string): string =>
    `${column} >= ${start} AND ${column} < ${start} || '\\xff'::bytea`;
  const condition = `name = $1 AND ${within('key', '$2::bytea')}`;
  const values = [table, Buffer.from(prefix.slice(0, INDEXED))];
  if (prefix.length < INDEXED) return [condition, values];
  return [`${condition} AND ${within('coalesce(long_key, key)', '$3::bytea')}`, [...values, Buffer.from(prefix)]];
}

const REVISION_KEYS = [
  'revision',
  'time',
  'sender',
  'action',
  'file',
  'hash',
  'transaction',
  'reverts',
  'inserted',
  'updated',
  'deleted',
] as const;
export const REVISION = { keys: REVISION_KEYS, columns: REVISION_KEYS.join(', ') };

export class PostgresReader implements StoreReader {
  protected loadingKinds: Promise<Kinds> | undefined;

  constructor(
    protected readonly session: Session,
    protected state: State,
  ) {}

  get head(): number {
    return this.state.head;
  }

  get size(): number {
    return this.state.size;
  }

  /** A writer overrides these two to send its buffered rows, so that the next statement sees them. */
  protected sendVersions(): void {}
  protected sendRecords(_table?: string): void {}

  protected loadKinds(): Promise<Kinds> {
    this.loadingKinds ??= Kinds.load(this.session);
    return this.loadingKinds;
  }

  /** Whether the index on kind and ID exists. */
  protected get keyed(): boolean {
    return this.state.indexed;
  }

  /** Await this before any statement on the features. */
  protected async ready(): Promise<Kinds> {
    const kinds = await this.loadKinds();
    this.sendVersions();
    return kinds;
  }

  /** The values of $1 and $2 in `ASKED`. */
  protected asking(kinds: Kinds, refs: readonly Ref[]): unknown[] {
    return [refs.map(({ kind }) => kinds.find(kind)?.number ?? 0), refs.map(({ id }) => indexed(id))];
  }

  private async versions(refs: readonly Ref[], text: string, ...values: unknown[]): Promise<(Version | undefined)[]> {
    const versions: (Version | undefined)[] = refs.map(() => undefined);
    if (refs.length === 0) return versions;
    const kinds = await this.ready();
    for (const row of await this.session.rows<[...VersionRow, number]>(this.keyed ? text : IN_ONE_PASS + text, [
      ...this.asking(kinds, refs),
      ...values,
    ])) {
      const ref = refs[row[7] - 1] as Ref;
      versions[row[7] - 1] = versionOf(ref, kinds.find(ref.kind) as Kind, row);
    }
    return versions;
  }

  newest(refs: readonly Ref[]): Promise<(Version | undefined)[]> {
    return this.versions(refs, `SELECT ${VERSION}, place::integer FROM ${ASKED}`);
  }

  /**
   * The condition on `history` is worded so that the planner can use only the primary key, not the index of revisions.
   */
  at(refs: readonly (Ref & { readonly revision: number })[]): Promise<(Version | undefined)[]> {
    return this.versions(
      refs,
      `SELECT v.*, place::integer
      FROM unnest($1::integer[], $2::text[], $3::integer[]) WITH ORDINALITY AS asked (kind, id, upto, place),
        LATERAL (SELECT * FROM features WHERE kind = asked.kind AND id = asked.id LIMIT 1) f,
        LATERAL (
          SELECT ${VERSION} WHERE revision <= upto
          UNION ALL
          (SELECT ${VERSION} FROM history
            WHERE f.revision > upto AND fid >= f.fid AND (fid, revision) <= (f.fid, upto)
            ORDER BY fid DESC, revision DESC LIMIT 1)
        ) v`,
      refs.map(({ revision }) => Math.min(revision, this.head + 1)),
    );
  }

  async kinds(): Promise<string[]> {
    return (await this.loadKinds()).names();
  }

  async *scan(wanted?: readonly string[]): AsyncIterable<Version[]> {
    const kinds = await this.ready();
    const names = [...new Set(wanted ?? kinds.names())];
    const batches = this.session.scan<[...VersionRow, string, number]>(
      `SELECT ${VERSION}, ${ID}, place::integer FROM unnest($1::integer[]) WITH ORDINALITY AS asked (kind, place),
        LATERAL (SELECT * FROM features WHERE kind = asked.kind ORDER BY id OFFSET 0) f`,
      [names.map((name) => kinds.find(name)?.number ?? 0)],
    );
    for await (const rows of batches) {
      yield* decodedBatches(rows, (row) => {
        const kind = names[row[8] - 1] as string;
        return versionOf({ kind, id: row[7] }, kinds.find(kind) as Kind, row);
      });
    }
  }

  private async *refs(text: string, values: unknown[]): AsyncIterable<Ref[]> {
    const kinds = await this.ready();
    for await (const rows of this.session.scan<[number, string]>(text, values))
      yield rows.map(([kind, id]) => ({ kind: kinds.nameOf(kind), id }));
  }

  near(box: Box): AsyncIterable<Ref[]> {
    return this.refs((this.state.indexed ? cellsWithin : cellsWithinUnindexed)(`kind, ${ID}`), searchOf(box));
  }

  touched(first: number, last: number): AsyncIterable<Ref[]> {
    return this.refs(
      `SELECT kind, id FROM (
        (SELECT revision, kind, ${ID} AS id FROM features f WHERE revision BETWEEN $1 AND $2 ORDER BY revision)
        UNION ALL
        (SELECT h.revision, kind, ${ID} FROM history h, LATERAL (SELECT * FROM features WHERE fid = h.fid LIMIT 1) f
          WHERE h.revision BETWEEN $1 AND $2 ORDER BY h.revision)
      ) touched ORDER BY revision`,
      [first, Math.min(last, this.head + 1)],
    );
  }

  async users(refs: readonly Ref[]): Promise<Ref[][]> {
    const lists: Ref[][] = refs.map(() => []);
    if (refs.length === 0) return lists;
    const kinds = await this.ready();
    const rows = await this.session.rows<[number, number, string]>(
      `SELECT place::integer, kind, ${ID} FROM unnest($1::bytea[]) WITH ORDINALITY AS asked (target, place),
        LATERAL (SELECT fid FROM links WHERE target = asked.target OFFSET 0) l,
        LATERAL (SELECT * FROM features WHERE fid = l.fid LIMIT 1) f`,
      [refs.map((ref) => keyBytes(keyOf(ref)))],
    );
    for (const [place, kind, id] of rows) lists[place - 1]?.push({ kind: kinds.nameOf(kind), id });
    return lists.map((list) => list.sort((a, b) => byBytes(keyOf(a), keyOf(b))));
  }

  async revisions(numbers: readonly number[]): Promise<(Revision | undefined)[]> {
    const known = numbers.filter((number) => Number.isInteger(number) && number >= 1 && number <= this.head);
    const rows = await this.session.rows<[number, ...unknown[]]>(
      `SELECT ${REVISION.columns.replace('time', `to_char(time AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"')`)}
      FROM revisions WHERE revision = ANY ($1)`,
      [known],
    );
    const found = new Map(
      rows.map((row) => {
        const entries = REVISION.keys.map((key, i) => [key, row[i]]);
        return [row[0], Object.fromEntries(entries.filter(([key, value]) => value !== null || key === 'sender'))];
      }),
    );
    const lost = known.find((number) => !found.has(number));
    if (lost) throw failure('store-damaged.revision', { revision: lost });
    return numbers.map((number) => found.get(number));
  }

  async audit(report: Report): Promise<void> {
    await (await import('./audit.js')).audit(this.session, await this.ready(), this.size, report);
  }

  async records(table: string, keys: readonly string[]): Promise<unknown[]> {
    const values: unknown[] = keys.map(() => undefined);
    if (keys.length === 0) return values;
    this.sendRecords(table);
    const rows = await this.session.rows<[number, string]>(
      `SELECT place::integer, value::text FROM unnest($2::bytea[]) WITH ORDINALITY AS asked (key, place),
        LATERAL (SELECT value FROM records WHERE name = $1 AND key = asked.key LIMIT 1) r`,
      [table, keys.map(keyBytes)],
    );
    for (const [place, text] of rows) values[place - 1] = JSON.parse(text);
    return values;
  }

  /**
   * The index holds only the first `INDEXED` characters of a key. Keys that differ only after those come in no
   * particular order, unless the prefix is that long too.
   */
  async *scanRecords(
    table: string,
    { prefix = '', reverse, limit }: RecordRange = {},
  ): AsyncIterable<[string, unknown][]> {
    this.sendRecords(table);
    const [condition, values] = recordsUnder(table, prefix);
    const batches = this.session.scan<[Buffer, string]>(
      `SELECT coalesce(long_key, key), value::text FROM records WHERE ${condition}
      ORDER BY ${prefix.length >= INDEXED ? '1' : 'key'} ${reverse ? 'DESC' : ''}`,
      values,
      limit,
    );
    for await (const rows of batches) yield rows.map(([key, text]) => [key.toString(), JSON.parse(text)]);
  }
}
