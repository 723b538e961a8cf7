import { isUtf8 } from 'node:buffer';
import { join, sep } from 'node:path';
import { FORMATS } from '../../codecs/registry.js';

/** Names to ignore in an inbox: hidden and system files, and the temporary names that copying programs use. */
export const PASSING =
  /^[.~]|~$|\.(tmp|temp|part|partial|filepart|crdownload|download|swp|lock)$|^(thumbs\.db|desktop\.ini)$/i;

/** The name of a feed file, with `.ack` added or in place of its extension. Its content does not matter. */
export const ACKNOWLEDGEMENT = /^feed-(\d{1,9})\b.*\.ack$/i;

export interface InboxEntry {
  readonly name: string;
  /** A buffer if the name on disk is not UTF-8, since such a file cannot be opened by a string. */
  readonly path: string | Buffer;
}

/** For a name as `readdir` gives it in bytes. Old FTP clients and shares write names in windows-1250. */
export function inboxEntry(inbox: string, bytes: Buffer): InboxEntry {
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
