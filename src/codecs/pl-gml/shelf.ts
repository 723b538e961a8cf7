import { closeSync, openSync, readSync } from 'node:fs';
import { appendFile } from 'node:fs/promises';
import type { Scratch, ScratchTable } from '../../model/scratch.js';
import type { Member } from './collection.js';

/** So many bytes wait in memory. A small file therefore never touches the disk. */
const MEMORY_BYTES = 1024 * 1024;
/** Labels mostly come in the order of their objects, so one read serves the next few too. */
const BLOCK_BYTES = 8 * 1024;

/** Where a member's text is, in the bytes that have been added to the shelf. */
type Spot = readonly [offset: number, length: number];

/**
 * Lists of members by key. Labels can be half of a file, so their text goes to a scratch file, and only the keys stay
 * in a table. Each member's text starts with the spot of the one before it in its list.
 */
export class Shelf {
  isEmpty = true;
  private readonly last: ScratchTable;
  private waiting = Buffer.alloc(0);
  private waitingBytes = 0;
  private fileBytes = 0;
  private path: string | undefined;
  private descriptor: number | undefined;
  private block = { offset: 0, bytes: Buffer.alloc(0) };

  constructor(private readonly scratch: Scratch) {
    this.last = scratch.table();
  }

  add(key: string, { record: { name, raw, line, plain }, declared }: Member): void {
    const text = `${JSON.stringify([this.last.get(key), name, line, plain, declared])}\n${raw}`;
    const needed = this.waitingBytes + Buffer.byteLength(text);
    if (needed > this.waiting.length) this.waiting = Buffer.concat([this.waiting], 2 * needed);
    const length = this.waiting.write(text, this.waitingBytes);
    this.last.set(key, JSON.stringify([this.fileBytes + this.waitingBytes, length] satisfies Spot));
    this.waitingBytes += length;
    this.isEmpty = false;
  }

  /** Await it between batches of `add`. */
  async settle(): Promise<void> {
    if (this.waitingBytes < MEMORY_BYTES) return;
    this.path ??= await this.scratch.file();
    await appendFile(this.path, this.waiting.subarray(0, this.waitingBytes));
    this.fileBytes += this.waitingBytes;
    this.waitingBytes = 0;
  }

  has(key: string): boolean {
    return !this.isEmpty && this.last.get(key) !== undefined;
  }

  get(key: string | undefined): Member[] {
    const members: Member[] = [];
    for (let spot = key !== undefined && !this.isEmpty && this.last.get(key); spot; ) {
      const text = this.textAt(JSON.parse(spot));
      const cut = text.indexOf('\n');
      const [before, name, line, plain, declared] = JSON.parse(text.slice(0, cut));
      members.push({ record: { type: 'record', name, raw: text.slice(cut + 1), line, plain }, declared });
      spot = before;
    }
    return members.reverse();
  }

  async *keys(): AsyncIterable<string[]> {
    for await (const batch of this.last.entries()) yield batch.map(([key]) => key);
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  private textAt([offset, length]: Spot): string {
    let { bytes, offset: start } = this.block;
    if (offset >= this.fileBytes) [bytes, start] = [this.waiting, this.fileBytes];
    else if (offset < start || offset + length > start + bytes.length) {
      [bytes, start] = [Buffer.allocUnsafe(Math.min(Math.max(length, BLOCK_BYTES), this.fileBytes - offset)), offset];
      this.descriptor ??= openSync(this.path as string, 'r');
      if (readSync(this.descriptor, bytes, 0, bytes.length, offset) < bytes.length)
        throw new RangeError('a scratch file is shorter than what was written to it');
      this.block = { offset, bytes };
    }
    return bytes.toString('utf8', offset - start, offset - start + length);
  }
}
