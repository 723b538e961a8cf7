import type { Feature } from '../../model/feature.js';
import type { Point } from '../../model/geometry.js';
import { lookup } from '../../model/json.js';
import { formatDecimal, parseDecimal } from '../../model/number.js';
import type { Tree } from '../xml/tree.js';
import type { Layout } from './notes.js';
import { type Names, type Owner, POSITION, tagOf, type Word } from './vocabulary.js';

interface Content {
  readonly attributes: string[];
  text: string;
  surface?: string;
}

function pointNote({ note }: Point): { number?: unknown; lon?: unknown; lat?: unknown } {
  return typeof note === 'object' && note !== null ? (note as object) : {};
}

function spelledNumber(value: number, written: unknown): string {
  return typeof written === 'string' && parseDecimal(written) === value ? written : formatDecimal(value);
}

/** The properties and points of one stream, sorted back into elements. A note decides spellings, never values. */
export class Elements {
  readonly #names: Names;
  readonly #contents = new Map<string, Content>();
  /** The highest number of each word, and of the parameters of each metre. */
  readonly #highest = new Map<Word | number, number>();
  readonly #spelling: ReadonlyMap<string, unknown>;
  readonly #counts = new Map<string, number>();
  readonly #points = new Map<string, Point>();

  constructor(feature: Feature, layout: Layout, names: Names, single: boolean) {
    this.#names = names;
    this.#spelling = new Map(layout.spelling);
    for (const [name, value] of feature.properties) {
      const slot = names.slot(name);
      if (!slot) continue;
      const content = this.#content(slot.owner, slot.metre);
      if (slot.part === 'attribute') content.attributes.push(slot.attribute, value as string);
      else content[slot.part] = value as string;
    }
    for (const name of layout.bare ?? []) {
      const slot = names.slot(`${name}.@a`);
      if (slot) this.#content(slot.owner, slot.metre);
    }
    this.#assign((lookup(feature.geometries, POSITION) ?? []) as readonly Point[], single);
  }

  has(word: Word, metre?: number): boolean {
    return this.#contents.has(this.#names.owner(word, undefined, metre).name);
  }

  /** -1 where there is none. A number stands for the parameters of that metre. */
  highest(of: Word | number): number {
    return this.#highest.get(of) ?? -1;
  }

  surface(metre: number): string | undefined {
    return this.#contents.get(this.#names.owner('metr', metre).name)?.surface;
  }

  spelled(key: string, place: number): string | undefined {
    const spelling = this.#spelling.get(key);
    const written: unknown = Array.isArray(spelling) ? spelling[place] : spelling;
    return typeof written === 'string' ? written : undefined;
  }

  /** The name of the next element of a group that has no properties of its own. */
  tag(tag: string, group = tag): string {
    return this.#tag(group, tag, this.#next(group));
  }

  /** A number that has no properties gives an empty element, so that those after it keep their places. */
  tree(word: Word, number?: number, metre?: number): Tree {
    const owner = this.#names.owner(word, number, metre);
    const { key, tag, known } = owner.group;
    const place = this.#next(key);
    const content = this.#contents.get(owner.name);
    let attributes = content?.attributes ?? [];
    let text = content?.text ?? '';
    if (word === 'wgs') attributes = this.#withPosition(owner, attributes, place);
    if (word === 'parametr') attributes = withNumber(attributes, number as number);
    if (this.#spelling.size === 0) return [tag, attributes, text, []];
    const respelled = attributes.map((part, i) => {
      const written = i % 2 === 0 && this.spelled(`${key}@${part}`, place);
      return written && known.get(written.toLowerCase())?.attribute === part && /^\w+$/.test(written) ? written : part;
    });
    const [lead, trail] = ['<', '>'].map((side) => /^[ \t\n]+$/.exec(this.spelled(key + side, place) ?? '')?.[0] ?? '');
    text = `${lead}${text}${trail}`;
    return [this.#tag(key, tag, place), respelled, text, []];
  }

  #next(group: string): number {
    const place = this.#counts.get(group) ?? 0;
    this.#counts.set(group, place + 1);
    return place;
  }

  #tag(group: string, tag: string, place: number): string {
    const written = this.spelled(group, place);
    return written && tagOf(written) === tag ? written : tag;
  }

  #content({ name, word, number }: Owner, metre?: number): Content {
    let content = this.#contents.get(name);
    if (content) return content;
    content = { attributes: [], text: '' };
    this.#contents.set(name, content);
    const raise = (of: Word | number, to: number) => this.#highest.set(of, Math.max(to, this.highest(of)));
    if (number !== undefined) raise(metre ?? word, number);
    if (metre !== undefined) raise('metr', metre);
    return content;
  }

  /** A point goes to the `wgs` that it was read from, and a new one to the first that has none. */
  #assign(points: readonly Point[], single: boolean): void {
    const isFree = ({ name }: Owner) =>
      !this.#points.has(name) && !this.#contents.get(name)?.attributes.some((part, i) => i % 2 === 0 && part === 'lat');
    const give = (owner: Owner, point: Point) => {
      this.#content(owner);
      this.#points.set(owner.name, point);
    };
    const rest = points.filter((point) => {
      const { number } = pointNote(point);
      const owner = typeof number === 'number' ? this.#names.slot(`wgs${number}.mb`)?.owner : undefined;
      if (!owner || !isFree(owner)) return true;
      give(owner, point);
      return false;
    });
    let number = this.has('wgs') || (single && this.highest('wgs') < 0) ? 0 : 1;
    for (const point of rest) {
      while (!isFree(this.#names.owner('wgs', number || undefined))) number++;
      give(this.#names.owner('wgs', number || undefined), point);
    }
  }

  #withPosition({ name, group }: Owner, attributes: string[], place: number): string[] {
    const point = this.#points.get(name);
    if (point) {
      const { lon, lat } = pointNote(point);
      return [...attributes, 'lat', spelledNumber(point.at.y, lat), 'lon', spelledNumber(point.at.x, lon)];
    }
    const asText = attributes.some((part, i) => i % 2 === 0 && (part === 'lat' || part === 'lon'));
    return asText || this.spelled(`${group.key}?`, place) ? attributes : [...attributes, 'lat', 'X', 'lon', 'X'];
  }
}

function withNumber(attributes: string[], number: number): string[] {
  const at = attributes.findIndex((part, i) => i % 2 === 0 && part === 'nr');
  if (at < 0) return ['nr', String(number), ...attributes];
  return attributes[at + 1] === '' ? attributes.toSpliced(at, 2) : attributes;
}
