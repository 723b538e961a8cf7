import { versionOf } from '../../model/digest.js';
import type { Feature } from '../../model/feature.js';
import type { StoreReader, StoreWriter } from '../../store/store.js';
import { identities, within } from '../records/tables.js';

const placeOf = (partner: string, view: Feature): string => within(partner, within(view.kind, versionOf(view)));

/** The hub's IDs of the features that a partner has had with just this content, the latest first. */
export async function recall(
  reader: StoreReader,
  partner: string,
  views: readonly Feature[],
): Promise<(readonly string[])[]> {
  return (
    await identities.getMany(
      reader,
      views.map((view) => placeOf(partner, view)),
    )
  ).map((ids) => ids ?? []);
}

/** A partner whose files have no IDs may bring this content back at any time, whatever has become of the feature. */
export async function remember(
  writer: StoreWriter,
  partner: string,
  held: readonly { id: string; view: Feature }[],
): Promise<void> {
  const places = held.map(({ view }) => placeOf(partner, view));
  const known = await identities.getMany(writer, places);
  const lists = new Map<string, readonly string[]>();
  for (const [i, { id }] of held.entries()) {
    const ids = lists.get(places[i] as string) ?? known[i] ?? [];
    if (!ids.includes(id)) lists.set(places[i] as string, [id, ...ids]);
  }
  await identities.setMany(writer, [...lists]);
}
