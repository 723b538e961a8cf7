import { extentOfShapes, shapesOf } from '../../model/extent.js';
import { keyOf } from '../../model/feature.js';
import type { Draft, RevisionInfo, StoreWriter } from '../store.js';
import { CopyRows } from './copy.js';
import type { Kind, Kinds } from './kinds.js';
import { announcement } from './news.js';
import { ASKED, keyBytes, PostgresReader, REVISION, type State } from './reader.js';
import { bodyOf, checksumOf, indexed } from './rows.js';
import { EXTENT_INDEX } from './schema.js';
import type { Session } from './session.js';
import { figureOf, hasHeights, writeFigure } from './wkb.js';

export const SAVEPOINT = 'untouched';
const COPY_BYTES = 512 * 1024;

const FEATURES = `features
  (fid, kind, revision, previous, checksum, extent, derived, id, long_id, uses, body, properties, shape)`;

/** Takes the newest versions of some features out. Those from before revision $3 go to the history. */
const RETIRE = `WITH found AS (SELECT place, fid, revision, previous, body IS NOT NULL AS existed FROM ${ASKED}),
  old AS (DELETE FROM features WHERE fid = ANY (ARRAY(SELECT fid FROM found)) RETURNING *),
  unlinked AS (DELETE FROM links WHERE fid = ANY (ARRAY(SELECT fid FROM old WHERE uses IS NOT NULL))),
  kept AS (
    INSERT INTO history SELECT fid, revision, previous, checksum, derived, uses, body FROM old WHERE revision < $3
  )
  SELECT place::integer, fid::float8, CASE WHEN revision < $3 THEN revision ELSE previous END, existed FROM found`;

/** Given `key = ANY ($2)`, the planner may read every record of the table, and filter them. */
const REMOVE = `DELETE FROM records WHERE ctid = ANY (ARRAY(
  SELECT r.ctid FROM unnest($2::bytea[]) AS asked (key),
    LATERAL (SELECT ctid FROM records WHERE name = $1 AND key = asked.key LIMIT 1) r
))`;

type Retired = [place: number, fid: number, previous: number | null, existed: boolean];

export class PostgresWriter extends PostgresReader implements StoreWriter {
  private readonly start: State;
  private readonly features = new CopyRows();
  private readonly links = new CopyRows();
  private readonly newRecords = new Map<string, CopyRows>();
  private unsealed = false;

  constructor(session: Session, state: State) {
    super(session, { ...state });
    this.start = state;
  }

  private copy(target: string, rows: CopyRows): void {
    const data = rows.take();
    if (data) this.session.copy(target, data);
  }

  protected override sendVersions(): void {
    this.copy(FEATURES, this.features);
    this.copy('links (fid, target)', this.links);
  }

  protected override sendRecords(table?: string): void {
    for (const [name, rows] of this.newRecords)
      if (name === (table ?? name)) this.copy('records (name, key, long_key, value)', rows);
  }

  private addVersion(kind: Kind, { id, feature, derived, uses }: Draft, fid: number, previous?: number): void {
    const row = this.features;
    const shapes = feature ? shapesOf(feature) : [];
    const body = feature && bodyOf(feature);
    const used = feature && uses?.length ? uses : undefined;
    const short = indexed(id);
    row.row(13);
    row.bigint(fid);
    row.integer(kind.number);
    row.integer(this.head + 1);
    row.integer(previous);
    row.integer(checksumOf(body));
    row.box(extentOfShapes(shapes));
    row.boolean(derived ?? false);
    row.text(short);
    row.text(short === id ? undefined : id);
    row.text(used && JSON.stringify(used));
    row.raw(body);
    row.texts(feature ? kind.valuesOf(feature) : []);
    const figure = figureOf(shapes);
    if (figure) {
      const heights = hasHeights(figure);
      if (heights) kind.noteHeights();
      const start = row.open();
      writeFigure(row, figure, heights);
      row.close(start);
    } else row.null();
    if (feature) this.state.size++;
    if (!used) return;
    for (const target of new Set(used.map(keyOf))) {
      this.links.row(2);
      this.links.bigint(fid);
      this.links.text(indexed(target));
    }
  }

