import { pathToDifference } from '../../model/difference.js';
import type { Feature } from '../../model/feature.js';
import { type Field, fieldsOf, getField } from '../../model/field.js';

/** The fields in which two states differ. Unlike in a merge, a vertex differs if the point that it refers to moved. */
export function differing(before: Feature | undefined, after: Feature | undefined): Field[] {
  return fieldsOf(before, after).filter((field) =>
    pathToDifference(getField(before, field), getField(after, field), ['geometries', 'links'].includes(field.part)),
  );
}
