import { refOfKey } from '../../model/feature.js';
import { error, type Report } from '../../model/problem.js';
import { SPACE } from './keys.js';
import { addToTotals, type Ledger } from './ledger.js';
import type { Keys } from './staging.js';
import { decodeVersion, indexKeys } from './version-record.js';

const PARTS = ['newest', 'history', 'touched', 'revision', 'cell', 'use', 'record'] as const;

/** Checks the count and checksum of every key space against the ledger, and the indexes against the versions. */
export async function audit(keys: Keys, report: Report): Promise<void> {
  const found: Ledger['spaces'] = {};
  const indexed: Ledger['spaces'] = {};
  let size = 0;
  for (const prefix of PARTS.map((part) => SPACE[part])) {
    for await (const pairs of keys.scan({ prefix })) {
      for (const [key, value] of pairs) {
        addToTotals(found, key, value, 1);
        if (prefix !== SPACE.newest) continue;
        const ref = refOfKey(key.slice(1));
        try {
          const version = decodeVersion(ref, value);
          for (const entry of indexKeys(ref, version.cell, version.uses)) addToTotals(indexed, entry, '', 1);
          if (version.feature) size++;
        } catch {
          report(error('store-damaged.newest-unreadable', {}, ref));
        }
      }
    }
  }
  for (const part of PARTS) {
    const space = SPACE[part];
    const [[count, sum], [expected, expectedSum]] = [found[space] ?? [0, 0], keys.ledger.spaces[space] ?? [0, 0]];
    const isIndex = space === SPACE.cell || space === SPACE.use;
    if (count !== expected) report(error('store-damaged.count', { part, found: count, expected: expected }));
    else if (sum !== expectedSum) report(error('store-damaged.altered', { part }));
    else if (isIndex && sum !== (indexed[space]?.[1] ?? 0)) report(error('store-damaged.index', { part }));
  }
  if (size !== keys.ledger.size)
    report(error('store-damaged.count', { part: 'features', found: size, expected: keys.ledger.size }));
}
