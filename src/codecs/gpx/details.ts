import type { Json } from '../../model/json.js';
import type { Tree } from '../xml/tree.js';
import { isObject } from './notes.js';
import { byName, isFieldList, isLeaf, isOurs, leaf, NONE } from './trees.js';

/**
 * The fields of a point or a segment, other than its position. A track may have a million points, so a time alone
 * stands by itself; otherwise the elements are given without their texts, as a list that points share, and the texts
 * follow in document order as one string of JSON.
 */
export type PointDetail =
  { readonly 'gpx:time': string } | { readonly 'gpx:fields': readonly Tree[]; readonly 'gpx:texts': string };

/** A feature has one detail for each name among its elements that are no properties. */
export const DETAIL_PREFIX = 'gpx:';

const SHARED_VALUES = 2000;

/** Gives equal values one copy. It forgets when it is full. */
export class Pool<T> {
  readonly #known = new Map<string, T>();

  share(value: T, key = JSON.stringify(value)): T {
    const known = this.#known.get(key);
    if (known !== undefined) return known;
    if (this.#known.size >= SHARED_VALUES) this.#known.clear();
    this.#known.set(key, value);
    return value;
  }
}

/** `detach` gives a slice of a copy, which takes nearly twice the room of this. */
export const flat = (text: string): string => JSON.parse(JSON.stringify(text));

export function detailOf(fields: readonly Tree[], layouts: Pool<readonly Tree[]>): PointDetail | undefined {
  const [first] = fields;
  if (!first) return undefined;
  if (fields.length === 1 && first[0] === 'time' && isLeaf(first)) return { 'gpx:time': flat(first[2]) };
  const texts: string[] = [];
  function emptied([name, attributes, text, children]: Tree): Tree {
    if (children.length === 0) texts.push(text);
    return [name, attributes, '', children.length === 0 ? NONE : children.map(emptied)];
  }
  const layout = layouts.share(fields.toSorted(byName).map(emptied));
  return { 'gpx:fields': layout, 'gpx:texts': flat(JSON.stringify(texts)) };
}

const leafCounts = new WeakMap<object, number>();
const leavesIn = (trees: readonly Tree[]): number => trees.reduce((sum, tree) => sum + (leavesIn(tree[3]) || 1), 0);

function textsOf(detail: Json): string[] | undefined {
  if (!isObject(detail)) return undefined;
  const { 'gpx:fields': layout, 'gpx:texts': json } = detail;
  if (!Array.isArray(layout) || typeof json !== 'string' || Object.keys(detail).length !== 2) return undefined;
  if (!leafCounts.has(layout)) leafCounts.set(layout, layout.length > 0 && isFieldList(layout) ? leavesIn(layout) : -1);
  try {
    const texts: unknown = JSON.parse(json);
    const fits = Array.isArray(texts) && texts.length === leafCounts.get(layout);
    return fits && texts.every((text) => typeof text === 'string') ? texts : undefined;
  } catch {
    return undefined;
  }
}

export function timeOf(detail: Json): string | undefined {
  if (!isObject(detail)) return undefined;
  const time = detail['gpx:time'];
  for (const key in detail) if (key !== 'gpx:time') return undefined;
  return typeof time === 'string' ? time : undefined;
}

export const isPointDetail = (detail: Json): boolean => timeOf(detail) !== undefined || textsOf(detail) !== undefined;

/** Empty for a detail that is not ours, or not sound. */
export function fieldsOf(detail: Json | undefined): readonly Tree[] {
  if (detail === undefined) return NONE;
  const time = timeOf(detail);
  if (time !== undefined) return [leaf('time', time)];
  const texts = textsOf(detail);
  if (!texts) return NONE;
  let next = 0;
  const filled = ([name, attributes, , children]: Tree): Tree =>
    children.length === 0
      ? [name, attributes, texts[next++] as string, NONE]
      : [name, attributes, '', children.map(filled)];
  return (detail as { 'gpx:fields': readonly Tree[] })['gpx:fields'].map(filled);
}

/** Our own extension is refused here, or one partner's detail could give a feature another ID in another's file. */
export function isFeatureDetail([name, value]: readonly [string, Json]): boolean {
  if (!isFieldList(value) || value.length === 0) return false;
  const posing = (field: Tree): boolean => isOurs(field) || (field[0] === 'extensions' && field[3].some(isOurs));
  return value.every((field) => DETAIL_PREFIX + field[0] === name && !posing(field));
}
