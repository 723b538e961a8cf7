import { isUtf8 } from 'node:buffer';
import { lstat, readdir } from 'node:fs/promises';
import { basename, join, sep } from 'node:path';
import { FORMATS } from '../../codecs/registry.js';

/**
 * Names to ignore in an inbox: hidden and system files, the temporary names that copying programs use, and what CAD
 * programs put beside a drawing. A `.bak` is the drawing before its last save, and would return the loan without that work.
 */
export const PASSING =
  /^[.~]|~$|\.(tmp|temp|part|partial|filepart|crdownload|download|swp|lock|bak|dwl2?|sv\$)$|^(thumbs\.db|desktop\.ini)$/i;

/** The name of a feed file, with `.ack` added or in place of its extension. Its content does not matter. */
export const ACKNOWLEDGEMENT = /^feed-(\d{1,9})\b.*\.ack$/i;

export interface InboxEntry {
  readonly name: string;
  /** A buffer if the name on disk is not UTF-8, since such a file cannot be opened by a string. */
  readonly path: string | Buffer;
}

/** For a name as `readdir` gives it in bytes. Old FTP clients and shares write names in windows-1250. */
function inboxEntry(inbox: string, bytes: Buffer): InboxEntry {
  if (isUtf8(bytes)) return { name: bytes.toString(), path: join(inbox, bytes.toString()) };
  return {
    name: new TextDecoder('windows-1250').decode(bytes),
    path: Buffer.concat([Buffer.from(inbox + sep), bytes]),
  };
}

/** Whether a file is by its name only the companion of another, as `pipes.dbf` is of `pipes.shp`. */
export function isCompanionName(name: string): boolean {
  const hasAny = (endings: readonly string[] = []): boolean => endings.some((end) => name.toLowerCase().endsWith(end));
  return FORMATS.some(({ companions }) => hasAny(companions)) && !FORMATS.some(({ extensions }) => hasAny(extensions));
}

/** A return that is put into this subfolder of the inbox is an interim one. The partner makes the folder, in any case. */
export const INTERIM = /^interim$/i;

/** Whether a name from `inboxEntries` is that of a file in the subfolder for interim returns. */
export const isInterim = (name: string): boolean => name.includes('/');

/** What is in an inbox. The subfolder for interim returns stands for its files, which are named as `interim/pipes.xml`. */
export async function inboxEntries(inbox: string): Promise<InboxEntry[]> {
  const entries: InboxEntry[] = [];
  for (const bytes of await readdir(inbox, { encoding: 'buffer' })) {
    const entry = inboxEntry(inbox, bytes);
    // A link is not followed, since it could lead to any folder that the daemon can read.
    const isFolder = INTERIM.test(entry.name) && (await lstat(entry.path).catch(() => undefined))?.isDirectory();
    const inner = isFolder ? await readdir(entry.path, { encoding: 'buffer' }).catch(() => undefined) : undefined;
    if (!inner) entries.push(entry);
    for (const name of inner ?? []) entries.push(inboxEntry(inbox, Buffer.concat([bytes, Buffer.from('/'), name])));
  }
  return entries;
}

export const isPassing = (name: string): boolean => PASSING.test(basename(name));
