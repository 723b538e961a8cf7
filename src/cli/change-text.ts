import { type Change, subjectOf } from '../model/change.js';
import type { Field, FieldValue } from '../model/field.js';
import { describeValue } from '../sync/describe.js';

const SIGNS = { insert: '+', update: '~', delete: '-' } as const;

export interface ShownChange extends Field {
  readonly before: FieldValue;
  readonly after: FieldValue;
}

export function changeLines(change: Change, fields: readonly ShownChange[]): string[] {
  const { kind, id } = subjectOf(change);
  const lines = fields.map((field) => {
    const before = describeValue(field, field.before, field.after);
    const after = describeValue(field, field.after, field.before);
    return `    ${field.name}: ${change.op === 'update' ? `${before} -> ${after}` : change.op === 'insert' ? after : before}`;
  });
  return [`${SIGNS[change.op]} ${kind} ${id}`, ...lines];
}

export function changeJson(change: Change, fields: readonly ShownChange[]): object {
  const { kind, id } = subjectOf(change);
  return {
    op: change.op,
    kind,
    id,
    fields: fields.map((field) => ({ ...field, before: field.before ?? null, after: field.after ?? null })),
  };
}
