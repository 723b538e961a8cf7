import type { Feature } from '../../model/feature.js';
import type { Scratch } from '../../model/scratch.js';
import type { StoreReader, StoreWriter } from '../../store/store.js';
import { type ValueHolders, valueCursors, valueHolders, within } from '../records/tables.js';
import { uniqueValuesOf } from './unique.js';

/** How many holders of a value a row names. More would let a placeholder such as "0" make a row as big as the kind. */
const NAMED_HOLDERS = 4;

const NOBODY: ValueHolders = { count: 0, ids: [] };

/**
 * For one `unique` rule, counts the features that have each value. Nothing else has to keep it up to date: it notes
 * the revision that it reflects, and catches up with later ones when it is next used. So it stays right through
 * reverts, restores and deliveries under other rules, and while its rule is taken out of the configuration.
 */
export class ValueIndex {
  private readonly name: string;

  constructor(
    readonly kind: string,
    readonly names: readonly string[],
  ) {
    this.name = JSON.stringify([kind, ...names]);
  }

  /** The revision that it reflects. Undefined: it has not been built. */
  cursor(reader: StoreReader): Promise<number | undefined> {
    return valueCursors.get(reader, this.name);
  }

  /** Brings it to `revision`, which must be the writer's newest state: its head, or the revision that it is writing. */
  async advance(writer: StoreWriter, scratch: Scratch, revision: number): Promise<void> {
    const cursor = await this.cursor(writer);
    if (cursor === revision) return;
    if (cursor === undefined) {
      for await (const versions of writer.scan([this.kind])) await this.count(writer, versions, []);
    } else {
      const seen = scratch.table();
      for await (const touched of writer.touched(cursor + 1, revision)) {
        const refs = touched.filter(({ kind, id }) => kind === this.kind && seen.add(id, '') === undefined);
        const olds = await writer.at(refs.map((ref) => ({ ...ref, revision: cursor })));
        await this.count(writer, await writer.newest(refs), olds);
        await scratch.settle();
      }
    }
    await valueCursors.set(writer, this.name, revision);
  }

  private async count(writer: StoreWriter, now: States, old: States): Promise<void> {
    const keysOf = (state: States[number]): string[] =>
      uniqueValuesOf(state?.feature, this.names).map(({ key }) => key);
    const steps = now.flatMap((state, i) => {
      const [has, had] = [keysOf(state), keysOf(old[i])];
      const id = state?.id as string;
      return [
        ...had.filter((key) => !has.includes(key)).map((key) => ({ key, id, gained: false })),
        ...has.filter((key) => !had.includes(key)).map((key) => ({ key, id, gained: true })),
      ];
    });
    if (steps.length === 0) return;
    const keys = [...new Set(steps.map(({ key }) => key))];
    const rows = new Map((await this.holders(writer, keys)).map((row, i) => [keys[i] as string, row]));
    for (const { key, id, gained } of steps) {
      const { count, ids } = rows.get(key) as ValueHolders;
      const named = gained ? [...ids, id].slice(0, NAMED_HOLDERS) : ids.filter((other) => other !== id);
      rows.set(key, { count: count + (gained ? 1 : -1), ids: named });
    }
    await valueHolders.setMany(
      writer,
      [...rows].map(([key, row]) => [within(this.name, key), row.count > 0 ? row : undefined]),
    );
  }

  /** By the `key` of a `UniqueValue`. */
  async holders(reader: StoreReader, keys: readonly string[]): Promise<ValueHolders[]> {
    const rows = await valueHolders.getMany(
      reader,
      keys.map((key) => within(this.name, key)),
    );
    return rows.map((row) => row ?? NOBODY);
  }
}

type States = readonly ({ readonly id: string; readonly feature?: Feature } | undefined)[];
