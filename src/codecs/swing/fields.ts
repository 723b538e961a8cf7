import { refused } from '../../model/problem.js';

/** One line, cut as §36 and §37 say. */
export interface Fields {
  readonly tag: string;
  /** The fields after the tag, without the white space around them. */
  readonly values: readonly string[];
  /** The last field of a line that runs to its end. */
  readonly text?: string;
  /** What follows the semicolon, unless that is blank. */
  readonly comment?: string;
}

const COMMA = 0x2c;
const SEMICOLON = 0x3b;

/** How many fields stand between the tag and the text. -1 for a line without a text. */
function fieldsBeforeText(tag: string): number {
  if (tag === 'D' || tag === 'ES') return 2;
  if (tag === 'NS' || tag === 'NU' || tag === 'NK') return 1;
  return tag === 'E' ? 9 : -1;
}

const isWhite = (code: number): boolean => code === 0x20 || code === 0x09;

/** Unlike `trim`, it leaves the no-break space, which is a letter of the alphabet. */
function trimmed(line: string, from: number, to: number): string {
  let start = from;
  let end = to;
  while (start < end && isWhite(line.charCodeAt(start))) start++;
  while (end > start && isWhite(line.charCodeAt(end - 1))) end--;
  return line.slice(start, end);
}

function endOfField(line: string, from: number): number {
  let at = from;
  for (; at < line.length; at++) {
    const code = line.charCodeAt(at);
    if (code === COMMA || code === SEMICOLON) break;
  }
  return at;
}

/** Empty for a blank line, and `C` for any line that is only a comment. */
export function tagOf(line: string, end = endOfField(line, 0)): string {
  const tag = trimmed(line, 0, end);
  if (tag !== '' || end === line.length) return tag;
  return line.charCodeAt(end) === SEMICOLON ? 'C' : ',';
}

/**
 * Whether a line that starts with this character may be blank, or start or end a record or a section, as only those with
 * R, S and X do. The many other lines inside a record can then be passed over without finding their tags.
 */
export function mayBeBoundary(first: number): boolean {
  return first <= 0x20 || first === 0x52 || first === 0x53 || first === 0x58;
}

export function fieldsOf(line: string): Fields {
  let end = endOfField(line, 0);
  const tag = tagOf(line, end);
  const values: string[] = [];
  if (tag === 'C') return { tag, values, text: undefined, comment: line.slice(end + 1) };
  const beforeText = fieldsBeforeText(tag);
  let spaced = false;
  while (line.charCodeAt(end) === COMMA) {
    const start = end + 1;
    const space = line.charCodeAt(start) === 0x20;
    if (values.length === beforeText && (tag !== 'E' || values.at(-1) === 'D')) {
      // A line spelled like the specification's examples has one separator space before its text too.
      return { tag, values, text: line.slice(spaced && space ? start + 1 : start), comment: undefined };
    }
    spaced ||= space;
    end = endOfField(line, start);
    values.push(trimmed(line, start, end));
  }
  const commented = end + 1 < line.length && trimmed(line, end + 1, line.length) !== '';
  return { tag, values, text: undefined, comment: commented ? line.slice(end + 1) : undefined };
}

/** The inverse of `fieldsOf`, with no separator spaces. */
export function lineOf({ tag, values, text, comment = '' }: Fields): string {
  const head = [tag, ...values].join(',');
  return text === undefined ? `${head};${comment}` : `${head},${text}`;
}

export function quoted(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}...` : text);
}

export function badLine(tag: string, ...forms: string[]): Error {
  return refused('bad-line.form', { tag, forms });
}

/** Empty fields at the end are harmless, but one with content would be lost. */
export function checkCount({ tag, values }: Fields, most: number): void {
  for (let i = most; i < values.length; i++) {
    if (values[i] === '') continue;
    throw refused('bad-line.too-many-fields', { tag, most });
  }
}
