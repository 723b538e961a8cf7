import { type Fields, fieldsOf } from './fields.js';
import type { RawRecord } from './records.js';
import { RECORD_TYPES } from './vocabulary.js';

/**
 * A comment is tied to a line by that line's tag, field and count, as in `P 3` or `D,NAME 1`. So it keeps its
 * place when other lines come and go.
 */
export type Comment = {
  readonly text: string;
  /** The line that it follows as a C line. Empty: it stands before the record. */
  readonly after?: string;
  /** The line that it ends. */
  readonly on?: string;
};

/** Tells identical records without an ID apart. It is part of the ID, and so not kept as a comment. */
const OCCURRENCE = /^geodelta occurrence ([1-9]\d{0,8})$/;

export function occurrenceLine(occurrence: number): string {
  return `C;geodelta occurrence ${occurrence}`;
}

export function occurrenceIn({ lines }: RawRecord): number | undefined {
  const line = lines.find((text) => text.startsWith('C;') && OCCURRENCE.test(text.slice(2)));
  return line === undefined ? undefined : Number(line.split(' ').at(-1));
}

function anchors(): (fields: Fields) => string {
  const counts = new Map<string, number>();
  return ({ tag, values }) => {
    let name = RECORD_TYPES.has(tag) ? 'R' : tag === 'XC' ? 'X' : tag;
    if (tag === 'D' || tag === 'WG' || tag === 'WL') name = `${tag[0]},${values[0]}`;
    counts.set(name, (counts.get(name) ?? 0) + 1);
    return `${name} ${counts.get(name)}`;
  };
}

export function commentsOf({ lines, before }: RawRecord): Comment[] {
  const comments: Comment[] = before.map((text) => ({ text, after: '' }));
  const anchorOf = anchors();
  let anchor = '';
  for (const fields of lines.map(fieldsOf)) {
    const { tag, comment: text } = fields;
    if (tag !== 'C' && tag !== '') anchor = anchorOf(fields);
    if (text === undefined || OCCURRENCE.test(text)) continue;
    comments.push(tag === 'C' ? { text, after: anchor } : { text, on: anchor });
  }
  return comments;
}

export interface RecordText {
  readonly before: readonly string[];
  /** Without the X line. */
  readonly lines: readonly string[];
  /** The comment on the X line. */
  readonly last?: string;
}

/** A comment whose line has gone moves to the end of the record. */
export function withComments(bare: readonly string[], comments: readonly Comment[]): RecordText {
  const waiting = new Map<string, Comment[]>();
  for (const comment of comments) {
    const anchor = comment.on ?? comment.after ?? '';
    if (!waiting.get(anchor)?.push(comment)) waiting.set(anchor, [comment]);
  }
  const take = (anchor: string): Comment[] => {
    const found = waiting.get(anchor) ?? [];
    waiting.delete(anchor);
    return found;
  };
  const ownLine = ({ text }: Comment): string => `C;${text}`;
  const anchorOf = anchors();
  const before = take('').map(ownLine);
  const last = take('X 1')[0]?.text;
  const lines = bare.flatMap((line) => {
    const fields = fieldsOf(line);
    const found = take(anchorOf(fields));
    const inline = fields.text === undefined && found[0]?.on !== undefined ? found.shift() : undefined;
    return [line + (inline?.text ?? ''), ...found.map(ownLine)];
  });
  return { before, lines: [...lines, ...[...waiting.values()].flat().map(ownLine)], last };
}
