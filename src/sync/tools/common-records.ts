import type { Entry, RecordFilters } from '../../model/codec.js';
import { keyOf } from '../../model/feature.js';
import { GeodeltaError } from '../../model/problem.js';
import { type Digester, DigestSet, digester, MOST_DIGESTS, newSalt } from '../io/digest-set.js';
import type { Input } from '../io/input.js';
import type { FileWork } from '../io/work.js';

export interface Remainders {
  readonly before: Input;
  readonly after: Input;
  /**
   * Whether a record that was passed over is not in the new file after all, or another there has its key. The files
   * must then be read in full.
   */
  clashed(): boolean;
}

/** Reads no record, so it may mistake where one ends, and a fault only ends the list. The passes that follow tell. */
async function digestsOf(work: FileWork, file: string, digestsUnder: Digester): Promise<DigestSet> {
  const digests = new DigestSet();
  const filters: RecordFilters = (context) => {
    const digestOf = digestsUnder(context);
    return (raw) => void (digests.size < MOST_DIGESTS && digests.push(digestOf(raw)));
  };
  try {
    for await (const _ of (await work.open(file, { quiet: true, filters })).entries);
  } catch (cause) {
    if (!(cause instanceof GeodeltaError) || cause.category !== 'refused') throw cause;
  }
  digests.seal();
  return digests;
}

/**
 * Opens two files without the records that they have in common, byte for byte. The old file is parsed in full, so
 * every record is still checked, but only once. Read the old file to its end first.
 */
export async function openWithoutCommonRecords(work: FileWork, oldFile: string, newFile: string): Promise<Remainders> {
  const digestsUnder = await digester(newSalt());
  const digests = await digestsOf(work, newFile, digestsUnder);
  const own = work.scratch.table();
  let clashed = false;
  const before = await work.open(oldFile, { filters: digestsUnder });
  const after = await work.open(newFile, {
    filters(context) {
      const digestOf = digestsUnder(context);
      return (raw) => {
        const digest = digestOf(raw);
        return digests.release(digest) ? undefined : digest;
      };
    },
  });

  async function* kept(input: Input, keep: (entry: Entry) => boolean): Input['entries'] {
    for await (const batch of input.entries) yield batch.filter(keep);
  }
  const keepOld = ({ feature, digest }: Entry): boolean => {
    if (digest !== undefined && digests.match(digest)) return false;
    own.set(keyOf(feature), '');
    return true;
  };
  const keepNew = ({ feature, digest }: Entry): boolean => {
    // Opening a file reads its first records, and the old file had not been read by then.
    if (digest !== undefined && digests.release(digest)) return false;
    clashed ||= before.seen.get(keyOf(feature)) !== undefined && own.get(keyOf(feature)) === undefined;
    return true;
  };
  return {
    before: { ...before, entries: kept(before, keepOld) },
    after: { ...after, entries: kept(after, keepNew) },
    clashed: () => clashed || digests.marked > 0,
  };
}
