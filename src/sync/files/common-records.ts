import type { Entry } from '../../model/codec.js';
import { keyOf } from '../../model/feature.js';
import { DigestSet, digestOfRaw, MOST_DIGESTS } from './digest-set.js';
import type { Input } from './input.js';
import type { FileWork } from './work.js';

const [COMMON, OWN] = ['common', 'own'];

export interface Remainders {
  readonly before: Input;
  readonly after: Input;
  /** Whether a record of the new file has the key of one that was passed over. The files must then be read in full. */
  clashed(): boolean;
}

/**
 * Opens two files without the records that they have in common, byte for byte. The old file is parsed in full, so
 * every record is still checked, but only once. Read the old file to its end first.
 */
export async function openWithoutCommonRecords(work: FileWork, oldFile: string, newFile: string): Promise<Remainders> {
  const digests = new DigestSet();
  const hashing = await work.open(newFile, {
    quiet: true,
    sieve(raw) {
      if (digests.size < MOST_DIGESTS) digests.push(digestOfRaw(raw));
      return undefined;
    },
  });
  if (hashing.dialect.codec.abilities.plainRecords) for await (const _ of hashing.entries);
  digests.seal();

  const own = work.scratch.table();
  let place = 0;
  let clashed = false;
  const before = await work.open(oldFile, { sieve: (raw) => (digests.match(digestOfRaw(raw)) ? COMMON : OWN) });
  const after = await work.open(newFile, { sieve: () => (digests.isMatched(place++) ? undefined : OWN) });

  async function* kept(input: Input, keep: (entry: Entry) => boolean): Input['entries'] {
    for await (const batch of input.entries) yield batch.filter(keep);
  }
  const keepOld = ({ feature, digest }: Entry): boolean => {
    if (digest !== COMMON) own.set(keyOf(feature), '');
    return digest !== COMMON;
  };
  const keepNew = ({ feature }: Entry): boolean => {
    clashed ||= before.seen.get(keyOf(feature)) !== undefined && own.get(keyOf(feature)) === undefined;
    return true;
  };
  return {
    before: { ...before, entries: kept(before, keepOld) },
    after: { ...after, entries: kept(after, keepNew) },
    clashed: () => clashed,
  };
}
