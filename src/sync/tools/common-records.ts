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
   * True if skipping was not safe: a skipped record turned out not to be in the new file, or another record there has
   * the same key. The caller must then compare the files in full.
   */
  clashed(): boolean;
}

/**
 * A quick first pass, which digests the raw text of each record without parsing it. It may misjudge where a record
 * ends, and just stops at an error. The later passes detect both.
 */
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
    // The first records of the new file were read when it was opened, before the old file had been. So the filter could
    // not skip them, and they are checked again here.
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
