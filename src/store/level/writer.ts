import { extentOf } from '../../model/extent.js';
import { keyOf } from '../../model/feature.js';
import type { Draft, RevisionInfo, StoreWriter } from '../store.js';
import { historyKey, newestKey, recordPrefix, revisionKey, touchedKey } from './keys.js';
import type { Ledger } from './ledger.js';
import { LevelReader } from './reader.js';
import { cellOf } from './spatial.js';
import type { Staging } from './staging.js';
import { decodeVersion, encodeVersion, indexKeys } from './version-record.js';

export class LevelWriter extends LevelReader<Staging> implements StoreWriter {
  private readonly begin: () => Staging;
  /** How many lists of touched features the open revision has. */
  private parts = 0;

  constructor(begin: () => Staging) {
    super(begin());
    this.begin = begin;
  }

  async put(drafts: readonly Draft[]): Promise<void> {
    const staging = this.keys;
    const revision = this.head + 1;
    const texts = await staging.get(drafts.map(newestKey));
    const written = new Map<string, string>();
    const touched: string[] = [];
    for (const [i, draft] of drafts.entries()) {
      const key = newestKey(draft);
      const oldText = written.get(key) ?? texts[i];
      const old = oldText === undefined ? undefined : decodeVersion(draft, oldText);
      const again = old?.revision === revision;
      if (!again) touched.push(keyOf(draft));
      if (old && !again) staging.set(historyKey(old, old.revision), oldText ?? null, null);

      const { kind, id, feature, derived } = draft;
      const extent = feature && extentOf(feature);
      const previous = again ? old.previous : old?.revision;
      const uses = feature && draft.uses;
      const version = { kind, id, revision, previous, feature, derived, uses, cell: extent && cellOf(extent) };
      const text = encodeVersion(version);
      written.set(key, text);
      staging.set(key, text, oldText ?? null);
      if (old) for (const stale of indexKeys(old)) staging.set(stale, null, '');
      for (const fresh of indexKeys(version)) staging.set(fresh, '', null);
      staging.ledger.size += (feature ? 1 : 0) - (old?.feature ? 1 : 0);
    }
    if (touched.length > 0) staging.set(touchedKey(revision, this.parts++), JSON.stringify(touched), null);
    await staging.relieve();
  }

  async seal(info: RevisionInfo): Promise<number> {
    const revision = ++this.keys.ledger.head;
    this.keys.set(revisionKey(revision), JSON.stringify({ revision, ...info }), null);
    this.parts = 0;
    return revision;
  }

  async setRecords(table: string, records: readonly (readonly [string, unknown])[]): Promise<void> {
    const prefix = recordPrefix(table);
    for (const [key, value] of records) this.keys.set(prefix + key, value === undefined ? null : JSON.stringify(value));
    await this.keys.relieve();
  }

  async discard(): Promise<void> {
    await this.keys.abandon();
    this.keys = this.begin();
    this.parts = 0;
  }

  /** The new ledger, unless there was nothing to write. */
  async commit(): Promise<Ledger | undefined> {
    if (this.parts > 0) throw new Error('versions were put, but their revision was not sealed');
    return (await this.keys.commit()) ? this.keys.ledger : undefined;
  }
}
