import type { Ref } from '../../model/feature.js';
import { keyOf } from '../../model/feature.js';
import type { StoreReader } from '../../store/store.js';
import { LIST_LIMIT } from '../base/problems.js';
import type { Derivation } from '../records/lineage.js';
import { lineage, lineageByRevision, ordinal, within } from '../records/tables.js';

/** The splits, copies and joins in which a feature had a part, oldest first. */
export async function lineageOf(reader: StoreReader, ref: Ref): Promise<(Derivation & { revision: number })[]> {
  const prefix = within(keyOf(ref), '');
  const rows = await lineage.list(reader, { prefix });
  return rows.map(([key, derivation]) => ({ revision: Number.parseInt(key.slice(prefix.length), 10), ...derivation }));
}

/** The first splits, copies and joins of a revision that concern this kind and ID. Undefined if it has none. */
export async function lineageIn(
  reader: StoreReader,
  revision: number,
  { kind, id }: Partial<Ref>,
): Promise<Derivation[] | undefined> {
  const found: Derivation[] = [];
  const prefix = within(ordinal(revision), kind === undefined ? '' : within(kind, ''));
  for await (const batch of lineageByRevision.scan(reader, { prefix })) {
    for (const [, one] of batch)
      if ((id === undefined || id === one.from || id === one.into) && found.push(one) === LIST_LIMIT) return found;
  }
  return found.length > 0 ? found : undefined;
}
