import { lastClosedName, rootName } from '../xml/ends.js';

export const ROOT = /^(?:[^:]+:)?gpx$/;

export function sniffGpx(head: string): boolean {
  return ROOT.test(rootName(head) ?? '');
}

export function endsGpx(tail: Buffer): boolean {
  return ROOT.test(lastClosedName(tail) ?? '');
}
