import type { Header } from '../../model/codec.js';
import { error, GeodeltaError, type Place, type Problem, refused, warning } from '../../model/problem.js';
import { detach } from '../text/charset.js';
import { codePointOf } from './alphabet.js';
import { Checksums, type Level } from './checksums.js';
import { fieldsOf, mayBeBoundary, quoted, tagOf } from './fields.js';
import { HeaderReader, SECTIONS } from './header.js';
import { type Block, blocksOf, type SwingText, tooLarge } from './lines.js';
import { identityOf } from './records.js';
import { RECORD_TYPES } from './vocabulary.js';

/** What the first pass learns. */
export interface Outline {
  readonly header: Header;
  /** The text of our own comment line. */
  readonly hint: string | undefined;
  /** The file has a checksum of the whole. */
  readonly sealed: boolean;
  readonly needs: Needs;
  /** The checksums that do not fit, where they were to be ignored. */
  readonly warnings: readonly Problem[];
}

/** The reasons to catalogue the records before reading them. They may err on the side of true. */
export type Needs = Record<keyof typeof SIGNS, boolean>;

const SIGNS = {
  points: /\n[ \t]*(?:P[XR]?|H[ \t]*,[^,\n]*)[ \t]*,[ \t]*[PK]/,
  idrs: /\n[ \t]*(?:WL|(?:P[XR]?|H[ \t]*,[^,\n]*)[ \t]*,[ \t]*K)/,
  /** An old state, or a record with no ID. */
  records:
    /\n[ \t]*R[DCPLOMR][ \t]*(?:(?:,[^,;\n]*){4},[ \t]*\d2|(?:,[^,;\n]*){2},[ \t]*[,;\r\n]|(?:,[^,;\n]*){0,2}[;\r\n])/,
};

const FIRST_LINE = /^(?:SWING|SWDE)\.w\.\d/;
const TRAILER = /^(?:SWING|SWDE)XC?$/;
const CONTROL = /[^\t\r\n\x20-\x7f\xa0-\uffff]/;
const LISTED_FAILURES = 100;

interface Opened {
  readonly line: number;
  readonly text: string;
}

/**
 * Follows the structure of §34 to §40. It goes on past a fault, because a changed byte may cause one, and the
 * checksum that fails further on is then the better explanation.
 */
class Scanner {
  readonly needs: Needs = { points: false, idrs: false, records: false };
  readonly header = new HeaderReader();
  private readonly sums: Checksums;
  private readonly failures: Problem[] = [];
  private fault: Problem | undefined;
  private start: Opened | undefined;
  private section: Opened | undefined;
  private record: Opened | undefined;
  private trailer: string | undefined;
  private size = 0;
  private line = 0;
  private lastLine = 1;

  constructor(private readonly file: SwingText) {
    this.sums = new Checksums(file);
  }

  take(block: Block): void {
    const text = `\n${block.raw}`;
    for (const need of ['points', 'idrs', 'records'] as const) this.needs[need] ||= SIGNS[need].test(text);
    this.sums.load(block);
    for (let i = 0; i < block.count; i++) {
      this.line = block.line + i;
      if (block.mayHaveControls && !this.trailer) this.checkCharacters(block.textAt(i));
      if (this.inObject && !mayBeBoundary(block.firstOf(i))) this.measure(block.lengthOf(i));
      else this.step(block.textAt(i), i);
    }
  }

  finish(ignoreChecksums: boolean): Outline {
    const { trailer, lastLine, file } = this;
    // A file that breaks off inside a checksum is short, not changed.
    const failures = this.failures.filter(({ line }) => trailer || line !== lastLine);
    if (failures.length > 0 && !ignoreChecksums) throw new GeodeltaError('refused', failures);
    if (!trailer) {
      throw refused('truncated.swing', {}, { file: file.name, line: lastLine });
    }
    if (this.fault) throw new GeodeltaError('refused', [this.fault]);
    const warnings = failures.map((failure) =>
      warning('checksum-ignored', { from: Number(failure.params?.from), to: Number(failure.params?.to) }, failure),
    );
    const { header, needs } = this;
    return { header: header.items(), hint: header.hint, sealed: trailer.endsWith('C'), needs, warnings };
  }

  private get inObject(): boolean {
    return this.record !== undefined && this.section?.text === 'SO';
  }

  /** Takes the length of a line that is not blank. */
  private measure(length: number): void {
    this.lastLine = this.line;
    this.size += length;
    if (this.size > this.file.limits.recordBytes) throw tooLarge('record', this.file, this.record?.line ?? this.line);
  }

  private step(text: string, index: number): void {
    const tag = tagOf(text);
    const section = this.section?.text;
    if (tag === '') return;
    this.measure(text.length);
    if (this.inObject && tag.length === 1 && tag !== 'X') return;

    if (tag === 'C') this.header.comment(text, section);
    else if (!this.start) this.begin(tag, text, index);
    else if (this.trailer) {
      if (tag.replaceAll('\x1a', '') !== '') this.misplaced(tag, 'after-end');
    } else if (tag === 'X' || tag === 'XC') this.endRecord(tag, text, index);
    else if (tag.startsWith('S') && tag.length > 1 && this.stepSection(tag, text, index)) return;
    else if (section === undefined) this.misplaced(tag, 'no-section');
    else if (section === 'SO') {
      if (RECORD_TYPES.has(tag)) this.beginRecord(text, index);
      else if (!this.record) this.strayRecord(tag, text, index);
    } else this.stepHeader(section, tag, text, index);
  }

