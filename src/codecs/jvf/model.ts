import type { Feature } from '../../model/feature.js';
import { lookup } from '../../model/json.js';
import { interned } from '../xml/names.js';
import { type Layout, NOTES } from './profile.js';
import { GROUPS, TYPES, VALUES } from './tables.js';

export interface Attribute {
  readonly name: string;
  /** The element that it stands in, or empty for one of the type's own. */
  readonly group: string;
  readonly required: boolean;
}

/** The fixed texts that stand before the records of a type. */
export interface Heading {
  readonly kind: string;
  readonly namespace: string;
  readonly code: string;
  readonly suffix: string;
  readonly name: string;
  readonly part: string;
  readonly category: string;
  readonly group: string;
}

export interface ObjectType extends Heading {
  /** In the schema's order. `ID` is not among them. */
  readonly attributes: ReadonlyMap<string, Attribute>;
  readonly groups: readonly string[];
  readonly shape: 'point' | 'line' | 'area';
  /** An area of the base map has a second geometry: its outline, with heights. */
  readonly hasOutline: boolean;
  /** Its geometry is optional, and it may have an area of critical infrastructure. */
  readonly isNetwork: boolean;
  /** Set for a type that is known only from a file, to that file's layout. */
  readonly onlyIn?: Layout;
}

export const COMMON_GROUP = 'SpolecneAtributyVsechObjektu';
export const GROUP_PREFIX = 'SpolecneAtributy';

const rowsOf = (table: string): string[][] => table.split('\n').map((row) => row.split(' '));
const MEMBERS = new Map(rowsOf(GROUPS).map(([group = '', ...members]) => [group, members]));
const groupName = (short: string): string => interned(short.replace('+', GROUP_PREFIX));

function attributeOf(word: string, group: string): [string, Attribute] {
  const name = interned(word.replace('?', ''));
  return [name, { name, group, required: name === word }];
}

function contentOf(words: readonly string[]): Pick<ObjectType, 'attributes' | 'groups'> {
  const attributes = new Map(
    words.flatMap(
      (word) => MEMBERS.get(word)?.map((member) => attributeOf(member, groupName(word))) ?? [attributeOf(word, '')],
    ),
  );
  attributes.delete('ID');
  return { attributes, groups: words.filter((word) => MEMBERS.has(word)).map(groupName) };
}

function parseTypes(): Map<string, ObjectType> {
  const types = new Map<string, ObjectType>();
  let [category, group] = ['', ''];
  for (const row of TYPES.split('\n')) {
    if (row.startsWith('#')) {
      [category = '', group = ''] = row.slice(1).split('|');
      continue;
    }
    const [kind = '', namespace = '', code = '', suffix = '', name = '', part = '', shapes = '', words = ''] =
      row.split('|');
    types.set(kind, {
      ...{ kind, namespace, code, suffix, name, part, category, group },
      ...contentOf(words.split(' ')),
      shape: shapes[0] === 'P' ? 'point' : shapes[0] === 'L' ? 'line' : 'area',
      hasOutline: shapes.includes('O'),
      isNetwork: shapes.includes('?'),
    });
  }
  return types;
}

export const OBJECT_TYPES: ReadonlyMap<string, ObjectType> = parseTypes();

/** A type that 1.4.3 does not have. Its code's suffix tells its geometry. */
export function foreignType(heading: Heading, onlyIn: Layout): ObjectType {
  const shape = heading.suffix === '02' ? 'line' : heading.suffix === '03' ? 'area' : 'point';
  const hasOutline = shape === 'area' && heading.part === 'ZPS';
  return { ...heading, ...contentOf(['+VsechObjektu']), shape, hasOutline, isNetwork: false, onlyIn };
}

export function typeNote({
  onlyIn = '1.4',
  namespace,
  code,
  suffix,
  name,
  part,
  category,
  group,
}: ObjectType): string[] {
  return [onlyIn, namespace, code, suffix, name, part, category, group];
}

/** A note may come from a change file, so a name in it is checked before it becomes markup. */
export const isPlainName = (name: string): boolean => /^[A-Za-z_][\w.-]*$/.test(name);

function textsIn(note: unknown): string[] {
  return Array.isArray(note) && note.every((part) => typeof part === 'string') ? note : [];
}

/** The type of a feature: one of the table's, or the one that its file described. */
export function typeOf({ kind, notes }: Feature): ObjectType | undefined {
  const known = OBJECT_TYPES.get(kind);
  if (known) return known;
  const [layout, namespace, code = '', suffix = '', name = '', part = '', category = '', group = ''] = textsIn(
    lookup(notes, NOTES.type),
  );
  if (!namespace || !isPlainName(kind)) return undefined;
  return foreignType({ kind, namespace, code, suffix, name, part, category, group }, layout === '1.5' ? layout : '1.4');
}

/** Where a feature's file had an attribute that the table does not list for its type. */
export function extraOf({ notes }: Feature, name: string): { layout: string; group: string } | undefined {
  const [layout, group] = textsIn(lookup(notes, NOTES.extra + name));
  if (layout === undefined || group === undefined || name === 'ID') return undefined;
  return isPlainName(name) && (group === '' || isPlainName(group)) ? { layout, group } : undefined;
}

export const maskedIn = ({ notes }: Feature): string[] => textsIn(lookup(notes, NOTES.masked));

export interface Domain {
  /** A type of XML Schema. */
  readonly type: string;
  readonly codes?: readonly string[];
  /** The code that stands for "not public". */
  readonly mask?: string;
}

function domainOf(spelled: string): Domain {
  if (/^[a-z]/.test(spelled)) return { type: spelled };
  const codes = spelled.split(',');
  const mask = codes.find((code) => code.endsWith('*'))?.slice(0, -1);
  return { type: 'integer', codes: codes.filter((code) => !code.endsWith('*')), mask };
}

/** The values that each attribute may have. One that is not listed is plain text. */
export const DOMAINS: ReadonlyMap<string, Domain> = new Map(
  rowsOf(VALUES).map(([name = '', spelled = '']) => [interned(name), domainOf(spelled)]),
);
