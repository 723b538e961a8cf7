import type { Change } from '../model/change.js';
import type { Feature } from '../model/feature.js';
import { type Field, type FieldEdit, type FieldValue, fieldsOf, getField, PARTS, type Part } from '../model/field.js';
import { lookup } from '../model/json.js';
import { isAbsent, type Rules, sameData, sameValue } from './equal.js';

export interface FieldChange extends Field {
  readonly before: FieldValue;
  readonly after: FieldValue;
}

export function fieldChanges(before: Feature | undefined, after: Feature | undefined, rules: Rules): FieldChange[] {
  const changes: FieldChange[] = [];
  for (const field of fieldsOf(before, after)) {
    const [old, fresh] = [getField(before, field), getField(after, field)];
    if (!sameValue(field, old, fresh, rules))
      changes.push({ part: field.part, name: field.name, before: old, after: fresh });
  }
  return changes;
}

/** The edits that turn one state into the other. */
export function editsBetween(before: Feature | undefined, after: Feature, rules: Rules): FieldEdit[] {
  return fieldChanges(before, after, rules).map(({ part, name, after: value }) => ({ part, name, value }));
}

/** Whether each field of `one` in this part has the same value in `other`. */
function agrees(part: Part, one: Feature, other: Feature, rules: Rules): boolean {
  return (one[part] ?? []).every(([name, value]) =>
    sameValue({ part, name }, value, lookup<FieldValue>(other[part], name), rules),
  );
}

/** Whether two features have the same content. The order of fields, the notes, the kind and the ID are ignored. */
export function sameState(a: Feature | undefined, b: Feature | undefined, rules: Rules): boolean {
  if (a === b) return true;
  if (!a || !b) return false;
  for (const part of PARTS)
    if (!sameData(a[part], b[part]) && !(agrees(part, a, b, rules) && agrees(part, b, a, rules))) return false;
  return true;
}

export function compare(before: Feature | undefined, after: Feature | undefined, rules: Rules): Change | undefined {
  if (!before) return after && { op: 'insert', after };
  if (!after) return { op: 'delete', before };
  return sameState(before, after, rules) ? undefined : { op: 'update', before, after };
}

/** The feature without the properties and geometries that these rules take for absent. */
export function withoutBlanks(feature: Feature, rules: Rules): Feature {
  const properties = feature.properties.filter(
    ([name, value]) => !isAbsent({ part: 'properties', name }, value, rules),
  );
  const geometries = feature.geometries.filter(([, shapes]) => shapes.length > 0);
  const isFull = properties.length === feature.properties.length && geometries.length === feature.geometries.length;
  return isFull ? feature : { ...feature, properties, geometries };
}
