import { diff3Merge } from 'node-diff3';
import { type Geometry, type Line, type Ring, type Shape, samePlace, type Vertex } from '../model/geometry.js';
import { sameData } from './equal.js';
import { crossesItself, invalidity } from './predicates.js';

/** Aligning two lists takes quadratic time, so edits of a longer line are not merged, and stay a conflict. */
const MOST_ITEMS = 20_000;

type Three<T> = readonly [base: T, hub: T, partner: T];

/** What `sameData` compares, as one string. */
function fingerprint(item: unknown): string {
  return JSON.stringify(item, (key, value) => {
    if (key === 'note') return undefined;
    if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
    const members = value.ref ? { ...value, x: undefined, y: undefined, z: undefined, unplaced: undefined } : value;
    return Object.fromEntries(Object.entries(members).sort(([a], [b]) => (a < b ? -1 : 1)));
  });
}

/** Combines two edits of a list, unless they overlap or touch. */
function mergeLists<T>([base, hub, partner]: Three<readonly T[]>): T[] | undefined {
  if (Math.max(base.length, hub.length, partner.length) > MOST_ITEMS) return undefined;
  const items = new Map<string, T>();
  const keys = (list: readonly T[]): string[] =>
    list.map((item) => {
      const key = fingerprint(item);
      items.set(key, item);
      return key;
    });
  const [before, theirs, ours] = [keys(base), keys(partner), keys(hub)];
  const regions = diff3Merge(ours, before, theirs, { excludeFalseConflicts: true });
  if (regions.some((region) => region.conflict)) return undefined;
  return regions.flatMap((region) => region.ok ?? []).map((key) => items.get(key) as T);
}

/** The result of a trivial merge, in which only one side changed or both made the same change. Otherwise undefined. */
function trivialMerge<T>([base, hub, partner]: Three<T>): { value: T } | undefined {
  if (sameData(base, hub)) return { value: partner };
  return sameData(base, partner) || sameData(hub, partner) ? { value: hub } : undefined;
}

const each = <T, U>(three: Three<T>, get: (one: T) => U): Three<U> => [get(three[0]), get(three[1]), get(three[2])];

function mergeShape(three: Three<Shape>): Shape | undefined {
  const plain = trivialMerge(three);
  if (plain) return plain.value;
  const rest = trivialMerge(each(three, (shape) => ({ ...shape, vertices: undefined, rings: undefined })));
  if (!rest || three.some(({ type }) => type !== three[0].type)) return undefined;
  const { vertices: _vertices, rings: _rings, ...shell } = rest.value;
  if (shell.type === 'line') {
    const vertices = mergeLists<Vertex>(each(three, (shape) => (shape as Line).vertices));
    return vertices && { ...shell, vertices };
  }
  if (shell.type !== 'area') return undefined;
  const rings = mergeShapes(each(three, (shape) => (shape.type === 'area' ? shape.rings : [])));
  return rings && { ...shell, rings: rings as Ring[] };
}

function mergeShapes(three: Three<Geometry>): Shape[] | undefined {
  const [base] = three;
  // Shapes are paired by their index. That is valid only if neither side added, removed or reordered any.
  const inPlace = (side: Geometry): boolean =>
    side.length === base.length &&
    side.every((shape, i) => sameData(shape, base[i]) || !base.some((old) => sameData(old, shape)));
  if (!three.every(inPlace)) return mergeLists(three);
  const merged = base.map((_, i) => mergeShape(each(three, (side) => side[i] as Shape)));
  return merged.every((shape) => shape !== undefined) ? merged : undefined;
}

function isClosed(ring: Ring): boolean {
  const [first, last] = ring.type === 'line' ? [ring.vertices[0], ring.vertices.at(-1)] : [];
  return ring.type === 'circle' || (first !== undefined && last !== undefined && samePlace(first, last));
}

/**
 * Combines edits to separate stretches of a line or ring, or to separate shapes. Undefined where the edits overlap,
 * meet at a segment, or together make something invalid: a line that crosses itself, or a broken polygon.
 */
export function mergeGeometry(base: Geometry, hub: Geometry, partner: Geometry): Geometry | undefined {
  const merged = base.length > 0 ? mergeShapes([base, hub, partner]) : undefined;
  const given = [...hub, ...partner];
  const isSound = (shape: Shape): boolean => {
    if (given.some((one) => sameData(one, shape))) return true;
    if (shape.type === 'area' && !shape.rings.every(isClosed)) return false;
    return !invalidity(shape) && (!crossesItself(shape) || given.some(crossesItself));
  };
  return merged?.every(isSound) ? merged : undefined;
}
