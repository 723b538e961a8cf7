import type { Lose } from '../../model/codec.js';
import type { Feature, Value } from '../../model/feature.js';
import type { FieldEdit } from '../../model/field.js';
import type { Geometry, Point, Shape } from '../../model/geometry.js';
import { lookup, type Named } from '../../model/json.js';
import { core } from './fields.js';
import { isCarried } from './notes.js';
import { type Survey, surveyOfKind } from './survey.js';
import { MOST, namesOf, POSITION, propertyName, type Slot, SURFACES } from './vocabulary.js';

const FOREIGN = 'properties that a data stream does not have';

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
    lose('shapes other than points');
    return undefined;
  }
  const { x, y, z, ref, join, detail } = shape.at;
  if (z !== undefined) lose('heights of points');
  const hasMore = [shape.angle, shape.detail, ref, join, detail].some((part) => part !== undefined);
  if (hasMore) lose('rotations, references and details of points');
  return hasMore || z !== undefined ? { type: 'point', at: { x, y }, note: shape.note } : shape;
}

function projectGeometries(feature: Feature, { form }: Survey, lose: Lose): Named<Geometry> {
  const position = positionName(feature);
  return revise(feature.geometries, (pair) => {
    if (pair[0] !== position) {
      if (pair[1].length > 0) lose('geometries other than the position');
      return undefined;
    }
    let points = revise(pair[1], (shape) => projectPoint(shape, lose));
    const isList = form === 'siec' || (points.length > 1 && feature.properties.some(([name]) => /^wgs\d/.test(name)));
    const most = isList ? MOST : 1;
    if (points.length > most) {
      lose('further positions of a stream');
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
function lossOf(
  name: string,
  value: string,
  slot: Slot,
  properties: Named<Value>,
  placed: boolean,
): string | undefined {
  const { word } = slot.owner;
  if (shadows(name, slot, properties)) return FOREIGN;
  if (slot.part === 'surface' && !SURFACES.includes(value)) return 'surfaces other than asfalt, beton and inne';
  if (placed && word === 'wgs' && (name === 'wgs.lat' || name === 'wgs.lon')) return 'coordinates given as properties';
  if (word === 'podlaczenie_sieciowe' && lookup(properties, 'wsparcie_projekcji.z') !== undefined) {
    return 'a tie to the network beside the flag z';
  }
  if (word === 'flaga' && slot.metre === 0 && !properties.some(([other]) => other.startsWith('flaga.'))) {
    return 'a second flag at the start of a stream that has no first';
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
      lose(slot ? 'lists of values' : FOREIGN);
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
    lose('features that are not SOST data streams');
    return undefined;
  }
  const geometries = projectGeometries(feature, survey, lose);
  const properties = projectProperties(feature, survey, geometries.length > 0, lose);
  const details = feature.details && revise(feature.details, (pair) => (isCarried(pair) ? pair : undefined));
  if (details !== feature.details) lose('details of other formats');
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
