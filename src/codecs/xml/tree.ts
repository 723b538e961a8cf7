import { detach } from '../text/charset.js';
import type { XmlElement } from './element.js';
import type { Escaper } from './escape.js';
import { nameTest } from './names.js';

/** An element as plain data, for content that a codec carries without understanding it. Never raw XML. */
export type Tree = readonly [name: string, attributes: readonly string[], content: string, children: readonly Tree[]];

const NAME = /^[\p{L}_][\p{L}\p{M}\p{N}_.:-]*$/u;

/** Attributes are put in order of name, because their order is no change. */
export function treeOf({ name, attributes, text, children }: XmlElement): Tree {
  const pairs = attributes.flatMap((part, i) => (i % 2 ? [] : [[part, attributes[i + 1] as string] as const]));
  const sorted = pairs.sort(([a], [b]) => (a < b ? -1 : 1)).flat();
  return [detach(name), sorted.map(detach), detach(text), children.map(treeOf)];
}

/** A detail may come from a change file, so it is checked before it is written as markup. */
export function isTree(value: unknown): value is Tree {
  if (!Array.isArray(value)) return false;
  const [name, attributes, content, children] = value as unknown[];
  if (typeof name !== 'string' || !NAME.test(name) || typeof content !== 'string') return false;
  if (!Array.isArray(attributes) || !Array.isArray(children) || attributes.length % 2 !== 0) return false;
  const names = attributes.filter((_, i) => i % 2 === 0);
  const sound = attributes.every((part) => typeof part === 'string') && names.every((one) => NAME.test(one));
  return sound && new Set(names).size === names.length && children.every(isTree);
}

const isAsciiName = nameTest(/^[\w:.-]+$/);

/** `markup` spells a name that is not ASCII in the output's encoding. */
export function treeXml(tree: Tree, escaper: Escaper, markup: (name: string) => string = escaper.text): string {
  const attributes = tree[1];
  const tag = isAsciiName(tree[0]) ? tree[0] : markup(tree[0]);
  let xml = `<${tag}`;
  for (let i = 0; i < attributes.length; i += 2) {
    const name = attributes[i] as string;
    xml += ` ${isAsciiName(name) ? name : markup(name)}="${escaper.attribute(attributes[i + 1] as string)}"`;
  }
  let inside = tree[2] === '' ? '' : escaper.text(tree[2]);
  for (const child of tree[3]) inside += treeXml(child, escaper, markup);
  return inside === '' ? `${xml}/>` : `${xml}>${inside}</${tag}>`;
}
