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
import { type Value, valueFrom, valuesOf } from '../../model/feature.js';
import type { Named } from '../../model/json.js';
import { decodeUnicode, inPieces } from './escapes.js';
import { APPLICATION } from './names.js';
import { type Tags, XDATA } from './tags.js';

export interface ExtendedData {
  /** By name, without the `_`. */
  readonly own: ReadonlyMap<string, string>;
  readonly properties: Named<Value>;
}

const STRING = 1000;
/** What a string takes apart from its characters, which a Unicode program holds in two bytes each. */
const STRING_OVERHEAD = 4;
/** AutoCAD allows 16,383 bytes an entity, for all applications together. */
export const XDATA_BYTES = 16_000;

function percent(character: string): string {
  const hex = character.charCodeAt(0).toString(16).toUpperCase();
  return hex.length > 2 ? `%u${hex}` : `%${hex.padStart(2, '0')}`;
}

const encode = (text: string): string => text.replace(/[\p{Cc}\p{Cs}^\\]|%(?=[0-9A-Fu])/gu, percent);
const decode = (text: string): string =>
  text.replace(/%([0-9A-F]{2})|%u([0-9A-F]{4})/g, (_, short?: string, long?: string) =>
    String.fromCharCode(Number.parseInt(short ?? long ?? '', 16)),
  );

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

export function xdataTags(strings: readonly string[]): string {
  return `${XDATA}\n${APPLICATION}\n${strings.map((text) => `${STRING}\n${text}\n`).join('')}`;
}

function linesOf(tags: Tags): string[] {
  const lines: string[] = [];
  let isOurs = false;
  for (let i = tags.codes.indexOf(XDATA); i >= 0 && i < tags.codes.length; i++) {
    if (tags.codes[i] === XDATA) isOurs = tags.values[i]?.trim().toUpperCase() === APPLICATION;
    else if (isOurs && tags.codes[i] === STRING) {
      const text = decodeUnicode(tags.textAt(i));
      lines.push(text.startsWith('+') ? (lines.pop() ?? '') + text.slice(1) : text);
    }
  }
  return lines;
}

export function readXdata(tags: Tags): ExtendedData | undefined {
  const lines = linesOf(tags);
  if (lines.length === 0) return undefined;
  const own = new Map<string, string>();
  const lists = new Map<string, string[]>();
  for (const line of lines) {
    const cut = line.indexOf('=');
    if (cut < 0) continue;
    const [name, value] = [decode(line.slice(0, cut)), decode(line.slice(cut + 1))];
    if (line.startsWith('_')) own.set(name.slice(1), value);
    else if (!lists.get(name)?.push(value)) lists.set(name, [value]);
  }
  return { own, properties: [...lists].map(([name, values]) => [name, valueFrom(values)]) };
}
