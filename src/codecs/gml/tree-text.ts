import type { Json } from '../../model/json.js';
import type { Tree } from '../xml/tree.js';

/*
 * Each OKSTRA feature has notes with the layout of its element and the spelling of its geometries. As nested lists they
 * took longer to store and to load than the feature itself. So they are kept as one text, with nothing to escape:
 *
 *   Lage(gml:Point gml:id=p1 srsName=EPSG:25832(gml:pos|500009.90 5300033.34))
 *   Baum gml:id=b1(OKSTRA_ID;#Lage;Baumhoehe)
 *
 * An element whose values hold one of these signs stays a list, as all did in older stores.
 */

/**
 * The place and spelling of an element, without its content: a name alone, or with attributes and children.
 * The name starts with a sign where the element is a link or a geometry.
 */
export type Slot = string | readonly [name: string, attributes: readonly string[], children: readonly Slot[]];

const FIT_VALUE = /^[^ =|();]*$/;
const FIT_TEXT = /^[^|();]*$/;
const TOKEN = /[();]|[^();]+/g;
const DEEPEST = 100;

function textOf(element: Tree | Slot, depth: number): string | undefined {
  if (typeof element === 'string') return element;
  const attributes = element[1];
  const content = element.length === 4 ? element[2] : '';
  const children: readonly (Tree | Slot)[] = element.length === 4 ? element[3] : element[2];
  let text = element[0];
  for (let i = 0; i < attributes.length; i += 2) {
    if (!FIT_VALUE.test(attributes[i + 1] as string)) return undefined;
    text += ` ${attributes[i]}=${attributes[i + 1]}`;
  }
  if (content !== '') return children.length === 0 && FIT_TEXT.test(content) ? `${text}|${content}` : undefined;
  for (let i = 0; i < children.length; i++) {
    const child = depth < DEEPEST ? textOf(children[i] as Tree | Slot, depth + 1) : undefined;
    if (child === undefined) return undefined;
    text += (i === 0 ? '(' : ';') + child;
  }
  return children.length > 0 ? `${text})` : text;
}

/** An element or a layout as a note. Its names must be XML names, which have none of the signs. */
export const asNote = (element: Tree | Slot): Json => textOf(element, 1) ?? element;

/** The inverse of `asNote` for a text. A note may come from a change file, so check the result with `isTree`. */
export function treeInText(text: string): Tree | undefined {
  const open: Tree[][] = [[]];
  for (const token of text.match(TOKEN) ?? []) {
    const siblings = open.at(-1);
    if (!siblings || open.length > DEEPEST) return undefined;
    if (token === '(') open.push((siblings.at(-1)?.[3] ?? []) as Tree[]);
    else if (token === ')') open.pop();
    else if (token !== ';') {
      const [tag = '', content = ''] = token.split('|');
      const [name = '', ...attributes] = tag.split(/[ =]/);
      siblings.push([name, attributes, content, []]);
    }
  }
  return open.length === 1 && open[0]?.length === 1 ? open[0][0] : undefined;
}
