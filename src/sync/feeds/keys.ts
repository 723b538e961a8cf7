import type { Feature, Ref } from '../../model/feature.js';
import { keyOf, sameRef } from '../../model/feature.js';
import type { StoreWriter, Version } from '../../store/store.js';
import { KeyIndexes } from '../delivery/identify/key-index.js';
import { listedIn, staleLinks, within } from '../records/tables.js';
import type { PartnerSession } from '../replica/session.js';
import { isKeyedKind, partnerKey, targetById } from '../view/keys.js';
import type { PartnerView } from '../view/partner-view.js';

// Look-ups for feeds to a partner that identifies features by a key. A new key affects more than its own feature:
// another feature may have the same key, and links to the feature are spelled with it.

/** For each of the partner's keys, the features that have it now, whether in its scope or not. */
export async function featuresUnder(
  writer: StoreWriter,
  partnerView: PartnerView,
  keys: readonly Ref[],
): Promise<Version[][]> {
  const asked = keys.map((key) => ({ kind: partnerView.toHub(key).kind, id: key.id }));
  const keyed = asked.filter(({ kind }) => isKeyedKind(partnerView, kind));
  const owners = await new KeyIndexes(writer).find(
    keyed.map(({ kind, id }) => ({ kind, property: partnerView.translation.of(kind).key as string, value: id })),
  );
  // A feature without a key goes by the hub's ID.
  const lists = keyed.map((key, i) => {
    const byId = targetById(partnerView, key);
    return [byId, ...(owners[i] ?? []).filter((ref) => !sameRef(ref, byId))];
  });
  const versions = await writer.newest(lists.flat());
  let next = 0;
  const found = new Map(keyed.map((key, i) => [key, lists[i]?.map(() => versions[next++]) ?? []]));
  return asked.map((key) =>
    (found.get(key) ?? []).filter(
      (one): one is Version => !!one?.feature && partnerKey(partnerView, one.feature) === key.id,
    ),
  );
}

/** Whether the text of a link to this feature may have changed since the given revision. */
async function isRespelled(
  writer: StoreWriter,
  session: PartnerSession,
  partnerView: PartnerView,
  newest: Version,
  since: number,
): Promise<boolean> {
  const states: Feature[] = [];
  let oldest = newest;
  for (;;) {
    if (oldest.feature) states.push(oldest.feature);
    if (oldest.revision <= since || !oldest.previous) break;
    [oldest] = (await writer.at([{ kind: oldest.kind, id: oldest.id, revision: oldest.previous }])) as [Version];
  }
  const keys = new Set(states.map((state) => partnerKey(partnerView, state)));
  // Until the feature existed, a link to it had the hub's ID. The partner's own links to its own insert had the key.
  if (oldest.revision > since && (await writer.revisions([oldest.revision]))[0]?.sender !== session.name)
    keys.add(partnerView.toPartner(newest).id);
  return keys.size > 1;
}

/** The features whose links the partner may have under outdated keys, though their views have not changed. */
export async function* withOutdatedLinks(
  writer: StoreWriter,
  session: PartnerSession,
  partnerView: PartnerView,
): AsyncIterable<readonly Ref[]> {
  const { cursor, since } = session.record;
  const last = cursor?.revision ?? since;
  if (!partnerView.isKeyed || last === undefined) return;
  yield* listedIn(writer, staleLinks, session.name);
  await staleLinks.clear(writer, within(session.name, ''));
  for await (const touched of writer.touched(last + 1, writer.head)) {
    const refs = [
      ...new Map(touched.filter(({ kind }) => isKeyedKind(partnerView, kind)).map((ref) => [keyOf(ref), ref])).values(),
    ];
    const [versions, users] = [await writer.newest(refs), await writer.users(refs)];
    for (const [i, version] of versions.entries()) {
      const linking = users[i] ?? [];
      if (version && linking.length > 0 && (await isRespelled(writer, session, partnerView, version, last)))
        yield linking;
    }
  }
}
