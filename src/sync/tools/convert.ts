import { withoutBlanks } from '../../diff/compare.js';
import type { Entries } from '../../model/codec.js';
import { type Format, outputFormat, outputName } from '../base/formats.js';
import { targetCrs } from '../crs/systems.js';
import type { Input } from '../io/input.js';
import { writeOutput } from '../io/output.js';
import { type FileWork, type ReadingOptions, withFiles } from '../io/work.js';
import type { OutputOptions, Written } from '../view/encode.js';
import { encode, project } from '../view/encode.js';
import { PartnerView } from '../view/partner-view.js';

export interface RewriteOptions extends OutputOptions {
  /** Writes a text that the format cannot hold as the nearest one that it can, instead of refusing. */
  readonly transliterate?: boolean;
  /** The CRS to write. Absent: the format's usual one, else the input's. */
  readonly toCrs?: string;
}

/** Writes entries to a file, keeping the input's header, version and role as far as the output format allows. */
export async function rewrite(
  entries: Entries,
  from: Input,
  to: RewriteOptions,
  { problems, scratch }: FileWork,
): Promise<Written> {
  const format: Format = await outputFormat(to.format, to.output, from.format.name);
  const headerFormat = from.headerFormat ?? from.format.name;
  const header = format.name === headerFormat || format.codec.abilities.lossless ? from.header : [];
  if (header.length < from.header.length) problems.losing({ kind: '', id: '' }, format.name)('header');
  const declared = to.toCrs ? targetCrs(to.toCrs, from.crs) : format.name === from.format.name ? from.crs : undefined;
  const partnerView = new PartnerView(format, { transliterate: to.transliterate }, { crs: from.crs, declared });
  let features = 0;
  async function* withPartials(): Entries {
    const { partialRecords, lossless } = format.codec.abilities;
    for await (const batch of entries) {
      yield batch.map((entry) => {
        // A row that has only some columns is all that there is of its feature, unless it is marked as an update.
        if (entry.partial && entry.mark !== 'update')
          return { ...entry, partial: undefined, feature: withoutBlanks(entry.feature, from.format.codec.abilities) };
        const partial =
          entry.partial || (from.format.codec.abilities.partialRecords && entry.mark === 'update' && !entry.earlier);
        if (partial && !partialRecords && !lossless && format.name !== from.format.name) {
          problems.losing(entry.feature, format.name)('partial-updates');
        }
        return partial ? { ...entry, partial } : entry;
      });
    }
  }
  async function* counted(): Entries {
    for await (const batch of project(withPartials(), partnerView, problems)) {
      const { marks } = format.codec.abilities;
      const marked = marks ? undefined : batch.find(({ mark }) => mark && mark !== 'insert');
      if (marked) problems.losing(marked.feature, format.name)('marks');
      const kept = marked ? batch.filter(({ mark }) => mark !== 'delete') : batch;
      features += kept.length;
      yield kept;
    }
  }
  const { role, transaction, fileVersion } = from;
  const { extension } = outputName(to.output);
  await writeOutput(
    to.output,
    format,
    encode(counted(), {
      partnerView,
      problems,
      scratch,
      header,
      headerFormat,
      fileVersion,
      role,
      transaction,
      extension,
    }),
  );
  return { file: to.output, format: format.name, features, problems: problems.list() };
}

export function convert(file: string, options: RewriteOptions & ReadingOptions): Promise<Written> {
  return withFiles(options, async (work) => {
    const input = await work.open(file);
    return rewrite(input.entries, input, options, work);
  });
}