  private begin(tag: string, text: string, index: number): void {
    if (!FIRST_LINE.test(tag)) {
      throw refused('bad-first-line', {}, this.place());
    }
    this.start = { line: this.line, text };
    this.sums.begin('file', index, text.indexOf('S'));
    this.header.variant(text);
  }

  private stepSection(tag: string, text: string, index: number): boolean {
    const ends = tag === 'SX' || tag === 'SXC';
    const last = TRAILER.test(tag) && text.includes(';');
    if (!ends && !last && !SECTIONS.has(tag)) return false;
    this.checkEnded('record');
    if (ends) {
      if (this.section) {
        this.header.boundary(text, this.section.text);
        this.check('section', this.section, text, index);
      } else this.misplaced(tag, 'no-section');
      this.section = undefined;
      return true;
    }
    this.checkEnded('section');
    if (last) {
      this.trailer = tag;
      this.check('file', this.start as Opened, text, index);
    } else {
      this.section = { line: this.line, text: tag };
      this.sums.begin('section', index, text.indexOf('S'));
      this.header.boundary(text, tag);
    }
    return true;
  }

  private stepHeader(section: string, tag: string, text: string, index: number): void {
    const { items, members } = SECTIONS.get(section) ?? {};
    if (items?.includes(tag)) {
      if (members) this.beginRecord(text, index);
      this.header.item(text, section);
    } else if (members && !this.record) this.strayRecord(tag, text, index);
    else if (members?.includes(tag)) this.header.member(text);
    else this.fault ??= error('misplaced-line.in-section', { tag: quoted(tag), section }, this.place());
  }

  private beginRecord(text: string, index: number): void {
    this.checkEnded('record');
    this.record = { line: this.line, text };
    this.sums.begin('record', index, 0);
    if (this.section?.text !== 'SO') return;
    this.size = text.length;
    this.header.dropComments();
  }

  private strayRecord(tag: string, text: string, index: number): void {
    this.misplaced(tag, 'record-start');
    this.beginRecord(text, index);
  }

  private endRecord(tag: string, text: string, index: number): void {
    if (!this.record) this.misplaced(tag, 'no-record');
    else if (tag === 'X' && fieldsOf(text).values.some(Boolean)) this.misplaced('X,', 'record-end');
    else {
      this.check('record', this.record, text, index);
      if (this.section?.text === 'SO') this.size = 0;
      else this.header.member(`X;${fieldsOf(text).comment ?? ''}`);
      this.record = undefined;
    }
  }

  private checkEnded(level: 'record' | 'section'): void {
    const open = this[level];
    if (!open) return;
    this.fault ??= error(`missing-end.${level}`, { line: open.line }, this.place());
    this[level] = undefined;
  }

  private check(level: Level, { line: from, text: opener }: Opened, text: string, index: number): void {
    // The second pattern is a checksum whose C has been changed.
    if (tagOf(text).endsWith('C') ? this.sums.fits(level, index, text) : !/X[\s;,]?,\d+;/.test(text)) return;
    const explained = level !== 'record' && (this.failures.at(-1)?.line ?? 0) >= from;
    if (explained || this.failures.length >= LISTED_FAILURES) return;
    const broken = level !== 'record' && this.fault && (this.fault.line ?? 0) >= from ? this.fault : undefined;
    const [to, place] = [this.line, broken ?? this.place()];
    this.failures.push(
      level === 'section'
        ? error('bad-checksum.section', { section: opener, from, to }, place)
        : error(`bad-checksum.${level}`, { from, to }, place),
    );
  }

  private checkCharacters(text: string): void {
    const found = CONTROL.exec(TRAILER.test(tagOf(text)) ? '' : text)?.[0];
    if (found === undefined) return;
    this.fault ??= error('bad-character', { codePoint: codePointOf(found) }, this.place());
  }

  private misplaced(
    tag: string,
    where: 'after-end' | 'no-section' | 'record-start' | 'no-record' | 'record-end',
  ): void {
    this.fault ??= error(`misplaced-line.${where}`, { tag: quoted(tag) }, this.place());
  }

  private place(): Place {
    const place = { file: this.file.name, line: this.line };
    if (!this.record) return place;
    const fields = fieldsOf(detach(this.record.text));
    const { kind, id } = this.section?.text === 'SO' ? identityOf(fields) : { kind: fields.tag, id: fields.values[0] };
    return { ...place, kind, id };
  }
}

/** Verifies the checksums and the structure of a whole file, and collects its header. */
export async function scan(file: SwingText, ignoreChecksums = false): Promise<Outline> {
  const scanner = new Scanner(file);
  for await (const block of blocksOf(file)) scanner.take(block);
  return scanner.finish(ignoreChecksums);
}
