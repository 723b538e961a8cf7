import { lastClosedName, rootName } from '../xml/ends.js';

/** Definition 2. */
export const ROOT = /^dane_elementarne_(pp1a|pp1b|pp2|pp3|pp4)_(geo|siec)$/i;

export function sniffSost(head: string): boolean {
  return ROOT.test(rootName(head) ?? '');
}

export function endsSost(tail: Buffer): boolean {
  return ROOT.test(lastClosedName(tail) ?? '');
}
