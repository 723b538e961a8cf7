import { createHash } from 'node:crypto';
import { ANONYMOUS, type Feature, type Ref } from './feature.js';
import { PARTS } from './field.js';

const DIGITS = 20;
const MADE_ID = new RegExp(`^${ANONYMOUS}[0-9a-f]{${DIGITS}}(?:-([1-9]\\d{0,8}))?$`);
const POSITION = new Set(['x', 'y', 'z', 'unplaced']);

/** The ID for a record that has none: `~digest`, or `~digest-2` for the second record with that content, and so on. */
export function madeId(digest: string, occurrence: number): string {
  return `${ANONYMOUS}${digest}${occurrence > 1 ? `-${occurrence}` : ''}`;
}

/** The `occurrence` in an ID from `madeId`. Undefined for any other ID, even one that starts with `~`. */
export function occurrenceOf({ id }: Ref): number | undefined {
  const match = id.startsWith(ANONYMOUS) ? MADE_ID.exec(id) : null;
  return match ? Number(match[1] ?? 1) : undefined;
}

function canonical(value: unknown, idOf: (target: Ref) => string): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => canonical(item, idOf));
  const members = value as Record<string, unknown>;
  const isTarget = 'kind' in members && 'id' in members;
  return Object.keys(members)
    .filter((key) => members[key] !== undefined && key !== 'note' && !(members.ref && POSITION.has(key)))
    .sort()
    .map((key) => [key, isTarget && key === 'id' ? idOf(value as Ref) : canonical(members[key], idOf)]);
}

/**
 * A hash of what is compared: no notes, no order of fields, and no position where there is a reference.
 * Stores hold IDs made from it, so it must never change.
 * @param idOf Stands in for the ID of each target, since the ID of a target may depend on this very digest.
 */
export function digestOf(feature: Feature, idOf: (target: Ref) => string): string {
  const parts = PARTS.map((part) => [...(feature[part] ?? [])].sort((a, b) => (a[0] < b[0] ? -1 : 1)));
  return createHash('sha256')
    .update(JSON.stringify(canonical(parts, idOf)))
    .digest('hex')
    .slice(0, DIGITS);
}

/** A digest of one state of a feature. It depends only on the content, so it is the same in any file. */
export function versionOf(state: Feature): string {
  return digestOf(state, (target) => (target.id.startsWith(ANONYMOUS) ? '' : target.id));
}
