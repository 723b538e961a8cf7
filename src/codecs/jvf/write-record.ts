import type { Op } from '../../model/change.js';
import type { Entry } from '../../model/codec.js';
import { type Feature, isAnonymous, type Value } from '../../model/feature.js';
import { lookup, type Named } from '../../model/json.js';
import { Pairs } from '../gml/pairs.js';
import { element, NONE } from '../gml/vocabulary.js';
import { cachedByName, interned } from '../xml/names.js';
import type { Tree } from '../xml/tree.js';
import { COMMON_GROUP, DOMAINS, extraOf, maskedIn, type ObjectType } from './model.js';
import { EXTERNAL_ID, type Layout, NOTES, ONLY_IN_1_4 } from './profile.js';
import { type GmlIds, geometryParts } from './write-geometry.js';

const LETTERS = { insert: 'i', update: 'u', delete: 'd' };
const ENDINGS = { insert: 'Ins', update: 'Upd', delete: 'Del' };

export const leaf = (name: string, text: string, attributes: readonly string[] = NONE): Tree => [
  name,
  attributes,
  text,
  NONE,
];

/** An insert has no ID, since the map gives that. It keeps one only if a reader could not otherwise tell it. */
export function writtenId({ feature, mark }: Entry): string | undefined {
  const isImplied = isAnonymous(feature) || feature.id === lookup(feature.properties, EXTERNAL_ID);
  return mark === 'insert' && isImplied ? undefined : feature.id;
}

/** The names of the fields that this layout has no place for. */
export function misfits(feature: Feature, type: ObjectType, layout: Layout): string[] {
  const names: string[] = [];
  for (const fields of [feature.properties, feature.geometries]) {
    for (const field of fields) {
      const name = field[0];
      const isMisfit =
        layout === '1.5'
          ? ONLY_IN_1_4.includes(name)
          : feature.notes && !type.attributes.has(name) && extraOf(feature, name)?.layout === '1.5';
      if (isMisfit) names.push(name);
    }
  }
  return names;
}

/** The values that a record must spell out, although its feature does not have them. */
export function impliedValues({ feature, mark, earlier }: Entry, type: ObjectType, layout: Layout): Named<Value> {
  const lacks = (name: string): boolean => lookup(feature.properties, name) === undefined;
  // An update of 1.5 is partial, so it has to clear what the old state had.
  if (layout === '1.5') {
    const old = mark === 'update' ? (earlier?.at(-1)?.properties ?? NONE) : NONE;
    return old.filter(([name, value]) => value !== '' && lacks(name)).map(([name]) => [name, '']);
  }
  const implied: [string, string][] = [];
  for (const { name, required } of type.attributes.values()) {
    const domain = DOMAINS.get(name);
    if (domain?.mask && lacks(name) && maskedIn(feature).includes(name)) implied.push([name, domain.mask]);
    else if (required && !domain && lacks(name)) implied.push([name, '']);
  }
  return implied;
}

const attributeName = cachedByName((name) => interned(`atr:${name}`));

function addAttribute(group: Tree[], name: string, value: Value, layout: Layout): void {
  if (typeof value !== 'string') for (const text of value) group.push(leaf(attributeName(name), text));
  else if (value !== '' || !DOMAINS.has(name)) group.push(leaf(attributeName(name), value));
  // A number, a code or a date cannot be an empty text.
  else if (layout === '1.5') group.push(leaf(attributeName(name), '', ['xsi:nil', 'true']));
}

function attributesOf(feature: Feature, id: string | undefined, type: ObjectType, layout: Layout): Tree {
  const groups = new Pairs<Tree[]>();
  for (const group of type.groups) groups.add(group, []);
  const add = (group: string, name: string, value: Value): void => {
    if (!groups.find(group)) groups.add(group, []);
    addAttribute(groups.find(group)?.[1] as Tree[], name, value, layout);
  };
  if (id !== undefined) add(COMMON_GROUP, 'ID', id);
  for (const { name, group } of type.attributes.values()) {
    const value = lookup(feature.properties, name);
    if (value !== undefined) add(group, name, value);
  }
  for (const [name, value] of feature.notes ? feature.properties : NONE) {
    const extra = type.attributes.has(name) ? undefined : extraOf(feature, name);
    if (extra) add(extra.group, name, value);
  }
  const children: Tree[] = [];
  for (const [group, members] of groups.list) {
    // In 1.5 the groups belong to the type's namespace, which is the default one here.
    if (group && layout === '1.4') children.push(element(attributeName(group), members));
    else if (group && members.length > 0) children.push(element(group, members));
  }
  return element('AtributyObjektu', children.concat(groups.find('')?.[1] ?? NONE));
}

/**
 * The name of a record of 1.5. Changes go to the map as `Ins`, `Upd` and `Del`. `RefN` is a feature as the map has it,
 * and so also the only sort of insert that can have an ID.
 */
function nameIn15(mark: Op | undefined, hasId: boolean, sortAsRead: unknown): string {
  const usual = mark === undefined || (mark === 'insert' && hasId) ? 'RefN' : '';
  const sort = sortAsRead === 'RefV' || sortAsRead === 'RefN' || (sortAsRead === 'Pe' && mark) ? sortAsRead : usual;
  return `ZaznamObjektu${sort}${mark ? ENDINGS[mark] : ''}`;
}

export interface RecordStyle {
  readonly layout: Layout;
  /** The file is a rewritten one, so each record of 1.5 stays of the sort that it was. */
  readonly isCopy: boolean;
}

/** The element of a record. Names without a prefix are in the namespace of its type. */
export function recordOf(entry: Entry, type: ObjectType, { layout, isCopy }: RecordStyle, ids: GmlIds): Tree {
  const { feature, mark } = entry;
  const id = writtenId(entry);
  const content = [attributesOf(feature, id, type, layout), ...geometryParts(feature, type, layout, ids)];
  if (layout === '1.5')
    return element(nameIn15(mark, id !== undefined, isCopy && lookup(feature.notes, NOTES.record)), content);
  return element('ZaznamObjektu', [leaf('cmn:ZapisObjektu', mark ? LETTERS[mark] : 'r'), ...content]);
}

/** The fixed texts before the records of a type. `O6` has a name and nothing else. */
export function headingOf({ code, suffix, name, category, group, part }: ObjectType): Tree[] {
  const title = leaf('ObjektovyTypNazev', name, code ? ['code_base', code, 'code_suffix', suffix] : NONE);
  const others = [leaf('KategorieObjektu', category), leaf('SkupinaObjektu', group), leaf('ObsahovaCast', part)];
  return [title, ...others.filter(([, , text]) => text !== '')];
}
