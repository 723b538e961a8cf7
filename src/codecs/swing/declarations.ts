import type { Header } from '../../model/codec.js';
import { type Feature, valuesOf } from '../../model/feature.js';
import { type Problem, warning } from '../../model/problem.js';
import { fieldsOf, quoted } from './fields.js';
import { readName } from './names.js';

const DATE = '\\d{4}\\.(?:0[1-9]|1[0-2])\\.(?:0[1-9]|[12]\\d|3[01])';
const TIME = '(?:[01]\\d|2[0-4]):[0-5]\\d:(?:[0-5]\\d|60)(?:\\.\\d+)?';

/** Table 2 of §43: the form of a value, and its length where the declaration gives none. */
const FORMS: ReadonlyMap<string, readonly [pattern: RegExp, length: number]> = new Map([
  ['ZN', [/^/, 128]],
  ['FL', [/^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/, 32]],
  ['NO', [/^[+-]?\d+$/, 32]],
  ['UL', [/^[+-]?\d+\/\d+(?:\/\d+)?$/, 32]],
  ['LN', [/^[01]$/, 1]],
  ['DN', [new RegExp(`^${DATE}$`), 10]],
  ['HR', [new RegExp(`^${TIME}$`), 12]],
  ['DH', [new RegExp(`^${DATE}-${TIME}$`), 23]],
]);

/** The header items of dictionaries, attributes and types. */
const DECLARING = /^S[DPT]\//;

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
  /** Equal for two sets of headers only if they declare the same. */
  readonly text: string;
  private readonly dictionaries = new Map<string, Set<string>>();
  private readonly attributes = new Map<string, readonly string[]>();
  private readonly types = new Map<string, RecordType>();

  /** An item of a later header replaces its namesake. */
  constructor(...headers: readonly Header[]) {
    const items = [...new Map(headers.flat())].filter(([name]) => DECLARING.test(name));
    for (const [, text] of items) this.learn(text.split('\n'));
    this.text = JSON.stringify(items.map(([, text]) => text).sort());
  }

  /** Describes each way in which a feature, read from a record of type `base`, goes against the declarations. */
  mismatches({ kind, properties, links = [] }: Feature, base: string): Problem[] {
    const found: Problem[] = [];
    const type = this.types.get(kind);
    if (!type && this.attributes.size === 0) return found;
    if (type && type.base !== base) found.push(warning('type-mismatch.base', { base, declared: type.base }));
    const checkSingle = (slot: Slot | undefined, count: number): void => {
      if (count > 1 && slot && !slot.multiple) found.push(warning('type-mismatch.count', { name: slot.name, count }));
    };
    for (const [name, value] of properties) {
      const slot = type?.attributes.find((each) => each.name === name);
      const values = valuesOf(value);
      checkSingle(slot, values.length);
      const declared = this.attributes.get(slot?.declaration ?? name);
      for (const text of declared ? values : []) {
        const mismatch = this.mismatchOf(name, text, declared as readonly string[]);
        if (mismatch) found.push(mismatch);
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

  private mismatchOf(
    name: string,
    text: string,
    [type = '', size = '', decimals = '']: readonly string[],
  ): Problem | undefined {
    const value = type === 'ZN' ? text : text.trim();
    if (value === '') return undefined;
    if (type === 'SL') {
      return this.dictionaries.get(size)?.has(value) === false
        ? warning('type-mismatch.dictionary', { name, value: quoted(text), dictionary: size })
        : undefined;
    }
    const [pattern, usual = 0] = FORMS.get(type) ?? [];
    if (!pattern) return undefined;
    if (!pattern.test(value)) return warning('type-mismatch.form', { name, value: quoted(text), type });
    const length = Number(size) || usual;
    if (value.length > length) return warning('type-mismatch.length', { name, value: quoted(text), length });
    const places = type === 'FL' && decimals ? (/\.(\d*[1-9])/.exec(value)?.[1]?.length ?? 0) : 0;
    return places > Number(decimals)
      ? warning('type-mismatch.decimals', { name, value: quoted(text), decimals })
      : undefined;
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
