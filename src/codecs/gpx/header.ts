import type { Header } from '../../model/codec.js';
import { lookup } from '../../model/json.js';
import { refused } from '../../model/problem.js';
import type { XmlElement } from '../xml/element.js';
import type { Tree } from '../xml/tree.js';
import type { Context, Open } from './context.js';
import { isIndex } from './notes.js';
import { KINDS, NAMESPACES, type Version } from './schema.js';
import { ATTRIBUTES, isAttributeList, isFieldList, LOCAL_NAME, pairsOf } from './trees.js';

// The items, as JSON: `1.1 (root)` is its namespace and attributes, `1.1 metadata` and the like are its children that
// are no features, and `1.1 (order)` their slots. Each version has its own, since a hub merges the headers of many files.

/** The latest kind, and the number of features, that came before a child of the root. */
export type Slot = readonly [phase: number, place: number];

const START: Slot = [0, 0];
const END: Slot = [KINDS.length, 0];

export class HeaderReader {
  readonly #root: Open;
  readonly #context: Context;
  readonly #children: [Tree, Slot][] = [];
  #bytes = 0;

  constructor(root: Open, context: Context) {
    this.#root = root;
    this.#context = context;
  }

  add(element: XmlElement, bytes: number, slot: Slot): void {
    const { scope, options } = this.#context;
    this.#children.push([scope.tree(element), slot]);
    this.#bytes += Math.max(bytes, 256);
    if (this.#bytes <= options.limits.recordBytes) return;
    throw refused(
      'record-too-large.gpx-header',
      { limit: options.limits.recordBytes },
      this.#context.place(element.line),
    );
  }

  header(features: number): Header {
    const { version, namespace, scope } = this.#context;
    const { attributes, line } = this.#root;
    const groups = new Map<string, Tree[]>();
    for (const [tree] of this.#children) {
      if (!groups.get(tree[0])?.push(tree)) groups.set(tree[0], [tree]);
    }
    const order = this.#children.map(([[name], slot]) => [
      name,
      ...(features > 0 && slot[1] === features ? END : slot),
    ]);
    const items: [string, unknown][] = [
      ['(root)', [namespace, scope.attributes(attributes, line)]],
      ['(order)', order],
      ...groups,
    ];
    return [
      ['version', version],
      ...pairsOf(attributes).filter(([name]) => name.startsWith('xmlns:')),
      ...items.map(([name, value]) => [`${version} ${name}`, JSON.stringify(value)] as const),
    ];
  }
}

function parsed(text = ''): unknown[] {
  try {
    const value: unknown = JSON.parse(text);
    return Array.isArray(value) ? value : [];
  } catch {
    return [];
  }
}

export function versionIn(header: Header): Version | undefined {
  const version = lookup(header, 'version');
  return version === '1.0' || version === '1.1' ? version : undefined;
}

export const isPrefix = (prefix: unknown): prefix is string =>
  typeof prefix === 'string' && LOCAL_NAME.test(prefix) && prefix !== 'xml' && prefix !== 'xmlns';

/** Prefixes with their namespaces. */
export function declarationsIn(header: Header): [prefix: string, uri: string][] {
  return header.flatMap(([name, uri]): [string, string][] => {
    const prefix = name.slice('xmlns:'.length);
    return name.startsWith('xmlns:') && isPrefix(prefix) && uri !== '' ? [[prefix, uri]] : [];
  });
}

/** @param strict The file has more than what GPX files gave, so what was odd about their root is put right. */
export function rootIn(
  header: Header,
  version: Version,
  strict: boolean,
): [namespace: string, attributes: readonly string[]] {
  const [namespace, attributes] = parsed(lookup(header, `${version} (root)`));
  const sound = typeof namespace === 'string' && isAttributeList(attributes);
  if (sound && !strict) return [namespace, attributes];
  const mended = new Map([['version', ''], ['creator', 'geodelta'], ...(sound ? pairsOf(attributes) : [])]);
  return [NAMESPACES[version], [...mended.set('version', version)].flat()];
}

const OLD_ORDER = ['metadata', 'name', 'desc', 'author', 'email', 'url', 'urlname', 'time', 'keywords', 'bounds'];

export function childrenIn(header: Header, version: Version): [Tree, Slot][] {
  const groups = new Map<unknown, Tree[]>();
  for (const [name, text] of header) {
    const trees: unknown = name.startsWith(`${version} `) ? parsed(text) : [];
    if (!isFieldList(trees) || trees.some(([child]) => child === ATTRIBUTES || KINDS.includes(child))) continue;
    groups.set(name.slice(version.length + 1), trees.toReversed());
  }
  const children: [Tree, Slot][] = [];
  for (const item of parsed(lookup(header, `${version} (order)`))) {
    const [name, phase, place] = Array.isArray(item) ? item : [];
    const tree = groups.get(name)?.pop();
    if (tree) children.push([tree, isIndex(phase) && phase <= END[0] && isIndex(place) ? [phase, place] : START]);
  }
  // Items that an earlier file gave are not in the newest one's order, so the schema's holds.
  const earlier = [...groups.values()].flatMap((trees) => trees.reverse());
  if (earlier.length === 0) return children;
  for (const tree of earlier) children.push([tree, OLD_ORDER.includes(tree[0]) ? START : END]);
  return children.sort(([a], [b]) => OLD_ORDER.indexOf(a[0]) - OLD_ORDER.indexOf(b[0]));
}
