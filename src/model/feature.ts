import type { Geometry } from './geometry.js';
import type { Json, Named } from './json.js';
import type { Ref } from './ref.js';

export type { Ref };

/** Values are text. A list holds two or more. */
export type Value = string | readonly string[];

export interface Link extends Ref {
  /** What only one format says about the link. Compared. */
  readonly detail?: Json;
  /** How the link was spelled. Never compared. */
  readonly note?: Json;
}

/**
 * Plain, immutable data that can be stored as JSON. Within each list, names are unique. Names in `details` and `notes`
 * start with their format, as in `gas:key`.
 */
export interface Feature extends Ref {
  readonly properties: Named<Value>;
  readonly geometries: Named<Geometry>;
  readonly links?: Named<readonly Link[]>;
  /** Content that only its own format can express. Compared and merged like any other field. */
  readonly details?: Named<Json>;
  /** How the source file spelled things, and its comments. They are written back, but never count as a change. */
  readonly notes?: Named<Json>;
}

/** One string for a pair of kind and ID, which sorts by kind first. No reader admits NUL in either. */
export function keyOf(ref: Ref): string {
  return `${ref.kind}\0${ref.id}`;
}

export function refOfKey(key: string): Ref {
  const cut = key.indexOf('\0');
  return { kind: key.slice(0, cut), id: key.slice(cut + 1) };
}

/** The prefix of the placeholder ID that a reader makes, from the content, for a record that has no ID. */
export const ANONYMOUS = '~';

/** The name given to the geometry in a format whose records have just one, without a name. */
export const UNNAMED_GEOMETRY = 'geometry';

/** The kind of a row that does not say what it is. See `ReadOptions.editedCopy`. */
export const UNKNOWN_KIND = '';

export function isAnonymous(ref: Ref): boolean {
  return ref.id.startsWith(ANONYMOUS);
}

export function refOf({ kind, id }: Ref): Ref {
  return { kind, id };
}

export function sameRef(a: Ref, b: Ref): boolean {
  return a.id === b.id && a.kind === b.kind;
}

export function valuesOf(value: Value): readonly string[] {
  return typeof value === 'string' ? [value] : value;
}

/** The inverse of `valuesOf`, for a list that is not empty. */
export function valueFrom(values: readonly string[]): Value {
  return values.length === 1 ? (values[0] as string) : values;
}
