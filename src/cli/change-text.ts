import { subjectOf } from '../model/change.js';
import type { Field, FieldValue } from '../model/field.js';
import { describeValue, markDifference } from '../sync/base/describe.js';
import type { Found } from '../sync/tools/comparison.js';

const SIGNS = { insert: '+', update: '~', delete: '-' } as const;

export interface ShownChange extends Field {
  readonly before: FieldValue;
  readonly after: FieldValue;
}

export function changeLines(change: Found, fields: readonly ShownChange[]): string[] {
  const { kind, id } = subjectOf(change);
  const lines = fields.flatMap((field) => {
    const before = describeValue(field, field.before, field.after);
    const after = describeValue(field, field.after, field.before);
    if (change.op !== 'update') return [`    ${field.name}: ${change.op === 'insert' ? after : before}`];
    const marked = field.before !== undefined && field.after !== undefined && markDifference(before, after);
    return [`    ${field.name}: ${before} -> ${after}`, ...(marked ? [`      differs in: ${marked}`] : [])];
  });
  const { by, score } = change.match ?? {};
  const matched = by ? ` (matched by ${by}${score ? `, score ${score}` : ''})` : '';
  return [`${SIGNS[change.op]} ${kind} ${id}${matched}`, ...lines];
}

export function changeJson(change: Found, fields: readonly ShownChange[]): object {
  const { kind, id } = subjectOf(change);
  return {
    op: change.op,
    match: change.match,
    kind,
    id,
    fields: fields.map((field) => ({ ...field, before: field.before ?? null, after: field.after ?? null })),
  };
}
