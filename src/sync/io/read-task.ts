/** The worker's side of `readInThread`. */
import type { AssignedId, Entries, KnownFeatures, ReadOptions, Source } from '../../model/codec.js';
import type { Feature, Ref } from '../../model/feature.js';
import type { Problem } from '../../model/problem.js';
import type { Scratch } from '../../model/scratch.js';
import { withScratch } from '../../store/scratch.js';
import { type FormatSettings, loadFormat, withSettings } from '../base/formats.js';
import { converter } from '../crs/converter.js';
import type { Task } from '../threads/task.js';
import { type DigestFilter, filtersOf } from './digest-set.js';
import type { Heading } from './headings.js';
import { borrow, type LentSource, type SourceHost } from './lent-source.js';
import { openReading } from './open-reading.js';
import { type PackedEntries, packEntries } from './packed-entries.js';

/** How many batches the reader may be ahead of their use. That evens out its pace, and bounds the memory. */
const BATCHES_AHEAD = 32;
/** The calling thread has scratch tables too, and both count towards the memory of the process. */
const SCRATCH_BYTES = 32 * 1024 * 1024;

/** The options of a reading that are plain data. */
export type PlainOptions = Omit<ReadOptions, 'report' | 'scratch' | 'known' | 'takeIds' | 'converter' | 'filters'>;

export interface ReadRequest {
  readonly format: string;
  readonly settings: FormatSettings | undefined;
  readonly main: LentSource;
  readonly companions: ReadonlyMap<string, LentSource>;
  readonly options: PlainOptions;
  readonly digests: DigestFilter | undefined;
  /** Set if the host answers for `known`. */
  readonly known: Pick<KnownFeatures, 'columns'> | undefined;
  readonly takesIds: boolean;
  readonly scratchFolder: string;
}

export type ReadHost = SourceHost & {
  /** `variant` names the reading's codec. */
  opened(heading: Omit<Heading, 'codec'>, variant: string | undefined, found: Source['findings'][]): Promise<void>;
  /** Resolves when the entries are wanted. Some callers need only the heading. */
  start(): Promise<void>;
  batch(entries: PackedEntries): Promise<void>;
  report(problem: Problem): Promise<void>;
  takeIds(assigned: readonly AssignedId[]): Promise<void>;
  localPath(): Promise<string>;
  kinds(): Promise<string[]>;
  find(refs: readonly Ref[]): Promise<(Feature | undefined)[]>;
  sample(kind: string): Promise<Feature[]>;
};

async function handOver(batches: Entries, scratch: Scratch, host: ReadHost): Promise<void> {
  const unused: Promise<void>[] = [];
  for await (const batch of batches) {
    const used = host.batch(packEntries(batch));
    // If the host has stopped reading, that is thrown when this batch is waited for.
    used.catch(() => {});
    if (unused.push(used) > BATCHES_AHEAD) await unused.shift();
    await scratch.settle();
  }
}

export const READ: Task<ReadRequest, Source['findings'][], ReadHost> = {
  name: 'read',
  async run(request, host) {
    const { codec } = withSettings(await loadFormat(request.format), request.settings);
    const main = borrow(request.main, host);
    const companions = new Map([...request.companions].map(([ending, file]) => [ending, borrow(file, host)]));
    const found = [main, ...companions.values()].map(({ findings }) => findings);
    const filters = request.digests && (await filtersOf(request.digests));
    const read = async (scratch: Scratch): Promise<void> => {
      const { entries, close, ...heading } = await openReading(codec, { main, companions }, host.localPath, {
        ...request.options,
        scratch,
        converter,
        filters,
        report: (problem) => void host.report(problem).catch(() => {}),
        known: request.known && { ...request.known, kinds: host.kinds, find: host.find, sample: host.sample },
        takeIds: request.takesIds ? host.takeIds : undefined,
      });
      try {
        const { codec: own, ...plain } = heading;
        await host.opened(plain, own?.variant, found);
        await host.start();
        await handOver(entries, scratch, host);
      } finally {
        await close();
      }
    };
    await withScratch(request.scratchFolder, read, SCRATCH_BYTES);
    return found;
  },
};
