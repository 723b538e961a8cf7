import { cachedByName, interned } from '../xml/names.js';
import type { Project } from './survey.js';

export const RUN = 'sostu_odcinek_pomiarowy';
export const STREAM = 'strumien_danych';
export const HEADER = 'sostu_naglowek';
export const FLAG = 'flaga_identyfikacji';
export const RUN_IN = 'dane_rozbiegowe';
export const RUN_OUT = 'dane_pobiegowe';
export const SURFACES: readonly string[] = ['asfalt', 'beton', 'inne'];
/** The name of a stream's one geometry. */
export const POSITION = 'wgs';
/** The field of a metre that names the element around it, in PP3. */
export const SURFACE = 'nawierzchnia';
/** The numbers in the names of properties have four digits at most. */
export const MOST = 9999;

export interface Attribute {
  /** As the schema spells it. */
  readonly attribute: string;
  /** As a property is called. */
  readonly field: string;
  readonly index: number;
}

/** One type of element whose attributes and text become properties. */
export interface Group {
  /** Tells it from other groups in a note. */
  readonly key: string;
  readonly tag: string;
  readonly attributes: readonly Attribute[];
  /** By every spelling that the specification uses, and by those in lower case. */
  readonly known: ReadonlyMap<string, Attribute>;
  /** The field that holds the element's text. */
  readonly text: string;
}

/** Each word of `list` is `attribute|alias=field`, where the alias and the field are optional. */
function group(key: string, tag: string, list: string, text = 'tekst'): Group {
  const known = new Map<string, Attribute>();
  const attributes = (list.match(/\S+/g) ?? []).map((word, index) => {
    const [left, field] = word.split('=') as [string, string?];
    const spellings = left.split('|') as [string];
    const one = { attribute: interned(spellings[0]), field: field ?? spellings[0], index };
    for (const spelling of spellings) known.set(spelling, one).set(spelling.toLowerCase(), one);
    return one;
  });
  return { key, tag, attributes, known, text };
}

const WGS = 'mb data godzina lat lon dokladnosc h_npm|h_nn h_wgs uwaga pikietaz';
const EDGE = 'a=odleglosc_od_krawedzi';
const PROFILE = `${EDGE} l=pochylenie_podluzne k=krzywizna`;

/** By the word that starts the names of their properties. */
export const GROUPS = {
  '': group('stream', STREAM, 'uwaga v|b=predkosc G mb data godzina mrl=przebieg_opony'),
  odcinek: group('run', RUN, 'mrl=przebieg_opony mnr=numer_opony mra=zuzycie_opony'),
  flaga: group('flag', FLAG, 'pas G'),
  wgs: group('wgs', 'wgs', WGS),
  wsparcie_projekcji: group('z', 'z', '', 'z'),
  podlaczenie_sieciowe: group('tie', 'podlaczenie_sieciowe', 'wp wk pik'),
  lokalizacja: group('place', 'lokalizacja', 'wp wk pikp pikk'),
  km: group('km', 'km', ''),
  przypisanie: group('road', 'przypisanie', 'kategoria numer litera identyfikator polozenie obszar pas'),
  zdjecie: group('photo', 'zdjecie', 'nr=kamera d=plik a=azymut pikietaz'),
  parametr: group('w', 'w', 'nr wartosc'),
  rozbieg: group('in', 'r', PROFILE, 'profil'),
  pobieg: group('out', 'r', PROFILE, 'profil'),
} as const;

/** The fields are the words of the specification's comments on these attributes, where it has any. */
const METRES: Readonly<Record<Project, Group>> = {
  pp1a: group('r', 'r', PROFILE, 'profil'),
  pp1b: group('r', 'r', EDGE, 'profil'),
  pp2: group(
    'r',
    'r',
    `m=wspolczynnik_tarcia v=predkosc ${EDGE} tFa=temperatura_jezdni tRe=temperatura_opony
     tLu=temperatura_powietrza tWa=temperatura_wody`,
  ),
  pp3: group(
    'r',
    'r',
    `${EDGE} ssr nla=laty_nalozone wla=laty_wbudowane la=laty wyb nst nl pl=dlugosc_plyty p=pekniecia
     un=uszkodzenia_naroznikow uk|wk=uszkodzenia_krawedzi wyb_b=ubytki la_b=laty_bitumiczne opis`,
  ),
  pp4: group('r', 'r', ''),
};

/** One element of a stream, such as the fourth metre. Made once, so that a name is not joined for each value. */
export interface Owner {
  /** As in `metr3`. Empty for the stream itself. */
  readonly name: string;
  readonly word: Word;
  readonly number: number | undefined;
  readonly group: Group;
  readonly textName: string;
  /** Its last properties, by the index of their attribute. A value that repeats in the next stream shares the pair. */
  readonly lastPairs: (readonly [name: string, value: string])[];
}

