import type { Header } from '../../model/codec.js';
import { detach } from '../text/charset.js';
import { fieldsOf, lineOf } from './fields.js';
import { isHint } from './hint.js';

interface Section {
  /** The tags that start an item, in the order of the specification. */
  readonly items: readonly string[];
  /** Where an item is a record of several lines, the tags inside it. */
  readonly members?: readonly string[];
}

/** In the order of §40. */
export const SECTIONS: ReadonlyMap<string, Section> = new Map([
  ['SN', { items: ['NS', 'NU'] }],
  ['SD', { items: ['DS'], members: ['ES'] }],
  ['SP', { items: ['B', 'W'] }],
  ['ST', { items: ['TD'], members: ['TP', 'TPW', 'TPN', 'WR', 'WW', 'WN', 'WE', 'WP'] }],
  ['SG', { items: ['A', 'NK', 'FD', 'ZD', 'VD', 'JD'] }],
  ['SO', { items: [] }],
]);

/** The item that holds the first line of the file. */
export const VARIANT = 'variant';

/** The item for comments that stand before no item: those of a section, or those outside all sections. */
export function commentsItem(section?: string): string {
  return section === undefined ? 'C' : `C/${section}`;
}

/** The context (§41) and loose comments say who made one file, when and what for. Only its geodetic part lasts. */
export function isSharedItem(name: string): boolean {
  return !/^(?:SN\/|C$|C\/)/.test(name) || /^SN\/NS\/(?:UX|OS|NX|NY|NZ|UH|HZ)$/.test(name);
}

/** Collects items. Each is its lines, without separator spaces and checksums, after the comments that lead up to it. */
export class HeaderReader {
  hint: string | undefined;
  private readonly lines = new Map<string, string[]>();
  private comments: string[] = [];
  private current = VARIANT;

  items(): Header {
    return [...this.lines].map(([name, lines]) => [name, lines.join('\n')]);
  }

  variant(text: string): void {
    this.add(VARIANT, [lineOf(fieldsOf(text))]);
  }

  comment(text: string, section: string | undefined): void {
    const fields = fieldsOf(text);
    if (section !== undefined) this.comments.push(lineOf(fields));
    else if (isHint(fields.comment ?? '')) this.hint ??= fields.comment;
    else this.add(commentsItem(), [lineOf(fields)]);
  }

  /** The comments so far belong to a record of objects. */
  dropComments(): void {
    if (this.comments.length > 0) this.comments = [];
  }

  /** Takes the first or last line of a section. */
  boundary(text: string, section: string): void {
    const { comment } = fieldsOf(text);
    this.add(commentsItem(section), comment === undefined ? [] : [`C;${comment}`]);
  }

  item(text: string, section: string): void {
    const fields = fieldsOf(text);
    const { tag, values } = fields;
    const path = SECTIONS.get(section)?.members ? [values[0]] : tag === 'A' ? [tag] : [tag, values[0]];
    this.current = [section, ...path].join('/');
    this.add(this.current, [lineOf(fields)]);
  }

  member(text: string): void {
    this.add(this.current, [lineOf(fieldsOf(text))]);
  }

  private add(name: string, lines: readonly string[]): void {
    for (const line of [...this.comments.splice(0), ...lines]) {
      const known = this.lines.get(name);
      if (known) known.push(detach(line));
      else this.lines.set(detach(name), [detach(line)]);
    }
  }
}
