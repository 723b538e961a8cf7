import type { Digest, Entry } from '../../model/codec.js';
import type { Feature } from '../../model/feature.js';
import type { Json } from '../../model/json.js';
import type { Tree } from '../xml/tree.js';
import type { Fields } from './fields.js';
import { mapEditions } from './headers.js';
import { CARRIED, type Carried, NOTE } from './notes.js';
import { POSITION } from './vocabulary.js';

/** A stream that has been read. It waits for the next one, because the last of a run takes the run-out. */
export interface PendingStream {
  readonly id: string;
  readonly line: number;
  readonly fields: Fields;
  readonly carried: Partial<Record<Carried, Tree[]>>;
  readonly digest: Digest | undefined;
}

const KEYS = Object.keys(CARRIED) as Carried[];

export function entryOf({ id, line, fields, carried, digest }: PendingStream, kind: string): Entry {
  const layout = fields.finish();
  const details: [string, Json][] = [];
  const noted = (edition: string): string => {
    layout.editions ??= [];
    layout.editions.push(edition);
    return '';
  };
  for (const key of KEYS) {
    const trees = carried[key];
    if (trees?.length) details.push([CARRIED[key], trees.map((tree) => mapEditions(tree, noted))]);
  }
  const { properties, points } = fields;
  const geometries = points.length > 0 ? [[POSITION, points] as const] : [];
  const notes = [[NOTE, layout] as const];
  const feature: Feature =
    details.length > 0
      ? { kind, id, properties, geometries, notes, details }
      : { kind, id, properties, geometries, notes };
  return digest === undefined ? { feature, line } : { feature, line, digest };
}
