import { type Feature, type Value, valuesOf } from '../../model/feature.js';
import type { Geometry, Shape } from '../../model/geometry.js';
import { type Json, lookup, type Named } from '../../model/json.js';
import type { Axes } from '../gml/crs.js';
import { Fields } from '../gml/flatten.js';
import type { ObjectBuilder } from '../gml/unflatten.js';
import { attribute, element, GML_ID, HREF, membersOf, NONE, stepOf } from '../gml/vocabulary.js';
import { isTree, type Tree } from '../xml/tree.js';
import { type Href, hrefsIn, type Identity, joined, parseHref } from './identity.js';
import { childOf, identifierElement, identifierIn } from './lifecycle.js';
import { NOTES, PL_GML } from './profile.js';
import { BASE } from './schema.js';

/*
 * A label is a record of its own in the file, and a part of its feature in the hub. It is flattened like a nested
 * value. Its positions become geometries, so that they are converted with the feature's, and they are texts, so that
 * nothing measures or connects them. All else goes into one detail, which other formats do not show:
 *
 *   geometry  PrezentacjaGraficzna/etykieta/Etykieta/geometria
 *   detail    pl-gml:PrezentacjaGraficzna = [["PrezentacjaGraficzna/katObrotu", "1.57"]]
 */

export const LABEL_CLASSES = ['PrezentacjaGraficzna', 'KR_ObiektKarto'] as const;
/** The element by which a label names its object. */
export const OWNER = 'obiektPrzedstawiany';

export const isLabelClass = (name: string): boolean => name === LABEL_CLASSES[0] || name === LABEL_CLASSES[1];
export const labelDetail = (type: string): string => `pl-gml:${type}`;

const LABEL_PATH = /^(PrezentacjaGraficzna|KR_ObiektKarto)(?:\[(\d{1,4})\])?(?:\/(?:gml:)?[A-Za-z]\w*(?:\[\d+\])?)+$/;

/** The class of label that a geometry or a detail belongs to. */
export function labelClassOf(field: string): string | undefined {
  return LABEL_PATH.exec(field)?.[1] ?? LABEL_CLASSES.find((type) => field === labelDetail(type));
}

/** The object that a record is a label of. Undefined for any other record, and for a label that stands alone. */
export function ownerOf(record: Tree): Href | undefined {
  const link = isLabelClass(stepOf(record[0])) ? childOf(record, OWNER) : undefined;
  const [href] = hrefsIn((link && attribute(link, HREF)) ?? '');
  if (href !== undefined) return parseHref(href);
  const { identity, id } = identifierIn(link?.[3][0]);
  return identity && { form: 'urn', key: joined(identity), identity, version: id };
}

export const asText = (shape: Shape): Shape =>
  shape.type === 'point' ? { type: 'text', at: shape.at, text: '' } : shape;
export const asPoint = (shape: Shape): Shape => (shape.type === 'text' ? { type: 'point', at: shape.at } : shape);

/** The values in a feature's detail for one class of label. Undefined unless they are as the reader makes them. */
export function labelValues({ details }: Feature, type: string): Named<Value> | undefined {
  const values = lookup(details, labelDetail(type));
  const isValue = (value: Json): boolean => valuesOf(value as Value).every((text) => typeof text === 'string');
  const isPair = (pair: Json): boolean =>
    Array.isArray(pair) &&
    typeof pair[0] === 'string' &&
    pair[0].startsWith(type) &&
    (typeof pair[1] === 'string' || Array.isArray(pair[1])) &&
    isValue(pair[1]);
  return Array.isArray(values) && values.every(isPair) ? (values as Named<Value>) : undefined;
}

/** A 2015 label has an identifier of its own, and may name an earlier version of its object than the one it came with. */
type Spelling = { readonly id?: string; readonly identifier?: Tree; readonly named?: string; readonly under?: string };

