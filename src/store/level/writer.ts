import { extentOf } from '../../model/extent.js';
import { keyOf } from '../../model/feature.js';
import type { Draft, RevisionInfo, StoreWriter } from '../store.js';
import { historyKey, newestKey, recordPrefix, revisionKey, SPACE, touchedKey } from './keys.js';
import type { Ledger } from './ledger.js';
import { LevelReader } from './reader.js';
import { cellOf } from './spatial.js';
import type { Staging } from './staging.js';
import { decodeVersion, encodeVersion, type FiledVersion, indexKeys } from './version-record.js';

const decoder = new TextDecoder();

export class LevelWriter extends LevelReader<Staging> implements StoreWriter {
  private readonly begin: () => Staging;
  /** How many lists of touched features the open revision has. */
  private parts = 0;

  constructor(begin: () => Staging) {
    super(begin());
    this.begin = begin;
  }

  private version({ kind, id, feature, derived, uses }: Draft, previous: number | undefined): FiledVersion {
    const extent = feature && extentOf(feature);
    return {
      kind,
      id,
      revision: this.head + 1,
      previous,
      feature,
      derived,
      uses: feature && uses,
      cell: extent && cellOf(extent),
    };
  }

  private async putFresh(drafts: readonly Draft[]): Promise<void> {
    const staging = this.keys;
    const touched = drafts.map((draft) => {
      const [key, version] = [keyOf(draft), this.version(draft, undefined)];
      staging.append(SPACE.newest, SPACE.newest + key, encodeVersion(version));
      for (const entry of indexKeys(version)) staging.append(entry.charAt(0), entry, '');
      if (draft.feature) staging.ledger.size++;
      return key;
    });
    staging.append(SPACE.touched, touchedKey(this.head + 1, this.parts++), JSON.stringify(touched));
    await staging.throttle();
  }

  async put(drafts: readonly Draft[], fresh = false): Promise<void> {
    if (drafts.length === 0) return;
    if (fresh) return this.putFresh(drafts);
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

      const { feature } = draft;
      const version = this.version(draft, again ? old.previous : old?.revision);
      const text = decoder.decode(encodeVersion(version));
      written.set(key, text);
      staging.set(key, text, oldText ?? null);
      if (old) for (const stale of indexKeys(old)) staging.set(stale, null, '');
      for (const entry of indexKeys(version)) staging.set(entry, '', null);
      staging.ledger.size += (feature ? 1 : 0) - (old?.feature ? 1 : 0);
    }
    if (touched.length > 0) staging.set(touchedKey(revision, this.parts++), JSON.stringify(touched), null);
    await staging.throttle();
  }

  async seal(info: RevisionInfo): Promise<number> {
    const revision = ++this.keys.ledger.head;
    this.keys.set(revisionKey(revision), JSON.stringify({ revision, ...info }), null);
    this.parts = 0;
    return revision;
  }

  async setRecords(table: string, records: readonly (readonly [string, unknown])[], fresh = false): Promise<void> {
    const prefix = recordPrefix(table);
    if (!fresh && records.length > 0) await this.keys.settle(prefix);
    for (const [key, value] of records) {
      if (fresh && value !== undefined) this.keys.append(prefix, prefix + key, JSON.stringify(value));
      else this.keys.set(prefix + key, value === undefined ? null : JSON.stringify(value));
    }
    await this.keys.throttle();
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
