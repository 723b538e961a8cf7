import type { Entries, Entry } from '../../model/codec.js';
import { versionOf } from '../../model/digest.js';
import { type Feature, isAnonymous, keyOf, type Ref } from '../../model/feature.js';
import type { Scratch, ScratchTable } from '../../model/scratch.js';
import { ordinal } from '../records/tables.js';
import { linksToAnonymous, recognisable, renamed } from '../view/matching.js';

/** The features of a file that is being patched, in their order. */
export class PatchedState {
  private readonly states: ScratchTable;
  private readonly order: ScratchTable;
  /**
   * For features without IDs: maps a kind and a content digest to the IDs of the features that have had that content.
   */
  private readonly contents: ScratchTable;
  private places = 0;
  /** The digest with which the current change file's format makes IDs for records that have none. */
  private idDigest = versionOf;

  constructor(private readonly scratch: Scratch) {
    [this.states, this.order, this.contents] = [scratch.table(), scratch.table(), scratch.table()];
  }

  get(ref: Ref): Feature | undefined {
    return JSON.parse(this.states.get(keyOf(ref)) ?? 'null') ?? undefined;
  }

  isDeleted(ref: Ref): boolean {
    return this.states.get(keyOf(ref)) === 'null';
  }

  set(ref: Ref, feature: Feature | undefined): void {
    const key = keyOf(ref);
    if (this.states.get(key) === undefined) this.order.set(ordinal(this.places++), key);
    this.states.set(key, JSON.stringify(feature ?? null));
    if (!feature || !isAnonymous(ref)) return;
    for (const digest of this.digestsOf(feature)) {
      const content = keyOf({ kind: ref.kind, id: digest });
      this.contents.set(content, `${this.contents.get(content) ?? ''}\0${ref.id}`);
    }
  }

  private digestsOf(feature: Feature): string[] {
    return this.idDigest === versionOf ? [versionOf(feature)] : [versionOf(feature), this.idDigest(feature)];
  }

  /** A feature that has this content now, and that no other record has claimed. The record's own ID is tried first. */
  private withContent(
    { kind, id: preferred }: Ref,
    content: string,
    isFree: (id: string) => boolean,
  ): string | undefined {
    const others = this.contents.get(keyOf({ kind, id: content }))?.split('\0') ?? [];
    return [preferred, ...others.slice(1)].find((id) => {
      const state = isFree(id) ? this.get({ kind, id }) : undefined;
      return state !== undefined && this.digestsOf(state).includes(content);
    });
  }

  /**
   * Finds the feature that a record without an ID means. Both have IDs made from their content, but those no longer
   * agree once the feature has been edited, as by an earlier change file.
   */
  private recognise(entry: Entry, claimed: ScratchTable): string {
    const { feature, mark, earlier } = entry;
    const { kind, id } = feature;
    const isFree = (one: string): boolean => claimed.get(keyOf({ kind, id: one })) === undefined;
    const find = (content: string): string | undefined => this.withContent(feature, content, isFree);
    if (mark !== 'insert') {
      // An update that does not give its old state still identifies it: its ID is the digest of that state.
      const old = mark === 'update' && !earlier ? id.slice(1).replace(/-\d+$/, '') : versionOf(recognisable(entry));
      const applied = (): string | undefined =>
        mark === 'update' && !this.get(feature) ? find(versionOf(feature)) : undefined;
      const same = find(old) ?? applied();
      if (same !== undefined || earlier || mark) return same ?? id;
    }
    let fresh = id;
    for (let n = 2; this.get({ kind, id: fresh }) || !isFree(fresh); n++) fresh = `${id.replace(/-\d+$/, '')}-${n}`;
    return fresh;
  }

  /** A change file's records, under the IDs that their features have here. */
  async *identify(entries: Entries, idDigest = versionOf): Entries {
    this.idDigest = idDigest;
    const [ids, claimed, waiting] = [this.scratch.table(), this.scratch.table(), this.scratch.table()];
    let waits = 0;
    for await (const batch of entries) {
      yield batch.filter((entry) => {
        if (isAnonymous(entry.feature)) {
          const id = this.recognise(entry, claimed);
          ids.set(keyOf(entry.feature), id);
          claimed.set(keyOf({ kind: entry.feature.kind, id }), '');
        } else if (!linksToAnonymous(entry)) return true;
        waiting.set(ordinal(waits++), JSON.stringify(entry));
        return false;
      });
    }
    for await (const batch of waiting.entries()) {
      yield batch.map(([, text]) => renamed(JSON.parse(text) as Entry, (key) => ids.get(key)));
      await this.scratch.settle();
    }
  }

  async *features(): AsyncIterable<Feature[]> {
    for await (const batch of this.order.entries()) {
      yield batch.flatMap(([, key]) => (JSON.parse(this.states.get(key) ?? 'null') as Feature | null) ?? []);
    }
  }
}
