import { compare } from '../diff/compare.js';
import { type Counts, count, noCounts } from '../model/change.js';
import { entryOf } from '../model/codec.js';
import { type Feature, keyOf, refOfKey } from '../model/feature.js';
import type { Box } from '../model/geometry.js';
import { misuse } from '../model/problem.js';
import type { Scratch } from '../model/scratch.js';
import type { StoreReader, Version } from '../store/store.js';
import type { OutputOptions, Written } from './files/convert.js';
import { type Entries, encode, writeAtomically } from './files/output.js';
import { outputFormat } from './formats.js';
import { headerAt } from './headers.js';
import { crsOf, OPERATOR, Party } from './partners.js';
import { Problems } from './problems.js';
import type { Watched } from './progress.js';
import { reading, type Site } from './site.js';
import { candidates, regionOf, type Selection, selects } from './view/scope.js';

export interface ExportOptions extends OutputOptions {
  /** The state at this revision. Absent: the newest. */
  readonly at?: number;
  /** Only the net changes after this revision. */
  readonly since?: number;
  readonly kinds?: readonly string[];
  readonly bbox?: Box;
  /** This partner's view. */
  readonly partner?: string;
}

/** Without `since`, every feature counts as inserted. */
export interface Exported extends Written, Counts {
  readonly revision: number;
}

export function checkRevision(reader: StoreReader, revision: number): number {
  if (Number.isInteger(revision) && revision >= 0 && revision <= reader.head) return revision;
  throw misuse('unknown-revision', `there is no revision ${revision}. The newest is ${reader.head}`);
}

/** The newest versions of the features that the streams name, once each, kind by kind. */
async function* distinct(
  reader: StoreReader,
  scratch: Scratch,
  streams: AsyncIterable<readonly Pick<Version, 'kind' | 'id'>[]>[],
): AsyncIterable<Version[]> {
  const keys = scratch.table();
  for (const stream of streams) {
    for await (const refs of stream) {
      for (const ref of refs) keys.set(keyOf(ref), '');
      await scratch.settle();
    }
  }
  for await (const batch of keys.entries())
    yield (await reader.newest(batch.map(([key]) => refOfKey(key)))) as Version[];
}

/** The newest versions of all features that the export may contain. */
function suspects(
  reader: StoreReader,
  scratch: Scratch,
  selection: Selection,
  at: number,
  since: number | undefined,
): AsyncIterable<Version[]> {
  if (since !== undefined) return distinct(reader, scratch, [reader.touched(since + 1, at)]);
  if (!selection.region) return reader.scan(selection.kinds);
  // The spatial index knows only where features are now. Any that have changed since may have been elsewhere.
  return distinct(reader, scratch, [candidates(reader, selection), reader.touched(at + 1, reader.head)]);
}

export async function statesAt(
  reader: StoreReader,
  newest: readonly Version[],
  revision: number,
): Promise<(Feature | undefined)[]> {
  const older = await reader.at(
    newest.filter((version) => version.revision > revision).map(({ kind, id }) => ({ kind, id, revision })),
  );
  let next = 0;
  return newest.map((version) => (version.revision > revision ? older[next++] : version)?.feature);
}

export function exportData(site: Site, options: ExportOptions, onProgress?: Watched['onProgress']): Promise<Exported> {
  return reading(site, async (reader, scratch) => {
    const at = checkRevision(reader, options.at ?? reader.head);
    const since = options.since === undefined ? undefined : checkRevision(reader, options.since);
    if (since !== undefined && since > at)
      throw misuse('unknown-revision', `the changes since ${since} cannot end at ${at}`);
    const party = await Party.load(site, reader, options.partner ?? OPERATOR);
    const dialect = await outputFormat(options.format, options.output, (await party.dialect(reader)).name);
    const lens = party.lens(dialect);
    const problems = new Problems();
    const counts = noCounts();

    const asked = { kinds: options.kinds, region: regionOf(options.bbox) };
    const isAsked = selects(asked);
    const search = { kinds: asked.kinds ?? lens.selection.kinds, region: asked.region ?? lens.selection.region };
    const seen = (feature: Feature | undefined): Feature | undefined =>
      feature && isAsked(feature) ? lens.seen(feature, problems.losing(feature, dialect.name)) : undefined;

    async function* entries(): Entries {
      let done = 0;
      for await (const versions of suspects(reader, scratch, search, at, since)) {
        const after = await statesAt(reader, versions, at);
        const before = since === undefined ? [] : await statesAt(reader, versions, since);
        const changes = after.flatMap((feature, i) => compare(seen(before[i]), seen(feature), lens.rules) ?? []);
        for (const change of changes) count(counts, change.op);
        done += versions.length;
        onProgress?.({ task: 'Exporting', done, total: Math.max(done, reader.size) });
        yield changes.map((change) =>
          since === undefined && change.after ? { feature: change.after } : entryOf(change),
        );
      }
    }

    const envelope = { header: await headerAt(reader, dialect.name, at), crs: await crsOf(site, reader) };
    await writeAtomically(options.output, encode(entries(), { dialect, problems, scratch, ...envelope }));
    const features = counts.inserted + counts.updated + counts.deleted;
    return { file: options.output, format: dialect.name, revision: at, features, ...counts, problems: problems.list() };
  });
}
