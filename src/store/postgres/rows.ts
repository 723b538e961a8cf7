import { createHash } from 'node:crypto';
import { crc32 } from 'node:zlib';
import type { Ref } from '../../model/feature.js';
import { unpack } from '../packing.js';
import type { Version } from '../store.js';

/** An index entry may have 2,700 bytes, and one UTF-16 unit takes up to three. */
export const INDEXED = 600;

/** A text as an index holds it: itself, or its start and a digest. The row then has the whole text beside it. */
export function indexed(text: string): string {
  return text.length <= INDEXED ? text : text.slice(0, INDEXED) + createHash('sha256').update(text).digest('hex');
}

export const ID = 'coalesce(f.long_id, f.id)';
export const VERSION = 'revision, previous, derived, uses::text, body::text';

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
    feature: body === null ? undefined : unpack(ref, JSON.parse(body)),
  };
}

export const checksumOf = (body: string | null | undefined): number => (body ? crc32(body) | 0 : 0);

export const byBytes = (a: string, b: string): number => Buffer.compare(Buffer.from(a), Buffer.from(b));
