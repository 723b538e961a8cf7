import { lastClosedName, rootName } from '../xml/ends.js';

export const ROOT = /^(?:[^:]+:)?FeatureCollection$/;

const DECLARATION =
  /\sxmlns(?::[^\s=]+)?\s*=\s*["'][^"'\s]*(?:ewidencjaGruntowI?Budynkow|geodezyjnaEwidencjaSieciUzbrojeniaTerenu|bazaDanychObiektowTopograficznych500|gugik:specyfikacje:gmlas:modelPodstawowy)/;

/** Any GML application may use a FeatureCollection, so the namespaces tell. */
export function sniffPlGml(head: string): boolean {
  return ROOT.test(rootName(head) ?? '') && DECLARATION.test(head);
}

export function endsPlGml(tail: Buffer): boolean {
  return ROOT.test(lastClosedName(tail) ?? '');
}
