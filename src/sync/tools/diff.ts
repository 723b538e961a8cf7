import { type FieldChange, fieldChanges } from '../../diff/compare.js';
import { type Counts, count, noCounts } from '../../model/change.js';
import type { Entries } from '../../model/codec.js';
import { entryOf, type Header } from '../../model/codec.js';
import type { Feature } from '../../model/feature.js';
import { lookup } from '../../model/json.js';
import { GeodeltaError, type Problem, warning } from '../../model/problem.js';
import { mapGeometries } from '../../model/vertices.js';
import { type Format, outputFormat, withMarks } from '../base/formats.js';
import { systemOf } from '../crs/systems.js';
import { detectFormat } from '../io/data-files.js';
import type { Input } from '../io/input.js';
import { fileSource } from '../io/source.js';
import { type FileWork, type ReadingOptions, withFiles } from '../io/work.js';
import type { MatchCounts } from '../records/receipt.js';
import { withAnonymousTargets } from '../view/companions.js';
import type { OutputOptions } from '../view/encode.js';
import { PartnerView, statedCrs } from '../view/partner-view.js';
import { openWithoutCommonRecords } from './common-records.js';
import { Comparison, type Found } from './comparison.js';
import { rewrite } from './convert.js';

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
    const marked = batch.find(({ mark, earlier }) => mark && mark !== 'insert' && !earlier);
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
  const comparison = new Comparison(work.scratch, codec, async () => {
    const { Matcher } = await import('../../diff/match/matcher.js');
    return new Matcher({ degrees, labels, contentOnly, whole: true, key: () => key });
  });
  for await (const features of views(inputs[0])) comparison.addOld(features);
  for await (const features of views(inputs[1])) await comparison.addNew(features);
  work.problems.throwIfFailed();
  await comparison.finish();
  return comparison;
}

/** Compares two full files. With `output`, it writes the change file that turns the first into the second. */
export async function diff(oldFile: string, newFile: string, options: DiffOptions = {}): Promise<Difference> {
  const formats = await Promise.all(
    [oldFile, newFile].map(async (file) => detectFormat(await fileSource(file)).catch(() => undefined)),
  );
  const quick = formats[0]?.name === formats[1]?.name && formats[0]?.codec.abilities.plainRecords;
  try {
    return ((quick && (await attempt(oldFile, newFile, options, true))) ||
      (await attempt(oldFile, newFile, options, false))) as Difference;
  } catch (cause) {
    const repeated = cause instanceof GeodeltaError && cause.problems.find(({ code }) => code === 'duplicate-key');
    if (!repeated || options.key === undefined) throw cause;
    const difference = (await attempt(oldFile, newFile, options, false, options.key)) as Difference;
    const told = warning('duplicate-key.replaced', { key: options.key }, repeated);
    return { ...difference, problems: [told, ...difference.problems] };
  }
}

/** With `quick`, records that both files share are skipped. Returns undefined if that turns out to be unsafe. */
function attempt(
  oldFile: string,
  newFile: string,
  options: DiffOptions,
  quick: boolean,
  idProperty?: string,
): Promise<Difference | undefined> {
  return withFiles(options, async (work) => {
    const { before, after, clashed } = quick
      ? await openWithoutCommonRecords(work, oldFile, newFile)
      : {
          before: await work.open(oldFile, { idProperty }),
          after: await work.open(newFile, { idProperty }),
          clashed: () => false,
        };
    const { output, onChange } = options;
    const chosen = await outputFormat(options.format, output ?? '', after.format.name);
    const written = output === undefined ? chosen : await withMarks(chosen, options.format);
    const format = written.codec.abilities.lossless ? after.format : written;
    const crs = format.name === after.format.name ? after.crs : after.crs && (statedCrs(format, {}) ?? after.crs);
    const comparison = await compareFiles([before, after], format, crs, options.key, work);
    if (clashed()) return undefined;

    if (output !== undefined) {
      const entries = async function* (): Entries {
        for await (const batch of comparison.changes()) yield batch.map(entryOf);
      };
      const whole = withAnonymousTargets(entries(), work.scratch, async (refs) =>
        refs.map((ref) => comparison.oldFeature(ref)),
      );
      await rewrite(
        whole,
        { ...after, crs, role: undefined, transaction: undefined },
        { output, format: written.name },
        work,
      );
    }
    const counts = noCounts();
    for await (const batch of comparison.changes()) {
      for (const change of batch) {
        count(counts, change.op);
        await onChange?.(change, fieldChanges(change.before, change.after, format.codec.abilities));
      }
    }
    const header =
      before.format.name === after.format.name ? headerChanges(shownHeader(before), shownHeader(after)) : [];
    return {
      ...counts,
      crs: crs ?? null,
      matches: comparison.matches,
      header,
      file: output ?? null,
      problems: work.problems.list(),
    };
  });
}
