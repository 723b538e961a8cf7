import { createHash } from 'node:crypto';
import type { Header } from '../../model/codec.js';
import { lookup } from '../../model/json.js';
import { localName } from '../gml/vocabulary.js';
import { isTree, type Tree } from '../xml/tree.js';

/** The items of a header that are not children of the root. */
export const ROOT_ITEM = '(root)';
export const SRS_ITEM = '(srsName)';
export const BOX_ITEM = 'boundedBy';
/** Starts the name of an item that follows the objects. */
export const TRAILING = '(after) ';

export const isKeyValue = ([name]: Tree): boolean => localName(name) === 'okstraKeyValue';

/** An entry of a key table goes by its table and code, so that the tables of several files merge. */
export function itemName(tree: Tree, trailing: boolean): string {
  const [entry] = isKeyValue(tree) ? tree[3] : [];
  const code = entry?.[3].find(([name]) => localName(name) === 'Kennung')?.[2];
  return `${trailing ? TRAILING : ''}${entry ? `${localName(entry[0])} ${code ?? ''}` : localName(tree[0])}`;
}

/** The root, the CRS and the key tables are needed by the objects. Metadata and the bounding box describe one file. */
export function isSharedItem(name: string): boolean {
  return !/^(?:\(after\) )?(?:metaDataProperty|description|name|boundedBy)(?: \[\d+\])?$/.test(name);
}

export function treeIn(text: string | undefined): Tree | undefined {
  try {
    const value: unknown = JSON.parse(text ?? '');
    return isTree(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** Tells which objects came under a header's bounding box, whether or not it is true to them. */
export function boxTag(header: Header): string {
  const box = lookup(header, BOX_ITEM);
  return box === undefined ? '' : createHash('sha256').update(box).digest('hex').slice(0, 6);
}
