/**
 * Our extended data (XDATA), which CAD programs keep with an entity without reading it. It is a list of strings:
 *
 *     _kind=pipe
 *     _id=101
 *     DN=80
 *     Note=the first 240 characters
 *     +and the rest
 *
 * Our own names start with `_`, and all others are properties. A repeated name makes a list. Whatever a program might
 * change or misread is written as `%` and two hexadecimal digits.
 */
import { type Value, valuesOf } from '../../model/feature.js';
import type { Named } from '../../model/json.js';
import { Properties } from '../text/properties.js';
import { decodeUnicode, inPieces } from './escapes.js';
import { APPLICATION } from './names.js';
import { type Tags, XDATA } from './tags.js';

const STRING = 1000;
const PLUS = 0x2b;
const BACKSLASH = 0x5c;
const UNDERSCORE = 0x5f;
/** What a string takes apart from its characters, which a Unicode program holds in two bytes each. */
const STRING_OVERHEAD = 4;
/** AutoCAD allows 16,383 bytes an entity, for all applications together. */
export const XDATA_BYTES = 16_000;

function percent(character: string): string {
  const hex = character.charCodeAt(0).toString(16).toUpperCase();
  return hex.length > 2 ? `%u${hex}` : `%${hex.padStart(2, '0')}`;
}

const encode = (text: string): string => text.replace(/[\p{Cc}\p{Cs}^\\]|%(?=[0-9A-Fu])/gu, percent);

function decode(text: string): string {
  if (!text.includes('%')) return text;
  return text.replace(/%([0-9A-F]{2})|%u([0-9A-F]{4})/g, (_, short?: string, long?: string) =>
    String.fromCharCode(Number.parseInt(short ?? long ?? '', 16)),
  );
}

function stringsOf(name: string, value: string): string[] {
  return inPieces(`${name}=${encode(value)}`).map((piece, i) => (i > 0 ? '+' : '') + piece.replace(/^ | $/g, percent));
}

export const ownStrings = (name: string, value: string | undefined): string[] =>
  value === undefined ? [] : stringsOf(`_${name}`, value);

export function propertyStrings(name: string, value: Value): string[] {
  return valuesOf(value).flatMap((each) => stringsOf(encode(name).replace(/^[_+]|=/g, percent), each));
}

export function sizeOf(strings: readonly string[]): number {
  return strings.reduce((sum, text) => sum + 2 * text.length + STRING_OVERHEAD, 0);
}

/** No less than the size of a property's strings, and far quicker to find. A character becomes six at most. */
export function sizeBoundOf(name: string, value: Value): number {
  let size = 0;
  for (const each of valuesOf(value)) size += 13 * (name.length + 1 + each.length) + 14;
  return size;
}

export function xdataTags(strings: readonly string[]): string {
  return `${XDATA}\n${APPLICATION}\n${strings.map((text) => `${STRING}\n${text}\n`).join('')}`;
}

const isApplication = (name: string): boolean => name === APPLICATION || name.trim().toUpperCase() === APPLICATION;

/** The indexes of the tags that hold our strings. */
function stringsIn(tags: Tags): number[] {
  const indexes: number[] = [];
  let isOurs = false;
  for (let i = tags.indexOf(XDATA); i >= 0 && i < tags.length; i++) {
    const code = tags.codeAt(i);
    if (code === XDATA) isOurs = isApplication(tags.rawAt(i));
    else if (isOurs && code === STRING) indexes.push(i);
  }
  return indexes;
}

/** The extended data of one record. Like its tags, it lasts only until the next batch is read. */
export class ExtendedData {
  /** By name, without the `_`. */
  readonly own = new Map<string, string>();
  private found: Properties | undefined;

  constructor(
    private readonly tags: Tags,
    private readonly strings: readonly number[],
  ) {
    this.collect(true);
  }

  /** Read on demand, since the reader's first pass needs only the ID. */
  get properties(): Named<Value> {
    if (!this.found) {
      this.found = new Properties();
      this.collect(false);
    }
    return this.found.pairs;
  }

  private textAt(place: number): string {
    return decodeUnicode(this.tags.textAt(this.strings[place] as number));
  }

  /** The code of a string's first character, which a program may have saved as an escape. */
  private firstOf(place: number): number {
    const first = this.tags.firstOf(this.strings[place] as number);
    return first === BACKSLASH ? this.textAt(place).charCodeAt(0) : first;
  }

  /** Reads either our own names or the properties. */
  private collect(own: boolean): void {
    const { length } = this.strings;
    for (let start = 0, end = 1; start < length; start = end++) {
      while (end < length && this.firstOf(end) === PLUS) end++;
      if ((this.firstOf(start) === UNDERSCORE) !== own) continue;
      let line = this.firstOf(start) === PLUS ? this.textAt(start).slice(1) : this.textAt(start);
      for (let place = start + 1; place < end; place++) line += this.textAt(place).slice(1);
      const cut = line.indexOf('=');
      if (cut < 0) continue;
      const value = decode(line.slice(cut + 1));
      if (own) this.own.set(decode(line.slice(1, cut)), value);
      else this.found?.add(decode(line.slice(0, cut)), value);
    }
  }
}

export function readXdata(tags: Tags): ExtendedData | undefined {
  const strings = stringsIn(tags);
  return strings.length > 0 ? new ExtendedData(tags, strings) : undefined;
}
