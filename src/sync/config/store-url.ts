export const STORE_VARIABLE = 'GEODELTA_STORE';

/** No message shows the value, which may hold a password. */
export const STORE_FORM = 'must be a URL such as postgres://user@host/database, with any password percent-encoded';

export function isStoreUrl(text: string): boolean {
  try {
    const { pathname, search, hash } = new URL(text);
    decodeURIComponent(text);
    // A bare / ? or # in a password moves its rest into parts of the URL that errors do show.
    return /^postgres(ql)?:\/\/\S*$/.test(text) && !`${pathname}${search}`.includes('@') && hash === '';
  } catch {
    return false;
  }
}

/** Whether a line of the configuration, valid or not, may hold the store's password. */
export function mayHoldPassword(line: string): boolean {
  return /^["']?store\b|postgres(ql)?:?\/|:\/\/.*@|password=/i.test(line);
}