  private async retire(kinds: Kinds, drafts: readonly Draft[]): Promise<(Retired | undefined)[]> {
    this.sendVersions();
    const retired: Retired[] = [];
    for (const row of await this.session.rows<Retired>(RETIRE, [...this.asking(kinds, drafts), this.head + 1]))
      retired[row[0] - 1] = row;
    return retired;
  }

  async put(given: readonly Draft[], fresh = false): Promise<void> {
    if (given.length === 0) return;
    this.unsealed = true;
    const kinds = await this.loadKinds();
    const drafts = fresh ? given : [...new Map(given.map((draft) => [keyOf(draft), draft])).values()];
    const retired = fresh ? [] : await this.retire(kinds, drafts);
    for (const [i, draft] of drafts.entries()) {
      const old = retired[i];
      if (old?.[3]) this.state.size--;
      const kind = kinds.find(draft.kind) ?? kinds.add(draft.kind);
      this.addVersion(kind, draft, old?.[1] ?? ++this.state.lastFid, old?.[2] ?? undefined);
    }
    if (this.features.length + this.links.length > COPY_BYTES) this.sendVersions();
    await this.session.relieve();
  }

  async seal(info: RevisionInfo): Promise<number> {
    const revision = { ...info, revision: ++this.state.head };
    this.unsealed = false;
    this.session.send(
      `INSERT INTO revisions (${REVISION.columns}) VALUES (${REVISION.keys.map((_, i) => `$${i + 1}`).join(', ')})`,
      REVISION.keys.map((key) => revision[key]),
    );
    await this.session.relieve();
    return revision.revision;
  }

  private appendRecords(table: string, records: readonly (readonly [string, unknown])[]): void {
    const rows = this.newRecords.get(table) ?? new CopyRows();
    this.newRecords.set(table, rows);
    for (const [key, value] of records) {
      if (value === undefined) continue;
      const short = indexed(key);
      rows.row(4);
      rows.text(table);
      rows.text(short);
      rows.text(short === key ? undefined : key);
      rows.text(JSON.stringify(value));
    }
    if (rows.length > COPY_BYTES / 4) this.sendRecords(table);
  }

  async setRecords(table: string, records: readonly (readonly [string, unknown])[], fresh = false): Promise<void> {
    if (records.length === 0) return;
    const last = fresh ? records : [...new Map(records)];
    if (!fresh) {
      this.sendRecords(table);
      this.session.send(REMOVE, [table, last.map(([key]) => keyBytes(key))]);
    }
    this.appendRecords(table, last);
    await this.session.relieve();
  }

  async discard(): Promise<void> {
    this.features.take();
    this.links.take();
    this.newRecords.clear();
    this.state = { ...this.start };
    this.loadingKinds = undefined;
    this.unsealed = false;
    await this.session.rollBackTo(SAVEPOINT);
  }

  /** Leaves nothing to do but the commit. */
  async finish(): Promise<void> {
    if (this.unsealed) throw new Error('versions were put, but their revision was not sealed');
    this.sendVersions();
    this.sendRecords();
    const { head, size, lastFid } = this.state;
    if (lastFid > 0 && this.start.lastFid === 0) this.session.send(EXTENT_INDEX);
    if (head !== this.start.head) {
      for (const kind of (await this.loadingKinds)?.all ?? []) if (kind.changed) kind.save(this.session);
      this.session.send('UPDATE state SET head = $1, size = $2, last_fid = $3', [head, size, lastFid]);
      this.session.send(announcement('change'));
    }
    await this.session.rows(`RELEASE ${SAVEPOINT}`);
  }
}
