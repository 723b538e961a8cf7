import { keyOf, type Ref } from '../../model/feature.js';
import { readFeature, writeFeature } from '../feature-row.js';
import { RowReader, RowWriter } from '../row-bytes.js';
import type { Version } from '../store.js';
import { cellKey, usePrefix } from './keys.js';

/**
 * A version with its cell in the spatial index, so that the index entry can be removed without computing the extent
 * again.
 */
export interface FiledVersion extends Version {
  readonly cell?: string;
}

// A row has the revision, the previous revision, the flags and the cell. The feature and its uses follow if flagged.
const [EXISTS, DERIVED, USES] = [1, 2, 4];

const row = new RowWriter();

/** The bytes are overwritten by the next call. */
export function encodeVersion({ revision, previous, cell, derived, uses, feature }: FiledVersion): Uint8Array {
  row.rewind(0);
  row.number(revision);
  row.number(previous ?? 0);
  row.number((feature ? EXISTS : 0) + (derived ? DERIVED : 0) + (uses?.length ? USES : 0));
  row.value(cell ?? '');
  if (feature) writeFeature(row, feature);
  if (uses?.length) row.value(uses);
  return row.take();
}

export function decodeVersion(ref: Ref, text: string): FiledVersion {
  const from = new RowReader(text);
  const revision = from.number();
  const previous = from.number() || undefined;
  const flags = from.number();
  const cell = (from.value() as string) || undefined;
  const feature = flags & EXISTS ? readFeature(from, ref) : undefined;
  const uses = flags & USES ? (from.value() as Ref[]) : undefined;
  from.end();
  return {
    kind: ref.kind,
    id: ref.id,
    revision,
    previous,
    cell,
    derived: flags & DERIVED ? true : undefined,
    uses,
    feature,
  };
}

export function indexKeys(version: FiledVersion): string[] {
  const keys = version.cell ? [cellKey(version.cell, version)] : [];
  for (const target of version.uses ?? []) keys.push(usePrefix(target) + keyOf(version));
  return keys;
}
