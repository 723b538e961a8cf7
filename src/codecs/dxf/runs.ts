import { crc32 } from 'node:zlib';
import { keyOf, type Ref } from '../../model/feature.js';
import type { Scratch, ScratchTable } from '../../model/scratch.js';

/** 8 MB, with which one of some thousand features is mistaken in a drawing of two million. */
const FILTER_BITS = 2 ** 26;
const PROBES = 3;

/** A Bloom filter: it may take a new key for one that it has had, but never the other way round. */
class SeenKeys {
  private readonly bits: Uint8Array;

  /** @param size A power of two. */
  constructor(private readonly size: number) {
    this.bits = new Uint8Array(size / 8);
  }

  /** True if the key is certainly new. */
  add(key: string): boolean {
    let isNew = false;
    let hash = crc32(key);
    for (let probe = 0; probe < PROBES; probe++) {
      hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b) + 1;
      const bit = (hash >>> 6) & (this.size - 1);
      const byte = this.bits[bit >> 3] as number;
      isNew ||= (byte & (1 << (bit & 7))) === 0;
      this.bits[bit >> 3] = byte | (1 << (bit & 7));
    }
    return isNew;
  }
}

/**
 * Brings the entities of each feature together, in two passes. Most stand together already, in a run that ends where the
 * next new ID begins. The first pass displaces each entity that comes after its feature's run, and the second adds it
 * to that run. In `A A B A C`, the third A is displaced.
 *
 * To keep memory flat, the IDs are remembered only roughly. So now and then the first entity of a feature is displaced
 * too. Such a feature has no run, and follows the run in which its first entity stands.
 */
export class Runs<T extends { readonly ref: Ref; readonly line: number }> {
  /** The line of the first entity with an ID. */
  firstLine = Number.POSITIVE_INFINITY;
  private readonly seen: SeenKeys;
  /** By feature, the line of its last displaced entity. Empty once they have been taken. */
  private readonly lastLines: ScratchTable;
  /** By line, a displaced entity and the line of the one before it. */
  private readonly entities: ScratchTable;
  /** By line, the feature of a displaced entity. */
  private readonly keys: ScratchTable;
  private hasDisplaced = false;
  private current: string | undefined;
  /** The features without a run that the second pass has met in the current run. */
  private readonly runless = new Set<string>();

  constructor(scratch: Scratch, filterBits = FILTER_BITS) {
    this.seen = new SeenKeys(filterBits);
    [this.lastLines, this.entities, this.keys] = [scratch.table(), scratch.table(), scratch.table()];
  }

  /** First pass: takes the next entity with an ID. False if it must be displaced. */
  extend(ref: Ref, line: number): boolean {
    const key = keyOf(ref);
    if (key !== this.current && !this.seen.add(key)) return false;
    this.current = key;
    if (line < this.firstLine) this.firstLine = line;
    return true;
  }

  displace(entity: T): void {
    const [key, line] = [keyOf(entity.ref), String(entity.line)];
    this.entities.set(line, JSON.stringify([this.lastLines.get(key) ?? '', entity]));
    this.keys.set(line, key);
    this.lastLines.set(key, line);
    this.hasDisplaced = true;
  }

  /** Second pass: takes the line of each entity. True if the entity is displaced, and so need not be read. */
  passesOver(line: number): boolean {
    const key = this.hasDisplaced ? this.keys.get(String(line)) : undefined;
    if (key !== undefined && this.lastLines.get(key)) this.runless.add(key);
    return key !== undefined;
  }

  /** Takes the entities of a run that has ended. Returns those of each feature that is now whole, in the file's order. */
  close(run: T[]): T[][] {
    if (!this.hasDisplaced) return run.length > 0 ? [run] : [];
    const own = run[0] ? run.concat(this.take(keyOf(run[0].ref))) : [];
    const others = [...this.runless].map((key) => this.take(key));
    this.runless.clear();
    return [own, ...others].filter((entities) => entities.length > 0);
  }

  private take(key: string): T[] {
    const taken: T[] = [];
    for (let line = this.lastLines.get(key); line; ) {
      const [before, entity] = JSON.parse(this.entities.get(line) as string) as [string, T];
      taken.push(entity);
      line = before;
    }
    if (taken.length > 0) this.lastLines.set(key, '');
    return taken.reverse();
  }
}
