import type { Entry } from '../../../../model/codec.js';
import type { Feature } from '../../../../model/feature.js';
import { keyOf } from '../../../../model/feature.js';
import type { Scratch, ScratchTable } from '../../../../model/scratch.js';
import { ordinal, within } from '../../../records/tables.js';

/** A record of an edited copy. */
export interface EditedEntry extends Entry {
  /** Its ID is that of a feature, although it looks like the placeholder of a record that has none. */
  readonly isIdentified?: true;
}

export type EditedEntries = AsyncIterable<readonly EditedEntry[]>;

/** Records that wait, in scratch space, for the end of the file. They come back sorted by their groups. */
export class SetAside<T extends EditedEntry = EditedEntry> {
  size = 0;
  private readonly table: ScratchTable;

  constructor(private readonly scratch: Scratch) {
    this.table = scratch.table();
  }

  /** The digest is dropped, so that the next snapshot reads the record again: its meaning depends on other records. */
  add(entry: T, group = keyOf(entry.feature)): void {
    this.table.set(within(group, ordinal(this.size++)), JSON.stringify({ ...entry, digest: undefined }));
  }

  async *batches(): AsyncIterable<T[]> {
    for await (const groups of this.groups()) yield groups.flat();
  }

  /** Batches of groups. A group has its records in the order in which they were added. */
  async *groups(): AsyncIterable<T[][]> {
    const last: T[] = [];
    let lastGroup = '';
    for await (const batch of this.table.entries()) {
      const complete: T[][] = [];
      for (const [key, text] of batch) {
        const group = key.slice(0, key.lastIndexOf('\0'));
        if (group !== lastGroup && last.length > 0) complete.push(last.splice(0));
        lastGroup = group;
        last.push(JSON.parse(text) as T);
      }
      if (complete.length > 0) yield complete;
      await this.scratch.settle();
    }
    if (last.length > 0) yield [last];
  }
}

/** Notes a record to which the hub has given another kind or ID, as reading the file does with all others. */
export function withNewName(entry: EditedEntry, feature: Feature, seen: ScratchTable): EditedEntry {
  return { ...entry, feature, repeatsLine: seen.add(keyOf(feature), String(entry.line ?? '')) };
}
