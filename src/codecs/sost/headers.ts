import type { Header } from '../../model/codec.js';
import { lookup } from '../../model/json.js';
import { isTree, type Tree } from '../xml/tree.js';
import { UNKNOWN } from './identity.js';
import { asEdition, asYear, kindOf, type Survey } from './survey.js';
import { HEADER, tagOf, valueIn } from './vocabulary.js';

const NAMESPACE = 'http://www.zdm.waw.pl/SOST/Dane_elementarne/1_2';
const ADMINISTRATION = 'sostu_administracja';
const EDITION = 'wersja_pliku';

/** Each name starts with the kind, and a header's also names its file, since the store merges items by name. */
export const ITEM = {
  root: (kind: string) => `${kind} root`,
  edition: (kind: string) => `${kind} ${EDITION}`,
  header: (kind: string, file: string) => `${kind} header ${file}`,
  /** What a file without a single stream holds. */
  content: (kind: string) => `${kind} content`,
} as const;

/** What the streams under a header are checked against. */
export interface Declarations {
  readonly year?: string;
  readonly vehicle?: string;
  readonly cameras: readonly string[];
  readonly sensors: number;
  readonly parameters: readonly { readonly number?: string; readonly name?: string }[];
}

function find(tree: Tree, tag: string): Tree[] {
  return tagOf(tree[0]) === tag ? [tree] : tree[3].flatMap((child) => find(child, tag));
}

export function declarationsOf(header: Tree): Declarations {
  const values = (tag: string, name: string) => find(header, tag).map((one) => valueIn(one[1], name)?.trim());
  const names = values('parametr', 'nazwa');
  return {
    year: asYear(values(ADMINISTRATION, 'rok')[0]),
    vehicle: values('parametr_pomiaru', 'numer_rejestracyjny')[0],
    cameras: values('kamera', 'nr').map((number) => number ?? ''),
    sensors: find(header, 'czujnik').length,
    parameters: values('parametr', 'numer').map((number, i) => ({ number, name: names[i] })),
  };
}

export function yearsIn(tree: Tree): (string | undefined)[] {
  return find(tree, ADMINISTRATION).map((one) => asYear(valueIn(one[1], 'rok')));
}

/** The tree with each value of `wersja_pliku` replaced. */
export function mapEditions(tree: Tree, replace: (old: string) => string): Tree {
  const [name, attributes, text, children] = tree;
  if (tagOf(name) !== ADMINISTRATION) return [name, attributes, text, children.map((one) => mapEditions(one, replace))];
  const isEdition = (i: number) => i % 2 === 1 && attributes[i - 1]?.toLowerCase() === EDITION;
  return [name, attributes.map((part, i) => (isEdition(i) ? replace(part) : part)), text, children];
}

export function editionIn(tree: Tree): number | undefined {
  return asEdition(valueIn(find(tree, ADMINISTRATION)[0]?.[1], EDITION));
}

/** An item may come from a change file, so one that is no tree counts as missing. */
export function treeIn(header: Header, name: string): Tree | undefined {
  try {
    const tree: unknown = JSON.parse(lookup(header, name) ?? 'null');
    return isTree(tree) ? tree : undefined;
  } catch {
    return undefined;
  }
}

/** Definition 4, which has no value for PP4. */
const SUBJECTS = {
  pp1a: 'rownosc podluzna',
  pp1b: 'rownosc poprzeczna',
  pp2: 'szorstkosc',
  pp3: 'cechy powierzchniowe',
  pp4: 'ugiecia',
} as const;

export function rootFor(survey: Survey, header: Header): Tree {
  const name = `dane_elementarne_${survey.project}_${survey.form}`;
  const kept = treeIn(header, ITEM.root(kindOf(survey)));
  if (kept?.[0].toLowerCase() === name) return kept;
  const attributes = [
    ['cecha', SUBJECTS[survey.project]],
    ['typ', survey.form === 'geo' ? 'geograficznie' : 'sieciowo'],
    ['data_utworzenia', new Date().toISOString().slice(0, 10)],
    ['uwaga', ''],
    ['xmlns', NAMESPACE],
  ];
  return [name, attributes.flat(), '', []];
}

/** No more than a stream's kind and ID say: the rest is not made up. */
export function leastHeader(year: string, run: string): Tree {
  const vehicle = run.slice(0, Math.max(0, run.lastIndexOf('/'))) || UNKNOWN;
  const children: Tree[] = [
    ['parametr_dodatkowy', [], '', []],
    [ADMINISTRATION, ['rok', year, 'identyfikator', '000000', EDITION, ''], '', []],
    ['parametr_pomiaru', ['numer_rejestracyjny', vehicle], '', []],
  ];
  return [HEADER, [], '', children];
}
