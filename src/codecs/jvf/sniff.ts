import { lastClosedName, rootName } from '../xml/ends.js';

/** Since version 1.5, an answer or an extension can be a file of its own. */
export const ROOT = /^(?:[^:]+:)?(?:Servis|Extenze)?JVFDTM$/;

export const sniffJvf = (head: string): boolean => ROOT.test(rootName(head) ?? '');

/** A root that also occurs inside `JVFDTM` ends the file only if the file began with it. */
export function endsJvf(head: string, tail: Buffer): boolean {
  const root = rootName(head);
  const last = lastClosedName(tail);
  return last !== undefined && (root === undefined ? ROOT.test(last) : last === root);
}
