import { detach } from '../text/charset.js';
import { isBlank, type XmlElement, type XmlRecord } from './element.js';
import { LineCounter } from './syntax.js';
import { checkDistinct, type Lexicon, resolveAttribute, resolveText } from './values.js';

const SPACE = 0x20;
const AMPERSAND = 0x26;
const SLASH = 0x2f;
const EQUALS = 0x3d;
const GREATER = 0x3e;
const NONE: readonly never[] = [];
const NEEDS_WORK = /[&\x80-\xff]/;

/** The tuned tokenizer. It checks no syntax, because the cutter has. */
class PlainParser {
  readonly #raw: string;
  readonly #lexicon: Lexicon;
  readonly #lines: LineCounter;
  #at = 0;

  constructor({ raw, line }: XmlRecord, lexicon: Lexicon) {
    this.#raw = raw;
    this.#lexicon = lexicon;
    this.#lines = new LineCounter(raw, line);
  }

  element(): XmlElement {
    const raw = this.#raw;
    const line = this.#lines.at(this.#at++);
    const name = this.#name();
    const attributes = this.#attributes(line);
    if (raw.charCodeAt(this.#at) === SLASH) {
      this.#at += 2;
      return { name, attributes, children: NONE, text: '', line };
    }
    this.#at++;
    let children: XmlElement[] | undefined;
    let text = '';
    for (;;) {
      if (raw.charCodeAt(this.#at) !== 0x3c) text += this.#text(line);
      if (raw.charCodeAt(this.#at + 1) === SLASH) break;
      if (children) children.push(this.element());
      else children = [this.element()];
    }
    this.#at += name.length + 2;
    while (raw.charCodeAt(this.#at++) !== GREATER);
    return { name, attributes, children: children ?? NONE, text: children && isBlank(text) ? '' : text, line };
  }

  #name(): string {
    const raw = this.#raw;
    const start = this.#at;
    let end = start;
    let capitals = false;
    let code = raw.charCodeAt(end);
    for (; code > SPACE && code !== GREATER && code !== SLASH && code !== EQUALS; code = raw.charCodeAt(++end)) {
      if (code < 0x61) capitals = true;
    }
    this.#at = end;
    const name = end - start === 1 ? (raw[start] as string) : raw.slice(start, end);
    return capitals && this.#lexicon.lenient ? name.toLowerCase() : name;
  }

  #attributes(line: number): readonly string[] {
    const raw = this.#raw;
    let attributes: string[] | undefined;
    for (;;) {
      let code = raw.charCodeAt(this.#at);
      while (code <= SPACE) code = raw.charCodeAt(++this.#at);
      if (code === GREATER || code === SLASH) break;
      const name = this.#name();
      const value = this.#value(line);
      if (!attributes) attributes = [name, value];
      // Most tags have two attributes, and a push would reserve room for sixteen more.
      else if (attributes.length === 2) attributes = [attributes[0] as string, attributes[1] as string, name, value];
      else attributes.push(name, value);
    }
    if (attributes && attributes.length > 2) checkDistinct(attributes, this.#lexicon, line);
    return attributes ?? NONE;
  }

  #value(line: number): string {
    const raw = this.#raw;
    let start = this.#at;
    let quote = raw.charCodeAt(start++);
    while (quote <= SPACE || quote === EQUALS) quote = raw.charCodeAt(start++);
    let end = start;
    let encoded = false;
    let escaped = false;
    for (let code = raw.charCodeAt(end); code !== quote; code = raw.charCodeAt(++end)) {
      if (code > 0x7f) encoded = true;
      // 0xEF leads U+FFFE and U+FFFF in UTF-8.
      if (code === AMPERSAND || code < SPACE || code === 0xef) escaped = true;
    }
    this.#at = end + 1;
    const slice = raw.slice(start, end);
    const value = encoded ? this.#lexicon.charset.decode(slice) : detach(slice);
    return escaped ? resolveAttribute(value, this.#lexicon, line) : value;
  }

  #text(line: number): string {
    const start = this.#at;
    this.#at = this.#raw.indexOf('<', start);
    const text = this.#raw.slice(start, this.#at);
    return NEEDS_WORK.test(text) ? resolveText(this.#lexicon.charset.decode(text), this.#lexicon, line) : text;
  }
}

export function parsePlain(record: XmlRecord, lexicon: Lexicon): XmlElement {
  return new PlainParser(record, lexicon).element();
}
