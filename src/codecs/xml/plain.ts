import { detach } from '../text/charset.js';
import { isBlank, type XmlElement, type XmlRecord } from './element.js';
import { Name, NameTable, type RawText } from './names.js';
import { checkDistinct, type Lexicon, normalisedAttribute, resolveText } from './values.js';

const LINE_FEED = 0x0a;
const SPACE = 0x20;
const QUOTE = 0x22;
const AMPERSAND = 0x26;
const SLASH = 0x2f;
const LESS = 0x3c;
const EQUALS = 0x3d;
const GREATER = 0x3e;
const NONE: readonly never[] = [];

const USUAL_BYTES = 64 * 1024;
/** `RawText` needs room for one word after the text. */
const PADDING = 4;
const USUAL_CHILDREN = 64;
const MOST_DECODED = 2000;
const LONGEST_DECODED = 80;

/**
 * The tuned parser for records that hold only elements with ASCII names, attributes and text. It checks no syntax,
 * because the cutter has. It scans bytes, which is quicker than scanning a string, and takes values from the string.
 */
class PlainParser implements RawText {
  text = '';
  bytes = Buffer.alloc(0);
  words = new DataView(this.bytes.buffer);
  readonly #lexicon: Lexicon;
  readonly #names: NameTable;
  /** Short values that are not ASCII, by their raw text. Streets and owners recur, and decoding is slow. */
  readonly #decoded = new Map<string, string>();
  #at = 0;
  #line = 0;
  #previous = new Name('', false);
  /** The start and end of each run of white space in the open elements. It counts only if other text turns up. */
  #blanks: number[] = [];
  #blankCount = 0;

  constructor(lexicon: Lexicon) {
    this.#lexicon = lexicon;
    this.#names = new NameTable(lexicon.lenient);
  }

  parse({ raw, line }: XmlRecord): XmlElement {
    if (raw.length + PADDING > this.bytes.length) this.#makeRoom(Math.max(raw.length + PADDING, USUAL_BYTES));
    this.bytes.write(raw, 0, 'latin1');
    this.text = raw;
    this.#line = line;
    this.#at = this.#blankCount = 0;
    const element = this.#element();
    if (this.bytes.length > USUAL_BYTES) this.#makeRoom(USUAL_BYTES);
    return element;
  }

