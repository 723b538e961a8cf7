import { versionOf } from '../../model/digest.js';
import { extentOf, shapesOf } from '../../model/extent.js';
import { type Feature, isAnonymous, keyOf } from '../../model/feature.js';
import type { Box } from '../../model/geometry.js';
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
  readonly key: string;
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
  for (const [name, value] of properties) add(name, typeof value === 'string' ? value : value.join('\0'));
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

export function sketchOf(feature: Feature, key: string, options: MatchOptions, contentOnly = false): Sketch {
  const fields = fieldHashes(feature);
  let least: number[] = [];
  let place: number | undefined;
  const trim = (): number[] => [...new Set(least)].sort((a, b) => a - b).slice(0, SAMPLED_VERTICES);
  eachVertex(shapesOf(feature), ({ x, y }) => {
    const spot = hash(`${x} ${y}`);
    place = (Math.imul(place ?? 1, 31) + spot) & 0x3fffffff;
    if (least.push(spot) > 1000) least = trim();
  });
  const extent = extentOf(feature);
  place ??= extent && hash(extent.join());
  const anonymousLinks = feature.links?.flatMap(([name, targets]) =>
    targets.filter(isAnonymous).map((target) => [hash(name), keyOf(target)] as const),
  );
  const keyName = options.key?.(feature.kind);
  const keyValue = keyName === undefined ? undefined : lookup(feature.properties, keyName);
  const label = options.labels?.map((name) => lookup(feature.properties, name)).find(Boolean);
  const sum = fields.reduce(
    (total, value, i) => (i % 2 ? (total + value) % 2 ** 23 : total),
    hash(feature.kind) % 2 ** 23,
  );
  return {
    key,
    kind: feature.kind,
    contentOnly,
    strippable: !isAnonymous(feature),
    keyValue: keyValue ? String(keyValue) : undefined,
    content: options.contentOnly
      ? versionOf(feature)
      : sum * 2 ** 30 +
        ((place ?? 0) ^
          hash(
            fields
              .filter((_, i) => i % 2)
              .sort()
              .join(),
          )),
    fields,
    label: label ? hash(String(label)) : undefined,
    anonymousLinks: anonymousLinks?.length ? anonymousLinks : undefined,
    place,
    box: extent && (options.degrees ? inMetres(extent) : extent),
    sample: least.length > 1 ? trim() : undefined,
  };
}
