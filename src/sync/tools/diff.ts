import { stat } from 'node:fs/promises';
import { type FieldChange, fieldChanges } from '../../diff/compare.js';
import { type Counts, count, noCounts } from '../../model/change.js';
import type { Entries } from '../../model/codec.js';
import { entryOf, type Header } from '../../model/codec.js';
import type { Feature, Ref } from '../../model/feature.js';
import { lookup } from '../../model/json.js';
import { GeodeltaError, type Problem, warning } from '../../model/problem.js';
import { mapGeometries } from '../../model/vertices.js';
import { type Format, outputFormat, withMarks } from '../base/formats.js';
import { Problems } from '../base/problems.js';
import { systemOf } from '../crs/systems.js';
import { detectFormat } from '../io/data-files.js';
import type { Input } from '../io/input.js';
import { fileSource } from '../io/source.js';
import { type FileWork, type ReadingOptions, withFiles } from '../io/work.js';
import type { MatchCounts } from '../records/receipt.js';
import { withAnonymousTargets } from '../view/companions.js';
import type { OutputOptions } from '../view/encode.js';
import { PartnerView, statedCrs } from '../view/partner-view.js';
import { compareWithoutCommonRecords, hasIgnoredMark } from './common-records.js';
import { Comparison, type Found } from './comparison.js';
import { rewrite } from './convert.js';
import { type SpoolMaker, withSpools } from './spool-files.js';

/** Below this size, the extra passes over the files take longer than skipping saves. */
const SKIPPING_BYTES = 128 * 1024;

export interface HeaderChange {
  readonly name: string;
  readonly before: string | null;
  readonly after: string | null;
}

export interface DiffOptions extends Partial<OutputOptions>, ReadingOptions {
  /** The property that identifies a record without an ID, and every record if the files' IDs are not unique. */
  readonly key?: string;
  /** Gets each change in order of kind and ID, once both files have been read without error. */
  readonly onChange?: (change: Found, fields: readonly FieldChange[]) => void | Promise<void>;
}

export interface Difference extends Counts {
  /** The CRS that the files were compared in. */
  readonly crs: string | null;
  readonly matches: MatchCounts;
  readonly header: readonly HeaderChange[];
  readonly file: string | null;
  readonly problems: readonly Problem[];
}

function headerChanges(before: Header, after: Header): HeaderChange[] {
  return [...new Set([...before, ...after].map(([name]) => name))]
    .map((name) => ({ name, before: lookup(before, name) ?? null, after: lookup(after, name) ?? null }))
    .filter((change) => change.before !== change.after);
}

/** In a format whose header is its schema, the CRS is part of that. */
function shownHeader({ header, format, crs, unknownCrs }: Input): Header {
  const name = crs ?? unknownCrs;
  return format.codec.abilities.headerIsSchema && name !== undefined ? [...header, ['crs', name]] : header;
}

/** The features of a file that is read as a whole state. */
export async function* wholeFeatures(input: Input, { problems }: FileWork): AsyncIterable<Feature[]> {
  let warned = false;
  for await (const batch of input.entries) {
    const marked = batch.find(hasIgnoredMark);
    if (marked && !warned) {
      problems.report(warning('marks-ignored', {}, { file: input.name, line: marked.line }));
      warned = true;
    }
    yield batch.filter(({ mark }) => mark !== 'delete').map(({ feature }) => feature);
  }
}

/** Both files are compared as the given format holds them, so what that format lacks is no change. */
async function compareFiles(
  inputs: readonly [Input, Input],
  format: Format,
  crs: string | undefined,
  key: string | undefined,
  work: FileWork,
  makeSpool: SpoolMaker,
): Promise<Comparison> {
  const { name, codec } = format;
  const viewOf = (input: Input): PartnerView => new PartnerView(format, {}, { crs: input.crs, declared: crs });
  // Converted coordinates are rounded, so the other file's must be too.
  const { round } = inputs.map((input) => viewOf(input).frame).find(({ plain }) => !plain) ?? {};
  async function* views(input: Input): AsyncIterable<Feature[]> {
    const partnerView = viewOf(input);
    const asIs = input.format.name === name && partnerView.frame.plain;
    for await (const features of wholeFeatures(input, work)) {
      const shown = asIs
        ? features
        : features.flatMap((feature) => partnerView.of(feature, work.problems.losing(feature, name)) ?? []);
      yield round ? shown.map((feature) => mapGeometries(feature, (shapes) => shapes.map(round))) : shown;
    }
  }

  const { labels, contentIsIdentity: contentOnly } = codec.abilities;
  const degrees = systemOf(crs ?? '')?.degrees ?? false;
  const comparison = new Comparison(work.scratch, makeSpool, codec, async () => {
    const { Matcher } = await import('../../diff/match/matcher.js');
    return new Matcher({ degrees, labels, contentOnly, whole: true, key: () => key }, makeSpool);
  });
  for await (const features of views(inputs[0])) comparison.addOld(features);
  for await (const features of views(inputs[1])) await comparison.addNew(features);
  work.problems.throwIfFailed();
  await comparison.finish();
  return comparison;
}

