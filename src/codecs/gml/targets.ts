import type { ReadOptions } from '../../model/codec.js';
import { refused } from '../../model/problem.js';
import type { ScratchTable } from '../../model/scratch.js';
import type { Tree } from '../xml/tree.js';
import { type Axes, axesOf } from './crs.js';
import type { Profile } from './profile.js';
import * as word from './vocabulary.js';
import { attribute, BORROWED, HREF, idOf, keepAttributes } from './vocabulary.js';

/** A geometry or an entry of a code list, which is copied to where it is used; or an object, which is linked to. */
type Definition = { copy: Tree; axes: Axes } | { ordinal: number; kind: string; id?: string; part?: string };

/** Captures the value only where it needs no decoding. */
const ID_ATTRIBUTE = /[:\s]id\s*=\s*(?:"([\w.:-]+)")?/g;
const AMBIGUOUS = '?';
/** Copies cost more as objects than as text, and a few xlinks can ask for very many. */
const SHARE_OF_RECORD = 16;

export interface Resolving {
  /** The ID of the object at an ordinal, where it has none of its own. */
  name(ordinal: number): string;
  dangling(id: string): void;
}

/** The ID that an xlink names within its own file, also in the long form of XPointer. */
export function localIdOf(tree: Tree): string | undefined {
  const href = attribute(tree, HREF);
  if (!href?.startsWith('#') || tree[3].length > 0) return undefined;
  return /^#xpointer\(id\(['"](.*)['"]\)\)$/.exec(href)?.[1] ?? href.slice(1);
}

/** Resolves the xlinks within a file. */
export class Targets {
  private readonly definitions: ScratchTable;
  private readonly linked: ScratchTable;
  /** The IDs that the xlinks of the file name. Only their definitions are kept. */
  private readonly wanted: ScratchTable;
  /** Some xlink leads to an object that has no ID of its own. */
  linksToAnonymous = false;

  constructor(
    private readonly profile: Profile,
    private readonly options: ReadOptions,
  ) {
    this.definitions = options.scratch.table();
    this.linked = options.scratch.table();
    this.wanted = options.scratch.table();
  }

  /** Takes the xlinks of an object. Those of the whole file must be in before the first definition. */
  addLinks(tree: Tree): void {
    const id = localIdOf(tree);
    if (id !== undefined) this.wanted.set(id, '');
    for (const child of tree[3]) this.addLinks(child);
  }

  /** False if the raw text of an object shows that no xlink leads into it, so that it need not be parsed. */
  mayDefine(raw: string): boolean {
    for (const [, id] of raw.matchAll(ID_ATTRIBUTE)) if (!id || this.wanted.get(id) !== undefined) return true;
    return false;
  }

  /** Takes an entry of a code list that stands outside any object. */
  addCodeEntry(entry: Tree): void {
    this.define(idOf(entry, this.profile), () => ({ copy: entry, axes: {} }));
  }

  /** Takes what an object defines. `ordinal` counts the objects of the file, and `id` is the object's own, if any. */
  addObject(whole: Tree, ordinal: number, id: string | undefined): void {
    const visit = (tree: Tree, path: string, axes: Axes): void => {
      this.define(idOf(tree, this.profile), () => {
        if (path && (word.isGeometry(tree[0]) || word.idName(tree, this.profile) === 'id')) return { copy: tree, axes };
        this.linked.set(String(ordinal), '');
        this.linksToAnonymous ||= id === undefined;
        return { ordinal, kind: word.stepOf(whole[0]), id, part: path || undefined };
      });
      if (tree[3].length === 0) return;
      const paths = word.childPaths(tree[3], path);
      for (const [i, child] of tree[3].entries()) visit(child, paths[i] as string, axesOf(tree, axes));
    };
    visit(whole, '', {});
  }

  isLinkedTo(ordinal: number): boolean {
    return this.linked.get(String(ordinal)) !== undefined;
  }

  /** The record with a URN for each xlink to an object, and a copy for each to a geometry or a key. */
  resolve(record: Tree, { name, dangling }: Resolving): Tree {
    const { limits } = this.options;
    let allowance = limits.recordBytes / SHARE_OF_RECORD;
    const visit = (tree: Tree, depth: number): Tree => {
      if (depth > limits.depth) throw refused('xlink-loop', {});
      const id = localIdOf(tree);
      if (id === undefined) {
        return tree[3].length > 0 ? [tree[0], tree[1], tree[2], tree[3].map((child) => visit(child, depth + 1))] : tree;
      }
      const text = this.definitions.get(id);
      if (text === undefined) {
        dangling(id);
        return tree;
      }
      if (text === AMBIGUOUS) throw refused('ambiguous-xlink', { id });
      const found = JSON.parse(text) as Definition;
      const others = keepAttributes(tree[1], (key) => key !== HREF && key !== BORROWED);
      if ('ordinal' in found) {
        const href = word.urnOf({ ...found, id: found.id ?? name(found.ordinal) });
        return [tree[0], [...others, HREF, href], tree[2], tree[3]];
      }
      allowance -= text.length;
      if (allowance < 0) throw refused('record-too-large.gml', {});
      return [tree[0], [...others, BORROWED, id], tree[2], [visit(standingAlone(found), depth + 1)]];
    };
    return visit(record, 0);
  }

  private define(id: string | undefined, make: () => Definition): void {
    if (id === undefined || this.wanted.get(id) === undefined) return;
    const text = JSON.stringify(make());
    this.definitions.set(id, (this.definitions.get(id) ?? text) === text ? text : AMBIGUOUS);
  }
}

/** A geometry with what it inherited where it was defined. */
function standingAlone({ copy, axes }: { copy: Tree; axes: Axes }): Tree {
  const inherited = Object.entries({ srsName: axes.srsName, srsDimension: axes.dimension }).flatMap(([name, value]) =>
    value !== undefined && copy[0].startsWith('gml:') && attribute(copy, name) === undefined ? [name, value] : [],
  );
  return [copy[0], [...copy[1], ...inherited], copy[2], copy[3]];
}
