import { keyOf } from '../../model/feature.js';
import { jsonOf } from '../json-text.js';
import type { Draft, RevisionInfo, StoreWriter } from '../store.js';
import { CopyRows } from './copy.js';
import { KEY_INDEXES, LATE_INDEXES } from './indexes.js';
import type { Kind, Kinds } from './kinds.js';
import { announcement } from './news.js';
import { ASKED, keyBytes, PostgresReader, REVISION, recordsUnder, type State } from './reader.js';
import { indexed } from './rows.js';
import type { Session } from './session.js';
import { FEATURES, LINKS, writeLinks, writeVersion } from './version-rows.js';

export const SAVEPOINT = 'untouched';
const COPY_BYTES = 1536 * 1024;

/** Deletes the newest versions of some features, and moves those from before revision $3 to the history. */
const RETIRE = `WITH found AS (SELECT place, fid, revision, previous, body IS NOT NULL AS existed FROM ${ASKED}),
  old AS (DELETE FROM features WHERE fid = ANY (ARRAY(SELECT fid FROM found)) RETURNING *),
  unlinked AS (DELETE FROM links WHERE fid = ANY (ARRAY(SELECT fid FROM old WHERE uses IS NOT NULL))),
  kept AS (
    INSERT INTO history (fid, revision, previous, checksum, derived, uses, body, packed, shape)
    SELECT fid, revision, previous, checksum, derived, uses, body, packed, CASE WHEN packed IS NOT NULL THEN shape END
    FROM old WHERE revision < $3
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
  private madeKeyIndexes = false;

  constructor(session: Session, state: State) {
    super(session, { ...state });
    this.start = state;
  }

  /**
   * Builds the indexes that this write needs to look features up. The very first write builds only the key indexes. A
   * later one that finds `LATE_INDEXES` still missing builds them all. A write that touches no features, like the one
   * after every import, does not come here, and leaves them to `makeLateIndexes`.
   */
  private makeIndexes(): void {
    if (this.state.indexed || this.state.lastFid === 0 || this.madeKeyIndexes) return;
    const overdue = this.start.lastFid > 0;
    this.session.send(overdue ? LATE_INDEXES : KEY_INDEXES);
    this.state = { ...this.state, indexed: overdue };
    this.madeKeyIndexes = true;
  }

  protected override async ready(): Promise<Kinds> {
    const kinds = await super.ready();
    this.makeIndexes();
    return kinds;
  }

  protected override get keyed(): boolean {
    return super.keyed || this.madeKeyIndexes;
  }

  private copy(target: string, rows: CopyRows): void {
    const load = rows.takeLoad();
    if (load) this.session.copy(target, load);
  }

  protected override sendVersions(): void {
    this.copy(FEATURES, this.features);
    this.copy(LINKS, this.links);
  }

  protected override sendRecords(table?: string): void {
    for (const [name, rows] of this.newRecords)
      if (name === (table ?? name)) this.copy('records (name, key, long_key, value)', rows);
  }

  private addVersion(kind: Kind, draft: Draft, fid: number, previous: number | undefined): void {
    writeVersion(this.features, kind, draft, { fid, revision: this.head + 1, previous });
    if (!draft.feature) return;
    this.state.size++;
    if (draft.uses?.length) writeLinks(this.links, fid, draft.uses);
  }

  private async retire(kinds: Kinds, drafts: readonly Draft[]): Promise<(Retired | undefined)[]> {
    const retired: Retired[] = [];
    for (const row of await this.session.rows<Retired>(RETIRE, [...this.asking(kinds, drafts), this.head + 1]))
      retired[row[0] - 1] = row;
    return retired;
  }

  async put(given: readonly Draft[], fresh = false): Promise<void> {
    if (given.length === 0) return;
    this.unsealed = true;
    const kinds = await (fresh ? this.loadKinds() : this.ready());
    const drafts = fresh ? given : [...new Map(given.map((draft) => [keyOf(draft), draft])).values()];
    const retired = fresh ? undefined : await this.retire(kinds, drafts);
    for (let i = 0; i < drafts.length; i++) {
      const draft = drafts[i] as Draft;
      const old = retired?.[i];
      if (old?.[3]) this.state.size--;
      const kind = kinds.find(draft.kind) ?? kinds.add(draft.kind);
      this.addVersion(kind, draft, old?.[1] ?? ++this.state.lastFid, old?.[2] ?? undefined);
    }
    if (this.links.mark > 0) this.makeIndexes();
    if (this.features.mark + this.links.mark > COPY_BYTES) this.sendVersions();
    await this.session.throttle();
  }

  async seal(info: RevisionInfo): Promise<number> {
    const revision = { ...info, revision: ++this.state.head };
    this.unsealed = false;
    this.session.send(
      `INSERT INTO revisions (${REVISION.columns}) VALUES (${REVISION.keys.map((_, i) => `$${i + 1}`).join(', ')})`,
      REVISION.keys.map((key) => revision[key]),
    );
    await this.session.throttle();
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
      rows.text(jsonOf(value));
    }
    if (rows.mark > COPY_BYTES / 4) this.sendRecords(table);
  }

  async setRecords(table: string, records: readonly (readonly [string, unknown])[], fresh = false): Promise<void> {
    if (records.length === 0) return;
    const last = fresh ? records : [...new Map(records)];
    if (!fresh) {
      this.sendRecords(table);
      this.session.send(REMOVE, [table, last.map(([key]) => keyBytes(key))]);
    }
    this.appendRecords(table, last);
    await this.session.throttle();
  }

  async clearRecords(table: string, prefix = ''): Promise<void> {
    this.sendRecords(table);
    const [condition, values] = recordsUnder(table, prefix);
    this.session.send(`DELETE FROM records WHERE ${condition}`, values);
    await this.session.throttle();
  }

  async discard(): Promise<void> {
    this.features.rewind(0);
    this.links.rewind(0);
    this.newRecords.clear();
    this.state = { ...this.start };
    this.loadingKinds = undefined;
    this.unsealed = false;
    this.madeKeyIndexes = false;
    await this.session.rollBackTo(SAVEPOINT);
  }

  /** Sends all that is still buffered, so that only the commit remains. */
  async finish(): Promise<void> {
    if (this.unsealed) throw new Error('versions were put, but their revision was not sealed');
    this.sendVersions();
    this.sendRecords();
    const { head, size, lastFid } = this.state;
    if (head !== this.start.head) {
      for (const kind of (await this.loadingKinds)?.all ?? []) if (kind.changed) kind.save(this.session);
      this.session.send('UPDATE state SET head = $1, size = $2, last_fid = $3', [head, size, lastFid]);
      this.session.send(announcement('change'));
    }
    await this.session.rows(`RELEASE ${SAVEPOINT}`);
  }
}