/** Two files that have been read and paired, with what it takes to report their changes. */
interface Compared {
  readonly before: Input;
  readonly after: Input;
  /** The format that they were compared in, and the one to write. */
  readonly format: Format;
  readonly written: Format;
  readonly crs: string | undefined;
  readonly comparison: Comparison;
  /** Its problems have what the formats could not hold. */
  readonly work: FileWork;
}

async function compareInputs(
  before: Input,
  after: Input,
  options: DiffOptions,
  work: FileWork,
  makeSpool: SpoolMaker,
): Promise<Compared> {
  const { output } = options;
  const chosen = await outputFormat(options.format, output ?? '', after.format.name);
  const written = output === undefined ? chosen : await withMarks(chosen, options.format);
  const format = written.codec.abilities.lossless ? after.format : written;
  const crs = format.name === after.format.name ? after.crs : after.crs && (statedCrs(format, {}) ?? after.crs);
  const comparison = await compareFiles([before, after], format, crs, options.key, work, makeSpool);
  return { before, after, format, written, crs, comparison, work };
}

async function writeChanges(changes: AsyncIterable<Found[]>, compared: Compared, output: string): Promise<void> {
  const { after, written, crs, comparison, work } = compared;
  async function* entries(): Entries {
    for await (const batch of changes) yield batch.map(entryOf);
  }
  const find = async (refs: Ref[]): Promise<(Feature | undefined)[]> => refs.map((ref) => comparison.oldFeature(ref));
  const whole = comparison.hasLinksToAnonymous ? withAnonymousTargets(entries(), work.scratch, find) : entries();
  const heading = { ...after, crs, role: undefined, transaction: undefined };
  await rewrite(whole, heading, { output, format: written.name }, work);
}

async function reportChanges(compared: Compared, { output, onChange }: DiffOptions): Promise<Difference> {
  const { before, after, format, crs, comparison, work } = compared;
  let counts = noCounts();
  async function* counted(): AsyncIterable<Found[]> {
    counts = noCounts();
    for await (const batch of comparison.changes()) {
      for (const { op } of batch) count(counts, op);
      yield batch;
    }
  }
  if (output !== undefined) await writeChanges(counted(), compared, output);
  if (output === undefined || onChange) {
    for await (const batch of counted())
      for (const change of batch)
        await onChange?.(change, fieldChanges(change.before, change.after, format.codec.abilities));
  }
  const header = before.format.name === after.format.name ? headerChanges(shownHeader(before), shownHeader(after)) : [];
  const problems = work.problems.list();
  return { ...counts, crs: crs ?? null, matches: comparison.matches, header, file: output ?? null, problems };
}

function withWork<T>(options: DiffOptions, run: (work: FileWork, makeSpool: SpoolMaker) => Promise<T>): Promise<T> {
  return withFiles(options, (work) => withSpools((makeSpool) => run(work, makeSpool)));
}

/** Parses every record of both files. `idProperty` replaces their IDs. */
export function diffInFull(
  oldFile: string,
  newFile: string,
  options: DiffOptions,
  idProperty?: string,
): Promise<Difference> {
  return withWork(options, async (work, makeSpool) => {
    const before = await work.open(oldFile, { idProperty, inThread: true });
    const after = await work.open(newFile, { idProperty, inThread: true });
    return reportChanges(await compareInputs(before, after, options, work, makeSpool), options);
  });
}

/** Gives the same as `diffInFull`, but skips the records that the files share. Undefined if it cannot. */
export async function diffSkipping(
  oldFile: string,
  newFile: string,
  options: DiffOptions,
): Promise<Difference | undefined> {
  const [oldFormat, newFormat] = await Promise.all(
    [oldFile, newFile].map(async (file) => detectFormat(await fileSource(file)).catch(() => undefined)),
  );
  if (oldFormat?.name !== newFormat?.name || !oldFormat?.codec.abilities.plainRecords) return undefined;
  return withWork(options, async (work, makeSpool) => {
    // A comparison may be thrown away, so each has problems of its own.
    const compared = await compareWithoutCommonRecords(work, oldFile, newFile, (before, after) =>
      compareInputs(before, after, options, { ...work, problems: new Problems() }, makeSpool),
    );
    const difference = compared && (await reportChanges(compared, options));
    return difference && { ...difference, problems: [...work.problems.list(), ...difference.problems] };
  });
}

/** Compares two full files. With `output`, it writes the change file that turns the first into the second. */
export async function diff(oldFile: string, newFile: string, options: DiffOptions = {}): Promise<Difference> {
  try {
    const isSmall = ((await stat(oldFile).catch(() => undefined))?.size ?? 0) < SKIPPING_BYTES;
    const quick = isSmall ? undefined : await diffSkipping(oldFile, newFile, options);
    return quick ?? (await diffInFull(oldFile, newFile, options));
  } catch (cause) {
    const repeated = cause instanceof GeodeltaError && cause.problems.find(({ code }) => code === 'duplicate-key');
    if (!repeated || options.key === undefined) throw cause;
    const difference = await diffInFull(oldFile, newFile, options, options.key);
    const told = warning('duplicate-key.replaced', { key: options.key }, repeated);
    return { ...difference, problems: [told, ...difference.problems] };
  }
}
