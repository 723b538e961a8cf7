import { type Ref, refOfKey } from '../../model/feature.js';
import { SPACE } from './keys.js';
import { book, type Ledger } from './ledger.js';
import type { Keys } from './staging.js';
import { decodeVersion, indexKeys } from './version-record.js';

const NAMES = {
  [SPACE.newest]: 'newest versions',
  [SPACE.history]: 'older versions',
  [SPACE.touched]: 'lists of changes',
  [SPACE.revision]: 'revisions',
  [SPACE.cell]: 'entries of the spatial index',
  [SPACE.use]: 'entries of the link index',
  [SPACE.record]: 'records of partners and transactions',
};

/** Counts and sums every key space against the ledger, and the indexes against the versions. */
export async function audit(keys: Keys, damage: (message: string, ref?: Ref) => void): Promise<void> {
  const found: Ledger['spaces'] = {};
  const indexed: Ledger['spaces'] = {};
  let size = 0;
  for (const prefix of Object.keys(NAMES)) {
    for await (const pairs of keys.scan({ prefix })) {
      for (const [key, value] of pairs) {
        book(found, key, value, 1);
        if (prefix !== SPACE.newest) continue;
        const ref = refOfKey(key.slice(1));
        try {
          const version = decodeVersion(ref, value);
          for (const entry of indexKeys(version)) book(indexed, entry, '', 1);
          if (version.feature) size++;
        } catch {
          damage('its newest version cannot be read', ref);
        }
      }
    }
  }
  for (const [space, name] of Object.entries(NAMES)) {
    const [[count, sum], [booked, bookedSum]] = [found[space] ?? [0, 0], keys.ledger.spaces[space] ?? [0, 0]];
    const isIndex = space === SPACE.cell || space === SPACE.use;
    if (count !== booked) damage(`there are ${count} ${name}, but there should be ${booked}`);
    else if (sum !== bookedSum) damage(`one or more ${name} have been altered`);
    else if (isIndex && sum !== (indexed[space]?.[1] ?? 0)) damage(`the ${name} do not agree with the features`);
  }
  if (size !== keys.ledger.size) damage(`there are ${size} features, but there should be ${keys.ledger.size}`);
}
