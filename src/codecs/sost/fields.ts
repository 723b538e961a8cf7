import type { Point } from '../../model/geometry.js';
import { formatDecimal, parseDecimal } from '../../model/number.js';
import { detach } from '../text/charset.js';
import type { XmlElement } from '../xml/element.js';
import type { Layout } from './notes.js';
import { type Owner, propertyName } from './vocabulary.js';

export type Leaf = Pick<XmlElement, 'name' | 'attributes' | 'text'>;

const isSpace = (code: number): boolean => code === 0x20 || code === 0x0a || code === 0x09;

/** Where text starts and ends without the white space around it. */
export function core(text: string): [start: number, end: number] {
  let [start, end] = [0, text.length];
  while (end > 0 && isSpace(text.charCodeAt(end - 1))) end--;
  while (start < end && isSpace(text.charCodeAt(start))) start++;
  return [start, end];
}

/** Up to 15 digits survive in a double, and formatting one is slow. */
const SHORT_DECIMAL = /^(?=.{1,15}$)-?[1-9]\d*(?:\.\d*[1-9])?$/;
const isShortest = (text: string, value: number): boolean => SHORT_DECIMAL.test(text) || formatDecimal(value) === text;

interface Spelled {
  readonly group: string;
  readonly written: (string | null)[];
}

/** Collects the properties and points of one stream, and how they were spelled. */
export class Fields {
  readonly properties: (readonly [string, string])[] = [];
  readonly points: Point[] = [];
  readonly layout: Layout = {};
  readonly #counts = new Map<string, number>();
  #spelled: Map<string, Spelled> | undefined;

  readonly get = (name: string): string | undefined => {
    for (const pair of this.properties) if (pair[0] === name) return pair[1];
    return undefined;
  };

  /** Counts an element of a group, and gives its place among them. */
  meet(group: string, tag: string, written: string): number {
    const place = this.#counts.get(group) ?? 0;
    this.#counts.set(group, place + 1);
    if (written !== tag) this.spell(group, '', place, detach(written));
    return place;
  }

  spell(group: string, what: string, place: number, written: string): void {
    this.#spelled ??= new Map();
    const key = group + what;
    let spelled = this.#spelled.get(key);
    if (!spelled) {
      spelled = { group, written: [] };
      this.#spelled.set(key, spelled);
    }
    while (spelled.written.length < place) spelled.written.push(null);
    spelled.written[place] = written;
  }

  /** Gives the element's place in its group. */
  add(owner: Owner, { name, attributes, text }: Leaf): number {
    const { properties } = this;
    const { group, lastPairs } = owner;
    const start = properties.length;
    const place = this.meet(group.key, group.tag, name);
    let seen = 0;
    for (let i = 0; i < attributes.length; i += 2) {
      const written = attributes[i] as string;
      const value = attributes[i + 1] as string;
      const usual = group.attributes[i >> 1];
      const known =
        usual?.attribute === written ? usual : (group.known.get(written) ?? group.known.get(written.toLowerCase()));
      if (!known || seen & (1 << known.index)) {
        properties.push([detach(propertyName(owner.name, `@${written}`)), value]);
        continue;
      }
      seen |= 1 << known.index;
      if (written !== known.attribute) this.spell(group.key, `@${known.attribute}`, place, detach(written));
      let pair = lastPairs[known.index] as readonly [string, string];
      if (pair[1] !== value) pair = lastPairs[known.index] = [pair[0], value];
      properties.push(pair);
    }
    if (text !== '') this.#addText(owner, text, place);
    if (owner.word === 'wgs') this.#takePosition(owner, start, place);
    if (owner.word === 'parametr') this.#takeNumber(owner, start);
    if (properties.length === start && owner.word !== '' && owner.word !== 'odcinek') {
      this.layout.bare ??= [];
      this.layout.bare.push(owner.name);
    }
    return place;
  }

  finish(): Layout {
    if (!this.#spelled) return this.layout;
    this.layout.spelling = [...this.#spelled].map(([key, { group, written }]) => {
      const uniform = written.length === this.#counts.get(group) && written.every((one) => one === written[0]);
      return [key, uniform ? (written[0] as string) : written];
    });
    return this.layout;
  }

  /** White space around a list of heights is no data. Within an attribute it is. */
  #addText({ group, textName }: Owner, text: string, place: number): void {
    const [start, end] = core(text);
    if (start > 0) this.spell(group.key, '<', place, detach(text.slice(0, start)));
    if (end < text.length) this.spell(group.key, '>', place, detach(text.slice(end)));
    if (end > start) this.properties.push([textName, detach(text.slice(start, end))]);
  }

  #find(name: string, start: number): number {
    for (let i = start; i < this.properties.length; i++) if (this.properties[i]?.[0] === name) return i;
    return -1;
  }

  /** Two numbers are a point and two X are none. Anything else stays text. */
  #takePosition({ number, group, lastPairs }: Owner, start: number, place: number): void {
    const indexOf = (attribute: string): number =>
      this.#find(lastPairs[group.known.get(attribute)?.index as number]?.[0] as string, start);
    const indexes = [indexOf('lon'), indexOf('lat')] as const;
    const lon = this.properties[indexes[0]]?.[1];
    const lat = this.properties[indexes[1]]?.[1];
    const x = parseDecimal(lon ?? '');
    const y = parseDecimal(lat ?? '');
    if (x !== undefined && y !== undefined) {
      const usual = number === undefined && isShortest(lon as string, x) && isShortest(lat as string, y);
      this.points.push(
        usual ? { type: 'point', at: { x, y } } : { type: 'point', at: { x, y }, note: { number, lon, lat } },
      );
    } else {
      if (lon === undefined && lat === undefined) this.spell(group.key, '?', place, 'unplaced');
      if (lon !== 'X' || lat !== 'X') return;
    }
    this.properties.splice(Math.max(...indexes), 1);
    this.properties.splice(Math.min(...indexes), 1);
  }

  /** The name of the property already gives a parameter's number, unless the file has them out of order. */
  #takeNumber({ name, number }: Owner, start: number): void {
    const index = this.#find(`${name}.nr`, start);
    if (index < 0) this.properties.push([`${name}.nr`, '']);
    else if (this.properties[index]?.[1] === String(number)) this.properties.splice(index, 1);
  }
}
