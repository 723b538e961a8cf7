import type { Json } from '../../model/json.js';
import { isTree, type Tree } from '../xml/tree.js';
import { LINK_SIGN, SHAPE_SIGN } from './flatten.js';
import { type Slot, treeInText } from './tree-text.js';
import { attribute, BORROWED, isSpelling, keepAttributes, localName, NONE, stepOf } from './vocabulary.js';
import type { Style } from './write-shapes.js';

/** A slot that has been checked, since a note may come from a change file. */
export interface Layout {
  readonly sign: string;
  readonly tag: Tree;
  readonly children: readonly Layout[];
}

export interface Child {
  readonly sign: string;
  readonly tree: Tree;
}

const slotOf = ([name, attributes, , children]: Tree): Slot => [name, attributes, children.map(slotOf)];

export function layoutOf(note: Json | undefined): Layout | undefined {
  if (typeof note !== 'string') return checked(note);
  const tree = treeInText(note);
  return tree && checked(slotOf(tree));
}

function checked(slot: Json | undefined): Layout | undefined {
  const [signed, attributes = NONE, inner = NONE] = Array.isArray(slot) ? slot : [slot];
  if (typeof signed !== 'string' || !Array.isArray(inner)) return undefined;
  const sign = signed[0] === LINK_SIGN || signed[0] === SHAPE_SIGN ? signed[0] : '';
  const tag = [signed.slice(sign.length), attributes, '', NONE];
  return isTree(tag) ? { sign, tag, children: inner.flatMap((child) => checked(child) ?? []) } : undefined;
}

/** The slots of the children that are neither links nor geometries. */
export function slotsByName(layout: Layout | undefined): Map<string, Layout[]> {
  const slots = new Map<string, Layout[]>();
  for (const slot of layout?.children ?? NONE) {
    if (slot.sign !== '') continue;
    const step = stepOf(slot.tag[0]);
    if (!slots.get(step)?.push(slot)) slots.set(step, [slot]);
  }
  return slots;
}

/** An element with the prefix, IDs and other spelling of its slot. */
export function respelled(tree: Tree, layout: Layout | undefined, style: Style): Tree {
  if (!layout) return tree;
  const [name, attributes, text, children] = tree;
  const [written, noted] = layout.tag;
  const same = written === name || (localName(written) === name && !written.startsWith('gml:'));
  if (noted.length === 0) return same && written !== name ? [written, attributes, text, children] : tree;
  const added = keepAttributes(noted, (key) => {
    if (attribute(tree, key) !== undefined) return false;
    if (key === 'xlink:type') return layout.sign === LINK_SIGN;
    if (key === BORROWED) return children.length === 1;
    if (key === 'srsName' && !style.fits(attribute(layout.tag, key) as string)) return false;
    return isSpelling(key, [name, noted, text, children], style.profile);
  });
  return [same ? written : name, [...added, ...attributes], text, children];
}

/** Children in the order of their slots. One that has none follows its namesakes, or else comes last. */
export function arranged(children: readonly Child[], layout: Layout | undefined, style: Style): Tree[] {
  if (!layout) return children.map(({ tree }) => tree);
  const keyOf = (sign: string, [name]: Tree): string => `${sign} ${stepOf(name)}`;
  const queues = new Map<string, { trees: Tree[]; taken: number; slots: number }>();
  for (const { sign, tree } of children) {
    const key = keyOf(sign, tree);
    if (!queues.get(key)?.trees.push(tree)) queues.set(key, { trees: [tree], taken: 0, slots: 0 });
  }
  const filling = layout.children.map((slot) => queues.get(keyOf(slot.sign, slot.tag)));
  for (const queue of filling) if (queue) queue.slots++;
  const result: Tree[] = [];
  layout.children.forEach((slot, i) => {
    const queue = filling[i];
    if (!queue) return;
    const end = --queue.slots === 0 ? queue.trees.length : Math.min(queue.taken + 1, queue.trees.length);
    for (const tree of queue.trees.slice(queue.taken, end)) result.push(respelled(tree, slot, style));
    queue.taken = end;
  });
  for (const { trees, taken } of queues.values()) for (const tree of trees.slice(taken)) result.push(tree);
  return result;
}
