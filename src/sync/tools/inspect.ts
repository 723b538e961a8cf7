import { type Counts, count, noCounts } from '../../model/change.js';
import type { Source } from '../../model/codec.js';
import { extentOf } from '../../model/extent.js';
import { type Box, joinBoxes } from '../../model/geometry.js';
import type { Json } from '../../model/json.js';
import { misuse, type Problem } from '../../model/problem.js';
import { FILE_LIMITS } from '../config/config.js';
import { detectFormat } from '../io/data-files.js';
import type { Input } from '../io/input.js';
import { fileSource } from '../io/source.js';
import { unpack } from '../io/unpack.js';
import { type ReadingOptions, withFiles } from '../io/work.js';

export interface Inspection {
  readonly format: string | null;
  readonly encoding: string | null;
  readonly crs: string | null;
  readonly features: number;
  readonly kinds: Readonly<Record<string, number>>;
  /** How many records carry each change mark. */
  readonly marks: Counts;
  readonly extent: Box | null;
  readonly problems: readonly Problem[];
}

/** Describes a file. A broken one is described as far as it could be read, with its errors among the problems. */
export function inspect(file: string, options: ReadingOptions = {}): Promise<Inspection> {
  return withFiles(options, async ({ open, problems }) => {
    const kinds = new Map<string, number>();
    const marks = noCounts();
    let features = 0;
    let extent: Box | undefined;
    let input: Input | undefined;
    try {
      input = await open(file);
      for await (const batch of input.entries) {
        for (const { feature, mark, earlier } of batch) {
          if (mark) count(marks, mark);
          if (mark === 'delete' && earlier) continue;
          features++;
          kinds.set(feature.kind, (kinds.get(feature.kind) ?? 0) + 1);
          extent = joinBoxes(extent, extentOf(feature));
        }
      }
    } catch (cause) {
      problems.absorb(cause, file);
    }
    const format = input?.format ?? (await detectFormat(await fileSource(file)).catch(() => undefined));
    return {
      format: format?.name ?? null,
      encoding: input?.encoding ?? null,
      crs: input?.crs ?? null,
      features,
      kinds: Object.fromEntries(kinds),
      marks,
      extent: extent ?? null,
      problems: problems.list(),
    };
  });
}

/** The authorisation document for a file, in a format that defines one. */
export function authorisation(file: string, options: ReadingOptions = {}): Promise<{ data: Json; lines: string[] }> {
  return withFiles(options, async ({ problems, scratch }) => {
    const [source] = (await unpack(await fileSource(file), FILE_LIMITS)) as [Source];
    const { name, codec } = await detectFormat(source);
    if (!codec.authorisation) throw misuse('bad-call.no-authorisation', { format: name }, { file });
    const document = await codec.authorisation(source, {
      report: problems.in(file),
      scratch,
      limits: FILE_LIMITS,
      encoding: options.encoding,
    });
    problems.throwIfFailed();
    return document;
  });
}
