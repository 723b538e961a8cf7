import type { Header, Source } from '../../model/codec.js';
import { type Hint, hintIn } from '../gml/hint.js';
import { localName } from '../gml/vocabulary.js';
import { once } from '../text/bytes.js';
import { detach } from '../text/charset.js';
import type { XmlEvent, XmlOpen } from '../xml/element.js';
import { skimming } from '../xml/skim.js';
import { isTree, type Tree } from '../xml/tree.js';
import { childText, type Document } from './document.js';

/*
 * The header has the version, each part of the accompanying information, and each extension:
 *
 *   VerzeJVFDTM                          1.4.3
 *   DoprovodneInformace/UdajeOZmenach    the element, as JSON
 *   ExtenzeJVFDTM/NAME                   the element, as JSON
 */

export const VERSION_ITEM = 'VerzeJVFDTM';
export const INFORMATION = 'DoprovodneInformace';
export const EXTENSION = 'ExtenzeJVFDTM';
export const CHANGES = 'změnové věty';
export const STATE = 'kompletní zápis';

/** What a first pass over a file finds. */
export interface Survey extends Hint {
  readonly header: Header;
  /** It is a change file, an answer, or an extract that the map has issued for an area. */
  readonly isExcerpt: boolean;
}

async function survey(document: Document): Promise<Survey> {
  const header = new Map<string, string>();
  let hint: Hint = {};
  let [isState, isIssued] = [false, false];
  const add = (name: string, tree: Tree): void => {
    let free = name;
    for (let n = 2; header.has(free); n++) free = `${name} [${n}]`;
    header.set(detach(free), JSON.stringify(tree));
  };
  const aside = (event: XmlEvent): void => {
    if (event.type === 'comment') hint = { ...hint, ...hintIn(event.text) };
  };
  const records = skimming((name) => localName(name).startsWith('ZaznamObjektu'));
  const shortcut = ({ name }: XmlOpen) => (localName(name) === 'ZaznamyObjektu' ? records : undefined);
  for await (const items of document.items(aside, shortcut)) {
    for (const { name, record, level } of items) {
      if (level.name === 'ZaznamyObjektu') continue;
      if (name === VERSION_ITEM) header.set(VERSION_ITEM, detach(document.xml.parse(record).text.trim()));
      else if (name === 'TypZapisu') isState = document.xml.parse(record).text.trim().normalize() !== CHANGES;
      else if (name === EXTENSION) {
        const element = document.xml.parse(record);
        add(`${EXTENSION}/${childText(element, 'NazevExtenze') ?? ''}`, level.scope.tree(element));
      } else if (level.name.startsWith(INFORMATION)) {
        isIssued ||= name === 'UdajeOVydeji';
        add(`${level.name}/${name}`, level.scope.tree(document.xml.parse(record)));
      }
    }
  }
  return { ...hint, header: [...header], isExcerpt: !isState || isIssued };
}

/** A delivery is opened several times, so the result is kept with its source. */
export function surveyOf(document: Document, source: Source): Promise<Survey> {
  return once(source, `jvf ${document.xml.encoding}`, () => survey(document));
}

function treeIn(text: string): Tree | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return isTree(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** The header's elements, by the name of the element around them. An extension goes by its own name. */
export function sectionsOf(header: Header): Map<string, Tree[]> {
  const sections = new Map<string, Tree[]>();
  for (const [item, text] of header) {
    const [, section] = /^(\w+)\//.exec(item) ?? [];
    const tree = section && treeIn(text);
    if (tree) sections.set(section, [...(sections.get(section) ?? []), tree]);
  }
  return sections;
}

const ORDER = [
  'UdajeOZmenach',
  'UdajeOVlastnicichSpravcichProvozovatelich',
  'IdentifikacniCislaStaveb',
  'OblastiKompletniZPS',
  'UdajeOVydeji',
];

/** A stored header joins the parts of several files, so those of 1.4.3 are put back into the schema's order. */
export function inSchemaOrder(parts: readonly Tree[]): Tree[] {
  const rank = ([name]: Tree): number => ORDER.indexOf(localName(name));
  return parts.toSorted((a, b) => rank(a) - rank(b));
}
