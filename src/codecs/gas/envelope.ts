import type { Role } from '../../model/codec.js';

export const ROLES: ReadonlyMap<string, Role | undefined> = new Map([
  ['ec', undefined],
  ['ecw', 'writable'],
  ['ecr', 'context'],
]);

export function rootFor(role: Role | undefined): string {
  return [...ROLES].find(([, value]) => value === role)?.[0] ?? 'ec';
}

/** The roots take no attributes, so the ID goes where other software ignores it. A comment cannot hold "--". */
export function transactionComment(id: string): string {
  return `<!-- geodelta transaction ${encodeURIComponent(id).replaceAll('--', '-%2D')} -->`;
}

export function transactionIn(comment: string): string | undefined {
  const id = /^\s*geodelta transaction (\S+)\s*$/.exec(comment)?.[1];
  try {
    return id && decodeURIComponent(id);
  } catch {
    return id;
  }
}
