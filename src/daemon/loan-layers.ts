/**
 * A partner who has unpacked a check-out may put its layers into the inbox as loose files. Taken one by one, the first
 * would end the loan, and the others would come too late. So the layers of one loan are joined into one delivery.
 */
import { dirname, extname } from 'node:path';
import { isLayerFile } from '../sync/delivery/layer-files.js';
import type { Arrival, Look } from './inbox.js';

export interface Joined {
  readonly due: readonly Arrival[];
  /** Those that are put off until this file has arrived, since it may be another layer of a loan's. */
  readonly later?: { readonly arrivals: readonly Arrival[]; readonly awaited: string };
}

export async function joinLayers(
  { all, due }: Pick<Look, 'all' | 'due'>,
  loanOf: (arrival: Arrival) => Promise<string | undefined>,
): Promise<Joined> {
  const layers: Arrival[] = [];
  for (const arrival of all.length > 1 ? all : []) if (await isLayerFile(arrival.name)) layers.push(arrival);
  if (layers.length < 2) return { due };
  const coming = layers.find((layer) => !due.includes(layer));
  const joined = new Map<string | Arrival, Arrival>();
  for (const [i, arrival] of due.entries()) {
    const loan = layers.includes(arrival) ? await loanOf(arrival) : undefined;
    if (loan && coming) return { due: [...joined.values()], later: { arrivals: due.slice(i), awaited: coming.name } };
    const key = loan ? `${loan} ${dirname(arrival.name)} ${extname(arrival.name).toLowerCase()}` : arrival;
    const first = joined.get(key);
    joined.set(key, first ? { ...first, files: [...first.files, ...arrival.files] } : arrival);
  }
  return { due: [...joined.values()] };
}