  /** Also lets go of what an earlier, large record has left behind. */
  #makeRoom(length: number): void {
    this.bytes = Buffer.allocUnsafeSlow(length);
    this.words = new DataView(this.bytes.buffer);
    this.text = '';
    this.#blanks = [];
  }

  #element(): XmlElement {
    const { bytes } = this;
    const line = this.#line;
    const tag = this.#names.at(this, this.#at + 1, this.#previous.next);
    this.#previous.next = tag;
    this.#previous = tag;
    this.#at += 1 + tag.length;
    const name = tag.text;
    const attributes = bytes[this.#at] === GREATER ? NONE : this.#readAttributes(tag, line);
    if (bytes[this.#at] === SLASH) {
      this.#at += 2;
      return { name, attributes, children: NONE, text: '', line };
    }
    this.#at++;
    let children: XmlElement[] | undefined;
    let count = 0;
    const firstBlank = this.#blankCount;
    let text = '';
    for (;;) {
      const start = this.#at;
      if (this.#skipSpace() !== LESS) text += this.#takeBlanks(firstBlank) + this.#readText(start, line);
      else if (this.#at > start) {
        this.#blanks[this.#blankCount++] = start;
        this.#blanks[this.#blankCount++] = this.#at;
      }
      if (bytes[this.#at + 1] === SLASH) break;
      // A list that grows by `push` reserves room for sixteen more, so it starts with the size that it had last time.
      children ??= new Array(tag.children);
      children[count++] = this.#element();
    }
    this.#at += 2 + tag.length;
    this.#skipSpace();
    this.#at++;
    if (!children) return { name, attributes, children: NONE, text: text + this.#takeBlanks(firstBlank), line };
    if (count < children.length) children.length = count;
    tag.children = Math.min(count, USUAL_CHILDREN);
    text = isBlank(text) ? '' : text + this.#takeBlanks(firstBlank);
    this.#blankCount = firstBlank;
    return { name, attributes, children, text, line };
  }

  /** Returns the byte after the white space. */
  #skipSpace(): number {
    const { bytes } = this;
    let at = this.#at;
    let code = bytes[at] as number;
    for (; code <= SPACE; code = bytes[++at] as number) if (code === LINE_FEED) this.#line++;
    this.#at = at;
    return code;
  }

  #takeBlanks(first: number): string {
    let text = '';
    for (let i = first; i < this.#blankCount; i += 2) text += this.text.slice(this.#blanks[i], this.#blanks[i + 1]);
    this.#blankCount = first;
    return text;
  }

  #readAttributes(tag: Name, line: number): readonly string[] {
    const usual = tag.attributes;
    const attributes = new Array<string>(2 * usual.length);
    let other: Name[] | undefined;
    let count = 0;
    for (let code = this.#skipSpace(); code !== GREATER && code !== SLASH; code = this.#skipSpace()) {
      const expected = count < usual.length ? usual[count] : undefined;
      const name = this.#names.at(this, this.#at, expected);
      if (name !== expected) other ??= usual.slice(0, count);
      other?.push(name);
      this.#at += name.length;
      attributes[2 * count] = name.text;
      attributes[2 * count + 1] = this.#readValue(line);
      count++;
    }
    if (count < usual.length) attributes.length = 2 * count;
    if (other) checkDistinct(attributes, this.#lexicon, line);
    if (other || count < usual.length) tag.attributes = other ?? usual.slice(0, count);
    return attributes;
  }

  #readValue(line: number): string {
    const { bytes } = this;
    if (bytes[this.#at] !== EQUALS) this.#skipSpace();
    const quote = bytes[++this.#at] === QUOTE ? QUOTE : this.#skipSpace();
    const start = this.#at + 1;
    let end = start;
    let isLiteral = true;
    for (let code = bytes[end] as number; code !== quote; code = bytes[++end] as number) {
      if (code >= SPACE && code < 0x80 && code !== AMPERSAND) continue;
      isLiteral = false;
      if (code === LINE_FEED) this.#line++;
    }
    this.#at = end + 1;
    const raw = this.text.slice(start, end);
    return isLiteral ? detach(raw) : this.#decode(normalisedAttribute(raw), line);
  }

  /** The text from `start`, of which the white space has been passed already, up to the next tag. */
  #readText(start: number, line: number): string {
    const { bytes } = this;
    let end = this.#at;
    let bits = 0;
    for (let code = bytes[end] as number; code !== LESS; code = bytes[++end] as number) {
      bits |= code;
      if (code === LINE_FEED) this.#line++;
      else if (code === AMPERSAND) bits = 0x80;
    }
    this.#at = end;
    const raw = this.text.slice(start, end);
    return bits < 0x80 ? raw : this.#decode(raw, line);
  }

  #decode(raw: string, line: number): string {
    const isShort = raw.length <= LONGEST_DECODED;
    const known = isShort ? this.#decoded.get(raw) : undefined;
    if (known !== undefined) return known;
    const copy = detach(raw);
    const text = resolveText(this.#lexicon.charset.decode(copy), this.#lexicon, line);
    if (this.#decoded.size >= MOST_DECODED) this.#decoded.clear();
    if (isShort) this.#decoded.set(copy, text);
    return text;
  }
}

const parsers = new WeakMap<Lexicon, PlainParser>();

export function parsePlain(record: XmlRecord, lexicon: Lexicon): XmlElement {
  let parser = parsers.get(lexicon);
  if (!parser) {
    parser = new PlainParser(lexicon);
    parsers.set(lexicon, parser);
  }
  return parser.parse(record);
}
