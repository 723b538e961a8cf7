import type { Digest, RecordFilter } from '../../model/codec.js';
import type { Ref } from '../../model/feature.js';
import { detach } from '../text/charset.js';
import { type Fields, fieldsOf, mayBeBoundary, tagOf } from './fields.js';
import { type Block, blocksOf, type SwingText } from './lines.js';
import { readName } from './names.js';

/** One record of the section of objects, from its first line to its X line. */
export interface RawRecord {
  readonly line: number;
  readonly lines: readonly string[];
  /** The comments between the previous record and this one. */
  readonly before: readonly string[];
  readonly digest?: Digest;
}

/** What the first line of a record says about its identity (§47). The ID is empty where it has none. */
export interface Identity extends Ref {
  readonly idr: string;
  readonly old: boolean;
}

export function identityOf({ tag, values }: Fields): Identity {
  const type = values[1];
  const kind = detach(type ? readName(type) : tag);
  return { kind, id: detach(readName(values[2] ?? '')), idr: values[3] ?? '', old: values[4]?.charAt(1) === '2' };
}

/** A record that has begun. Its text starts with the first comment before it, since those are kept with it. */
interface Draft {
  line: number;
  readonly lines: string[];
  readonly before: string[];
  /** What it had in earlier blocks, as raw text. */
  head: string;
  /** The line of this block with which its text starts or goes on. */
  from: number;
  /** The first line of this block that is not yet in `lines`. -1 while there have only been comments. */
  next: number;
}

const endsRecord = (tag: string): boolean => tag === 'X' || tag === 'XC';

class RecordCutter {
  private inObjects = false;
  private draft: Draft | undefined;

  constructor(private readonly filter: RecordFilter | undefined) {}

  cut(block: Block): RawRecord[] {
    const records: RawRecord[] = [];
    for (let i = 0; i < block.count; i++) {
      const { draft } = this;
      if (!draft || draft.next < 0) this.takeBetween(block, i);
      else if (mayBeBoundary(block.firstOf(i)) && endsRecord(tagOf(block.rawAt(i))))
        this.close(draft, block, i + 1, records);
    }
    const { draft } = this;
    if (!draft) return records;
    if (this.filter) draft.head += block.raw.slice(block.startOf(draft.from));
    draft.from = 0;
    if (draft.next < 0) return records;
    for (let i = draft.next; i < block.count; i++) draft.lines.push(block.textAt(i));
    draft.next = 0;
    return records;
  }

  private takeBetween(block: Block, index: number): void {
    const tag = tagOf(block.rawAt(index));
    if (!this.inObjects || tag === 'SX' || tag === 'SXC') {
      this.inObjects = tag === 'SO';
      this.draft = undefined;
    } else if (tag !== '') {
      this.draft ??= { line: 0, lines: [], before: [], head: '', from: index, next: -1 };
      if (tag === 'C') this.draft.before.push(fieldsOf(block.textAt(index)).comment ?? '');
      else [this.draft.line, this.draft.next] = [block.line + index, index];
    }
  }

  /** Adds the record that ends before the line `end`, unless the filter knows it. */
  private close(draft: Draft, block: Block, end: number, records: RawRecord[]): void {
    const { line, lines, before } = draft;
    this.draft = undefined;
    const digest = this.filter?.(bytesOf(draft, block, end));
    if (this.filter && digest === undefined) return;
    for (let i = draft.next; i < end; i++) lines.push(block.textAt(i));
    records.push({ line, lines, before, digest });
  }
}

function bytesOf({ head, from }: Draft, block: Block, end: number): Uint8Array {
  if (head !== '') return Buffer.from(head + block.raw.slice(0, block.startOf(end)), 'latin1');
  const { buffer, byteOffset } = block.bytes;
  return new Uint8Array(buffer, byteOffset + block.startOf(from), block.startOf(end) - block.startOf(from));
}

/** Relies on `scan` for the structure of the file. */
export async function* recordsOf(file: SwingText, filter?: RecordFilter): AsyncIterable<readonly RawRecord[]> {
  const cutter = new RecordCutter(filter);
  for await (const block of blocksOf(file)) {
    const records = cutter.cut(block);
    if (records.length > 0) yield records;
  }
}
