import type { Header } from '../../model/codec.js';
import { type Feature, valuesOf } from '../../model/feature.js';
import { fieldsOf, quoted } from './fields.js';
import { readName } from './names.js';

const DATE = '\\d{4}\\.(?:0[1-9]|1[0-2])\\.(?:0[1-9]|[12]\\d|3[01])';
const TIME = '(?:[01]\\d|2[0-4]):[0-5]\\d:(?:[0-5]\\d|60)(?:\\.\\d+)?';

/** Table 2 of §43: the form of a value, and its length where the declaration gives none. */
const FORMS: ReadonlyMap<string, readonly [pattern: RegExp, length: number, description: string]> = new Map([
  ['ZN', [/^/, 128, 'a text']],
  ['FL', [/^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/, 32, 'a number']],
  ['NO', [/^[+-]?\d+$/, 32, 'a whole number']],
  ['UL', [/^[+-]?\d+\/\d+(?:\/\d+)?$/, 32, 'a fraction']],
  ['LN', [/^[01]$/, 1, '0 or 1']],
  ['DN', [new RegExp(`^${DATE}$`), 10, 'a date as yyyy.mm.dd']],
  ['HR', [new RegExp(`^${TIME}$`), 12, 'a time as hh:mm:ss']],
  ['DH', [new RegExp(`^${DATE}-${TIME}$`), 23, 'a date and time as yyyy.mm.dd-hh:mm:ss']],
]);

interface Slot {
  readonly declaration: string;
  name: string;
  multiple: boolean;
}

interface RecordType {
  readonly base: string;
  readonly attributes: Slot[];
  readonly links: Slot[];
}

/** The data model of §42 to §44. */
export class Declarations {
  private readonly dictionaries = new Map<string, Set<string>>();
  private readonly attributes = new Map<string, readonly string[]>();
  private readonly types = new Map<string, RecordType>();

  /** An item of a later header replaces its namesake. */
  constructor(...headers: readonly Header[]) {
    for (const text of new Map(headers.flat()).values()) this.learn(text.split('\n'));
  }

  /** Describes each way in which a feature, read from a record of type `base`, goes against the declarations. */
  mismatches({ kind, properties, links = [] }: Feature, base: string): string[] {
    const found: string[] = [];
    const type = this.types.get(kind);
    if (!type && this.attributes.size === 0) return found;
    if (type && type.base !== base) found.push(`the record is ${base}, but its type is declared as ${type.base}`);
    const checkSingle = (slot: Slot | undefined, count: number): void => {
      if (count > 1 && slot && !slot.multiple) found.push(`${slot.name} has ${count} values, but is declared with one`);
    };
    for (const [name, value] of properties) {
      const slot = type?.attributes.find((each) => each.name === name);
      const values = valuesOf(value);
      checkSingle(slot, values.length);
      const declared = this.attributes.get(slot?.declaration ?? name);
      for (const text of declared ? values : []) {
        const cause = this.causeAgainst(text, declared as readonly string[]);
        if (cause) found.push(`${name} is ${quoted(text)}, which ${cause}`);
      }
    }
    for (const [name, targets] of links) {
      checkSingle(
        type?.links.find((each) => each.name === name),
        targets.length,
      );
    }
    return found;
  }

  private causeAgainst(text: string, [type = '', size = '', decimals]: readonly string[]): string | undefined {
    const value = type === 'ZN' ? text : text.trim();
    if (value === '') return undefined;
    if (type === 'SL') {
      return this.dictionaries.get(size)?.has(value) === false ? `is not in the dictionary ${size}` : undefined;
    }
    const [pattern, usual = 0, description] = FORMS.get(type) ?? [];
    if (!pattern) return undefined;
    if (!pattern.test(value)) return `is not ${description}`;
    const length = Number(size) || usual;
    if (value.length > length) return `is longer than the declared ${length} characters`;
    const places = type === 'FL' && decimals ? (/\.(\d*[1-9])/.exec(value)?.[1]?.length ?? 0) : 0;
    return places > Number(decimals) ? `has more than the declared ${decimals} decimals` : undefined;
  }

  private learn(lines: readonly string[]): void {
    let codes: Set<string> | undefined;
    let type: RecordType | undefined;
    let slot: Slot | undefined;
    for (const { tag, values } of lines.map(fieldsOf)) {
      const [first = '', second = ''] = values;
      const name = readName(first);
      if (tag === 'B') this.attributes.set(name, values.slice(1));
      else if (tag === 'DS') {
        codes = new Set();
        this.dictionaries.set(first, codes);
      } else if (tag === 'ES') codes?.add(second);
      else if (tag === 'TD') {
        type = { base: second, attributes: [], links: [] };
        this.types.set(name, type);
      } else if (tag === 'TP' || tag === 'WR') {
        slot = { declaration: name, name, multiple: false };
        type?.[tag === 'TP' ? 'attributes' : 'links'].push(slot);
      } else if (slot && (tag === 'TPW' || tag === 'WW')) slot.multiple = true;
      else if (slot && (tag === 'TPN' || tag === 'WN')) slot.name = name;
    }
  }
}
