import type { Tree } from '../xml/tree.js';
import type { Elements } from './elements.js';
import { HEADS, type Layout } from './notes.js';
import type { Survey } from './survey.js';
import type { Word } from './vocabulary.js';

/** The children that one word of a layout stands for. */
export type Parts = ReadonlyMap<string, readonly Tree[]>;

/** Puts children in the noted order. Those that the note does not know go to the usual place, which `parts` gives. */
export function arrange(parts: Parts, order: readonly string[] | undefined): Tree[] {
  const counts = new Map<string, number>();
  for (const word of order ?? []) counts.set(word, (counts.get(word) ?? 0) + 1);
  const fits = [...parts].every(([word, trees]) => trees.length === (counts.get(word) ?? 0));
  if (!order || !fits) return [...parts.values()].flat();
  const left = new Map([...parts].map(([word, trees]) => [word, trees.toReversed()]));
  return order.flatMap((word) => {
    const tree = left.get(word)?.pop();
    return tree ? [tree] : [];
  });
}

export function numbered(elements: Elements, word: Word, first: number): Tree[] {
  return Array.from({ length: elements.highest(word) + 1 - first }, (_, i) => elements.tree(word, first + i));
}

function metresOf(elements: Elements, flag: Tree | undefined): Tree[] {
  const children = flag ? [flag] : [];
  let [surface, siblings]: [string | undefined, Tree[]] = [undefined, children];
  for (let metre = 0; metre <= elements.highest('metr'); metre++) {
    const flagged = elements.has('flaga', metre);
    if (flagged) children.push(elements.tree('flaga', undefined, metre));
    if (flagged || surface !== elements.surface(metre) || elements.spelled('r|', metre)) {
      surface = elements.surface(metre);
      siblings = surface ? [] : children;
      if (surface) children.push([elements.tag(surface), [], '', siblings]);
    }
    siblings.push(elements.tree('metr', metre));
    for (let n = 1; n <= elements.highest(metre); n++) siblings.push(elements.tree('parametr', n, metre));
  }
  return children;
}

/** @param flag Is written before the first metre. */
export function streamTree(
  elements: Elements,
  survey: Survey,
  { order }: Layout,
  flag: Tree | undefined,
  inside: readonly Tree[],
): Tree {
  const expected: readonly string[] = order ?? HEADS[survey.form];
  const leaf = (word: Word): [string, Tree[]] => [word, elements.has(word) ? [elements.tree(word)] : []];
  const list = (word: string, tag: string, children: Tree[]): [string, Tree[]] => [
    word,
    children.length > 0 || expected.includes(word) ? [[elements.tag(tag, word), [], '', children]] : [],
  ];
  const supports = (['wsparcie_projekcji', 'podlaczenie_sieciowe'] as const).filter((word) => elements.has(word));
  const parts = new Map<string, readonly Tree[]>([
    leaf('wgs'),
    list('wgs-list', 'wgs', numbered(elements, 'wgs', 1)),
    list(
      'wsparcie_projekcji',
      'wsparcie_projekcji',
      supports.map((word) => elements.tree(word)),
    ),
    leaf('lokalizacja'),
    ['km', elements.has('km') || expected.includes('km') ? [elements.tree('km')] : []],
    leaf('przypisanie'),
    list('zdjecia', 'zdjecia', numbered(elements, 'zdjecie', 1)),
    ['metres', metresOf(elements, flag)],
    ['inside', inside],
  ]);
  const [name, attributes, text] = elements.tree('');
  return [name, attributes, text, arrange(parts, order)];
}
