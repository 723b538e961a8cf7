import { hash } from 'node:crypto';
import { ANONYMOUS, type Feature, type Ref } from './feature.js';
import { PARTS } from './field.js';
import { formatDecimal } from './number.js';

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

/** The same as `JSON.stringify`. `formatDecimal` is quicker, and differs only where JSON has an exponent. */
function numberText(value: number): string {
  return Math.abs(value) >= 1e-6 && Math.abs(value) < 1e21 ? formatDecimal(value) : JSON.stringify(value);
}

/** JSON in which each object is a list of pairs, sorted by name. */
function canonical(value: unknown, idOf: (target: Ref) => string): string {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value) ?? 'null';
  let text = '';
  if (Array.isArray(value)) {
    for (const item of value) text += (text && ',') + canonical(item, idOf);
    return `[${text}]`;
  }
  const members = value as Record<string, unknown>;
  const keys = Object.keys(members);
  // Most objects are plain positions.
  if (keys.length === 2 && typeof members.x === 'number' && typeof members.y === 'number')
    return `[["x",${numberText(members.x)}],["y",${numberText(members.y)}]]`;
  const isTarget = 'kind' in members && 'id' in members;
  for (const key of keys.sort()) {
    if (members[key] === undefined || key === 'note' || (members.ref && POSITION.has(key))) continue;
    const member = isTarget && key === 'id' ? idOf(value as Ref) : members[key];
    text += `${text && ','}[${JSON.stringify(key)},${canonical(member, idOf)}]`;
  }
  return `[${text}]`;
}

/**
 * A hash of what is compared: no notes, no order of fields, and no position where there is a reference.
 * Stores hold IDs made from it, so it must never change.
 * @param idOf Stands in for the ID of each target, since the ID of a target may depend on this very digest.
 */
export function digestOf(feature: Feature, idOf: (target: Ref) => string): string {
  const parts = PARTS.map((part) => [...(feature[part] ?? [])].sort((a, b) => (a[0] < b[0] ? -1 : 1)));
  return hash('sha256', canonical(parts, idOf)).slice(0, DIGITS);
}

/** A digest of one state of a feature. It depends only on the content, so it is the same in any file. */
export function versionOf(state: Feature): string {
  return digestOf(state, (target) => (target.id.startsWith(ANONYMOUS) ? '' : target.id));
}
