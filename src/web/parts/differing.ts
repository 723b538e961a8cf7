import type { Feature } from '../../model/feature.js';
import { type Field, fieldsOf, getField } from '../../model/field.js';

/** `notes`: the values are shapes or links, whose `note` is only spelling. */
function same(a: unknown, b: unknown, notes: boolean): boolean {
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b) return a === b;
  const [one, other] = [a, b] as [Record<string, unknown>, Record<string, unknown>];
  return [...new Set([...Object.keys(a), ...Object.keys(b)])].every(
    (key) => (notes && key === 'note') || same(one[key], other[key], notes && key !== 'detail'),
  );
}

/** The fields in which two stored states differ. */
export function differing(before: Feature | undefined, after: Feature | undefined): Field[] {
  return fieldsOf(before, after).filter(
    (field) =>
      !same(getField(before, field), getField(after, field), field.part === 'geometries' || field.part === 'links'),
  );
}
