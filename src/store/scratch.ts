import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Scratch, ScratchTable } from '../model/scratch.js';
import { type Database, openDatabase, scanRange } from './level/database.js';

const MEMORY_BYTES = 32 * 1024 * 1024;
/** What a Map entry and its two strings cost beyond their characters. */
const ENTRY_BYTES = 100;
const BATCH = 500;

/** A slice of a string keeps its whole parent alive. Joining and cutting gives a string of its own. */
function detach(text: string): string {
  return text.length < 13 ? text : ` ${text}`.slice(1);
}

/** JavaScript sorts by UTF-16 units, which puts surrogate pairs before U+E000 to U+FFFF. LevelDB puts them after. */
function sortAsOnDisk(keys: string[]): string[] {
  if (!keys.some((key) => /[\ue000-\uffff]/.test(key))) return keys.sort();
  const encoded = keys.map((key) => ({ key, bytes: Buffer.from(key) }));
  return encoded.sort((a, b) => Buffer.compare(a.bytes, b.bytes)).map(({ key }) => key);
}

class Table implements ScratchTable {
  memory = new Map<string, string>();
  bytes = 0;
  disk: Database | undefined;
  private readonly prefix: string;

  constructor(number: number) {
    this.prefix = `${number}:`;
  }

  get(key: string): string | undefined {
    return this.memory.get(key) ?? this.disk?.getSync(this.prefix + key);
  }

  set(key: string, value: string): void {
    this.memory.set(detach(key), value);
    this.bytes += key.length + value.length + ENTRY_BYTES;
  }

  async spill(disk: Database): Promise<void> {
    let batch = disk.batch();
    for (const [key, value] of this.memory) {
      batch.put(this.prefix + key, value);
      if (batch.length < 10 * BATCH) continue;
      await batch.write();
      batch = disk.batch();
    }
    await batch.write();
    this.disk = disk;
    this.memory = new Map();
    this.bytes = 0;
  }

  async *entries(): AsyncIterable<[string, string][]> {
    if (this.disk) {
      await this.spill(this.disk);
      for await (const batch of scanRange(this.disk, { prefix: this.prefix })) {
        yield batch.map(([key, value]) => [key.slice(this.prefix.length), value]);
      }
      return;
    }
    const { memory } = this;
    const keys = sortAsOnDisk([...memory.keys()]);
    for (let i = 0; i < keys.length; i += BATCH) {
      yield keys.slice(i, i + BATCH).map((key) => [key, memory.get(key) as string]);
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
  const scratch: Scratch = {
    table() {
      const table = new Table(tables.length);
      tables.push(table);
      return table;
    },
    async settle() {
      while (tables.reduce((sum, table) => sum + table.bytes, 0) > memoryBytes) {
        if (!disk) {
          await mkdir(parent, { recursive: true });
          folder = await mkdtemp(join(parent, 'geodelta-'));
          disk = await openDatabase(folder);
        }
        await tables.reduce((a, b) => (b.bytes > a.bytes ? b : a)).spill(disk);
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
