import { parseDecimal } from '../../model/number.js';
import { refused } from '../../model/problem.js';
import { checkCount, type Fields, quoted } from './fields.js';
import { readName } from './names.js';
import type { Speller } from './speller.js';
import type { Members } from './vocabulary.js';

const ELEMENT = ['code', 'name'];

/** The lines that become details, with our names for their fields (§54 to §59). */
const LAYOUTS = {
  E: ['up', 'right', 'angle', 'style', 'colour', 'height', 'transparent', 'justification'],
  EO: ['up', 'right'],
  S: ['up', 'right', 'angle', 'style', 'colour', 'height', 'transparent'],
  VK: ['style', 'width', 'colour', 'side'],
  JK: ['style', 'colour'],
  IL: ELEMENT,
  IP: ELEMENT,
  IH: ELEMENT,
  IT: ELEMENT,
  IE: ELEMENT,
  IS: ELEMENT,
  RKM: ['order', 'black', 'white'],
  RKC: ['order'],
  OO: ['angle', 'height', 'width'],
  RF: ['file', 'checksum', 'size'],
} as const;

export type Layout = keyof typeof LAYOUTS;

/** All other fields are numbers. */
const NAMES: ReadonlySet<string> = new Set(['code', 'name', 'style', 'side', 'file', 'checksum']);

/** The parts of a raster, with their lines, in the order of §57. Its position stands before OO. */
export const RASTER_PARTS = { RKM: 'binary', RKC: 'colour', OO: 'orientation', RF: 'image' } as const;

export function numberOf(field = ''): number {
  const value = parseDecimal(field);
  if (value !== undefined) return value;
  throw refused('bad-number.swing', { text: quoted(field) });
}

/** An empty field is left out. `more` counts the fields that the caller reads itself. */
export function readLayout(fields: Fields, more = 0): Members {
  const names = LAYOUTS[fields.tag as Layout];
  checkCount(fields, names.length + more);
  const members: Record<string, string | number> = {};
  names.forEach((name, i) => {
    const field = fields.values[i];
    if (field) members[name] = NAMES.has(name) ? readName(field) : numberOf(field);
  });
  return members;
}

/** The line without its ending. */
export function layoutLine(tag: Layout, members: Members, spell: Speller): string {
  const fields = LAYOUTS[tag].map((name) => {
    const value = members[name];
    if (value === undefined) return '';
    return typeof value === 'number' ? spell.number(value) : spell.name(String(value), true);
  });
  return `${tag},${fields.join(',')}`;
}
