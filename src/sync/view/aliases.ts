import { keyOf, type Ref, refOfKey } from '../../model/feature.js';
import type { StoreReader, StoreWriter } from '../../store/store.js';
import { aliases, within } from '../records/tables.js';

/**
 * One partner's ID map. It is a permutation of the IDs of each kind, and holds only the IDs that have collided,
 * which is why it can live in memory.
 */
export class Aliases {
  private readonly toPartnerId = new Map<string, string>();
  private readonly toHubId = new Map<string, string>();
  /** The swaps made since loading, by the hub's IDs. */
  readonly swaps: [taken: Ref, fresh: Ref][] = [];

  static async load(reader: StoreReader, partner: string): Promise<Aliases> {
    const map = new Aliases();
    const prefix = within(partner, '');
    for await (const batch of aliases.scan(reader, { prefix })) {
      for (const [key, id] of batch) map.bind(refOfKey(key.slice(prefix.length)), id);
    }
    return map;
  }

  get empty(): boolean {
    return this.toHubId.size === 0;
  }

  get size(): number {
    return this.toHubId.size;
  }

  private bind(hub: Ref, id: string): void {
    this.toPartnerId.set(keyOf(hub), id);
    this.toHubId.set(keyOf({ kind: hub.kind, id }), hub.id);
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

  /** Gives the partner's ID for `taken` to the hub's unused `freshId`, and shows it `taken` under that fresh ID. */
  swap(taken: Ref, freshId: string): void {
    const fresh = { kind: taken.kind, id: freshId };
    this.bind(fresh, this.partnerId(taken));
    this.bind(taken, freshId);
    this.swaps.push([taken, fresh]);
  }

  async save(writer: StoreWriter, partner: string): Promise<void> {
    await aliases.setMany(
      writer,
      this.swaps
        .flat()
        .map(keyOf)
        .map((key) => [within(partner, key), this.toPartnerId.get(key)]),
    );
  }
}
