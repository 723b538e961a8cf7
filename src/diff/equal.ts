import type { Abilities } from '../model/codec.js';
import type { Field, FieldValue } from '../model/field.js';

/** The format-specific rules for comparing values. */
export type Rules = Pick<Abilities, 'blankIsAbsent'>;

export const EXACT: Rules = { blankIsAbsent: false };

type Plain = Readonly<Record<string, unknown>>;

const POSITION = new Set(['x', 'y', 'z', 'unplaced']);

function sameMembers(a: Plain, b: Plain): boolean {
  const byReference = a.ref !== undefined && b.ref !== undefined;
  for (const key in a) {
    if (key === 'note' || (byReference && POSITION.has(key))) continue;
    if (!sameData(a[key], b[key])) return false;
  }
  for (const key in b) {
    if (a[key] !== undefined || b[key] === undefined) continue;
    if (key !== 'note' && !(byReference && POSITION.has(key))) return false;
  }
  return true;
}

/** Deep equality of model data. It skips every `note`, and the position of a vertex that has a `ref`. */
export function sameData(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return false;
  if (!Array.isArray(a)) return !Array.isArray(b) && sameMembers(a as Plain, b as Plain);
  if (!Array.isArray(b) || a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (!sameData(a[i], b[i])) return false;
  return true;
}

export function isAbsent(field: Field, value: FieldValue, rules: Rules): boolean {
  if (value === undefined) return true;
  if (field.part === 'properties') return rules.blankIsAbsent && value === '';
  return field.part !== 'details' && Array.isArray(value) && value.length === 0;
}

export function sameValue(field: Field, a: FieldValue, b: FieldValue, rules: Rules): boolean {
  return sameData(a, b) || (isAbsent(field, a, rules) && isAbsent(field, b, rules));
}
