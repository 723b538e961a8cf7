import type { RecordRange, StoreReader, StoreWriter } from '../../store/store.js';
import { type Page, pageOf } from '../base/page.js';

/** A typed handle on one of the store's tables of records. */
export class Table<T> {
  /** The names of all tables. A backup goes through this list, so a new table cannot be forgotten. */
  static readonly names: string[] = [];
  readonly name: string;

  constructor(name: string) {
    this.name = name;
    Table.names.push(name);
  }

  async get(reader: StoreReader, key: string): Promise<T | undefined> {
    return (await this.getMany(reader, [key]))[0];
  }

  getMany(reader: StoreReader, keys: readonly string[]): Promise<(T | undefined)[]> {
    return reader.records(this.name, keys) as Promise<(T | undefined)[]>;
  }

  scan(reader: StoreReader, range?: RecordRange): AsyncIterable<[key: string, value: T][]> {
    return reader.scanRecords(this.name, range) as AsyncIterable<[string, T][]>;
  }

  /** For a table, or a limited range of one, that is known to be short. */
  async list(reader: StoreReader, range?: RecordRange): Promise<[key: string, value: T][]> {
    const all: [string, T][] = [];
    for await (const batch of this.scan(reader, range)) all.push(...batch);
    return all;
  }

  /** Some rows of those under a prefix. */
  async page(reader: StoreReader, prefix: string, { offset, limit }: Page): Promise<[key: string, value: T][]> {
    return pageOf(this.scan(reader, { prefix, limit: Math.min(offset + limit, 2 ** 31 - 1) }), { offset, limit });
  }

  set(writer: StoreWriter, key: string, value: T | undefined): Promise<void> {
    return this.setMany(writer, [[key, value]]);
  }

  setMany(
    writer: StoreWriter,
    records: readonly (readonly [key: string, value: T | undefined])[],
    fresh = false,
  ): Promise<void> {
    return writer.setRecords(this.name, records, fresh);
  }

  async clear(writer: StoreWriter, prefix: string, only: (key: string) => boolean = () => true): Promise<void> {
    for await (const batch of this.scan(writer, { prefix })) {
      await this.setMany(
        writer,
        batch.filter(([key]) => only(key)).map(([key]) => [key, undefined]),
      );
    }
  }
}
