import { memberOf, type Node } from '../table/json.js';
import { ANGLE, ID, KIND, SPELLING } from '../table/names.js';
import { respeller } from '../table/spelling.js';
import { valueOfNode } from '../table/values.js';
import type { Piece } from './cutter.js';
import type { Records } from './records.js';

const KIND_MEMBER = new RegExp(`"${KIND}"(\\s*:\\s*(?:null|"(?:[^"\\\\]|\\\\.){0,200}"))?`, 'g');
const MOST_SPELLINGS = 8;

const escapedForPattern = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');

function rawOf(piece: Piece): string {
  return piece.type === 'item' ? piece.raw : piece.members.map(([name, value]) => `${name.raw}:${value.raw}`).join();
}

function kindIn(properties: Node | undefined): string | undefined {
  const kind = valueOfNode(respeller(memberOf(properties, SPELLING))(KIND, memberOf(properties, KIND) ?? null));
  return typeof kind === 'string' && kind.trim() !== '' ? kind : undefined;
}

/**
 * Finds out whether a file has `_id` and `_angle`, and whether its records name no kind, one, or several. Parsing every
 * record for that would double the time of reading, so a search of the raw text picks the few that may tell more.
 */
export class ColumnSearch {
  /** Two at most. */
  readonly kinds = new Set<string>();
  readonly lacking = new Set([ID, ANGLE]);
  /** What followed the name `_kind` in the records that were parsed, such as `: "pipe"`. */
  private readonly spellings = new Set<string>();
  private pattern = this.newPattern();

  constructor(private readonly records: Records) {}

  /** Takes the raw text of any number of records. */
  mayTell(text: string): boolean {
    return this.pattern.test(text);
  }

  take(piece: Piece): void {
    const text = rawOf(piece);
    if (!this.mayTell(text)) return;
    const { kinds, lacking, spellings } = this;
    const facts = (): number => kinds.size + spellings.size - lacking.size;
    const before = facts();
    const properties = memberOf(this.records.outline(piece), 'properties');
    for (const column of lacking) if (memberOf(properties, column) !== undefined) lacking.delete(column);
    const kind = kindIn(properties);
    if (kind !== undefined && kinds.size < 2) kinds.add(kind);
    // A nested value may have a member of that name too, and its spelling says nothing about the column.
    const [only, other] = text.matchAll(KIND_MEMBER);
    const isColumn = !other && memberOf(properties, KIND) !== undefined;
    if (only?.[1] && isColumn && spellings.size < MOST_SPELLINGS) spellings.add(only[1]);
    if (facts() > before) this.pattern = this.newPattern();
  }

  /** Matches a column that has not been seen, and `_kind` in a spelling that has not. */
  private newPattern(): RegExp {
    const sought = [...this.lacking].map((column) => `"${column}"`);
    const seen = [...this.spellings].map((spelling) => `(?!${escapedForPattern(spelling)})`);
    if (this.kinds.size < 2) sought.push(`"${KIND}"${seen.join('')}`);
    return new RegExp(sought.join('|') || '(?!)');
  }
}
