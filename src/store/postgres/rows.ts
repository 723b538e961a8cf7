import { createHash } from 'node:crypto';
import type { Ref } from '../../model/feature.js';
import { readFeature } from '../feature-row.js';
import { RowReader } from '../row-bytes.js';
import type { Version } from '../store.js';
import type { Kind } from './kinds.js';
import { complete } from './plain.js';

/** An index entry may have 2,700 bytes, and one UTF-16 unit takes up to three. */
export const INDEXED = 600;

/**
 * A text that fits an index entry: itself or, if it is too long, its start and a digest. The row then has the whole
 * text in another column.
 */
export function indexed(text: string): string {
  return text.length <= INDEXED ? text : text.slice(0, INDEXED) + createHash('sha256').update(text).digest('hex');
}

export const ID = 'coalesce(f.long_id, f.id)';
export const VERSION =
  "revision, previous, derived, uses::text, body, packed, CASE WHEN packed IS NOT NULL THEN encode(shape, 'hex') END";

export type VersionRow = [
  revision: number,
  previous: number | null,
  derived: boolean,
  uses: string | null,
  body: string | null,
  packed: string | null,
  shape: string | null,
];

export function versionOf(ref: Ref, kind: Kind, row: [...VersionRow, ...unknown[]]): Version {
  const { 0: revision, 1: previous, 2: derived, 3: uses, 4: body, 5: packed, 6: shape } = row;
  const feature = body === null ? undefined : readFeature(new RowReader(body), ref);
  if (feature && packed !== null) complete(feature, kind, packed, shape);
  return {
    kind: ref.kind,
    id: ref.id,
    revision,
    previous: previous ?? undefined,
    derived: derived || undefined,
    uses: uses === null ? undefined : JSON.parse(uses),
    feature,
  };
}
