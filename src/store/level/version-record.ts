import type { Ref } from '../../model/feature.js';
import { keyOf } from '../../model/feature.js';
import type { Version } from '../store.js';
import { cellKey, usePrefix } from './keys.js';
import { type PackedFeature, pack, unpack } from './packing.js';

/** A version with the cell that it is filed under, so that its index entry is found without measuring it again. */
export interface FiledVersion extends Version {
  readonly cell?: string;
}

type Row = [
  revision: number,
  previous: number,
  cell: string,
  derived: 0 | 1,
  uses: Ref[] | 0,
  feature: PackedFeature | 0,
];

export function encodeVersion({ revision, previous, cell, derived, uses, feature }: FiledVersion): string {
  return JSON.stringify([
    revision,
    previous ?? 0,
    cell ?? '',
    derived ? 1 : 0,
    uses?.length ? uses : 0,
    feature ? pack(feature) : 0,
  ]);
}

export function decodeVersion(ref: Ref, text: string): FiledVersion {
  const { kind, id } = ref;
  const [revision, previous, cell, derived, uses, feature] = JSON.parse(text) as Row;
  return {
    kind,
    id,
    revision,
    previous: previous || undefined,
    cell: cell || undefined,
    derived: derived ? true : undefined,
    uses: uses || undefined,
    feature: feature ? unpack(ref, feature) : undefined,
  };
}

export function indexKeys(version: FiledVersion): string[] {
  const keys = version.cell ? [cellKey(version.cell, version)] : [];
  for (const target of version.uses ?? []) keys.push(usePrefix(target) + keyOf(version));
  return keys;
}
