import { type Feature, valueFrom, valuesOf } from '../../model/feature.js';
import { assign, lookup, type Named } from '../../model/json.js';
import { respeller } from '../config/dates.js';
import type { Dictionary, Terms } from '../config/terms.js';
import { dictionaryFor } from '../config/terms.js';

export type Way = 'out' | 'in';
type Mapping = Record<Way, (text: string) => string>;

/**
 * A renaming that can always be reversed. If `A` is renamed to `B` and the data also has a `B`, that one is renamed to
 * `A`. So two stored names never collide at the partner.
 */
class Renaming {
  private readonly maps: Record<Way, Map<string, string>>;
  private readonly displaced = new Set<string>();

  constructor(pairs: Named<string>) {
    const out = new Map(pairs);
    const back = new Map([...out].map(([hub, partner]) => [partner, hub]));
    for (const target of [...back.keys()].filter((name) => !out.has(name))) {
      let free = target;
      while (back.has(free)) free = back.get(free) as string;
      out.set(target, free);
      this.displaced.add(target);
    }
    this.maps = { out, in: new Map([...out].map(([hub, partner]) => [partner, hub])) };
  }

  get(way: Way, name: string): string {
    return this.maps[way].get(name) ?? name;
  }

  /** If the partner used the hub's name for something that the agreement renames, the name that it should have used. */
  agreedFor(used: string): string | undefined {
    return this.displaced.has(this.get('in', used)) ? this.get('out', used) : undefined;
  }
}

function valueMapping(pairs: Named<string>): Mapping {
  const [out, back] = [new Map(pairs), new Map(pairs.map(([hub, partner]) => [partner, hub]))];
  return { out: (text) => out.get(text) ?? text, in: (text) => back.get(text) ?? text };
}

interface KindTranslation extends Pick<Dictionary, 'key' | 'keyName'> {
  readonly fields: Renaming;
  /** By the hub's name of the property. */
  readonly values: ReadonlyMap<string, Mapping>;
  readonly constants: Named<string>;
}

/** A partner's words for kinds, fields and values. */
export class Translation {
  readonly empty: boolean;
  readonly kinds: Renaming;
  private readonly byKind = new Map<string, KindTranslation>();

  constructor(private readonly translate: Terms['translate']) {
    this.empty = !translate?.length;
    this.kinds = new Renaming(translate?.flatMap(([hub, { kind }]) => (kind ? [[hub, kind] as const] : [])) ?? []);
  }

  of(hubKind: string): KindTranslation {
    let translation = this.byKind.get(hubKind);
    if (translation) return translation;
    const {
      key,
      keyName,
      names = [],
      values = [],
      dates = [],
      constants = [],
    } = dictionaryFor(this.translate, hubKind);
    const mappings = new Map(values.map(([name, pairs]) => [name, valueMapping(pairs)]));
    for (const [name, { hub, partner }] of dates)
      mappings.set(name, { out: respeller(hub, partner), in: respeller(partner, hub) });
    translation = { key, keyName, fields: new Renaming(names), values: mappings, constants };
    this.byKind.set(hubKind, translation);
    return translation;
  }

  /** The value of the property that the partner uses as its key, if it has one. The feature has the hub's names. */
  keyValue(feature: Feature): string | undefined {
    const { key } = this.of(feature.kind);
    const value = key === undefined ? undefined : lookup(feature.properties, key);
    return typeof value === 'string' && value !== '' ? value : undefined;
  }

  /** A stored feature's fields as the partner has them. A constant stands in for each value that it lacks. */
  toPartner(stored: Feature): Feature {
    const worded = this.fields(stored, 'out');
    if (this.empty) return worded;
    let { properties } = worded;
    for (const [name, value] of this.of(stored.kind).constants)
      if (value !== '' && !lookup(properties, name)) properties = assign(properties, name, value);
    return properties === worded.properties ? worded : { ...worded, properties };
  }

  /** The inverse of `toPartner`, for a record that has been given the hub's kind. Constants never become data. */
  toHub(record: Feature): Feature {
    const { constants } = this.of(record.kind);
    if (constants.length === 0) return this.fields(record, 'in');
    const properties = record.properties.filter(([name, value]) => lookup(constants, name) !== value);
    return this.fields({ ...record, properties }, 'in');
  }

  /** Puts back the constants that were dropped from a delivered record as hidden fields, since its view has them. */
  keepConstants(accepted: Feature, delivered: Feature, hubKind: string): Feature {
    const dropped = this.of(hubKind).constants.filter(
      ([name]) => lookup(delivered.properties, name) !== undefined && lookup(accepted.properties, name) === undefined,
    );
    return dropped.length > 0 ? { ...accepted, properties: [...accepted.properties, ...dropped] } : accepted;
  }

  /** Translates the fields of a feature that has the hub's kind, and neither adds nor removes any. */
  fields(feature: Feature, way: Way): Feature {
    if (this.empty) return feature;
    const { fields, values } = this.of(feature.kind);
    const renamed = <T>(list: Named<T>): Named<T> => list.map(([name, value]) => [fields.get(way, name), value]);
    return {
      ...feature,
      properties: feature.properties.map(([name, value]) => {
        const translated = fields.get(way, name);
        const mapping = values.get(way === 'out' ? name : translated)?.[way];
        return [translated, mapping ? valueFrom(valuesOf(value).map(mapping)) : value];
      }),
      geometries: renamed(feature.geometries),
      links: feature.links && renamed(feature.links),
    };
  }
}
