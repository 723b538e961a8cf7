import type { Lose } from '../../model/codec.js';
import type { Feature } from '../../model/feature.js';
import type { FieldEdit } from '../../model/field.js';
import type { Geometry } from '../../model/geometry.js';
import { lookup, type Named } from '../../model/json.js';
import { loseShape, orSame, point, projectShapes, sameItems, topRank, withDetails } from './project-shapes.js';
import * as words from './vocabulary.js';

/** The name of the one geometry that a record holds. Between equals, the order of the fields must not decide. */
function chosenName({ geometries }: Feature): string | undefined {
  let chosen: string | undefined;
  let top = 0;
  for (const [name, shapes] of geometries) {
    const rank = name === words.ANCHOR ? 0 : topRank(shapes);
    const preferred = chosen !== undefined && chosen !== words.GEOMETRY && (name === words.GEOMETRY || name < chosen);
    if (rank < top || (rank === top && !preferred)) continue;
    chosen = name;
    top = rank;
  }
  return chosen;
}

/** A partner in another format may have changed the geometry since the type was stated. */
function typeOf({ details }: Feature, implied: string): string {
  const stated = lookup(details, words.RECORD);
  if (typeof stated !== 'string' || !words.RECORD_TYPES.has(stated)) return implied;
  return implied === 'RD' || (implied === 'RP' && stated === 'RR') ? stated : implied;
}

function fits(name: string, type: string, implied: string): boolean {
  if (name === words.RECORD) return type !== implied;
  if (name === words.LABELS || name === words.SYMBOLS) return words.DRAWN_TYPES.has(type);
  if (name === words.FILL || name === words.RASTER) return type === (name === words.FILL ? 'RO' : 'RR');
  return name === words.CODE || name === words.AUXILIARY;
}

function anchorOf(shapes: Geometry, type: string, lose: Lose): Geometry {
  const first = words.DRAWN_TYPES.has(type) ? shapes.find((shape) => shape.type === 'point') : undefined;
  if (shapes.length > (first ? 1 : 0)) lose('drawing');
  return orSame(first ? [point(first, lose)] : [], shapes);
}

function projectLinks(links: NonNullable<Feature['links']>, lose: Lose): Feature['links'] {
  const projected = links.flatMap((pair): typeof links => {
    const targets = pair[1].map((link) => withDetails(link, [], lose));
    if (targets.length === 0) return [];
    return [sameItems(targets, pair[1]) ? pair : [pair[0], targets]];
  });
  return orSame(projected, links);
}

export function projectSwing(feature: Feature, lose: Lose): Feature {
  const chosen = chosenName(feature);
  const shapes = chosen === undefined ? [] : projectShapes(lookup(feature.geometries, chosen) as Geometry, lose);
  const implied = words.impliedType(shapes);
  const type = typeOf(feature, implied);

  const held = feature.geometries.flatMap((pair): Named<Geometry> => {
    const [name, given] = pair;
    if (name === chosen) return [name === words.GEOMETRY && shapes === given ? pair : [words.GEOMETRY, shapes]];
    if (name !== words.ANCHOR) {
      for (const shape of given) loseShape(shape, lose, 'further-geometries');
      return [];
    }
    const anchor = anchorOf(given, type, lose);
    return anchor.length === 0 ? [] : [anchor === given ? pair : [name, anchor]];
  });
  const geometries = orSame(held, feature.geometries);
  const links = feature.links && projectLinks(feature.links, lose);
  const details = feature.details?.filter(([name, value]) => {
    if (fits(name, type, implied)) return true;
    if (name !== words.RECORD) lose(name.startsWith('swing:') ? 'drawing' : 'details');
    else if (value !== type) lose('record-types');
    return false;
  });

  const sameDetails = details?.length === feature.details?.length;
  if (geometries === feature.geometries && links === feature.links && sameDetails) return feature;
  const { kind, id, properties, notes } = feature;
  return {
    kind,
    id,
    properties,
    geometries,
    ...(links?.length ? { links } : {}),
    ...(details?.length ? { details } : {}),
    ...(notes ? { notes } : {}),
  };
}

export function restoreSwing(edit: FieldEdit, stored: Feature): FieldEdit[] {
  if (edit.part !== 'geometries' || edit.name !== words.GEOMETRY) return [edit];
  return [{ ...edit, name: chosenName(stored) ?? edit.name }];
}
