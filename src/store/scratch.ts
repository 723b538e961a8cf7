import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Scratch, ScratchTable } from '../model/scratch.js';
import { ByteMap, hashOf } from './byte-map.js';
import { type Database, openDatabase, scanRange } from './level/database.js';
import { temporaryFolder } from './temporary.js';

const MEMORY_BYTES = 96 * 1024 * 1024;
/** Smaller than the store's, because tables move to disk just when memory is short. */
const WRITE_BUFFER_BYTES = 4 * 1024 * 1024;
const BATCH = 500;
const FILTER_BITS = 2 ** 26;

class Table implements ScratchTable {
  memory = new ByteMap();
  private disk: Database | undefined;
  /** A Bloom filter with one hash over the keys on disk. It saves most disk reads for keys that are absent. */
  private filter = new Uint8Array(0);
  private readonly prefix: string;

  constructor(number: number) {
    this.prefix = `${number}:`;
  }

  private onDisk(key: string): string | undefined {
    if (!this.disk) return undefined;
    const bit = hashOf(key) & (FILTER_BITS - 1);
    return (this.filter[bit >> 3] as number) & (1 << (bit & 7)) ? this.disk.getSync(this.prefix + key) : undefined;
  }

  get(key: string): string | undefined {
    return this.memory.get(key) ?? this.onDisk(key);
  }

  set(key: string, value: string): void {
    this.memory.set(key, value);
  }

  add(key: string, value: string): string | undefined {
    return (this.disk && this.get(key)) ?? this.memory.set(key, value, true);
  }

  async spill(disk: Database): Promise<void> {
    if (!this.disk) this.filter = new Uint8Array(FILTER_BITS / 8);
    for (const pairs of this.memory.batches(4 * BATCH)) {
      const batch = disk.batch();
      for (const [key, value] of pairs) {
        const bit = hashOf(key) & (FILTER_BITS - 1);
        (this.filter[bit >> 3] as number) |= 1 << (bit & 7);
        batch.put(this.prefix + key, value);
      }
      await batch.write();
    }
    this.disk = disk;
    this.memory = new ByteMap();
  }

  async *entries(): AsyncIterable<[string, string][]> {
    if (!this.disk) return yield* this.memory.batches(BATCH);
    await this.spill(this.disk);
    for await (const batch of scanRange(this.disk, { prefix: this.prefix })) {
      yield batch.map(([key, value]) => [key.slice(this.prefix.length), value]);
    }
  }
}

/** Runs `work` with tables that stay in memory while they are small, and move to a folder in `parent` beyond that. */
export async function withScratch<T>(
  parent: string,
  work: (scratch: Scratch) => Promise<T>,
  memoryBytes = MEMORY_BYTES,
): Promise<T> {
  const tables: Table[] = [];
  let folder: string | undefined;
  let disk: Database | undefined;
  let files = 0;
  const ownFolder = async (): Promise<string> => {
    folder ??= await temporaryFolder(parent);
    return folder;
  };
  const scratch: Scratch = {
    file: async () => join(await ownFolder(), `file-${++files}`),
    table() {
      const table = new Table(tables.length);
      tables.push(table);
      return table;
    },
    async settle() {
      while (tables.reduce((sum, table) => sum + table.memory.bytes, 0) > memoryBytes) {
        disk ??= await openDatabase(await ownFolder(), true, WRITE_BUFFER_BYTES);
        await tables.reduce((a, b) => (b.memory.bytes > a.memory.bytes ? b : a)).spill(disk);
      }
    },
  };
  try {
    return await work(scratch);
  } finally {
    await disk?.close();
    if (folder) await rm(folder, { recursive: true, force: true });
  }
}
