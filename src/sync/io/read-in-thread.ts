import type { Codec, Entry, KnownFeatures, ReadOptions } from '../../model/codec.js';
import type { Format } from '../base/formats.js';
import { inThread } from '../threads/thread.js';
import { Turns } from '../threads/turns.js';
import type { FileSet } from './companions.js';
import type { Heading } from './headings.js';
import { SourceLender } from './lent-source.js';
import type { OpenReading } from './open-reading.js';
import { unpackEntries } from './packed-entries.js';
import { type PlainOptions, READ, type ReadHost, type ReadRequest } from './read-task.js';

export interface ThreadOptions
  extends PlainOptions,
    Pick<ReadOptions, 'report' | 'known' | 'takeIds'>,
    Pick<ReadRequest, 'settings' | 'digests' | 'scratchFolder'> {}

function variantOf({ name, codec }: Format, variant: string | undefined): { codec?: Codec } {
  if (variant === undefined) return {};
  const found = codec.variants?.find((one) => one.variant === variant);
  if (!found) throw new Error(`the codec of ${name} does not list its variant ${variant}`);
  return { codec: found };
}

/**
 * Like `openReading`, but the codec runs in the worker thread, and parses the next batches while the caller works on
 * this one. The caller gets the same entries, problems and questions, in the same order.
 */
export async function readInThread(
  format: Format,
  { main, companions }: FileSet,
  localPath: () => Promise<string>,
  { report, known, takeIds, settings, digests, scratchFolder, ...options }: ThreadOptions,
): Promise<OpenReading> {
  const [lender, turns] = [new SourceLender(), new Turns()];
  let heading: Heading | undefined;
  let batch: Entry[] | undefined;
  const host: ReadHost = {
    ...lender.host,
    async opened(plain, variant, found) {
      lender.keep(found);
      heading = { ...plain, ...variantOf(format, variant) };
    },
    start: async () => {},
    async batch(entries) {
      batch = unpackEntries(entries);
    },
    report: async (problem) => report(problem),
    takeIds: async (assigned) => takeIds?.(assigned),
    localPath,
    kinds: () => (known as KnownFeatures).kinds(),
    find: (refs) => (known as KnownFeatures).find(refs),
    sample: (kind) => (known as KnownFeatures).sample(kind),
  };
  const request: ReadRequest = {
    format: format.name,
    main: lender.lend(main),
    companions: new Map([...companions].map(([ending, file]) => [ending, lender.lend(file)])),
    known: known && { columns: known.columns },
    takesIds: takeIds !== undefined,
    ...{ settings, options, digests, scratchFolder },
  };
  const task = inThread(READ, request, turns.queued(host));
  const ended = task
    .then(
      (found) => lender.keep(found),
      () => {},
    )
    .then(() => turns.end());

  /** Serves the reader's next call. Returns false after the last, or throws what the reader has thrown. */
  const serve = async (): Promise<boolean> => (await turns.serveNext()) || task.then(() => false);
  async function close(): Promise<void> {
    turns.stop();
    await ended;
    await lender.close();
  }
  async function* entries(): AsyncIterable<Entry[]> {
    while (await serve()) {
      const served = batch;
      batch = undefined;
      if (served) yield served;
    }
  }

  try {
    while (!heading && (await serve()));
    return { ...(heading as Heading), entries: entries(), close };
  } catch (cause) {
    await close();
    throw cause;
  }
}
