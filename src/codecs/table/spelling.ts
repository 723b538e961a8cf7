import { type Value, valueFrom } from '../../model/feature.js';
import type { Named } from '../../model/json.js';
import { jsonText, memberText, type Node, Numeral, tryJson } from '../table/json.js';
import { GDAL_MOMENT, momentOf } from './gdal-dates.js';

// GDAL gives each column a type and writes the values in that type's spelling: 1.10 comes back as 1.1, and 2 as 2.0.
// That must be no change. So the reader of a file of ours turns GDAL's spellings back into the plainest one (2.0 into
// 2), and the column `_spelling` repeats each value that was not written in its plainest spelling (1.10).

const INT64 = 2n ** 63n;
const FLAT_LIST = /^\((\d+):(.*)\)$/s;
const MIDNIGHT = /^(\d{4}-\d\d-\d\d)T00:00:00$/;
const MIDNIGHT_LENGTH = '2024-01-01T00:00:00'.length;
const SHORT_INTEGER = /^-?[1-9]\d{0,14}$/;
const REAL = /^-?\d+\.\d+(?:e[+-]\d+)?$/;
/** Every number of so many digits survives a double. */
const SAFE_DIGITS = 15;

const shortest = (number: string): string => String(Number(number));
/** A list in a format that has none, as GDAL spells it. */
export const flatList = (items: readonly string[]): string => `(${items.length}:${items.join(',')})`;
const looksNested = (text: string): boolean => text.startsWith('[') || text.startsWith('{');

const digitsOf = (number: string): string => number.replace(/e.*|\D/gi, '').replace(/^0+/, '');

/** GDAL often writes a real number with 17 digits, as in 1.1000000000000001. */
function isLongReal(text: string): boolean {
  if (text.length <= SAFE_DIGITS || !REAL.test(text)) return false;
  const digits = digitsOf(text);
  return digits.length > SAFE_DIGITS && digitsOf(Number(text).toPrecision(17)) === digits.padEnd(17, '0');
}

function plainText(text: string): string {
  if (isLongReal(text)) return shortest(text);
  return (text.length === MIDNIGHT_LENGTH && MIDNIGHT.exec(text)?.[1]) || text;
}

function plainNumber(text: string): string {
  if (isLongReal(text)) return shortest(text);
  return text.endsWith('.0') ? text.slice(0, -2) : text;
}

function plainValue(node: string): Value | undefined {
  if (node[0] !== '(') return plainText(node);
  // A GeoPackage has no lists, and holds them as "(2:a,b)".
  const [, count, joined = ''] = FLAT_LIST.exec(node) ?? [];
  if (count === undefined) return plainText(node);
  if (count === '0' && joined === '') return undefined;
  const items = count === '1' ? [joined] : joined.split(',');
  return items.length === Number(count) ? valueFrom(items) : node;
}

/** The same for an array or object however GDAL spells it. */
function gist(node: Node): string {
  if (typeof node === 'string') {
    const nested = looksNested(node) ? tryJson(node) : undefined;
    return nested ? gist(nested) : node;
  }
  if (typeof node === 'boolean') return node ? '1' : '0';
  return Array.isArray(node) ? flatList(node.map(gist)) : jsonText(node, shortest);
}

function sameNumber(found: string, spelled: string): boolean {
  const whole = /^-?\d{1,400}$/;
  if (!whole.test(found) || !whole.test(spelled)) {
    // GDAL cuts what looks like a rounding error, and writes 0.30000000000000004 as 0.3.
    const near = Number(found).toPrecision(SAFE_DIGITS - 1) === Number(spelled).toPrecision(SAFE_DIGITS - 1);
    return Number(found) === Number(spelled) || (near && digitsOf(found).length < digitsOf(spelled).length);
  }
  const value = BigInt(spelled);
  return BigInt(found) === (value >= INT64 ? INT64 - 1n : value < -INT64 ? -INT64 : value);
}

/** Whether GDAL may have made `found` of what we wrote. Anything else is the partner's edit. */
function isRespelled(found: Node, written: Node): boolean {
  if (written instanceof Numeral) {
    if (found instanceof Numeral) return sameNumber(found.text, written.text);
    return typeof found === 'string' && isLongReal(found) && sameNumber(found, written.text);
  }
  if (typeof found === 'string' && typeof written === 'string') {
    const moment = GDAL_MOMENT.test(found) ? momentOf(found) : undefined;
    if (moment !== undefined) return moment === momentOf(written);
    return found === written || found === gist(written);
  }
  // Item by item, since a comma that moves from one to the next is an edit.
  if (Array.isArray(found) && Array.isArray(written)) return jsonText(found.map(gist)) === jsonText(written.map(gist));
  return gist(found) === gist(written);
}

export function isPlain(node: Node): boolean {
  if (node instanceof Numeral)
    return SHORT_INTEGER.test(node.text) || (shortest(node.text) === node.text && !/e|[\d.]{16}/.test(node.text));
  if (typeof node === 'string') {
    return !looksNested(node) && plainValue(node) === node && (momentOf(node) ?? node) === node;
  }
  if (Array.isArray(node)) return node.every((item) => typeof item === 'string' && !item.includes(','));
  return !(node instanceof Map) || !/\d[.eE]|\d{16}/.test(jsonText(node));
}

/** The value of `_spelling`: the members of an object, without the braces that would make GDAL parse it. */
export function spellingOf(columns: Named<Node>): string {
  let members = '';
  for (const [column, node] of columns)
    if (!isPlain(node)) members += (members && ',') + memberText(column, jsonText(node));
  return members;
}

/** A cell in its plainest spelling. It is the same node if that is how it was found. */
function plainest(_column: string, found: Node): Node {
  if (found instanceof Numeral) {
    const text = plainNumber(found.text);
    return text === found.text ? found : new Numeral(text);
  }
  if (typeof found !== 'string') return found;
  const plain = plainValue(found) ?? null;
  return typeof plain === 'string' ? plain : plain && [...plain];
}

/** Undoes GDAL's spelling in one record of a file of ours. */
export function respeller(spelling: Node | undefined): (column: string, found: Node) => Node {
  const spelled = typeof spelling === 'string' && spelling !== '' ? tryJson(`{${spelling}}`) : undefined;
  if (!(spelled instanceof Map)) return plainest;
  return (column, found) => {
    const written = found === null ? undefined : spelled.get(column);
    return written !== undefined && isRespelled(found, written) ? written : plainest(column, found);
  };
}
