import type { Limits } from '../../model/codec.js';
import { type GeodeltaError, refused } from '../../model/problem.js';
import { type Dialect, isBlank, type Shortcut, type XmlEvent, type XmlOpen } from './element.js';
import { type Name, NameTable } from './names.js';
import { GREATEST_PLAIN_DEPTH, PLAIN_DEPTH, plainRecordPattern, type StartTag } from './syntax.js';
import { nextToken, type Token } from './tokens.js';
import { decodeAttributes, foldName, type Lexicon, resolveText } from './values.js';
import { Window } from './window.js';

/** Past this much text, the pattern for a whole record could exhaust the stack of the regex engine. */
const PATTERN_REACH = 512 * 1024;
const USUAL_RECORD = 4096;
const [TAB, LINE_FEED, SPACE, SLASH, LESS, GREATER] = [0x09, 0x0a, 0x20, 0x2f, 0x3c, 0x3e];
const NO_ATTRIBUTES: readonly string[] = [];

const isLetter = (code: number): boolean => (code | 0x20) >= 0x61 && (code | 0x20) <= 0x7a;

interface OpenRecord {
  readonly name: string;
  readonly line: number;
  readonly depth: number;
  readonly pieces: string[];
  bytes: number;
  /** Where the part of the record that is not yet in `pieces` starts in the window. */
  from: number;
  plain: boolean;
}

/** Cuts XML into its envelope and its records, and refuses what is not well-formed. */
export class Cutter {
  readonly #window = new Window();
  readonly #lexicon: Lexicon;
  readonly #dialect: Dialect;
  readonly #limits: Limits;
  readonly #parents: string[] = [];
  /** By depth, for the elements of the envelope. */
  readonly #shortcuts: (Shortcut | undefined)[] = [];
  readonly #names: NameTable;
  /** By depth, the name that was last met outside the records. */
  readonly #lastNames: (Name | undefined)[] = [];
  /** How many levels the pattern for a whole record has. It grows once a record has had more. */
  #patternDepth = PLAIN_DEPTH;
  #pattern = plainRecordPattern(PLAIN_DEPTH);
  #events: XmlEvent[] = [];
  #record: OpenRecord | undefined;
  #rooted = false;

  constructor(lexicon: Lexicon, dialect: Dialect, limits: Limits) {
    this.#lexicon = lexicon;
    this.#dialect = dialect;
    this.#limits = limits;
    this.#names = new NameTable(lexicon.lenient);
  }

  /** The events since the last call. After a refusal, those that came before it. */
  take(): XmlEvent[] {
    const events = this.#events;
    this.#events = [];
    return events;
  }

  add(bytes: Buffer): void {
    const window = this.#window;
    window.add(bytes);
    // What waits behind a small unfinished token may be whole records, so only a large one is judged unscanned.
    if (window.worthAdvancing || window.text.length - window.at < PATTERN_REACH) this.#scan(false);
    this.#checkSize((this.#record?.bytes ?? 0) + window.unreadBytes);
  }

