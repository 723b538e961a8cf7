import type { Ref } from '../../model/feature.js';
import { detach } from '../text/charset.js';
import { type Fields, fieldsOf, tagOf } from './fields.js';
import { blocksOf, type SwingText } from './lines.js';
import { readName } from './names.js';

/** One record of the section of objects, from its first line to its X line. */
export interface RawRecord {
  readonly line: number;
  readonly lines: readonly string[];
  /** The comments between the previous record and this one. */
  readonly before: readonly string[];
}

/** What the first line of a record says about its identity (§47). The ID is empty where it has none. */
export interface Identity extends Ref {
  readonly idr: string;
  readonly old: boolean;
}

export function identityOf({ tag, values }: Fields): Identity {
  const [, type, id = '', idr = '', status = ''] = values;
  return { kind: detach(type ? readName(type) : tag), id: detach(readName(id)), idr, old: status[1] === '2' };
}

/** Relies on `scan` for the structure of the file. */
export async function* recordsOf(file: SwingText): AsyncIterable<readonly RawRecord[]> {
  let inObjects = false;
  let before: string[] = [];
  let open: { line: number; lines: string[]; before: string[] } | undefined;
  for await (const { lines, line } of blocksOf(file)) {
    const records: RawRecord[] = [];
    for (let i = 0; i < lines.length; i++) {
      const text = lines[i] as string;
      const tag = tagOf(text);
      if (open) {
        open.lines.push(text);
        if (tag !== 'X' && tag !== 'XC') continue;
        records.push(open);
        open = undefined;
      } else if (!inObjects || tag === 'SX' || tag === 'SXC') {
        inObjects = tag === 'SO';
        before = [];
      } else if (tag === 'C') before.push(fieldsOf(text).comment ?? '');
      else if (tag !== '') {
        open = { line: line + i, lines: [text], before };
        before = [];
      }
    }
    if (records.length > 0) yield records;
  }
}