export type Word = keyof typeof GROUPS | 'metr';

/** Where a property is written. */
export interface Slot {
  readonly owner: Owner;
  /** The metre that a flag or an extra parameter belongs to. */
  readonly metre?: number;
  readonly part: 'attribute' | 'text' | 'surface';
  readonly attribute: string;
}

const NUMBER = '(0|[1-9]\\d{0,3})';
const PROPERTY = new RegExp(
  `^(?:(?:metr${NUMBER}\\.)?([a-z_]+)${NUMBER}?\\.)??(\\w+|@[\\p{L}_][\\p{L}\\p{M}\\p{N}_.:-]*)$`,
  'u',
);
const NUMBERED = new Set(['metr', 'zdjecie', 'parametr', 'rozbieg', 'pobieg']);
const REMEMBERED = 50_000;

export function propertyName(owner: string, field: string): string {
  return owner ? `${owner}.${field}` : field;
}

/** The names of properties in one project, both ways. */
export class Names {
  readonly #project: Project;
  readonly #owners = new Map<Word, Map<number, Owner>>();
  readonly #slots = new Map<string, Slot | undefined>();

  constructor(project: Project) {
    this.#project = project;
  }

  owner(word: Word, number?: number, metre?: number): Owner {
    let owners = this.#owners.get(word);
    if (!owners || owners.size > REMEMBERED) {
      owners = new Map();
      this.#owners.set(word, owners);
    }
    const key = ((metre ?? -1) + 1) * (MOST + 2) + (number ?? -1) + 1;
    let owner = owners.get(key);
    if (!owner) {
      const name = `${metre === undefined ? '' : `metr${metre}.`}${word}${number ?? ''}`;
      const group = word === 'metr' ? METRES[this.#project] : GROUPS[word];
      const names = group.attributes.map(({ field }) => interned(propertyName(name, field)));
      const lastPairs = names.map((one) => [one, ''] as const);
      owner = { name, word, number, group, textName: interned(propertyName(name, group.text)), lastPairs };
      owners.set(key, owner);
    }
    return owner;
  }

  /** Undefined for a property that no element has. */
  slot(property: string): Slot | undefined {
    const known = this.#slots.get(property);
    if (known) return known;
    if (this.#slots.size > REMEMBERED) this.#slots.clear();
    const slot = this.#parse(property);
    this.#slots.set(property, slot);
    return slot;
  }

  #parse(property: string): Slot | undefined {
    const match = PROPERTY.exec(property);
    if (!match) return undefined;
    const [metre, number] = [match[1], match[3]].map((digits) => (digits === undefined ? undefined : Number(digits)));
    const [word, field] = [match[2] ?? '', match[4] as string];
    if (word !== 'metr' && !Object.hasOwn(GROUPS, word)) return undefined;
    if (word !== 'wgs' && NUMBERED.has(word) !== (number !== undefined)) return undefined;
    if (word !== 'flaga' && (word === 'parametr') !== (metre !== undefined)) return undefined;
    const owner = this.owner(word as Word, number, metre);
    const { group } = owner;
    // Metres are offsets, and count from 0. The others count from 1, as cameras and parameters do.
    if (number === 0 && group.tag !== 'r') return undefined;
    if (field === group.text) return word === 'odcinek' ? undefined : { owner, metre, part: 'text', attribute: '' };
    if (field === SURFACE && word === 'metr') return { owner, part: 'surface', attribute: '' };
    const attribute =
      field[0] === '@' ? field.slice(1) : group.attributes.find((one) => one.field === field)?.attribute;
    return attribute === undefined ? undefined : { owner, metre, part: 'attribute', attribute };
  }
}

const NAMES = new Map<Project, Names>();

export function namesOf(project: Project): Names {
  const names = NAMES.get(project) ?? new Names(project);
  NAMES.set(project, names);
  return names;
}

/** The specification's examples vary in letter case, and one of them calls a photograph B. */
export const tagOf = cachedByName((name) => {
  const tag = name.toLowerCase();
  return tag === 'b' ? 'zdjecie' : interned(tag);
});

/** The value of an attribute in any letter case. `name` is in lower case. */
export function valueIn(attributes: readonly string[] | undefined, name: string): string | undefined {
  if (!attributes) return undefined;
  for (let i = 0; i < attributes.length; i += 2) {
    const written = attributes[i] as string;
    if (written.length === name.length && (written === name || written.toLowerCase() === name))
      return attributes[i + 1];
  }
  return undefined;
}
