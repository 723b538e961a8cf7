import { keyOf, type Ref } from '../../../model/feature.js';
import { lookup } from '../../../model/json.js';
import type { StoreReader, StoreWriter, Version } from '../../../store/store.js';
import { keyCursors, keyOwners, within } from '../../records/tables.js';

/** Finds features by the value of a property. It catches up with the revisions since its last use. */
export class KeyIndex {
  private readonly name: string;

  private constructor(
    private readonly kind: string,
    private readonly property: string,
  ) {
    this.name = within(kind, property);
  }

  static async open(writer: StoreWriter, kind: string, property: string): Promise<KeyIndex> {
    const index = new KeyIndex(kind, property);
    const cursor = await keyCursors.get(writer, index.name);
    if (cursor === writer.head) return index;
    for await (const refs of writer.touched((cursor ?? 0) + 1, writer.head)) {
      await index.add(writer, await writer.newest(refs.filter((ref) => ref.kind === kind)));
    }
    await keyCursors.set(writer, index.name, writer.head);
    return index;
  }

  private valueOf(version: Version | undefined): string | undefined {
    const value = lookup(version?.feature?.properties, this.property);
    return typeof value === 'string' && value !== '' ? value : undefined;
  }

  private async add(writer: StoreWriter, versions: readonly (Version | undefined)[]): Promise<void> {
    const found = versions.flatMap((version) => {
      const value = this.valueOf(version);
      return version && value !== undefined ? [{ id: version.id, key: within(this.name, value) }] : [];
    });
    const stored = await keyOwners.getMany(
      writer,
      found.map(({ key }) => key),
    );
    const lists = new Map<string, readonly string[]>();
    for (const [i, { id, key }] of found.entries())
      lists.set(key, [...(lists.get(key) ?? stored[i] ?? []).filter((old) => old !== id), id]);
    await keyOwners.setMany(writer, [...lists]);
  }

  /**
   * For each value, the features that have it. Where none does, the last that had it: a partner that lags still
   * knows the feature by that value.
   */
  async find(reader: StoreReader, values: readonly string[]): Promise<Ref[][]> {
    const lists = await keyOwners.getMany(
      reader,
      values.map((value) => within(this.name, value)),
    );
    const owners = lists.map((ids = []) => ids.map((id) => ({ kind: this.kind, id })));
    const contested = owners.filter((refs) => refs.length > 1).flat();
    const versions = new Map(
      (await reader.newest(contested)).map((version, i) => [keyOf(contested[i] as Ref), version]),
    );
    return owners.map((refs, i) => {
      const current = refs.filter((ref) => this.valueOf(versions.get(keyOf(ref))) === values[i]);
      return current.length > 0 ? current : refs.slice(-1);
    });
  }
}
