import type { Lose } from '../../model/codec.js';
import { type Feature, UNNAMED_GEOMETRY } from '../../model/feature.js';
import type { Field, FieldEdit } from '../../model/field.js';
import { type Json, lookup, type Named } from '../../model/json.js';
import { isLettering } from '../../model/lettering.js';
import { objectVersion, VERSION } from '../../model/version.js';
import { projectGml, restoreGml } from '../gml/project.js';
import { asPoint, asText, LABEL_CLASSES, labelClassOf, labelDetail, labelValues } from './labels.js';
import { BOOKKEEPING, MAIN_GEOMETRY, NOTES, PL_GML } from './profile.js';
import { hasMainGeometry } from './read-object.js';
import { schemaOf } from './schema.js';

/** The geometry of a feature from another format that becomes the object's `geometria`. */
function mainGeometry(feature: Feature): string | undefined {
  if (lookup(feature.geometries, UNNAMED_GEOMETRY)?.length) return UNNAMED_GEOMETRY;
  const schema = schemaOf(feature);
  if (!hasMainGeometry(feature.kind, schema)) return undefined;
  const members = schema.classes.get(feature.kind)?.members;
  const isForeign = lookup(feature.notes, NOTES.schema) === undefined;
  const isFree = (name: string): boolean => isForeign && !members?.get(name)?.geometry && !labelClassOf(name);
  const free = feature.geometries.filter(
    ([name, shapes]) => shapes.length > 0 && (name === MAIN_GEOMETRY || isFree(name)),
  );
  const rank = ([name, shapes]: (typeof free)[number]): string =>
    `${name === MAIN_GEOMETRY ? 0 : shapes.every(isLettering) ? 2 : 1}${name}`;
  return free.toSorted((a, b) => (rank(a) < rank(b) ? -1 : 1))[0]?.[0];
}

/** A field whose element would be taken for one of the format's own gets another name. */
function shownName({ part, name }: Field, feature: Feature, main: string | undefined): string {
  if (part === 'geometries' && name === main) return UNNAMED_GEOMETRY;
  const first = /^[^/[]*/.exec(name)?.[0] as string;
  const isTaken =
    (BOOKKEEPING.has(first) && lookup(feature.notes, NOTES.identity) !== false) ||
    (first === MAIN_GEOMETRY && main !== undefined && (part === 'geometries' || first === name));
  if (!isTaken) return name;
  let free = `${first}_`;
  while (feature[part]?.some(([other]) => other === free + name.slice(first.length))) free += '_';
  return free + name.slice(first.length);
}

/** Another format shows the signs of a nil value as columns of their own, so they are still there once it is filled in. */
function withoutOutdatedNils({ properties }: Feature, hasMain: boolean): Feature['properties'] {
  const isFilled = (name: string): boolean => Boolean(lookup(properties, name)) || (hasMain && name === MAIN_GEOMETRY);
  return properties.filter(([name, value]) => {
    if (name === MAIN_GEOMETRY) return value !== '' || !hasMain;
    const owner = name.includes('/@') ? /^(.*)\/@(?:xsi:nil|nilReason)$/.exec(name)?.[1] : undefined;
    return owner === undefined || !isFilled(owner) || lookup(properties, `${owner}/@xsi:nil`) === undefined;
  });
}

function renamed(feature: Feature): Feature {
  const main = mainGeometry(feature);
  const part = <T>(which: Field['part'], fields: Named<T>): Named<T> =>
    fields.map((field) => {
      const name = shownName({ part: which, name: field[0] }, feature, main);
      return name === field[0] ? field : [name, field[1]];
    });
  return {
    ...feature,
    properties: part('properties', withoutOutdatedNils(feature, main !== undefined)),
    geometries: part(
      'geometries',
      feature.geometries.filter(([, shapes]) => shapes.length > 0),
    ),
    links: feature.links && part('links', feature.links),
  };
}

/** The details that this format holds: the version, and the values of labels. */
function ownDetails(feature: Feature): Named<Json> {
  const version = objectVersion(feature);
  const labels = LABEL_CLASSES.flatMap((type) => {
    const values = labelValues(feature, type);
    return values ? [[labelDetail(type), values] as const] : [];
  });
  return version ? [[VERSION, version], ...labels] : labels;
}

export function projectPlGml(feature: Feature, lose: Lose): Feature {
  const details = ownDetails(feature);
  if (details.length < (feature.details?.length ?? 0)) lose('details');
  const geometries = feature.geometries.map((field) =>
    labelClassOf(field[0]) ? ([field[0], field[1].map(asPoint)] as const) : field,
  );
  const held = projectGml(renamed({ ...feature, geometries, details: undefined }), lose, PL_GML.keys);
  return {
    ...held,
    geometries: held.geometries.map((field) => (labelClassOf(field[0]) ? [field[0], field[1].map(asText)] : field)),
    details: details.length > 0 ? details : undefined,
  };
}

export function restorePlGml(edit: FieldEdit, stored: Feature): FieldEdit[] {
  const { part } = edit;
  const main = mainGeometry(stored);
  const origin = stored[part]?.find(([name]) => shownName({ part, name }, stored, main) === edit.name);
  return restoreGml({ ...edit, name: origin?.[0] ?? edit.name }, stored, PL_GML.keys);
}
