import { compare, type FieldChange, fieldChanges } from '../../diff/compare.js';
import { type Change, type Counts, count, noCounts } from '../../model/change.js';
import { entryOf, type Header } from '../../model/codec.js';
import { type Feature, keyOf, type Ref } from '../../model/feature.js';
import { lookup } from '../../model/json.js';
import { type Problem, warning } from '../../model/problem.js';
import type { ScratchTable } from '../../model/scratch.js';
import { mapGeometries } from '../../model/vertices.js';
import { type Dialect, outputFormat } from '../formats.js';
import { withAnonymousTargets } from '../view/companions.js';
import { Lens, statedCrs } from '../view/lens.js';
import { type OutputOptions, rewrite } from './convert.js';
import type { Input } from './input.js';
import type { Entries } from './output.js';
import { type FileWork, type ReadingOptions, withFiles } from './work.js';

export interface HeaderChange {
  readonly name: string;
  readonly before: string | null;
  readonly after: string | null;
}

export interface DiffOptions extends Partial<OutputOptions>, ReadingOptions {
  /** Gets each change in order of kind and ID, once both files have been read without error. */
  readonly onChange?: (change: Change, fields: readonly FieldChange[]) => void | Promise<void>;
}

export interface Difference extends Counts {
  readonly header: readonly HeaderChange[];
  readonly file: string | null;
  readonly problems: readonly Problem[];
}

function headerChanges(before: Header, after: Header): HeaderChange[] {
  return [...new Set([...before, ...after].map(([name]) => name))]
    .map((name) => ({ name, before: lookup(before, name) ?? null, after: lookup(after, name) ?? null }))
    .filter((change) => change.before !== change.after);
}

/** The features of a file that is read as a whole state. */
export async function* wholeFeatures(input: Input, { problems }: FileWork): AsyncIterable<Feature[]> {
  let warned = false;
  for await (const batch of input.entries) {
    const marked = batch.find(({ mark, earlier }) => mark && mark !== 'insert' && !earlier);
    if (marked && !warned) {
      const message = 'this file has change marks, but is read as a full file. To apply it, use patch';
      problems.report(warning('marks-ignored', message, { file: input.name, line: marked.line }));
      warned = true;
    }
    yield batch.filter(({ mark }) => mark !== 'delete').map(({ feature }) => feature);
  }
}

/** Both files are compared as the given format holds them, so what that format lacks is no change. */
async function findChanges(
  before: Input,
  after: Input,
  dialect: Dialect,
  crs: string | undefined,
  work: FileWork,
): Promise<{ old: ScratchTable; changes: ScratchTable }> {
  const { name, codec } = dialect;
  const lensOf = (input: Input): Lens => new Lens(dialect, {}, { crs: input.crs, declared: crs });
  // Converted coordinates are rounded, so the other file's must be too.
  const { round } = [before, after].map((input) => lensOf(input).frame).find(({ plain }) => !plain) ?? {};
  async function* views(input: Input): AsyncIterable<Feature[]> {
    const lens = lensOf(input);
    for await (const features of wholeFeatures(input, work)) {
      const shown =
        input.dialect.name === name && lens.frame.plain
          ? features
          : features.flatMap((feature) => lens.view(feature, work.problems.losing(feature, name)) ?? []);
      yield round ? shown.map((feature) => mapGeometries(feature, (shapes) => shapes.map(round))) : shown;
    }
  }
  const old = work.scratch.table();
  for await (const features of views(before))
    for (const feature of features) old.set(keyOf(feature), JSON.stringify(feature));

  const changes = work.scratch.table();
  const matched = work.scratch.table();
  for await (const features of views(after)) {
    for (const feature of features) {
      const key = keyOf(feature);
      const text = old.get(key);
      if (text !== undefined) matched.set(key, '');
      const change = compare(text === undefined ? undefined : (JSON.parse(text) as Feature), feature, codec.abilities);
      if (change) changes.set(key, JSON.stringify(change));
    }
  }
  work.problems.throwIfFailed();

  for await (const batch of old.entries()) {
    for (const [key, text] of batch) {
      if (matched.get(key) === undefined) changes.set(key, `{"op":"delete","before":${text}}`);
    }
    await work.scratch.settle();
  }
  return { old, changes };
}

/** Compares two full files. With `output`, it writes the change file that turns the first into the second. */
export function diff(oldFile: string, newFile: string, options: DiffOptions = {}): Promise<Difference> {
  return withFiles(options, async (work) => {
    const before = await work.open(oldFile);
    const after = await work.open(newFile);
    const { output, format, onChange } = options;
    const dialect = await outputFormat(format, output ?? '', after.dialect.name);
    const crs = dialect.name === after.dialect.name ? after.crs : after.crs && (statedCrs(dialect, {}) ?? after.crs);
    const { old, changes: table } = await findChanges(before, after, dialect, crs, work);
    async function* changes(): AsyncIterable<Change[]> {
      for await (const batch of table.entries()) yield batch.map(([, text]) => JSON.parse(text) as Change);
    }
    async function* entries(): Entries {
      for await (const batch of changes()) yield batch.map(entryOf);
    }
    const unchanged = async (refs: Ref[]): Promise<(Feature | undefined)[]> =>
      refs.map((ref) => JSON.parse(old.get(keyOf(ref)) ?? 'null') ?? undefined);

    if (output !== undefined)
      await rewrite(
        withAnonymousTargets(entries(), work.scratch, unchanged),
        { ...after, crs, role: undefined, transaction: undefined },
        { output, format },
        work,
      );
    const counts = noCounts();
    for await (const batch of changes()) {
      for (const change of batch) {
        count(counts, change.op);
        await onChange?.(change, fieldChanges(change.before, change.after, dialect.codec.abilities));
      }
    }
    const header = before.dialect.name === after.dialect.name ? headerChanges(before.header, after.header) : [];
    return { ...counts, header, file: output ?? null, problems: work.problems.list() };
  });
}
