import { createHash } from 'node:crypto';
import type { Ref } from '../../model/feature.js';
import type { Scratch, ScratchTable } from '../../model/scratch.js';
import type { Escaper } from '../xml/escape.js';
import type { Tree } from '../xml/tree.js';
import { isCoordinates } from './coordinates.js';
import { type Axes, axesOf, isNorthFirst } from './crs.js';
import { isStandard, undeclared } from './namespaces.js';
import type { Profile } from './profile.js';
import * as word from './vocabulary.js';
import { attribute, BORROWED, HREF, isSpelling, keepAttributes, NONE } from './vocabulary.js';

/** Raw XML, or an element with an xlink, which can be spelled only when every ID of the file is known. */
export type Piece = string | readonly [Tree, Axes];

/** Equal for two geometries, or two entries of a code list, that can stand for one another. */
function signatureOf(whole: Tree, outer: Axes, profile: Profile): string {
  const contentOf = (tree: Tree, inherited: Axes): unknown => {
    const axes = axesOf(tree, inherited);
    const reading = isCoordinates(tree[0]) && [isNorthFirst(axes), tree[0] === 'gml:posList' && axes.dimension];
    const data = keepAttributes(tree[1], (name) => !isSpelling(name, tree, profile));
    return [tree[0], data, tree[2], reading, tree[3].map((child) => contentOf(child, axes))];
  };
  return createHash('sha1')
    .update(JSON.stringify(contentOf(whole, outer)))
    .digest('base64');
}

const isOpen = (tree: Tree): boolean => {
  if (attribute(tree, BORROWED) !== undefined) return tree[3].length === 1;
  const href = attribute(tree, HREF);
  return href !== undefined && tree[3].length === 0 && (href.startsWith('#') || word.targetOf(href) !== undefined);
};

const NOWHERE = '!';

/** Turns trees into XML, keeping IDs unique and xlinks true. */
export class Markup {
  /** Some geometry has named its CRS. */
  namesSrs = false;
  /** For each ID in use, the signature of what has it. */
  private readonly taken: ScratchTable;
  /** For the URN of an object or of a part of one, its ID. */
  private readonly targets: ScratchTable;
  private fresh = 0;

  /** @param prefix What the names of the schema's own elements start with: its prefix and a colon, or nothing. */
  constructor(
    scratch: Scratch,
    private readonly escaper: Escaper,
    private readonly profile: Profile,
    private readonly prefix: string,
  ) {
    this.taken = scratch.table();
    this.targets = scratch.table();
  }

  /** The wanted ID while that is free, or else a new one. */
  claim(wanted: string, signature = ''): string {
    let id = wanted;
    while (id === '' || this.taken.get(id) !== undefined) id = `gd.${++this.fresh}`;
    this.taken.set(id, signature);
    return id;
  }

  /** Gives out the IDs of a tree. `owner` is the feature that it is the element of. */
  draft(whole: Tree, outer: Axes, owner?: Ref): Piece[] {
    const pieces: Piece[] = [];
    let xml = '';
    const visit = (tree: Tree, inherited: Axes, path: string | undefined): void => {
      const [name, attributes, text, children] = tree;
      if (attributes.length > 0 && isOpen(tree)) {
        pieces.push(xml, [tree, inherited]);
        xml = '';
        return;
      }
      const axes = axesOf(tree, inherited);
      this.namesSrs ||= owner !== undefined && axes !== inherited && attribute(tree, 'srsName') !== undefined;
      const copied = path !== '' && (word.isGeometry(name) || word.idName(tree, this.profile) === 'id');
      const key = word.idName(tree, this.profile);
      const id =
        key && this.claim(attribute(tree, key) as string, copied ? signatureOf(tree, inherited, this.profile) : '');
      if (id && owner && !copied && path !== undefined) {
        this.targets.set(word.urnOf({ kind: owner.kind, id: owner.id, part: path || undefined }), id);
      }
      xml += this.startTag(name, id ? withValue(attributes, key, id) : attributes);
      if (text === '' && children.length === 0) {
        xml += '/>';
        return;
      }
      xml += `>${this.escaper.text(text)}`;
      const paths = path !== undefined && children.length > 0 ? word.childPaths(children, path) : NONE;
      for (let i = 0; i < children.length; i++) visit(children[i] as Tree, axes, paths[i]);
      xml += this.endTag(tree);
    };
    visit(whole, outer, owner && '');
    return [...pieces, xml];
  }

  finish(pieces: readonly Piece[]): string {
    return pieces.map((piece) => (typeof piece === 'string' ? piece : this.linking(...piece))).join('');
  }

  /** Without its closing bracket. */
  startTag(name: string, attributes: readonly string[]): string {
    const all = [...attributes];
    for (let i = -2; i < attributes.length; i += 2) {
      const used = i < 0 ? name : (attributes[i] as string);
      const prefix = used.slice(0, Math.max(0, used.indexOf(':')));
      if (prefix === '' || prefix === 'xmlns' || isStandard(prefix, this.profile) || all.includes(`xmlns:${prefix}`))
        continue;
      all.push(`xmlns:${prefix}`, undeclared(prefix));
    }
    let xml = `<${this.nameOf([name, attributes, '', NONE])}`;
    for (let i = 0; i < all.length; i += 2) {
      xml += ` ${this.escaper.text(all[i] as string)}="${this.escaper.attribute(all[i + 1] as string)}"`;
    }
    return xml;
  }

  endTag(tree: Tree): string {
    return `</${this.nameOf(tree)}>`;
  }

  private nameOf(tree: Tree): string {
    const own = !tree[0].includes(':') && attribute(tree, 'xmlns') === undefined;
    return (own ? this.prefix : '') + this.escaper.text(tree[0]);
  }

  private linking(tree: Tree, axes: Axes): string {
    const [name, attributes, text, [copy]] = tree;
    const others = keepAttributes(attributes, (key) => key !== BORROWED && key !== HREF);
    const spelled = (more: readonly string[], inner = ''): string => {
      const content = this.escaper.text(text) + inner;
      return this.startTag(name, [...others, ...more]) + (content ? `>${content}${this.endTag(tree)}` : '/>');
    };
    if (!copy) return spelled([HREF, this.href(attribute(tree, HREF) as string)]);
    const id = attribute(tree, BORROWED) as string;
    // The xlink's target is not in this file, or has changed. So the copy is written out, and later xlinks can lead to it.
    if (this.taken.get(id) === signatureOf(copy, axes, this.profile)) return spelled([HREF, `#${id}`]);
    return spelled(NONE, this.finish(this.draft(copy, axes)));
  }

  private href(meant: string): string {
    if (!meant.startsWith('#')) {
      const id = this.targets.get(meant);
      return id === undefined ? meant : `#${id}`;
    }
    // This xlink had no target in its source, and must not lead to an element that happens to have the ID here.
    const id = meant.slice(1);
    if ((this.taken.get(id) ?? NOWHERE) !== NOWHERE) return word.UNRESOLVED_URN + word.percentEncoded(id);
    this.taken.set(id, NOWHERE);
    return meant;
  }
}

export function withValue(attributes: readonly string[], name: string, value: string): string[] {
  return attributes.map((old, i) => (i % 2 && attributes[i - 1] === name ? value : old));
}
