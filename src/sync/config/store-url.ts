import { parseStoreUrl } from '../../store/postgres/url.js';

export const STORE_VARIABLE = 'GEODELTA_STORE';

/** No message shows the value, which may hold a password. */
export const STORE_FORM = 'must be a URL such as postgres://user@host/database, with any password percent-encoded';

export function isStoreUrl(text: string): boolean {
  try {
    decodeURIComponent(text);
    const url = /\s/.test(text) ? undefined : parseStoreUrl(text, {})?.rest;
    // An unencoded / ? or # in a password would move the rest of it into parts of the URL that errors do show.
    return url !== undefined && !`${url.pathname}${url.search}`.includes('@') && url.hash === '';
  } catch {
    return false;
  }
}

/** Whether a line of the configuration, valid or not, may hold the store's password. */
export function mayHoldPassword(line: string): boolean {
  return /^["']?store\b|postgres(ql)?:?\/|:\/\/.*@|password=/i.test(line);
}
