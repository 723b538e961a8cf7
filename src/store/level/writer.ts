import { keyOf } from '../../model/feature.js';
import { jsonOf } from '../json-text.js';
import { RowWriter } from '../row-bytes.js';
import type { Draft, RevisionInfo, StoreWriter } from '../store.js';
import type { Appender } from './appender.js';
import { historyKey, newestKey, recordPrefix, revisionKey, SPACE, touchedKey, usePrefix } from './keys.js';
import type { Ledger } from './ledger.js';
import { LevelReader } from './reader.js';
import type { Staging } from './staging.js';
import { decodeOutline, decodeVersion, hasFeature, hasUses, indexKeys, writeVersion } from './version-record.js';

const decoder = new TextDecoder();
const row = new RowWriter();

function jsonRow(value: unknown): RowWriter {
  row.rewind(0);
  row.utf8(jsonOf(value));
  return row;
}

export class LevelWriter extends LevelReader<Staging> implements StoreWriter {
  private readonly begin: () => Staging;
  /** How many lists of touched features the open revision has. */
  private parts = 0;

  constructor(begin: () => Staging) {
    super(begin());
    this.begin = begin;
  }

  private putFresh(drafts: readonly Draft[]): void {
    const staging = this.keys;
    const revision = this.head + 1;
    const newest = staging.appendTo(SPACE.newest);
    let cells: Appender | undefined;
    let links: Appender | undefined;
    const touched: string[] = [];
    for (const draft of drafts) {
      const key = keyOf(draft);
      touched.push(key);
      const cell = writeVersion(row, draft, revision);
      newest.add('', key, row);
      if (!draft.feature) continue;
      staging.ledger.size++;
      if (cell) {
        cells ??= staging.appendTo(SPACE.cell);
        cells.add(cell, key);
      }
      if (!draft.uses?.length) continue;
      links ??= staging.appendTo(SPACE.use);
      for (const target of draft.uses) links.add(usePrefix(target).slice(1), key);
    }
    staging.appendTo(SPACE.touched).add('', touchedKey(revision, this.parts++).slice(1), jsonRow(touched));
  }

  /** `keys` are those of the drafts' newest versions, and `texts` what they hold now. */
  private replace(drafts: readonly Draft[], keys: readonly string[], texts: readonly (string | undefined)[]): void {
    const staging = this.keys;
    const revision = this.head + 1;
    const written = new Map<string, string>();
    const touched: string[] = [];
    for (let i = 0; i < drafts.length; i++) {
      const draft = drafts[i] as Draft;
      const key = keys[i] as string;
      const oldText = written.get(key) ?? texts[i];
      const old = oldText === undefined ? undefined : decodeOutline(oldText);
      const again = old?.revision === revision;
      if (!again) touched.push(keyOf(draft));
      if (old && !again) staging.set(historyKey(draft, old.revision), oldText ?? null, null);

      const cell = writeVersion(row, draft, revision, again ? old.previous : old?.revision);
      const text = decoder.decode(row.take());
      written.set(key, text);
      staging.set(key, text, oldText ?? null);
      const hasMoved = cell !== old?.cell;
      const oldUses = old && hasUses(old) ? decodeVersion(draft, oldText as string).uses : undefined;
      for (const stale of indexKeys(draft, hasMoved ? old?.cell : undefined, oldUses)) staging.set(stale, null, '');
      for (const entry of indexKeys(draft, hasMoved ? cell : undefined, draft.feature && draft.uses))
        staging.set(entry, '', null);
      staging.ledger.size += (draft.feature ? 1 : 0) - (old && hasFeature(old) ? 1 : 0);
    }
    if (touched.length > 0) staging.set(touchedKey(revision, this.parts++), JSON.stringify(touched), null);
  }

  async put(drafts: readonly Draft[], fresh = false): Promise<void> {
    if (drafts.length === 0) return;
    if (fresh) this.putFresh(drafts);
    else {
      const keys = drafts.map(newestKey);
      this.replace(drafts, keys, await this.keys.get(keys));
    }
    await this.keys.throttle();
  }

  async seal(info: RevisionInfo): Promise<number> {
    const revision = ++this.keys.ledger.head;
    this.keys.set(revisionKey(revision), JSON.stringify({ revision, ...info }), null);
    this.parts = 0;
    return revision;
  }

  async setRecords(table: string, records: readonly (readonly [string, unknown])[], fresh = false): Promise<void> {
    const prefix = recordPrefix(table);
    if (records.length > 0) await (fresh ? this.keys.deletePostponed(prefix) : this.keys.settle(prefix));
    let appender: Appender | undefined;
    for (const [key, value] of records) {
      if (fresh && value !== undefined) {
        appender ??= this.keys.appendTo(prefix);
        appender.add('', key, jsonRow(value));
      } else this.keys.set(prefix + key, value === undefined ? null : jsonOf(value));
    }
    await this.keys.throttle();
  }

  async clearRecords(table: string, prefix = ''): Promise<void> {
    for await (const pairs of this.keys.scan({ prefix: recordPrefix(table) + prefix })) {
      for (const [key, old] of pairs) this.keys.remove(key, old);
      await this.keys.throttle();
    }
  }

  async discard(): Promise<void> {
    await this.keys.abandon();
    this.keys = this.begin();
    this.parts = 0;
  }

  get isLarge(): boolean {
    return this.keys.isLarge;
  }

  /** The new ledger, unless there was nothing to write. */
  async commit(): Promise<Ledger | undefined> {
    if (this.parts > 0) throw new Error('versions were put, but their revision was not sealed');
    return (await this.keys.commit()) ? this.keys.ledger : undefined;
  }
}
