import type { Feature } from '../../../model/feature.js';
import type { Json, Named } from '../../../model/json.js';
import type { StoreWriter } from '../../../store/store.js';
import { kindColumns } from '../../records/tables.js';
import { statesAt } from '../../records/versions.js';
import { entryFor, MOST_NAMES } from './guard.js';

/** The elements of a repeated group, as in `Kontrolle[2]/Datum`, are one column. */
export const columnOf = (name: string): string => (name.includes('[') ? name.replace(/\[\d+\]/g, '') : name);

/** The names of the properties and links of some features. */
class Columns {
  readonly names = new Set<string>();
  private last: Named<Json> = [];

  add({ properties, links }: Feature): void {
    // Most features have the same names as the one before, and comparing is quicker than looking each name up.
    const { last } = this;
    for (let i = 0; i < properties.length; i++) {
      const name = properties[i]?.[0] as string;
      if (name !== last[i]?.[0]) this.addName(name);
    }
    this.last = properties;
    if (links) for (const [name] of links) this.addName(name);
  }

  private addName(name: string): void {
    if (this.names.size < MOST_NAMES) this.names.add(columnOf(name));
  }
}

/**
 * Keeps, for each kind, the columns that its features have had. A column may be filled in one feature of a million, so
 * without this list only a scan of the kind could tell that it is new.
 */
export class ColumnIndex {
  private readonly delivered = new Map<string, Columns>();
  private readonly scanned = new Map<string, readonly string[]>();

  constructor(private readonly writer: StoreWriter) {}

  /** Takes each feature that the delivery stores. */
  note(feature: Feature): void {
    entryFor(this.delivered, feature.kind, () => new Columns()).add(feature);
  }

  /** The columns that a kind had before this delivery. Undefined if it has too many to list. */
  async known(kind: string): Promise<readonly string[] | undefined> {
    const names = (await kindColumns.get(this.writer, kind)) ?? (await this.scan(kind));
    return names.length < MOST_NAMES ? names : undefined;
  }

  /** Makes up for the list that a store of an earlier release lacks, until a delivery to the kind is committed. */
  private async scan(kind: string): Promise<readonly string[]> {
    const { writer } = this;
    const scanned = this.scanned.get(kind);
    if (scanned) return scanned;
    const columns = new Columns();
    for await (const versions of writer.scan([kind])) {
      for (const feature of await statesAt(writer, versions, writer.head)) if (feature) columns.add(feature);
    }
    const names = [...columns.names];
    this.scanned.set(kind, names);
    return names;
  }

  /** Adds the delivery's columns. They are discarded with the rest of the write if it is not committed. */
  async save(newKinds: ReadonlySet<string>): Promise<void> {
    const { writer } = this;
    const delivered = [...this.delivered];
    if (delivered.length === 0) return;
    const stored = await kindColumns.getMany(writer, [...this.delivered.keys()]);
    const rows: [string, string[]][] = [];
    for (const [i, [kind, { names }]] of delivered.entries()) {
      const before = stored[i] ?? (writer.head === 0 || newKinds.has(kind) ? [] : await this.scan(kind));
      const all = [...new Set([...before, ...names])].slice(0, MOST_NAMES);
      if (all.length !== stored[i]?.length) rows.push([kind, all]);
    }
    if (rows.length > 0) await kindColumns.setMany(writer, rows);
  }
}
