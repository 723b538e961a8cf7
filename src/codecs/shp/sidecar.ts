/**
 * `NAME.geodelta` is a small JSON file beside a layer, with what a Shapefile has no place for. It stays when the layer is
 * edited in place and is lost when it is saved anew, so the reader can do without it.
 */
import * as v from 'valibot';
import type { Source } from '../../model/codec.js';
import { refused } from '../../model/problem.js';
import { firstBytes } from '../text/bytes.js';

const MOST_BYTES = 1024 * 1024;

const SCHEMA = v.object({
  kind: v.optional(v.string()),
  role: v.optional(v.picklist(['writable', 'context'])),
  transaction: v.optional(v.string()),
  /** The number of this layer among those of its kind, and how many they are. */
  part: v.optional(v.tuple([v.number(), v.number()])),
  /** Pairs of a field's name and the whole name that it stands for. */
  names: v.optional(v.array(v.tuple([v.string(), v.string()]))),
});

export type Sidecar = v.InferOutput<typeof SCHEMA>;

export async function readSidecar(source: Source | undefined): Promise<Sidecar> {
  if (!source) return {};
  const text = (await firstBytes(source, MOST_BYTES)).toString();
  const result = v.safeParse(v.pipe(v.string(), v.parseJson(), SCHEMA), text);
  if (result.success) return result.output;
  throw refused('bad-shapefile.sidecar', {}, { file: source.name });
}
