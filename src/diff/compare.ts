import type { Change } from '../model/change.js';
import type { Feature } from '../model/feature.js';
import { type Field, type FieldEdit, type FieldValue, fieldsOf, getField, PARTS } from '../model/field.js';
import { type Rules, sameData, sameValue } from './equal.js';

export interface FieldChange extends Field {
  readonly before: FieldValue;
  readonly after: FieldValue;
}

export function fieldChanges(before: Feature | undefined, after: Feature | undefined, rules: Rules): FieldChange[] {
  return fieldsOf(before, after)
    .map((field) => ({ ...field, before: getField(before, field), after: getField(after, field) }))
    .filter((change) => !sameValue(change, change.before, change.after, rules));
}

/** The edits that turn one state into the other. */
export function editsBetween(before: Feature | undefined, after: Feature, rules: Rules): FieldEdit[] {
  return fieldChanges(before, after, rules).map(({ part, name, after: value }) => ({ part, name, value }));
}

/** Compares content. The order of fields, the notes and the identity play no part. */
export function sameState(a: Feature | undefined, b: Feature | undefined, rules: Rules): boolean {
  if (a === b) return true;
  if (!a || !b) return false;
  return PARTS.every((part) => sameData(a[part], b[part])) || fieldChanges(a, b, rules).length === 0;
}

export function compare(before: Feature | undefined, after: Feature | undefined, rules: Rules): Change | undefined {
  if (!before) return after && { op: 'insert', after };
  if (!after) return { op: 'delete', before };
  return sameState(before, after, rules) ? undefined : { op: 'update', before, after };
}
