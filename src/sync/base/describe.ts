import { commonEnds, pathToDifference, revealed, tokensOf } from '../../model/difference.js';
import { type Feature, type Link, sameRef } from '../../model/feature.js';
import { type Field, type FieldValue, fieldsOf, getField } from '../../model/field.js';
import {
  type Annotated,
  type Geometry,
  type Position,
  type Shape,
  samePlace,
  type Vertex,
} from '../../model/geometry.js';
import { formatDecimal } from '../../model/number.js';

export { labelOf } from '../../model/search-text.js';

const LONGEST = 300;
/** In a description of up to this length, a reader finds a difference unaided. */
const SHORT = 80;
/** How many characters are kept around a difference. */
const CONTEXT = 30;
const VERTICES_SHOWN = 6;
const SHAPES_SHOWN = 3;

/** Escapes control and text-direction characters, so that users' text cannot control a terminal or garble a receipt. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu,
    (c) => `\\u{${c.charCodeAt(0).toString(16)}}`,
  );
}

function position({ x, y, z }: Position): string {
  return (z === undefined ? [x, y] : [x, y, z]).map(formatDecimal).join(';');
}

const differ = (a: unknown, b: unknown): boolean => pathToDifference(a, b, true) !== undefined;

/** Text of at most about `LONGEST` characters. Of a longer one, the stretch where it starts to differ from `rival`. */
function excerpt(text: string, rival = ''): string {
  if (text.length <= LONGEST) return text;
  const { head } = commonEnds(text, rival);
  const start = head < LONGEST - CONTEXT || text === rival ? 0 : head - CONTEXT;
  const end = start + LONGEST;
  return `${start > 0 ? '...' : ''}${text.slice(start, end)}${end < text.length ? '...' : ''}`;
}

/** What only one format says about a vertex, a shape or a link, such as a track point's time, if it has changed. */
function changedDetail({ detail }: Annotated, rival: Annotated | undefined): string {
  if (detail === undefined || !rival || !pathToDifference(detail, rival.detail, false)) return '';
  return ` ${excerpt(JSON.stringify(detail), JSON.stringify(rival.detail))}`;
}

/** A vertex that refers to a point is shown by that point's name, and with its position if the point has moved. */
function vertex(v: Vertex, rivals: readonly Vertex[], index = 0): string {
  const { ref, join } = v;
  const isSame = (one: Vertex | undefined): boolean =>
    one !== undefined && (ref ? one.ref !== undefined && sameRef(one.ref, ref) : samePlace(one, v));
  const rival = isSame(rivals[index]) ? rivals[index] : rivals.find(isSame);
  const moved = rival && !v.unplaced && position(rival) !== position(v);
  const place = ref ? `${ref.kind} ${ref.id}${moved ? ` at ${position(v)}` : ''}` : position(v);
  const curve =
    join?.type === 'arc'
      ? `arc via ${position(join.via)}`
      : join?.type === 'radius'
        ? `arc of radius ${join.radius}`
        : join?.type;
  return place + (curve ? ` ${curve}` : '') + changedDetail(v, rival);
}

/** Describes `most` items from the index `start`, and counts those around them. */
function stretch<T>(
  list: readonly T[],
  rivals: readonly T[],
  start: number,
  most: number,
  describe: (item: T, index: number) => string,
): string {
  const shown = list.slice(start, start + most).map((item, i) => describe(item, start + i));
  const end = start + shown.length;
  // Items can be paired by their index only if none was added or removed.
  const hidden = list.length === rivals.length ? list.filter((item, i) => i >= end && differ(item, rivals[i])) : [];
  const rest = `${list.length - end} more${hidden.length > 0 ? ` of which ${hidden.length} changed` : ''}`;
  return [...(start > 0 ? [`${start} before`] : []), ...shown, ...(end < list.length ? [rest] : [])].join(', ');
}

function vertices(list: readonly Vertex[], other: Shape | undefined, whole: boolean): string {
  const rivals = other && 'vertices' in other ? other.vertices : [];
  const most = whole ? list.length : VERTICES_SHOWN;
  const first = list.findIndex((v, i) => differ(v, rivals[i]));
  const start = Math.max(0, Math.min((first < 0 ? list.length : first) - 1, list.length - most));
  return stretch(list, rivals, start, most, (v, i) => vertex(v, rivals, i));
}

