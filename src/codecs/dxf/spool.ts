import type { ScratchTable } from '../../model/scratch.js';

const CHUNK_LENGTH = 16 * 1024;

/** Text that is written now and read back later, without being held in memory. */
export class Spool {
  private text = '';
  private chunks = 0;

  constructor(private readonly table: ScratchTable) {}

  add(text: string): void {
    this.text += text;
    if (this.text.length < CHUNK_LENGTH) return;
    this.table.set(String(this.chunks++).padStart(12, '0'), this.text);
    this.text = '';
  }

  async *read(): AsyncIterable<string> {
    for (let i = 0; i < this.chunks; i++) yield this.table.get(String(i).padStart(12, '0')) as string;
    yield this.text;
  }
}
