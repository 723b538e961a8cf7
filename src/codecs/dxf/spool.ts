import { createReadStream } from 'node:fs';
import { appendFile } from 'node:fs/promises';
import type { Scratch } from '../../model/scratch.js';
import { inCodePage } from './escapes.js';

const MOST_IN_MEMORY = 256 * 1024;

/** A part of a drawing that is written now and read back later. It moves to a temporary file once it grows. */
export class Spool {
  private text = '';
  private path: string | undefined;

  constructor(private readonly scratch: Scratch) {}

  add(text: string): void {
    this.text += text;
  }

  /** Await it between batches. */
  async settle(): Promise<void> {
    if (this.text.length < MOST_IN_MEMORY) return;
    this.path ??= await this.scratch.file();
    await appendFile(this.path, inCodePage(this.text));
    this.text = '';
  }

  async *bytes(): AsyncIterable<Buffer> {
    if (this.path) yield* createReadStream(this.path);
    yield inCodePage(this.text);
  }
}
