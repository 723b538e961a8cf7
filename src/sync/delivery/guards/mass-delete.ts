import type { Agreement } from '../../config/config.js';

/** A file that lacks more than this many features, and more than this share, may have been cut short. */
const MANY = 10;
const LARGE_SHARE = 0.2;

export const isMassDelete = (deletes: number, of: number): boolean => deletes > MANY && deletes > LARGE_SHARE * of;

/**
 * Whether these deletes must wait for the owner. Each then becomes a conflict, so that the owner can turn some or all
 * of them down and still apply the rest of the file.
 */
export const holdsDeletes = ({ guards }: Agreement, deletes: number, of: number): boolean =>
  guards['mass-delete'] === 'hold' && isMassDelete(deletes, of);
