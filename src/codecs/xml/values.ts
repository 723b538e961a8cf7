import { type GeodeltaError, refused } from '../../model/problem.js';
import type { Charset } from '../text/charset.js';

/** What it takes to turn the raw text of one file into names and values. */
export interface Lexicon {
  readonly file: string;
  readonly charset: Charset;
  readonly lenient: boolean;
}

const ENTITIES: Readonly<Record<string, string>> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };
const REFERENCES = /&(?:(amp|lt|gt|quot|apos)|#(\d+)|#x([\da-fA-F]+));/g;

/** The production Char of XML 1.0. */
export function isXmlCharacter(code: number): boolean {
  if (code < 0x20) return code === 0x09 || code === 0x0a || code === 0x0d;
  return code < 0xd800 || (code >= 0xe000 && code <= 0xfffd) || (code >= 0x10000 && code <= 0x10ffff);
}

export function characterName(code: number): string {
  return `U+${code.toString(16).toUpperCase().padStart(4, '0')}`;
}

export function badCharacter(code: number, file: string, line: number): GeodeltaError {
  return refused('xml-bad-character', { character: characterName(code) }, { file, line });
}

/** Takes decoded text whose references the cutter has checked for their form. */
export function resolveText(text: string, { file }: Lexicon, line: number): string {
  const forbidden = /[\ufffe\uffff]/.exec(text);
  if (forbidden) throw badCharacter(forbidden[0].charCodeAt(0), file, line);
  if (!text.includes('&')) return text;
  return text.replace(REFERENCES, (_, entity?: string, decimal?: string, hex?: string) => {
    if (entity) return ENTITIES[entity] as string;
    const code = decimal ? Number(decimal) : Number.parseInt(hex as string, 16);
    if (!isXmlCharacter(code)) throw badCharacter(code, file, line);
    return String.fromCodePoint(code);
  });
}

/** XML 1.0, 3.3.3: a literal tab or line break in an attribute is a space. */
export const normalisedAttribute = (text: string): string => text.replace(/[\t\n]/g, ' ');

export function foldName(name: string, { lenient }: Lexicon): string {
  return lenient ? name.toLowerCase() : name;
}

function repeatedName(attributes: readonly string[]): string | undefined {
  if (attributes.length <= 4) return attributes[0] === attributes[2] ? attributes[0] : undefined;
  const names = new Set<string>();
  for (let i = 0; i < attributes.length; i += 2) {
    if (names.size === names.add(attributes[i] as string).size) return attributes[i];
  }
  return undefined;
}

export function checkDistinct(attributes: readonly string[], { file }: Lexicon, line: number): void {
  const name = repeatedName(attributes);
  if (name !== undefined) throw refused('xml-malformed.repeated-attribute', { name }, { file, line });
}

export function decodeAttributes(raw: readonly string[], lexicon: Lexicon, line: number): string[] {
  const attributes = raw
    .map((item) => lexicon.charset.decode(item))
    .map((item, i) => (i % 2 === 0 ? foldName(item, lexicon) : resolveText(normalisedAttribute(item), lexicon, line)));
  checkDistinct(attributes, lexicon, line);
  return attributes;
}
