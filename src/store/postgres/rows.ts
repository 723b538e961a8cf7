import { createHash } from 'node:crypto';
import { crc32 } from 'node:zlib';
import type { Feature, Ref } from '../../model/feature.js';
import { readFeature, writeFeature } from '../feature-row.js';
import { RowReader, RowWriter } from '../row-bytes.js';
import type { Version } from '../store.js';

/** An index entry may have 2,700 bytes, and one UTF-16 unit takes up to three. */
export const INDEXED = 600;

/** A text as an index holds it: itself, or its start and a digest. The row then has the whole text beside it. */
export function indexed(text: string): string {
  return text.length <= INDEXED ? text : text.slice(0, INDEXED) + createHash('sha256').update(text).digest('hex');
}

export const ID = 'coalesce(f.long_id, f.id)';
export const VERSION = 'revision, previous, derived, uses::text, body';

export type VersionRow = [
  revision: number,
  previous: number | null,
  derived: boolean,
  uses: string | null,
  body: string | null,
];

export function versionOf(ref: Ref, [revision, previous, derived, uses, body]: [...VersionRow, ...unknown[]]): Version {
  return {
    kind: ref.kind,
    id: ref.id,
    revision,
    previous: previous ?? undefined,
    derived: derived || undefined,
    uses: uses === null ? undefined : JSON.parse(uses),
    feature: body === null ? undefined : readFeature(new RowReader(body), ref),
  };
}

const row = new RowWriter();

/** The bytes are overwritten by the next call. */
export function bodyOf(feature: Feature): Uint8Array {
  row.rewind(0);
  writeFeature(row, feature);
  return row.take();
}

export const checksumOf = (body: string | Uint8Array | null | undefined): number => (body ? crc32(body) | 0 : 0);

export const byBytes = (a: string, b: string): number => Buffer.compare(Buffer.from(a), Buffer.from(b));