  end(): void {
    this.#scan(true);
    const { text, at } = this.#window;
    if (this.#rooted && this.#parents.length === 0) {
      const trailing = text.slice(at).search(/[^ \t\n]/);
      if (trailing >= 0) throw this.#outsideRoot(at + trailing);
      return;
    }
    const place = { file: this.#lexicon.file, line: this.#window.lineAt(text.length) };
    throw this.#rooted
      ? refused('truncated.xml-inside', { element: this.#parents.at(-1) as string }, place)
      : refused('truncated.xml-no-root', {}, place);
  }

  #scan(last: boolean): void {
    const window = this.#window;
    window.advance();
    while (window.at < window.text.length) {
      if (!this.#record) {
        if (this.#takeShortcut()) continue;
        if (!last && this.#isWorthWaiting()) break;
        if (this.#takePlain()) continue;
      }
      const token = nextToken(window, this.#lexicon);
      if (!token) break;
      this.#accept(token);
      window.at = token.end;
    }
    if (this.#record) this.#keep(this.#record, window.at, 0);
  }

  #takeShortcut(): boolean {
    const window = this.#window;
    const shortcut = this.#shortcuts[this.#parents.length];
    if (!shortcut || window.text.length > this.#limits.recordBytes) return false;
    const { at } = window;
    const entries = shortcut(window);
    if (entries.length > 0) this.#events.push({ type: 'entries', entries });
    return window.at > at;
  }

  /** A record that the window's end has cut is worth waiting for: the general way takes many times as long. */
  #isWorthWaiting(): boolean {
    const { text, at } = this.#window;
    if (text.length - at >= Math.min(USUAL_RECORD, this.#limits.recordBytes)) return false;
    // A file that comes in small chunks would be copied over and over.
    return at > USUAL_RECORD || this.#shortcuts[this.#parents.length] !== undefined;
  }

  /** Takes white space, one everyday record, or a tag of the envelope without attributes, in a single step. */
  #takePlain(): boolean {
    const window = this.#window;
    const { bytes, at } = window;
    let next = at;
    while (bytes[next] === LINE_FEED || bytes[next] === SPACE || bytes[next] === TAB) next++;
    const depth = this.#parents.length;
    if (bytes[next] !== LESS) return false;
    window.at = next;
    if (next > at) return true;
    const isEnd = bytes[at + 1] === SLASH;
    const start = isEnd ? at + 2 : at + 1;
    if (depth === 0 || !isLetter(bytes[start] as number)) return false;
    const level = isEnd ? depth - 1 : depth;
    const name = this.#names.at(window, start, this.#lastNames[level]);
    this.#lastNames[level] = name;
    if (!isEnd && this.#dialect.isRecord(name.text, this.#parents)) return this.#takeRecord(name.text);
    const end = start + name.length + 1;
    if (bytes[end - 1] !== GREATER) return false;
    const line = window.lineAt(at);
    if (isEnd) this.#close(name.text, end, line);
    else {
      this.#checkDepth(line);
      this.#openEnvelope(name.text, NO_ATTRIBUTES, line);
      this.#parents.push(name.text);
    }
    window.at = end;
    return true;
  }

  #takeRecord(name: string): boolean {
    const window = this.#window;
    const { text, at } = window;
    if (this.#parents.length + this.#patternDepth > this.#limits.depth || text.length - at > PATTERN_REACH)
      return false;
    const pattern = this.#pattern;
    pattern.lastIndex = at;
    if (!pattern.test(text)) return false;
    const end = pattern.lastIndex;
    this.#checkSize(end - at);
    this.#events.push({ type: 'record', name, raw: text.slice(at, end), line: window.lineAt(at), plain: true });
    window.at = end;
    return true;
  }

  #accept(token: Token): void {
    const { text, at } = this.#window;
    const line = this.#window.lineAt(at);
    if (token.type === 'start') this.#open(token.tag, line);
    else if (token.type === 'end') this.#close(this.#name(token.name), token.end, line);
    else if (token.type === 'doctype') {
      if (this.#rooted) throw refused('xml-malformed.late-doctype', {}, { file: this.#lexicon.file, line });
    } else if (!this.#record) this.#between(token.type, text.slice(at, token.end), line);
    else if (token.type === 'instruction') this.#replace(token.end, this.#asComment(text.slice(at, token.end)));
    else if (token.type !== 'text') this.#record.plain = false;
  }

  /** fast-xml-parser pairs the quotes in an instruction, which XML does not ask for. Only its lines matter. */
  #asComment(instruction: string): string {
    return `<!--${instruction.replace(/[^\n]+/g, '')}-->`;
  }

  #between(type: 'text' | 'cdata' | 'comment' | 'instruction', raw: string, line: number): void {
    if (type === 'instruction' || isBlank(raw)) return;
    const decoded = this.#lexicon.charset.decode(raw);
    if (type === 'comment') {
      this.#events.push({ type, text: decoded.slice(4, -3), line });
      return;
    }
    const start = this.#window.at + raw.search(/[^ \t\n]/);
    if (this.#parents.length === 0) throw this.#outsideRoot(start);
    const text = type === 'cdata' ? decoded.slice(9, -3) : resolveText(decoded, this.#lexicon, line);
    this.#events.push({ type: 'text', text, line: this.#window.lineAt(start) });
  }

  #open(tag: StartTag, line: number): void {
    const name = this.#name(tag.name);
    const depth = this.#parents.length;
    if (depth === 0 && this.#rooted) throw this.#outsideRoot(this.#window.at);
    this.#checkDepth(line);
    this.#rooted = true;
    if (!this.#record && this.#dialect.isRecord(name, this.#parents)) {
      this.#record = { name, line, depth, pieces: [], bytes: 0, from: this.#window.at, plain: true };
    }
    if (!this.#record) this.#openEnvelope(name, decodeAttributes(tag.attributes, this.#lexicon, line), line);
    else {
      if (depth - this.#record.depth === this.#patternDepth) this.#deepenPattern();
      if (tag.quoted) this.#replace(tag.end, tag.quoted);
      else this.#record.plain &&= tag.plain;
    }
    this.#parents.push(name);
    if (tag.empty) this.#close(name, tag.end, line);
  }

  #checkDepth(line: number): void {
    if (this.#parents.length < this.#limits.depth) return;
    throw refused('nesting-too-deep.xml', { limit: this.#limits.depth }, { file: this.#lexicon.file, line });
  }

  #openEnvelope(name: string, attributes: readonly string[], line: number): void {
    const depth = this.#parents.length;
    const open: XmlOpen = { type: 'open', name, attributes, line };
    this.#events.push(open);
    const roomy = depth + PLAIN_DEPTH < this.#limits.depth;
    this.#shortcuts[depth + 1] = roomy ? this.#dialect.shortcut?.(open, depth, this.#lexicon) : undefined;
  }

  #deepenPattern(): void {
    this.#patternDepth = Math.min(this.#patternDepth + PLAIN_DEPTH, GREATEST_PLAIN_DEPTH);
    this.#pattern = plainRecordPattern(this.#patternDepth);
  }

  #close(name: string, end: number, line: number): void {
    const expected = this.#parents.pop();
    if (name !== expected) {
      const place = { file: this.#lexicon.file, line };
      throw expected === undefined
        ? refused('xml-malformed.closes-nothing', { name }, place)
        : refused('xml-malformed.closes-other', { name, open: expected }, place);
    }
    const record = this.#record;
    if (!record) this.#events.push({ type: 'close', name, line });
    else if (record.depth === this.#parents.length) {
      this.#keep(record, end, end);
      this.#events.push({ type: 'record', name, raw: record.pieces.join(''), line: record.line, plain: record.plain });
      this.#record = undefined;
    }
  }

  #keep(record: OpenRecord, upTo: number, resumeAt: number): void {
    record.pieces.push(this.#window.text.slice(record.from, upTo));
    record.bytes += upTo - record.from;
    record.from = resumeAt;
    this.#checkSize(record.bytes);
  }

  /** Puts other text in place of the current token of a record. */
  #replace(end: number, raw: string): void {
    const record = this.#record as OpenRecord;
    this.#keep(record, this.#window.at, end);
    record.pieces.push(raw);
    record.bytes += end - this.#window.at;
    record.plain = false;
  }

  #name(raw: string): string {
    return foldName(this.#lexicon.charset.decode(raw), this.#lexicon);
  }

  #checkSize(bytes: number): void {
    if (bytes <= this.#limits.recordBytes) return;
    const line = this.#record?.line ?? this.#window.lineAt(this.#window.at);
    throw refused('record-too-large.xml', { limit: this.#limits.recordBytes }, { file: this.#lexicon.file, line });
  }

  #outsideRoot(offset: number): GeodeltaError {
    const { file } = this.#lexicon;
    const line = this.#window.lineAt(offset);
    if (!this.#rooted) return refused('xml-malformed.text-before-root', {}, { file, line });
    return refused('xml-trailing-content', {}, { file, line });
  }
}
