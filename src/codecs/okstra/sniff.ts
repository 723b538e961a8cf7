import { lastClosedName, rootName } from '../xml/ends.js';

export const ROOT = /^(?:[^:]+:)?(?:OKSTRAObjektmenge|FeatureCollection)$/;

/** Any GML application may use a FeatureCollection, so that root alone tells nothing. */
export function sniffOkstra(head: string): boolean {
  return ROOT.test(rootName(head) ?? '') && /okstra/i.test(head);
}

export function endsOkstra(tail: Buffer): boolean {
  return ROOT.test(lastClosedName(tail) ?? '');
}
