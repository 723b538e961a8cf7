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
  let result = feature;
  for (const { part, name, value } of edits) {
    result = { ...result, [part]: assign(result[part] as Named<FieldValue> | undefined, name, value) };
  }
  return result;
}

const NONE: Named<FieldValue> = [];

/** Every field that any of the features has, once, in order of appearance. */
export function fieldsOf(...features: readonly (Feature | undefined)[]): Field[] {
  const fields: Field[] = [];
  for (const part of PARTS) {
    const lists = features
      .map((feature): Named<FieldValue> => feature?.[part] ?? NONE)
      .filter((list) => list.length > 0);
    const [first = NONE] = lists;
    // Two states of a feature nearly always have the same names in the same order.
    const alike = lists.every(
      (list) => list.length === first.length && list.every((pair, i) => pair[0] === first[i]?.[0]),
    );
    const names = alike ? first.map((pair) => pair[0]) : new Set(lists.flatMap((list) => list.map((pair) => pair[0])));
    for (const name of names) fields.push({ part, name });
  }
  return fields;
}
