import type { Feature, Link } from '../../model/feature.js';
import { type Field, type FieldValue, fieldsOf, getField } from '../../model/field.js';
import type { Geometry, Position, Shape, Vertex } from '../../model/geometry.js';
import { formatDecimal } from '../../model/number.js';

const LONGEST = 300;
const VERTICES_SHOWN = 6;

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

function vertex(v: Vertex): string {
  const join =
    v.join &&
    (v.join.type === 'arc'
      ? `arc via ${position(v.join.via)}`
      : v.join.type === 'radius'
        ? `arc of radius ${v.join.radius}`
        : v.join.type);
  return (v.ref ? `${v.ref.kind} ${v.ref.id}` : position(v)) + (join ? ` ${join}` : '');
}

/** Of a long list, shows a stretch from the first vertex that differs from the other state's. */
function vertices(list: readonly Vertex[], other: Shape | undefined): string {
  const rival = other && 'vertices' in other ? other.vertices : [];
  const differs = list.findIndex((v, i) => !rival[i] || vertex(v) !== vertex(rival[i]));
  const start = Math.max(0, Math.min((differs < 0 ? list.length : differs) - 1, list.length - VERTICES_SHOWN));
  const rest = list.length - start - VERTICES_SHOWN;
  const shown = list.slice(start, start + VERTICES_SHOWN).map(vertex);
  return [...(start > 0 ? [`${start} before`] : []), ...shown, ...(rest > 0 ? [`${rest} more`] : [])].join(', ');
}

function shape(one: Shape, other: Shape | undefined): string {
  const turned = 'angle' in one && one.angle ? ` turned ${one.angle}` : '';
  switch (one.type) {
    case 'point':
      return `point(${vertex(one.at)}${turned})`;
    case 'text':
      return `text(${JSON.stringify(one.text)} at ${position(one.at)}${turned}${one.anchor ? ` ${one.anchor}` : ''})`;
    case 'circle':
      return `circle(${position(one.centre)} radius ${one.radius})`;
    case 'area':
      return `area(${shapes(one.rings, other?.type === 'area' ? other.rings : []).replaceAll('line(', 'ring(')})`;
    case 'dimension':
      return `dimension(${one.points.map((p) => [p.at && position(p.at), p.text && JSON.stringify(p.text), p.measure].filter((part) => part || part === 0).join(' ')).join(', ')})`;
    default:
      return `${one.type}(${vertices(one.vertices, other)})`;
  }
}

function shapes(list: Geometry, other: Geometry): string {
  const start = Math.max(
    0,
    list.findIndex((one, i) => JSON.stringify(one) !== JSON.stringify(other[i])),
  );
  const shown = list.slice(start, start + 3).map((one, i) => shape(one, other[start + i]));
  const rest = list.length - start - shown.length;
  return [...(start > 0 ? [`${start} before`] : []), ...shown, ...(rest > 0 ? [`${rest} more`] : [])].join(', ');
}

/** A value in one line. Of a large geometry it shows where that differs from `other`. */
export function describeValue({ part }: Field, value: FieldValue, other?: FieldValue): string {
  if (value === undefined || value === null || (Array.isArray(value) && value.length === 0)) return '(none)';
  if (part === 'geometries') return shapes(value as Geometry, (other ?? []) as Geometry);
  const text =
    part === 'links' ? (value as Link[]).map(({ kind, id }) => `${kind} ${id}`).join(', ') : JSON.stringify(value);
  return text.length > LONGEST ? `${text.slice(0, LONGEST)}...` : text;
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
