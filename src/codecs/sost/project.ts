import type { Lose } from '../../model/codec.js';
import type { Feature, Value } from '../../model/feature.js';
import type { FieldEdit } from '../../model/field.js';
import type { Geometry, Point, Shape } from '../../model/geometry.js';
import { lookup, type Named } from '../../model/json.js';
import type { Loss } from '../../model/messages/losses.js';
import { core } from './fields.js';
import { isCarried } from './notes.js';
import { type Survey, surveyOfKind } from './survey.js';
import { MOST, namesOf, POSITION, propertyName, type Slot, SURFACES } from './vocabulary.js';

/** Keeps the list itself where every item stays. */
function revise<T>(items: readonly T[], change: (item: T) => T | undefined): readonly T[] {
  const changed = items.map(change);
  return changed.every((item, i) => item === items[i]) ? items : changed.filter((item) => item !== undefined);
}

/** A stream that another format has made calls its position as that format does. */
function positionName({ geometries }: Feature): string {
  const other = geometries.find(([, shapes]) => shapes.some(({ type }) => type === 'point'));
  return lookup(geometries, POSITION) || !other ? POSITION : other[0];
}

function projectPoint(shape: Shape, lose: Lose): Point | undefined {
  if (shape.type !== 'point' || shape.at.unplaced || !Number.isFinite(shape.at.x + shape.at.y)) {
    lose('other-shapes');
    return undefined;
  }
  const { x, y, z, ref, join, detail } = shape.at;
  if (z !== undefined) lose('point-heights');
  const hasMore = [shape.angle, shape.detail, ref, join, detail].some((part) => part !== undefined);
  if (hasMore) lose('point-extras');
  return hasMore || z !== undefined ? { type: 'point', at: { x, y }, note: shape.note } : shape;
}

function projectGeometries(feature: Feature, { form }: Survey, lose: Lose): Named<Geometry> {
  const position = positionName(feature);
  return revise(feature.geometries, (pair) => {
    if (pair[0] !== position) {
      if (pair[1].length > 0) lose('other-geometries');
      return undefined;
    }
    let points = revise(pair[1], (shape) => projectPoint(shape, lose));
    const isList = form === 'siec' || (points.length > 1 && feature.properties.some(([name]) => /^wgs\d/.test(name)));
    const most = isList ? MOST : 1;
    if (points.length > most) {
      lose('further-positions');
      points = points.slice(0, most);
    }
    if (points.length === 0) return undefined;
    return points === pair[1] && position === POSITION ? pair : ([POSITION, points] as const);
  });
}

/** An attribute of a known name is that field, unless the element has it twice in different letter case. */
function shadows(name: string, { owner, attribute }: Slot, properties: Named<Value>): boolean {
  const known = name.includes('@') && owner.group.known.get(attribute.toLowerCase());
  if (!known) return false;
  return attribute === known.attribute || lookup(properties, propertyName(owner.name, known.field)) === undefined;
}

/** What the file would lose of a property, if anything. */
function lossOf(name: string, value: string, slot: Slot, properties: Named<Value>, placed: boolean): Loss | undefined {
  const { word } = slot.owner;
  if (shadows(name, slot, properties)) return 'foreign-properties';
  if (slot.part === 'surface' && !SURFACES.includes(value)) return 'surfaces';
  if (placed && word === 'wgs' && (name === 'wgs.lat' || name === 'wgs.lon')) return 'coordinate-properties';
  if (word === 'podlaczenie_sieciowe' && lookup(properties, 'wsparcie_projekcji.z') !== undefined) {
    return 'network-tie';
  }
  if (word === 'flaga' && slot.metre === 0 && !properties.some(([other]) => other.startsWith('flaga.'))) {
    return 'second-flag';
  }
  return undefined;
}

/** The value as it is read back. Undefined where it says nothing. */
function normal(value: string, { part, attribute, owner }: Slot): string | undefined {
  if (part === 'text') return value.slice(...core(value)) || undefined;
  return owner.word === 'parametr' && attribute === 'nr' && value === `${owner.number}` ? undefined : value;
}

function projectProperties({ properties }: Feature, survey: Survey, placed: boolean, lose: Lose): Named<Value> {
  const names = namesOf(survey.project);
  return revise(properties, (pair) => {
    const [name, value] = pair;
    const slot = names.slot(name);
    if (!slot || typeof value !== 'string') {
      lose(slot ? 'lists' : 'foreign-properties');
      return undefined;
    }
    const loss = lossOf(name, value, slot, properties, placed);
    if (loss) lose(loss);
    const kept = loss ? undefined : normal(value, slot);
    if (kept === undefined) return undefined;
    return kept === value ? pair : ([name, kept] as const);
  });
}

export function projectSost(feature: Feature, lose: Lose): Feature | undefined {
  const survey = surveyOfKind(feature.kind);
  if (!survey || feature.id === '') {
    lose('foreign-features');
    return undefined;
  }
  const geometries = projectGeometries(feature, survey, lose);
  const properties = projectProperties(feature, survey, geometries.length > 0, lose);
  const details = feature.details && revise(feature.details, (pair) => (isCarried(pair) ? pair : undefined));
  if (details !== feature.details) lose('details');
  if (feature.links?.some(([, links]) => links.length > 0)) lose('links');
  const isNative =
    geometries === feature.geometries && properties === feature.properties && details === feature.details;
  if (isNative && !feature.links?.length) return feature;
  const { kind, id, notes } = feature;
  return { kind, id, properties, geometries, ...(details?.length ? { details } : {}), ...(notes ? { notes } : {}) };
}

export function restoreSost(edit: FieldEdit, stored: Feature): FieldEdit[] {
  return [edit.part === 'geometries' && edit.name === POSITION ? { ...edit, name: positionName(stored) } : edit];
}
