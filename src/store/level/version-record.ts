import { extentOf } from '../../model/extent.js';
import { keyOf, type Ref } from '../../model/feature.js';
import { readFeature, writeFeature } from '../feature-row.js';
import { packedRowOf } from '../packed-features.js';
import { RowReader, type RowWriter } from '../row-bytes.js';
import type { Draft, Version } from '../store.js';
import { cellKey, usePrefix } from './keys.js';
import { cellOf } from './spatial.js';

/**
 * A version with its cell in the spatial index, so that the index entry can be removed without computing the extent
 * again.
 */
export interface FiledVersion extends Version {
  readonly cell?: string;
}

// A row has the revision, the previous revision, the flags and the cell. The feature and its uses follow if flagged.
const [EXISTS, DERIVED, USES] = [1, 2, 4];

/** Replaces the content of `row` with a version, and returns the version's cell. */
export function writeVersion(row: RowWriter, draft: Draft, revision: number, previous = 0): string | undefined {
  const { feature, derived } = draft;
  const uses = feature && draft.uses?.length ? draft.uses : undefined;
  const packed = feature && packedRowOf(feature);
  const extent = packed ? packed.extent : feature && extentOf(feature);
  const cell = extent && cellOf(extent);
  row.rewind(0);
  row.number(revision);
  row.number(previous);
  row.number((feature ? EXISTS : 0) + (derived ? DERIVED : 0) + (uses ? USES : 0));
  row.value(cell ?? '');
  if (packed) row.copy(packed.bytes, packed.start, packed.end);
  else if (feature) writeFeature(row, feature);
  if (uses) row.value(uses);
  return cell;
}

/** The start of a row, which is much quicker to decode than the feature. */
export interface Outline extends Pick<FiledVersion, 'revision' | 'previous' | 'cell'> {
  readonly flags: number;
}

function readOutline(from: RowReader): Outline {
  return {
    revision: from.number(),
    previous: from.number() || undefined,
    flags: from.number(),
    cell: (from.value() as string) || undefined,
  };
}

export const decodeOutline = (text: string): Outline => readOutline(new RowReader(text));
export const hasFeature = ({ flags }: Outline): boolean => (flags & EXISTS) !== 0;
export const hasUses = ({ flags }: Outline): boolean => (flags & USES) !== 0;

export function decodeVersion(ref: Ref, text: string): FiledVersion {
  const from = new RowReader(text);
  const { revision, previous, flags, cell } = readOutline(from);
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

export function indexKeys(ref: Ref, cell: string | undefined, uses: readonly Ref[] | undefined): string[] {
  const keys = cell ? [cellKey(cell, ref)] : [];
  if (uses) for (const target of uses) keys.push(usePrefix(target) + keyOf(ref));
  return keys;
}
