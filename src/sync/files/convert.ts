import { extname } from 'node:path';
import type { Problem } from '../../model/problem.js';
import { targetCrs } from '../crs/systems.js';
import { type Dialect, outputFormat } from '../formats.js';
import { Lens } from '../view/lens.js';
import type { Input } from './input.js';
import { type Entries, encode, project, writeAtomically } from './output.js';
import { type FileWork, type ReadingOptions, withFiles } from './work.js';

export interface OutputOptions {
  readonly output: string;
  /** Absent: told by the output's extension, else the format of the source data. */
  readonly format?: string;
}

export interface RewriteOptions extends OutputOptions {
  /** Writes a text that the format cannot hold as the nearest one that it can, instead of refusing. */
  readonly transliterate?: boolean;
  /** The CRS to write. Absent: the format's usual one, else the input's. */
  readonly toCrs?: string;
}

export interface Written {
  readonly file: string;
  readonly format: string;
  readonly features: number;
  /** Warnings, among them what the format could not hold. */
  readonly problems: readonly Problem[];
}

/** Writes entries in the envelope of the file that they come from, as far as the output's format shares it. */
export async function rewrite(
  entries: Entries,
  from: Input,
  to: RewriteOptions,
  { problems, scratch }: FileWork,
): Promise<Written> {
  const dialect: Dialect = await outputFormat(to.format, to.output, from.dialect.name);
  const headerFormat = from.headerFormat ?? from.dialect.name;
  const header = dialect.name === headerFormat || dialect.codec.abilities.lossless ? from.header : [];
  if (header.length < from.header.length) problems.losing({ kind: '', id: '' }, dialect.name)('the header of the file');
  const declared = to.toCrs ? targetCrs(to.toCrs, from.crs) : dialect.name === from.dialect.name ? from.crs : undefined;
  const lens = new Lens(dialect, { transliterate: to.transliterate }, { crs: from.crs, declared });
  let features = 0;
  async function* withPartials(): Entries {
    const { partialRecords, lossless } = dialect.codec.abilities;
    for await (const batch of entries) {
      yield batch.map((entry) => {
        const partial =
          entry.partial || (from.dialect.codec.abilities.partialRecords && entry.mark === 'update' && !entry.earlier);
        if (partial && !partialRecords && !lossless) {
          problems.losing(
            entry.feature,
            dialect.name,
          )('updates of only some fields: applying this file clears all that a record does not mention');
        }
        return partial ? { ...entry, partial } : entry;
      });
    }
  }
  async function* counted(): Entries {
    for await (const batch of project(withPartials(), lens, problems)) {
      const { marks } = dialect.codec.abilities;
      const marked = marks ? undefined : batch.find(({ mark }) => mark && mark !== 'insert');
      if (marked) problems.losing(marked.feature, dialect.name)('change marks, so deleted features are left out');
      const kept = marked ? batch.filter(({ mark }) => mark !== 'delete') : batch;
      features += kept.length;
      yield kept;
    }
  }
  const { role, transaction, edition } = from;
  const extension = extname(to.output).toLowerCase();
  await writeAtomically(
    to.output,
    encode(counted(), { lens, problems, scratch, header, headerFormat, edition, role, transaction, extension }),
  );
  return { file: to.output, format: dialect.name, features, problems: problems.list() };
}

export function convert(file: string, options: RewriteOptions & ReadingOptions): Promise<Written> {
  return withFiles(options, async (work) => {
    const input = await work.open(file);
    return rewrite(input.entries, input, options, work);
  });
}
