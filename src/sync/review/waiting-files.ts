import { constants, type Stats } from 'node:fs';
import { access, lstat } from 'node:fs/promises';
import { type Problem, warning } from '../../model/problem.js';
import type { StoreReader } from '../../store/store.js';
import { readNote } from '../base/notes.js';
import { reasonToWait } from '../delivery/sequence.js';
import { type InboxEntry, inboxEntries, isPassing } from '../mailbox/inbox-names.js';
import type { HubContext } from '../records/context.js';
import type { PartnerSession } from '../replica/session.js';

/** A file that lies in a partner's inbox. */
export interface WaitingFile {
  readonly partner: string;
  readonly file: string;
  /** One of the words in docs/operations.md, such as `incomplete`. */
  readonly reason: string;
  readonly message: string;
}

/** A reason why a file waits that only the daemon can know. It is valid until the file's `versionOf` changes. */
export interface Holdup {
  readonly file: string;
  readonly version: string;
  readonly problem: Problem;
}

/**
 * Changes when a file does. It uses no inode number and only whole milliseconds, since those details may differ between
 * the machines that mount a share.
 */
export const versionOf = ({ size, mtimeMs }: Stats): string => `${size} ${Math.floor(mtimeMs)}`;

/** Lists everything in a partner's inbox, with why it is still there. No file is read. */
export async function waitingFiles(
  context: HubContext,
  reader: StoreReader,
  session: PartnerSession,
): Promise<WaitingFile[]> {
  const { home, store, observer } = context;
  const partner = session.name;
  const inbox = home.box(partner, 'inbox');
  const holdups = new Map(readNote<Holdup[]>(home.holdups(partner))?.map((holdup) => [holdup.file, holdup]));

  async function why({ name, path }: InboxEntry, stats: Stats): Promise<Problem> {
    if (stats.isDirectory()) return warning('file-waits.folder', {});
    if (isPassing(name)) return warning('file-waits.ignored', {});
    const wait = await reasonToWait(reader, session, name);
    if (wait) return warning('out-of-sequence.waiting', { wait });
    const denied = stats.isFile() && (await access(path, constants.R_OK).catch(() => true));
    if (denied) return warning('file-waits.unreadable', {});
    const holdup = holdups.get(name);
    if (holdup?.version === versionOf(stats)) return holdup.problem;
    // Only one process can open a LevelDB store. So if this process is not the daemon, no daemon is running.
    return warning(observer || store.sharing ? 'file-waits.queued' : 'file-waits.no-daemon', {});
  }

  const files: WaitingFile[] = [];
  // A missing inbox is no error here, since `status` reports it separately.
  for (const entry of await inboxEntries(inbox).catch(() => [])) {
    const stats = await lstat(entry.path).catch(() => undefined);
    if (!stats) continue;
    const { code, messageKey = '', message } = await why(entry, stats);
    const reason = code === 'file-waits' ? messageKey.slice(code.length + 1) : code;
    files.push({ partner, file: entry.name, reason, message });
  }
  return files;
}
