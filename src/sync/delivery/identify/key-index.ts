import type { Ref } from '../../../model/feature.js';
import { lookup } from '../../../model/json.js';
import type { StoreWriter, Version } from '../../../store/store.js';
import { keyCursors, keyOwners, within } from '../../records/tables.js';

/** Finds the features that have ever had a value in a property. It catches up with the revisions since its last use. */
export class KeyIndex {
  private readonly name: string;

  private constructor(
    private readonly writer: StoreWriter,
    private readonly kind: string,
    private readonly property: string,
  ) {
    this.name = within(kind, property);
  }

  static async open(writer: StoreWriter, kind: string, property: string): Promise<KeyIndex> {
    const index = new KeyIndex(writer, kind, property);
    const cursorName = within(index.name, 'every version');
    const [cursor, oldCursor] = await keyCursors.getMany(writer, [cursorName, index.name]);
    if (cursor === writer.head) return index;
    // The index of store format 1 had only each feature's newest version. That is enough for features that are
    // unchanged since revision 1, so add only the later revisions, and the first versions that those replaced.
    const isPartial = cursor === undefined && Boolean(oldCursor);
    for (let revision = isPartial ? 2 : (cursor ?? 0) + 1; revision <= writer.head; revision++) {
      for await (const refs of writer.touched(revision, revision)) {
        const versions = await index.versionsAt(refs, revision);
        const replacing = isPartial ? versions.filter(({ previous }) => previous === 1) : [];
        await index.addVersions([...(await index.versionsAt(replacing, 1)), ...versions]);
      }
    }
    await keyCursors.set(writer, cursorName, writer.head);
    return index;
  }

  private async versionsAt(refs: readonly Ref[], revision: number): Promise<Version[]> {
    const wanted = refs.filter(({ kind }) => kind === this.kind).map(({ kind, id }) => ({ kind, id, revision }));
    return wanted.length > 0 ? (await this.writer.at(wanted)).filter((version) => version !== undefined) : [];
  }

  private addVersions(versions: readonly Version[]): Promise<void> {
    return this.add(
      versions.flatMap(({ id, feature }) => {
        const value = lookup(feature?.properties, this.property);
        return typeof value === 'string' && value !== '' ? [{ id, value }] : [];
      }),
    );
  }

  /** Notes that these features have had these values, in the hub or in a partner's copy. */
  async add(found: readonly { readonly id: string; readonly value: string }[]): Promise<void> {
    if (found.length === 0) return;
    const keys = found.map(({ value }) => within(this.name, value));
    const stored = await keyOwners.getMany(this.writer, keys);
    const lists = new Map<string, readonly string[]>();
    for (const [i, { id }] of found.entries()) {
      const key = keys[i] as string;
      lists.set(key, [...(lists.get(key) ?? stored[i] ?? []).filter((old) => old !== id), id]);
    }
    await keyOwners.setMany(this.writer, [...lists]);
  }

  /** For each value, the features that have had it, the latest last. */
  async find(values: readonly string[]): Promise<Ref[][]> {
    const lists = await keyOwners.getMany(
      this.writer,
      values.map((value) => within(this.name, value)),
    );
    return lists.map((ids = []) => ids.map((id) => ({ kind: this.kind, id })));
  }
}

/** A key, with the hub's names for its kind and property. */
export interface KeyValue {
  readonly kind: string;
  readonly property: string;
  readonly value: string;
}

/** Opens each index when it is first needed. */
export class KeyIndexes {
  private readonly opened = new Map<string, KeyIndex>();

  constructor(private readonly writer: StoreWriter) {}

  async of({ kind, property }: Omit<KeyValue, 'value'>): Promise<KeyIndex> {
    const index = this.opened.get(within(kind, property)) ?? (await KeyIndex.open(this.writer, kind, property));
    this.opened.set(within(kind, property), index);
    return index;
  }

  /** For each key, the features that have had it, the latest last. */
  async find(keys: readonly KeyValue[]): Promise<Ref[][]> {
    const found = new Map<KeyValue, Ref[]>();
    for (const first of keys) {
      if (found.has(first)) continue;
      const alike = keys.filter(({ kind, property }) => kind === first.kind && property === first.property);
      const lists = await (await this.of(first)).find(alike.map(({ value }) => value));
      for (const [i, key] of alike.entries()) found.set(key, lists[i] ?? []);
    }
    return keys.map((key) => found.get(key) ?? []);
  }
}
