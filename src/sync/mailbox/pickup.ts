import { existsSync, lstatSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { StoreReader } from '../../store/store.js';
import type { Home } from '../base/home.js';
import type { PartnerRecord } from '../records/partner.js';
import { feeds, ordinal, outgoing, within } from '../records/tables.js';
import { inboxEntries, isPassing } from './inbox-names.js';
import { stagedPath } from './outbox.js';

/** Whether a file waits in the inbox that may have been made before the last file was taken from the outbox. */
async function hasOlderDelivery(inbox: string, outbox: string): Promise<boolean> {
  const lastTaken = statSync(outbox).mtimeMs;
  return (existsSync(inbox) ? await inboxEntries(inbox) : []).some(({ name, path }) => {
    const stats = isPassing(name) ? undefined : lstatSync(path, { throwIfNoEntry: false });
    // On Samba, ctime is the modification time. That is earlier, so at worst too few files are confirmed.
    return stats?.isFile() && stats.ctimeMs < lastTaken;
  });
}

/** The number up to which a partner has confirmed its feed files by taking them from its outbox. */
export async function pickedUpTo(
  home: Home,
  reader: StoreReader,
  partner: string,
  record: PartnerRecord,
): Promise<number> {
  const outbox = home.box(partner, 'outbox');
  // A missing outbox is probably an unmounted share, and does not mean that the files were picked up.
  if (record.confirmed === record.sent || !existsSync(outbox)) return record.confirmed;
  let taken = record.confirmed;
  for (; taken < record.sent; taken++) {
    const feed = await feeds.get(reader, within(partner, ordinal(taken + 1)));
    const path = feed && join(outbox, feed.file);
    const mark = feed && (await outgoing.get(reader, within(partner, feed.file)));
    if (path && (existsSync(stagedPath(path, mark ?? true)) || existsSync(path))) break;
  }
  // Confirm nothing while the inbox has a delivery that may be older than the pickup. Its outdated values would be
  // taken for edits, and would undo what those feed files brought.
  const certain =
    taken > Math.max(record.confirmed, record.unsure ?? 0) &&
    !(await hasOlderDelivery(home.box(partner, 'inbox'), outbox));
  return certain ? taken : record.confirmed;
}
