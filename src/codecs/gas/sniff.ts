import { lastClosedName, rootName } from '../xml/ends.js';

const ROOT = /^ec[wr]?$/i;

export function sniffGas(head: string): boolean {
  return ROOT.test(rootName(head) ?? '');
}

export function endsGas(tail: Buffer): boolean {
  return ROOT.test(lastClosedName(tail) ?? '');
}
