import type { Entries } from '../../model/codec.js';
import type { Feature } from '../../model/feature.js';
import type { StoreReader } from '../../store/store.js';
import { Announcements, asAnnounced } from '../replica/announcements.js';
import type { PartnerView } from '../view/partner-view.js';

/** Entries in a partner's view, under the IDs that it has given to their features. */
export async function* withAssignedIds(
  entries: Entries,
  reader: StoreReader,
  partner: string,
  partnerView: PartnerView,
): Entries {
  const assignment = partnerView.format.codec.idAssignment;
  const tables = new Announcements(reader, partner);
  if (!assignment || !(await tables.any())) return yield* entries;
  for await (const batch of entries) {
    // A feature was announced under its ID in the view, unless that was taken. Its key does not lead to the hub's ID.
    const byName = await tables.byExternalId(batch.map(({ feature }) => feature.id));
    const byRef = await tables.of(batch.map(({ feature }) => partnerView.toHub(feature)));
    yield batch.map((entry, i) => {
      const { kind, id } = entry.feature;
      const announcement = [byRef[i], byName[i]?.announcement].find((one) => one?.as.kind === kind && one.as.id === id);
      if (!announcement) return entry;
      const relabelled = (view: Feature): Feature => asAnnounced(view, announcement, assignment);
      return { ...entry, feature: relabelled(entry.feature), earlier: entry.earlier?.map(relabelled) };
    });
  }
}
