import { type Value, valueFrom } from '../../model/feature.js';
import { jsonText, type Node } from '../table/json.js';

export function isTextList(node: Node | undefined): node is string[] {
  return Array.isArray(node) && node.every((item) => typeof item === 'string');
}

/** Undefined for null and for an empty list. */
export function valueOfNode(node: Node | undefined): Value | undefined {
  if (node === null || node === undefined) return undefined;
  if (typeof node === 'string') return node;
  if (isTextList(node)) return node.length > 0 ? valueFrom(node) : undefined;
  return jsonText(node);
}
