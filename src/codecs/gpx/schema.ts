import type { Tree } from '../xml/tree.js';
import { attributeIn, isForeign, isLeaf } from './trees.js';

export type Version = '1.0' | '1.1';
export type Kind = 'wpt' | 'rte' | 'trk';
export type Element = Kind | 'rtept' | 'trkseg' | 'trkpt';

/** In the order that both schemas prescribe. */
export const KINDS: readonly string[] = ['wpt', 'rte', 'trk'];
export const GEOMETRY = 'geometry';

export const NAMESPACES: Readonly<Record<Version, string>> = {
  '1.0': 'http://www.topografix.com/GPX/1/0',
  '1.1': 'http://www.topografix.com/GPX/1/1',
};

/** The namespace goes first, since version strings are often odd. A file with neither dates from before 1.1. */
export function versionOf(namespace: string, version = '1.0'): Version {
  const digit = /topografix\.com\/GPX\/1\/([01])/i.exec(namespace)?.[1];
  return (digit ? digit === '0' : /^\s*(?:0|1(?:[.,]0|\s*$))/.test(version)) ? '1.0' : '1.1';
}

const DATE_TIME =
  /^(?!0000)(\d{4})-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])T(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d{1,9})?(?:Z|[+-](?:(?:0\d|1[0-3]):[0-5]\d|14:00))?$/;

export function isDateTime(text: string): boolean {
  if (!DATE_TIME.test(text)) return false;
  const day = (text.charCodeAt(8) - 48) * 10 + text.charCodeAt(9) - 48;
  return day <= 28 || day <= new Date(Date.UTC(Number(text.slice(0, 4)), Number(text.slice(5, 7)), 0)).getUTCDate();
}

// These err on the strict side: a value that fails is still written, in our extension or where its source had it.
const isDecimal = (text: string): boolean => text.length <= 24 && /^[+-]?(?:\d+\.?\d*|\.\d+)$/.test(text);
const isCount = (text: string): boolean => /^\d{1,18}$/.test(text);
const isDegrees = (text: string): boolean => isDecimal(text) && Number(text) >= 0 && Number(text) < 360;
const URL = /^[a-z]+:\/\/[\w.-]+(?::\d{1,5})?(?:[/?](?:[\w.~/?&=+,;:@()-]|%[\da-f]{2})*)?(?:#[\w.~/-]*)?$/i;

const TYPES = new Map<string, (text: string) => boolean>([
  ...['geoidheight', 'speed', 'hdop', 'vdop', 'pdop', 'ageofdgpsdata'].map((name) => [name, isDecimal] as const),
  ['time', isDateTime],
  ['magvar', isDegrees],
  ['course', isDegrees],
  ['fix', (text) => /^(?:none|2d|3d|dgps|pps)$/.test(text)],
  ['sat', isCount],
  ['number', isCount],
  ['dgpsid', (text) => isCount(text) && Number(text) <= 1023],
  ['url', (text) => text.length < 4000 && URL.test(text)],
  // The height comes from the geometry, so a field of this name is never it.
  ['ele', () => false],
  ['link', () => false],
  ['extensions', () => false],
]);

const FOREIGN = '*';
const BODIES: Partial<Record<Element, Element>> = { rte: 'rtept', trk: 'trkseg', trkseg: 'trkpt' };

function sequenceOf(version: Version, element: Element): string[] {
  const old = version === '1.0';
  const about = `name cmt desc src ${old ? 'url urlname' : 'link'}`;
  const others = old ? FOREIGN : 'extensions';
  if (element === 'trkseg') return old ? ['trkpt'] : ['trkpt', others];
  if (BODIES[element]) return `${about} number ${old ? '' : 'type '}${others} ${BODIES[element]}`.split(' ');
  const motion = old && element === 'trkpt' ? 'course speed ' : '';
  const accuracy = 'fix sat hdop vdop pdop ageofdgpsdata dgpsid';
  return `ele time ${motion}magvar geoidheight ${about} sym type ${accuracy} ${others}`.split(' ');
}

/** What one version's schema allows in one element. */
export class Grammar {
  readonly version: Version;
  readonly element: Element;
  /** The name of the points or segments in it. */
  readonly body: Element | undefined;
  readonly #ranks: ReadonlyMap<string, number>;

  constructor(version: Version, element: Element) {
    this.version = version;
    this.element = element;
    this.body = BODIES[element];
    this.#ranks = new Map(sequenceOf(version, element).map((name, rank) => [name, rank]));
  }

  /** The place of a name in the sequence. A number stands for the body. */
  rank(name: string | number): number | undefined {
    return this.#ranks.get(typeof name === 'number' ? (this.body as string) : isForeign(name) ? FOREIGN : name);
  }

  allowsText(name: string, text: string): boolean {
    return this.#ranks.has(name) && name !== FOREIGN && name !== this.body && (TYPES.get(name)?.(text) ?? true);
  }

  allows(field: Tree): boolean {
    const [name] = field;
    if (name === 'extensions' || isForeign(name)) return this.rank(name) !== undefined;
    if (name === 'link') return this.#ranks.has(name) && attributeIn(field, 'href') !== undefined;
    return isLeaf(field) && this.allowsText(name, field[2]);
  }
}

export const repeats = (name: string): boolean => name === 'link' || isForeign(name);

export type Grammars = Readonly<Record<Element, Grammar>>;

export function grammarsOf(version: Version): Grammars {
  const elements: Element[] = ['wpt', 'rte', 'trk', 'rtept', 'trkseg', 'trkpt'];
  return Object.fromEntries(elements.map((element) => [element, new Grammar(version, element)])) as Grammars;
}
