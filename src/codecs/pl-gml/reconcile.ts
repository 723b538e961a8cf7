import { type Feature, type Link, type Value, valuesOf } from '../../model/feature.js';
import { type Field, type FieldEdit, type FieldValue, fieldsOf, getField, withEdits } from '../../model/field.js';
import type { Geometry, Ring, Shape, Vertex } from '../../model/geometry.js';
import type { Named } from '../../model/json.js';
import { parseDecimal } from '../../model/number.js';
import { isVersion, objectVersion, sameVersion } from '../../model/version.js';
import { sameEssence } from '../gml/write-shapes.js';
import { labelClassOf, labelValues } from './labels.js';
import { endingOf } from './lifecycle.js';
import { roleOf } from './roles.js';
import { memberAt, schemaOf } from './schema.js';

/*
 * A surveyor's program loads every object into its own database and writes it anew. So one that nobody has edited comes
 * back with its vertices reversed, 155.30 for 155.3, or its label turned by a full circle. Its version is the same,
 * though, and under the same version none of that is an edit.
 */

/** A line as its vertices and the middles of its arcs. Undefined if it has other curves. */
function trace(vertices: readonly Vertex[]): string[] | undefined {
  if (vertices.some(({ join, detail }) => detail !== undefined || (join && join.type !== 'arc'))) return undefined;
  return vertices.flatMap(({ x, y, z, join }) => [
    `${x} ${y} ${z}`,
    ...(join?.type === 'arc' ? [`via ${join.via.x} ${join.via.y} ${join.via.z}`] : []),
  ]);
}

/** The same line in either direction, and if it is closed, from any of its vertices. */
function sameCourse(a: readonly Vertex[], b: readonly Vertex[]): boolean {
  const [one, other] = [trace(a), trace(b)];
  if (!one || !other || one.length !== other.length) return false;
  const isClosed = one[0] === one.at(-1) && other[0] === other.at(-1);
  const course = `;${(isClosed ? [...one, ...one.slice(1)] : one).join(';')};`;
  return [other, other.toReversed()].some((way) => course.includes(`;${way.join(';')};`));
}

function sameShape(a: Shape | Ring, b: Shape | Ring): boolean {
  if (sameEssence(a, b)) return true;
  if (a.type === 'line' && b.type === 'line') return sameCourse(a.vertices, b.vertices);
  return (
    a.type === 'area' &&
    b.type === 'area' &&
    sameItems(a.rings, b.rings, (r, s) => r.role === s.role && sameShape(r, s))
  );
}

/** Whether the lists have the same items, in any order. */
function sameItems<T>(a: readonly T[], b: readonly T[], same: (one: T, other: T) => boolean): boolean {
  const left = [...b];
  const take = (item: T): boolean => {
    const at = left.findIndex((other) => same(item, other));
    return at >= 0 && left.splice(at, 1).length > 0;
  };
  return a.length === b.length && a.every(take);
}

function sameNumbers(a: Value, b: Value, differ: (one: number, other: number) => boolean): boolean {
  const [ours, theirs] = [valuesOf(a), valuesOf(b)];
  const same = (text: string, i: number): boolean => {
    const [one, other] = [parseDecimal(text), parseDecimal(theirs[i] as string)];
    return text === theirs[i] || (one !== undefined && other !== undefined && !differ(one, other));
  };
  return ours.length === theirs.length && ours.every(same);
}

const unequal = (one: number, other: number): boolean => one !== other;
const turned = (one: number, other: number): boolean => Math.abs(Math.sin((one - other) / 2)) > 1e-9;

function sameLabels(a: Named<Value> | undefined, b: Named<Value> | undefined): boolean {
  const same = ([name, value]: readonly [string, Value], i: number): boolean => {
    const [otherName, other] = b?.[i] ?? [];
    if (name !== otherName || other === undefined) return false;
    return sameEssence(value, other) || (name.endsWith('/katObrotu') && sameNumbers(value, other, turned));
  };
  return a !== undefined && a.length === b?.length && a.every(same);
}

const isLabel = ({ part, name }: Field): boolean =>
  (part === 'geometries' || part === 'details') && labelClassOf(name) !== undefined;

class Return {
  private readonly isUnedited: boolean;
  private readonly isClosed: boolean;
  private readonly hasLabels: boolean;

  constructor(
    private readonly record: Feature,
    private readonly sent: Feature,
  ) {
    // A feature without a version was sent with made-up dates, which a program may have spelled anew.
    this.isUnedited = objectVersion(sent) ? sameVersion(record, sent) : objectVersion(record)?.id === undefined;
    this.isClosed = endingOf(record) !== undefined;
    this.hasLabels = fieldsOf(record).some(isLabel);
  }

  /** Whether the record's value of a field, which is not that which was sent, still means the same. */
  meansSame(field: Field, value: FieldValue, old: FieldValue): boolean {
    const { record, sent, isUnedited } = this;
    if (isVersion(field)) return isUnedited;
    if (isLabel(field)) {
      // A closed version comes without its labels, and some programs keep none at all.
      if (!this.hasLabels) return isUnedited;
      const type = labelClassOf(field.name) as string;
      if (field.part === 'details') return sameLabels(labelValues(record, type), labelValues(sent, type));
      // A program that has lost a label's offset puts it on the very point that its leader line leads to.
      const leader = getField(record, { ...field, name: field.name.replace(/geometria$/, 'odnosnik') });
      if (isUnedited && field.name.endsWith('/geometria') && old && sameEssence(value, leader)) return true;
    }
    if (field.part === 'links') return this.sameLinks(field.name, (value ?? []) as Link[], (old ?? []) as Link[]);
    if (!isUnedited) return false;
    if (field.part === 'geometries') return sameItems((value ?? []) as Geometry, (old ?? []) as Geometry, sameShape);
    if (field.part !== 'properties') return false;
    if (!value || !old) return (!value && !old) || (field.name === 'startObiekt' && !objectVersion(sent) && !old);
    const isNumeric = memberAt(field.name, record.kind, schemaOf(record))?.numeric === true;
    return isNumeric && sameNumbers(value as Value, old as Value, unequal);
  }

  private sameLinks(name: string, links: readonly Link[], old: readonly Link[]): boolean {
    // The kind of a target that is not in the file is only what the schema suggests.
    const { general } = roleOf(name, schemaOf(this.record));
    const same = (link: Link, other: Link | undefined): boolean =>
      link.id === other?.id &&
      (link.kind === other.kind || link.kind === general) &&
      sameEssence(link.detail, other.detail);
    if (!this.isUnedited) return links.length === old.length && links.every((link, i) => same(link, old[i]));
    // A closed version may have lost its links to what was deleted with it.
    if (this.isClosed) return links.every((link) => old.some((other) => same(link, other)));
    return sameItems(links, old, same);
  }
}

export function reconcilePlGml(record: Feature, sent: Feature | undefined): Feature {
  if (!sent) return record;
  const returned = new Return(record, sent);
  const restored = fieldsOf(record, sent).flatMap((field): FieldEdit[] => {
    const [value, old] = [getField(record, field), getField(sent, field)];
    return !sameEssence(value, old) && returned.meansSame(field, value, old) ? [{ ...field, value: old }] : [];
  });
  return withEdits(record, restored);
}
