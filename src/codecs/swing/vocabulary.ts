import type { Annotated, Geometry } from '../../model/geometry.js';
import type { Json } from '../../model/json.js';

export const RECORD_TYPES: ReadonlySet<string> = new Set(['RD', 'RC', 'RP', 'RL', 'RO', 'RM', 'RR']);

const TYPE_OF_SHAPE: Readonly<Record<string, string>> = { point: 'RP', line: 'RL', area: 'RO', mesh: 'RM' };

export function impliedType(shapes: Geometry | undefined): string {
  return TYPE_OF_SHAPE[shapes?.[0]?.type ?? ''] ?? 'RD';
}

/** The records that may have labels, symbols and a PR line (§53 to §55). */
export const DRAWN_TYPES: ReadonlySet<string> = new Set(['RP', 'RL', 'RO']);

export const GEOMETRY = 'geometry';
/** The geometry of the PR line, from which labels and symbols are measured. */
export const ANCHOR = 'swing:anchor';

// Details of a feature.
export const CODE = 'swing:code';
export const RECORD = 'swing:record';
export const AUXILIARY = 'swing:auxiliary';
export const LABELS = 'swing:labels';
export const FILL = 'swing:fill';
export const RASTER = 'swing:raster';
/** Also of a vertex. */
export const SYMBOLS = 'swing:symbols';

// Details of a shape or a vertex.
export const ELEMENT = 'swing:element';
export const STYLE = 'swing:style';
/** The element identifier of each triangle of a mesh, or null. */
export const TRIANGLES = 'swing:triangles';

// Notes of a feature.
export const COMMENTS = 'swing:comments';
export const STATUS = 'swing:status';
export const SPACES = 'swing:spaces';

/** The note of a vertex or link that was spelled by IDR: true, or the digest of the old state that it points to. */
export const BY_IDR = 'swing:idr';

export type Members = { readonly [key: string]: Json | undefined };

/** Other formats may keep any JSON in a `detail` or a `note`. */
export function membersOf(value: Json | undefined): Members {
  return typeof value === 'object' && value !== null && !Array.isArray(value) ? (value as Members) : {};
}

export function listOf(value: Json | undefined): readonly Members[] {
  return Array.isArray(value) ? value.map(membersOf) : [];
}

/** Rings of one KOD_ELEM make one area (§55). */
export function elementCode({ detail }: Annotated): string {
  return String(membersOf(membersOf(detail)[ELEMENT]).code ?? '');
}
