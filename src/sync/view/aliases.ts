import { keyOf, refOfKey } from '../../model/feature.js';
import type { Ref } from '../../model/ref.js';
import type { StoreReader, StoreWriter } from '../../store/store.js';
import { aliases, within } from '../records/tables.js';

/**
 * One partner's IDs, where they differ from the hub's. That happens, for example, when a partner inserts a feature
 * under an ID that the hub already uses for another.
 *
 * IDs are only ever swapped in pairs, so within a kind every hub ID maps to exactly one partner ID and back. Only the
 * swapped IDs are listed, which keeps the map small enough for memory.
 */
export class Aliases {
  private readonly toPartnerId: ReadonlyMap<string, string>;
  private readonly toHubId: ReadonlyMap<string, string>;

  /** `ids` maps `keyOf` a hub feature to the partner's ID for it. */
  constructor(ids: ReadonlyMap<string, string> = new Map()) {
    this.toPartnerId = ids;
    this.toHubId = new Map(
      [...ids].map(([key, id]) => {
        const hub = refOfKey(key);
        return [keyOf({ kind: hub.kind, id }), hub.id];
      }),
    );
  }

  static async load(reader: StoreReader, partner: string): Promise<Aliases> {
    const prefix = within(partner, '');
    const rows = await aliases.list(reader, { prefix });
    return new Aliases(new Map(rows.map(([key, id]) => [key.slice(prefix.length), id])));
  }

  get empty(): boolean {
    return this.toHubId.size === 0;
  }

  get size(): number {
    return this.toHubId.size;
  }

  partnerId(hub: Ref): string {
    return (this.empty ? undefined : this.toPartnerId.get(keyOf(hub))) ?? hub.id;
  }

  hubId(local: Ref): string {
    return (this.empty ? undefined : this.toHubId.get(keyOf(local))) ?? local.id;
  }

  involves(ref: Ref): boolean {
    return this.toPartnerId.has(keyOf(ref));
  }

  /** A copy of the map in which the two features of each pair have swapped their partner IDs. Pairs apply in order. */
  exchanged(pairs: readonly (readonly [Ref, Ref])[]): Aliases {
    const ids = new Map(this.toPartnerId);
    for (const [one, other] of pairs) {
      const [first, second] = [ids.get(keyOf(one)) ?? one.id, ids.get(keyOf(other)) ?? other.id];
      ids.set(keyOf(one), second).set(keyOf(other), first);
    }
    return new Aliases(ids);
  }

  /** Stores the partner's IDs of these features. */
  save(writer: StoreWriter, partner: string, refs: readonly Ref[]): Promise<void> {
    return aliases.setMany(
      writer,
      refs.map((ref) => [within(partner, keyOf(ref)), this.partnerId(ref)]),
    );
  }
}