function shape(one: Shape, other: Shape | undefined, whole: boolean): string {
  const turned = 'angle' in one && one.angle ? ` turned ${one.angle}` : '';
  switch (one.type) {
    case 'point':
      return `point(${vertex(one.at, other?.type === 'point' ? [other.at] : [])}${turned})`;
    case 'text':
      return `text(${JSON.stringify(one.text)} at ${position(one.at)}${turned}${one.anchor ? ` ${one.anchor}` : ''})`;
    case 'circle':
      return `circle(${position(one.centre)} radius ${one.radius})`;
    case 'area':
      return `area(${shapes(one.rings, other?.type === 'area' ? other.rings : [], whole).replaceAll('line(', 'ring(')})`;
    case 'dimension':
      return `dimension(${one.points.map((p) => [p.at && position(p.at), p.text && JSON.stringify(p.text), p.measure].filter((part) => part || part === 0).join(' ')).join(', ')})`;
    default:
      return `${one.type}(${vertices(one.vertices, other, whole)})`;
  }
}

function shapes(list: Geometry, rivals: Geometry, whole: boolean): string {
  const first = whole ? 0 : list.findIndex((one, i) => differ(one, rivals[i]));
  const describe = (one: Shape, i: number): string => shape(one, rivals[i], whole) + changedDetail(one, rivals[i]);
  return stretch(list, rivals, Math.max(0, first), whole ? list.length : SHAPES_SHOWN, describe);
}

function links(list: readonly Link[], rivals: readonly Link[]): string {
  const rivalOf = (link: Link): Link | undefined => rivals.find((rival) => sameRef(rival, link));
  return list.map((link) => `${link.kind} ${link.id}${changedDetail(link, rivalOf(link))}`).join(', ');
}

const isNone = (value: FieldValue): boolean =>
  value === undefined || value === null || (Array.isArray(value) && value.length === 0);

function summary({ part }: Field, value: FieldValue, other: FieldValue, whole: boolean): string {
  if (isNone(value)) return '(none)';
  if (part === 'geometries') return shapes(value as Geometry, (other ?? []) as Geometry, whole);
  const textOf = (one: FieldValue, rival: FieldValue): string =>
    part === 'links' ? links((one ?? []) as Link[], (rival ?? []) as Link[]) : (JSON.stringify(one) ?? '');
  return whole ? textOf(value, other) : excerpt(textOf(value, other), textOf(other, value));
}

/**
 * A value in one line. Unless `whole` is set, a long one is cut to the stretch where it differs from `other`. Two
 * values that differ never get the same description.
 */
export function describeValue(field: Field, value: FieldValue, other?: FieldValue, whole = false): string {
  const text = summary(field, value, other, whole);
  if (isNone(value) || isNone(other) || text !== summary(field, other, value, whole)) return text;
  // They differ in something that the summary leaves out, such as a spline's control point or a ring's role.
  const path = pathToDifference(value, other, field.part === 'geometries' || field.part === 'links');
  if (!path) return text;
  const [own, rival] = [value, other].map((one) =>
    JSON.stringify(path.reduce<unknown>((inner, key) => (inner as Record<string, unknown>)[key], one)),
  );
  return `${text} with ${path.join('.')} = ${own === undefined ? '(none)' : excerpt(own, rival)}`;
}

/**
 * Marks where two descriptions differ, as `Main Street [-12-]{+14+}`. Undefined where a reader sees that anyway: in
 * short values with nothing invisible, and in those that differ at length.
 */
export function markDifference(before: string, after: string): string | undefined {
  const [old, fresh] = [tokensOf(before), tokensOf(after)];
  const { head, tail } = commonEnds(old, fresh);
  const [removed = '', added = ''] = [old, fresh].map((tokens) => tokens.slice(head, tokens.length - tail).join(''));
  const [shownRemoved, shownAdded] = [revealed(removed, added), revealed(added, removed)];
  const isLong = Math.min(before.length, after.length) > SHORT || before.startsWith('...');
  const isHidden = isLong || shownRemoved !== removed || shownAdded !== added;
  if (!isHidden || before === after || Math.max(removed.length, added.length) > SHORT) return undefined;
  const [start, end] = [old.slice(0, head).join(''), old.slice(old.length - tail).join('')];
  return [
    start.length > CONTEXT ? `...${start.slice(-CONTEXT)}` : start,
    removed && `[-${shownRemoved}-]`,
    added && `{+${shownAdded}+}`,
    end.length > CONTEXT ? `${end.slice(0, CONTEXT)}...` : end,
  ].join('');
}

/** A row for each field that any of the states has: its name, then its value in each. */
export function fieldRows(states: readonly (Feature | null)[]): string[][] {
  const features = states.map((state) => state ?? undefined);
  return fieldsOf(...features).map((field) => [
    field.name,
    ...features.map((feature, i) =>
      describeValue(field, getField(feature, field), getField(features[i === 0 ? 1 : 0], field)),
    ),
  ]);
}