export function withLabels(
  feature: Feature,
  labels: readonly Tree[],
  version: string | undefined,
  axes: Axes,
): Feature {
  if (labels.length === 0) return feature;
  const ordered = LABEL_CLASSES.flatMap((type) => labels.filter(([name]) => stepOf(name) === type));
  const spellings: Spelling[] = [];
  const contents = ordered.map((label) => {
    const [identifier, owner] = [label[3].find(([name]) => name === 'gml:identifier'), childOf(label, OWNER)];
    spellings.push(
      identifier ? { id: attribute(label, GML_ID), identifier, named: ownerOf(label)?.version, under: version } : {},
    );
    const own = label[3].filter((child) => child !== identifier && child !== owner && child[0] !== 'gml:boundedBy');
    return element(stepOf(label[0]), own);
  });
  const fields = new Fields(PL_GML);
  fields.take(element('', contents), '', axes);
  const { properties, geometries } = fields.feature('', '');
  const sorted = properties.toSorted(([a], [b]) => (a < b ? -1 : 1));
  const details = LABEL_CLASSES.map(
    (type) => [labelDetail(type), sorted.filter(([name]) => name.startsWith(type))] as const,
  ).filter(([, values]) => values.length > 0);
  const placed = geometries.map(([name, shapes]) => [name, shapes.map(asText)] as const);
  const isSpelled = spellings.some(({ identifier }) => identifier);
  return {
    ...feature,
    geometries: [...feature.geometries, ...placed],
    details: details.length > 0 ? [...(feature.details ?? []), ...details] : feature.details,
    notes: isSpelled ? [...(feature.notes ?? []), [NOTES.labels, spellings]] : feature.notes,
  };
}

/** The object that labels are written for. */
export interface Owner {
  readonly identity?: Identity;
  readonly version?: string;
  readonly gmlId: string;
}

function ownerElement(
  type: string,
  { identity, version, gmlId }: Owner,
  { named, under }: Record<string, unknown>,
): Tree {
  if (type !== 'KR_ObiektKarto' || !identity) return element(OWNER, NONE, [HREF, gmlId]);
  const meant = under === version && typeof named === 'string' ? named : version;
  return element(OWNER, [element('BT_ReferencjaDoObiektu', [identifierElement(identity, meant, BASE)])]);
}

/** Where an agreement hides the values, the labels without a position are left empty, so that the rest keep their numbers. */
function emptyLabels(type: string, geometries: Named<Geometry>): Named<Value> {
  const placed = geometries.map(([name]) => Number(LABEL_PATH.exec(name)?.[2] ?? 1));
  const numbers = Array.from({ length: Math.max(0, ...placed) }, (_, i) => i + 1);
  return numbers.filter((n) => !placed.includes(n)).map((n) => [n > 1 ? `${type}[${n}]` : type, '']);
}

/** The labels' classes that a feature has any field of. */
export function labelClassesIn({ geometries, details = [] }: Feature): string[] {
  const present = [...geometries, ...details].map(([name]) => labelClassOf(name));
  return LABEL_CLASSES.filter((type) => present.includes(type));
}

/** The inverse of `withLabels`. */
export function labelElements(feature: Feature, owner: Owner, builder: ObjectBuilder, axes: Axes): Tree[] {
  const labels = labelClassesIn(feature).flatMap((type) => {
    const geometries = feature.geometries.flatMap(
      ([name, shapes]): Named<Geometry> => (labelClassOf(name) === type ? [[name, shapes.map(asPoint)]] : []),
    );
    const properties = labelValues(feature, type) ?? emptyLabels(type, geometries);
    return builder.build({ kind: type, id: '', properties, geometries }, axes)[3].filter(([name]) => name === type);
  });
  const noted = lookup(feature.notes, NOTES.labels);
  const spellings: readonly Json[] = Array.isArray(noted) && noted.length === labels.length ? noted : [];
  return labels.map(([type, , , children], i) => {
    const spelling = membersOf(spellings[i]);
    const { id, identifier } = spelling;
    const own = isTree(identifier) && identifier[0] === 'gml:identifier' ? [identifier] : [];
    const content = [...own, ownerElement(type, owner, spelling), ...children];
    return element(type, content, [GML_ID, typeof id === 'string' ? id : '']);
  });
}
