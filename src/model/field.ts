import type { Feature, Link, Value } from './feature.js';
import type { Geometry } from './geometry.js';
import { assign, type Json, lookup, type Named } from './json.js';

export const PARTS = ['properties', 'geometries', 'links', 'details'] as const;
export type Part = (typeof PARTS)[number];

/** The unit of comparing and merging: one property, geometry, link or detail. */
export interface Field {
  readonly part: Part;
  readonly name: string;
}

/** Undefined stands for a field that is absent. */
export type FieldValue = Value | Geometry | readonly Link[] | Json | undefined;

export interface FieldEdit extends Field {
  readonly value: FieldValue;
}

export function fieldKey(field: Field): string {
  return `${field.part}/${field.name}`;
}

export function getField(feature: Feature | undefined, field: Field): FieldValue {
  return lookup<FieldValue>(feature?.[field.part], field.name);
}

export function withEdits(feature: Feature, edits: Iterable<FieldEdit>): Feature {
  let result: Record<Part, Named<FieldValue> | undefined> | undefined;
  for (const { part, name, value } of edits) {
    result ??= { ...feature } as Record<Part, Named<FieldValue> | undefined>;
    result[part] = assign(result[part], name, value);
  }
  return (result as Feature | undefined) ?? feature;
}

const NONE: Named<FieldValue> = [];

/** Every field that any of the features has, once, in order of appearance. */
export function fieldsOf(...features: readonly (Feature | undefined)[]): Field[] {
  const fields: Field[] = [];
  for (const part of PARTS) {
    let first = NONE;
    let names: Set<string> | undefined;
    for (const feature of features) {
      const list: Named<FieldValue> = feature?.[part] ?? NONE;
      if (first.length === 0) first = list;
      // Two states of a feature nearly always have the same names in the same order.
      else if (!list.every((pair, i) => pair[0] === first[i]?.[0])) {
        names ??= new Set(first.map((pair) => pair[0]));
        for (const pair of list) names.add(pair[0]);
      }
    }
    if (names) for (const name of names) fields.push({ part, name });
    else for (const pair of first) fields.push({ part, name: pair[0] });
  }
  return fields;
}
