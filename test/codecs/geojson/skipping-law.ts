import { expect } from 'vitest';

/**
 * Reads `before` for its digests, as the hub does, and then `after` with and without skipping those. Each skipped record
 * must mean what it meant in `before`, and all else must be the same. Returns how many were skipped.
 */
export async function expectSkippingIsSound(read, before, after) {
  const digests = new Map();
  const digestOf = (context, raw) => {
    const key = `${context}\0${Buffer.from(raw).toString('latin1')}`;
    if (!digests.has(key)) digests.set(key, BigInt(digests.size + 1));
    return digests.get(key);
  };
  const first = await read(before, (context) => (raw) => digestOf(context, raw));
  const known = new Map(first.entries.map((entry) => [entry.digest, entry]));
  const skipped = [];
  const filtered = await read(after, (context) => (raw) => {
    const digest = digestOf(context, raw);
    if (!known.has(digest)) return digest;
    skipped.push(known.get(digest));
    return undefined;
  });
  const plain = await read(after, undefined);
  expect(filtered.problems).toEqual(plain.problems);
  if (plain.refused) return 0;
  const meanings = (entries) => entries.map(({ digest: _, line: __, ...entry }) => JSON.stringify(entry)).sort();
  expect(meanings([...filtered.entries, ...skipped])).toEqual(meanings(plain.entries));
  for (const { digest: _, ...entry } of filtered.entries) expect(plain.entries).toContainEqual(entry);
  return skipped.length;
}
