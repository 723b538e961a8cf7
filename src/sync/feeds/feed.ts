import type { Counts, Op } from '../../model/change.js';
import { count } from '../../model/change.js';
import type { Entries, Entry } from '../../model/codec.js';
import { entryOf } from '../../model/codec.js';
import type { Feature } from '../../model/feature.js';
import { keyOf, refOfKey } from '../../model/feature.js';
import { fieldsOf, getField, withEdits } from '../../model/field.js';
import type { Ref } from '../../model/ref.js';
import { stamped } from '../replica/stamps.js';
import { withAnonymousTargets } from '../view/companions.js';
import { withLinksAsKeys } from '../view/keys.js';
import type { FeedContext } from './candidates.js';
import { RESEND } from './candidates.js';
import type { Difference } from './differences.js';
import { differencesOf, dueUnder } from './differences.js';

/**
 * The old state to write in a change: the likeliest one. In a format with partial records, fields that only the other
 * possible states have are added, so that the change clears them too.
 */
function oldStateOf({ partnerView }: FeedContext, states: readonly Feature[]): Feature | undefined {
  const likeliest = states[0];
  if (!likeliest || !partnerView.format.codec.abilities.partialRecords) return likeliest;
  const others = states.slice(1);
  const lacking = fieldsOf(...others).filter((field) => getField(likeliest, field) === undefined);
  return withEdits(
    likeliest,
    lacking.map((field) => ({ ...field, value: others.map((other) => getField(other, field)).find(Boolean) })),
  );
}

function entryFor(feed: FeedContext, { atPartner, due, stamp }: Difference): Entry | undefined {
  const before = oldStateOf(feed, atPartner);
  if (!due) return before && entryOf({ op: 'delete', before });
  const entry = entryOf(before ? { op: 'update', before, after: due } : { op: 'insert', after: due });
  return stamp ? stamped(entry, stamp, feed.partnerView.format, feed.session.agreement) : entry;
}

/**
 * Regroups differences by the partner's keys, where those may have changed. A feature with a new key is then a delete
 * and an insert, and a key that passes from one feature to another is an update, so that the file has each key once.
 */
async function* byPartnerKey(feed: FeedContext, differences: AsyncIterable<Difference[]>): AsyncIterable<Difference[]> {
  const { scratch, partnerView } = feed;
  const groups = scratch.table();
  const change = (ref: Ref, edit: (group: Difference) => Difference): void =>
    groups.set(
      keyOf(ref),
      JSON.stringify(edit(JSON.parse(groups.get(keyOf(ref)) ?? '{"atPartner":[]}') as Difference)),
    );
  const add = async (batches: AsyncIterable<Difference[]>): Promise<void> => {
    for await (const batch of batches) {
      for (const { atPartner, due, stamp } of batch) {
        for (const view of atPartner) change(view, (group) => ({ ...group, atPartner: [...group.atPartner, view] }));
        if (due) change(due, (group) => ({ ...group, due, stamp }));
      }
      await scratch.settle();
    }
  };
  await add(differences);

  // A delete removes whatever the partner has under the key. If an unchanged feature has the same key, send that one
  // again instead.
  const unchanged = scratch.table();
  for await (const batch of partnerView.isKeyed ? groups.entries() : []) {
    const vacated = batch.filter(([, text]) => !(JSON.parse(text) as Difference).due).map(([key]) => refOfKey(key));
    for (const version of (await dueUnder(feed, vacated)).flat()) unchanged.set(keyOf(version), RESEND);
  }
  await add(differencesOf(feed, unchanged));
  for await (const batch of groups.entries()) yield batch.map(([, text]) => JSON.parse(text) as Difference);
}

async function* changesIn(feed: FeedContext, counts: Counts): Entries {
  const { session, partnerView } = feed;
  const mayBeRekeyed = partnerView.isKeyed || (session.record.cursor?.terms ?? 0) !== session.termsVersion;
  for await (const batch of mayBeRekeyed ? byPartnerKey(feed, differencesOf(feed)) : differencesOf(feed)) {
    const entries = batch.map((difference) => entryFor(feed, difference)).filter((entry) => entry !== undefined);
    for (const { mark } of entries) count(counts, mark as Op);
    yield entries;
  }
}

/** The records of the partner's next feed file. Iterating over them records them as sent, and adds them to `counts`. */
export function feedEntries(feed: FeedContext, counts: Counts): Entries {
  const { writer, scratch, partnerView } = feed;
  if (!partnerView.format.codec.abilities.references) return changesIn(feed, counts);
  return withAnonymousTargets(changesIn(feed, counts), scratch, async (refs) => {
    const stored = (await writer.newest(refs.map(partnerView.toHub))).map((version) => version?.feature);
    const views = stored.map((feature) => feature && partnerView.of(feature));
    return [...(await withLinksAsKeys(writer, partnerView, views, stored))];
  });
}
