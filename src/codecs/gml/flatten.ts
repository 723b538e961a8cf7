import { ANONYMOUS, type Feature, type Link } from '../../model/feature.js';
import type { Shape } from '../../model/geometry.js';
import type { Json } from '../../model/json.js';
import { detach } from '../text/charset.js';
import { cachedByName, interned } from '../xml/names.js';
import type { Tree } from '../xml/tree.js';
import { type Axes, axesOf } from './crs.js';
import { addItem, addValue, Pairs } from './pairs.js';
import type { Profile } from './profile.js';
import { shapesIn } from './read-shapes.js';
import { asNote, type Slot } from './tree-text.js';
import * as word from './vocabulary.js';
import { attribute, HREF, isSpelling, keepAttributes, NONE, noteOf, stepOf } from './vocabulary.js';

export const LINK_SIGN = '>';
export const SHAPE_SIGN = '#';

const shapeSlot = cachedByName((name) => interned(SHAPE_SIGN + name));

function hasData(tree: Tree, profile: Profile): boolean {
  const attributes = tree[1];
  for (let i = 0; i < attributes.length; i += 2) if (!isSpelling(attributes[i] as string, tree, profile)) return true;
  return false;
}

const isPlain = (tree: Tree, profile: Profile): boolean => tree[3].length === 0 && !hasData(tree, profile);

function spellingOf(tree: Tree, profile: Profile): readonly string[] {
  return hasData(tree, profile) ? keepAttributes(tree[1], (name) => isSpelling(name, tree, profile)) : tree[1];
}

/** The element that gives an object's ID. A text that looks like an ID of our own making is only a property. */
export function keyElementOf(record: Tree, { keyElement }: Profile): Tree | undefined {
  if (keyElement === undefined) return undefined;
  const key = record[3].find((child) => word.localName(child[0]) === keyElement);
  return key && key[3].length === 0 && key[2].trim() !== '' && !key[2].startsWith(ANONYMOUS) ? key : undefined;
}

function linkIn(tree: Tree, profile: Profile): Link | undefined {
  const target = tree[1].length > 0 && tree[3].length === 0 ? word.targetOf(attribute(tree, HREF)) : undefined;
  if (!target) return undefined;
  const { kind, id, part } = target;
  const { keys, classAttribute } = profile;
  const classed = classAttribute !== undefined && attribute(tree, classAttribute) === kind;
  const rest = keepAttributes(
    tree[1],
    (name) =>
      name !== HREF &&
      name !== 'xlink:type' &&
      !isSpelling(name, tree, profile) &&
      !(classed && name === classAttribute),
  );
  const sorted = rest.flatMap((name, i) => (i % 2 ? [] : [[name, rest[i + 1] as string]])).sort();
  const detail: Json = {
    ...(part !== undefined && { [keys.part]: part }),
    ...(rest.length > 0 && { [keys.attributes]: sorted.flat() }),
    ...(tree[2].trim() !== '' && { [keys.symbol]: detach(tree[2]) }),
  };
  const link = Object.keys(detail).length > 0 ? { kind, id, detail } : { kind, id };
  return classed ? { ...link, note: { [keys.classed]: true } } : link;
}

/** Turns the elements of an object into fields that are named by their paths. */
export class Fields {
  private readonly values = new Pairs<string | string[]>();
  private readonly shapes = new Pairs<Shape[]>();
  private links: Pairs<Link[]> | undefined;

  constructor(private readonly profile: Profile) {}

  /** Takes the attributes and children of an element. `prefix` is its path and a slash, or empty for the object. */
  take(parent: Tree, prefix: string, outer: Axes, skip?: (child: Tree) => boolean): Slot {
    const { profile } = this;
    const children = parent[3];
    const axes = axesOf(parent, outer);
    this.attributes(parent, prefix);
    // Plain values of one name make a list. Once one of them has attributes or children, all are numbered.
    let counts: Map<string, number> | undefined;
    const slots = children.map((child): Slot | undefined => {
      if (skip?.(child)) return child[1].length > 0 ? [child[0], spellingOf(child, profile), NONE] : child[0];
      const slot = this.special(child, prefix, axes);
      if (slot === undefined && !isPlain(child, profile)) {
        counts ??= new Map();
        counts.set(stepOf(child[0]), 0);
      }
      return slot;
    });
    for (let i = 0; i < children.length; i++) {
      if (slots[i] !== undefined) continue;
      const child = children[i] as Tree;
      const step = stepOf(child[0]);
      const before = counts?.get(step);
      if (before !== undefined) counts?.set(step, before + 1);
      const path = before ? `${prefix}${step}[${before + 1}]` : prefix + step;
      const plain = before === undefined || isPlain(child, profile);
      if (plain || child[2] !== '') addValue(this.values, path, detach(child[2]));
      slots[i] = plain && child[1].length === 0 ? child[0] : this.take(child, `${path}/`, axes);
    }
    return [parent[0], spellingOf(parent, profile), slots as Slot[]];
  }

  feature(kind: string, id: string, notes?: Feature['notes']): Feature {
    const properties = this.values.list;
    const geometries = this.shapes.list;
    if (this.links) return { kind, id, properties, geometries, links: this.links.list, notes };
    return { kind, id, properties, geometries, notes };
  }

  private attributes(owner: Tree, prefix: string): void {
    const attributes = owner[1];
    for (let i = 0; i < attributes.length; i += 2) {
      const name = attributes[i] as string;
      if (isSpelling(name, owner, this.profile)) continue;
      const value = attributes[i + 1] as string;
      const unresolved = name === HREF && value.startsWith(word.UNRESOLVED_URN);
      const meant = unresolved ? `#${word.percentDecoded(value.slice(word.UNRESOLVED_URN.length))}` : value;
      addValue(this.values, `${prefix}@${name}`, meant);
    }
  }

  /** Takes a link or a geometry. */
  private special(child: Tree, prefix: string, axes: Axes): Slot | undefined {
    const link = linkIn(child, this.profile);
    if (link) {
      this.links ??= new Pairs();
      addItem(this.links, prefix + stepOf(child[0]), link);
      const spelling = keepAttributes(
        child[1],
        (name) => name === 'xlink:type' || isSpelling(name, child, this.profile),
      );
      return spelling.length > 0 ? [LINK_SIGN + child[0], spelling, NONE] : LINK_SIGN + child[0];
    }
    const shapes = shapesIn(child, axes, this.profile);
    if (!shapes) return undefined;
    const path = prefix + stepOf(child[0]);
    const { keys, shapeNote } = this.profile;
    const note = shapeNote ? shapeNote(child) : noteOf(keys.spelling, asNote(child));
    // The shapes are new, so the first can take its note without being copied.
    if (note !== undefined) (shapes[0] as { note?: Json }).note = note;
    for (const shape of shapes) addItem(this.shapes, path, shape);
    return shapeSlot(child[0]);
  }
}
