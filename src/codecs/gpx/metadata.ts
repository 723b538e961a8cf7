import type { Header } from '../../model/codec.js';
import type { Tree } from '../xml/tree.js';
import { childrenIn, type Slot } from './header.js';
import { isDateTime } from './schema.js';
import { isLeaf, NONE, OUR_MOVED } from './trees.js';

const parent = (name: string, children: readonly Tree[]): Tree[] =>
  children.length > 0 ? [[name, NONE, '', children]] : [];

/** The header of a 1.0 file as the `<metadata>` of 1.1. What has no like element there goes into our extension. */
export function upgradedChildren(header: Header): [Tree, Slot][] {
  const rest = childrenIn(header, '1.0').map(([tree]) => tree);
  function take(name: string, fits: (tree: Tree) => boolean = isLeaf): Tree[] {
    const at = rest.findIndex((tree) => tree[0] === name && fits(tree));
    return at < 0 ? [] : rest.splice(at, 1);
  }
  const children = [
    ...take('name'),
    ...take('desc'),
    ...parent(
      'author',
      take('author').map(([, ...parts]): Tree => ['name', ...parts]),
    ),
    ...take('time', (tree) => isLeaf(tree) && isDateTime(tree[2])),
    ...take('keywords'),
    ...take('bounds', ([, attributes]) => attributes.length === 8),
    ...parent('extensions', parent(OUR_MOVED, rest)),
  ];
  return parent('metadata', children).map((tree) => [tree, [0, 0]]);
}
