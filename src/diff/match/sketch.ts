import { versionOf } from '../../model/digest.js';
import { extentOf, shapesOf } from '../../model/extent.js';
import { type Feature, isAnonymous, keyOf, type Value } from '../../model/feature.js';
import type { Box, Vertex } from '../../model/geometry.js';
import { lookup } from '../../model/json.js';
import { eachVertex } from '../../model/vertices.js';

const SAMPLED_VERTICES = 8;
const METRES_A_DEGREE = 111_320;

export interface MatchOptions {
  /** Coordinates are longitudes and latitudes, not metres. */
  readonly degrees: boolean;
  /** The new file is complete, so an old feature that it lacks was deleted or changed. */
  readonly whole: boolean;
  /** Only identical content matches. */
  readonly contentOnly?: boolean;
  /** The property that identifies the features of a kind. */
  key?(kind: string): string | undefined;
  readonly labels?: readonly string[];
}

/** A compact summary of a feature, mostly hashes, with all that matching needs. */
export interface Sketch {
  readonly kind: string;
  readonly keyValue: string | undefined;
  readonly contentOnly: boolean;
  /** The feature has an ID. A program that dropped the ID from its record may have dropped other fields too. */
  readonly strippable: boolean;
  /** Equal for features with equal content. Links to features without IDs are ignored. */
  readonly content: string | number;
  /** For each field a hash of its name, then a hash of its name and value. */
  readonly fields: readonly number[];
  readonly label: number | undefined;
  /** Its links to features without IDs: a hash of the link's name, and the target's key. */
  readonly anonymousLinks: readonly (readonly [number, string])[] | undefined;
  /** A hash of all its positions. */
  readonly place: number | undefined;
  /** In metres. */
  readonly box: Box | undefined;
  /**
   * The smallest hashes of its vertices (a MinHash). Their overlap estimates the share of vertices that two lines have
   * in common.
   */
  readonly sample: readonly number[] | undefined;
}

/** FNV-1a, cut to what V8 keeps as a small integer. */
export function hash(text: string, seed = 0x811c9dc5): number {
  let h = seed;
  for (let i = 0; i < text.length; i++) h = Math.imul(h ^ text.charCodeAt(i), 0x01000193);
  return (h ^ (h >>> 15)) & 0x3fffffff;
}

const compared = (key: string, value: unknown): unknown => (key === 'note' ? undefined : value);

export function fieldHashes({ kind, properties, links = [], details = [] }: Feature): number[] {
  const hashes: number[] = [];
  const seed = hash(kind);
  const add = (name: string, text: string): void => {
    const own = hash(name, seed);
    if (text !== '') hashes.push(own, hash(text, own));
  };
  for (const pair of properties) add(pair[0], typeof pair[1] === 'string' ? pair[1] : pair[1].join('\0'));
  for (const [name, targets] of links)
    add(
      `>${name}`,
      targets
        .filter((target) => !isAnonymous(target))
        .map(keyOf)
        .join('\0'),
    );
  for (const [name, value] of details) add(name, JSON.stringify(value, compared));
  return hashes;
}

function inMetres([west, south, east, north]: Box): Box {
  const across = (latitude: number): number => METRES_A_DEGREE * Math.cos((latitude * Math.PI) / 180);
  return [
    west * across(south),
    south * METRES_A_DEGREE,
    west * across(south) + (east - west) * across(south),
    north * METRES_A_DEGREE,
  ];
}

/** A hash of 53 bits, made of two different sums so that the order of the fields plays no part. */
function contentOf(kind: string, fields: readonly number[], place = 0): number {
  let high = hash(kind);
  let low = 0;
  for (let i = 1; i < fields.length; i += 2) {
    const value = fields[i] as number;
    const mixed = Math.imul(value ^ (value >>> 13), 0x5bd1e995);
    high = (high + value) | 0;
    low = (low + (mixed ^ (mixed >>> 15))) | 0;
  }
  return (high & 0x7fffff) * 2 ** 30 + ((place ^ low) & 0x3fffffff);
}

const position = new Float64Array(2);
const positionWords = new Int32Array(position.buffer);

/** A point has no sample to take, so its hash need not be that of a text, which is slow to make of two fractions. */
function hashOfPoint({ x, y }: Vertex): number {
  // Adding zero turns -0 into 0.
  position[0] = x + 0;
  position[1] = y + 0;
  // The origin must not hash to 0, which stands for no place in `contentOf`.
  let h = 0x811c9dc5;
  for (let i = 0; i < positionWords.length; i++) {
    h = Math.imul(h ^ (positionWords[i] as number), 0x5bd1e995);
    h ^= h >>> 15;
  }
  return h & 0x3fffffff;
}

const smallest = (hashes: readonly number[]): number[] =>
  [...new Set(hashes)].sort((a, b) => a - b).slice(0, SAMPLED_VERTICES);

function hashesOfVertices(feature: Feature): Partial<Pick<Sketch, 'place' | 'sample'>> {
  let first: Vertex | undefined;
  let least: number[] = [];
  let place = 1;
  const add = ({ x, y }: Vertex): void => {
    const spot = hash(`${x} ${y}`);
    place = (Math.imul(place, 31) + spot) & 0x3fffffff;
    if (least.push(spot) > 1000) least = smallest(least);
  };
  eachVertex(shapesOf(feature), (vertex) => {
    if (!first) first = vertex;
    else {
      if (least.length === 0) add(first);
      add(vertex);
    }
  });
  if (least.length === 0) return { place: first && hashOfPoint(first), sample: undefined };
  return { place, sample: least.length > 1 ? smallest(least) : undefined };
}

export function sketchOf(feature: Feature, options: MatchOptions, contentOnly = false): Sketch {
  const fields = fieldHashes(feature);
  const extent = extentOf(feature);
  const { place = extent && hash(extent.join()), sample } = hashesOfVertices(feature);
  const anonymousLinks = feature.links?.flatMap(([name, targets]) =>
    targets.filter(isAnonymous).map((target) => [hash(name), keyOf(target)] as const),
  );
  const keyName = options.key?.(feature.kind);
  const keyValue = keyName === undefined ? undefined : lookup(feature.properties, keyName);
  let label: Value | undefined;
  for (const name of options.labels ?? []) label ||= lookup(feature.properties, name);
  return {
    kind: feature.kind,
    contentOnly,
    strippable: !isAnonymous(feature),
    keyValue: keyValue ? String(keyValue) : undefined,
    content: options.contentOnly ? versionOf(feature) : contentOf(feature.kind, fields, place),
    fields,
    label: label ? hash(String(label)) : undefined,
    anonymousLinks: anonymousLinks?.length ? anonymousLinks : undefined,
    place,
    box: extent && (options.degrees ? inMetres(extent) : extent),
    sample,
  };
}
