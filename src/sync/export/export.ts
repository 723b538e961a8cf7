import { type Counts, count, noCounts } from '../../model/change.js';
import type { Entries } from '../../model/codec.js';
import type { Box } from '../../model/geometry.js';
import { misuse, warning } from '../../model/problem.js';
import { outputFormat, outputName, withMarks } from '../base/formats.js';
import { Problems } from '../base/problems.js';
import type { Watched } from '../base/progress.js';
import { targetCrs } from '../crs/systems.js';
import { writeOutput } from '../io/output.js';
import { withRead } from '../lifecycle/with-write.js';
import type { HubContext } from '../records/context.js';
import { envelopeAt } from '../records/headers.js';
import { OPERATOR } from '../records/partner.js';
import { revisionAt, type When } from '../records/versions.js';
import { PartnerSession } from '../replica/session.js';
import type { OutputOptions, Written } from '../view/encode.js';
import { encode } from '../view/encode.js';
import { Extract } from '../view/extract.js';
import { regionOf } from '../view/scope.js';
import { withAssignedIds } from './assigned-ids.js';

export interface ExportOptions extends OutputOptions {
  /** The state at this revision. Absent: the newest. */
  readonly at?: When;
  /** Another name for `at`, which reads better beside `since`. */
  readonly until?: When;
  /** Only the net changes after this revision. */
  readonly since?: When;
  /** Every version of each feature, in a format that has old states. */
  readonly history?: boolean;
  readonly kinds?: readonly string[];
  readonly bbox?: Box;
  /** The CRS to write. Absent: the partner's, else the format's usual one, else the store's. */
  readonly crs?: string;
  /** This partner's view. */
  readonly partner?: string;
}

/** Without `since`, every feature counts as inserted. */
export interface Exported extends Written, Counts {
  readonly revision: number;
}

export function exportData(
  context: HubContext,
  options: ExportOptions,
  onProgress?: Watched['onProgress'],
): Promise<Exported> {
  return withRead(context, async (reader, scratch) => {
    if (options.at !== undefined && options.until !== undefined) throw misuse('bad-call.at-or-until', {});
    const at = await revisionAt(reader, options.at ?? options.until ?? reader.head);
    const since = options.since === undefined ? undefined : await revisionAt(reader, options.since);
    if (since !== undefined && since > at) throw misuse('unknown-revision.range', { since, at });
    const session = await PartnerSession.load(context, reader, options.partner ?? OPERATOR);
    const chosen = await outputFormat(options.format, options.output, (await session.format(reader)).name);
    const format = since === undefined ? chosen : await withMarks(chosen, options.format);
    if (options.history && since !== undefined) throw misuse('bad-call.history-or-net', {});
    if (options.history && !format.codec.abilities.oldStates) {
      throw misuse('bad-call.no-history', { format: format.name });
    }

    const problems = new Problems();
    const known = options.kinds ? await reader.kinds() : [];
    for (const kind of options.kinds?.filter((name) => !known.includes(name)) ?? [])
      problems.report(warning('unknown-kind', { kind }));
    const asked = { kinds: options.kinds, region: regionOf(options.bbox) };
    const partnerView = session.partnerView(
      format,
      session.termsVersion,
      options.crs && targetCrs(options.crs, session.crs),
    );
    const extract = new Extract(reader, scratch, partnerView, problems, { at, since }, asked);
    const counts = noCounts();
    let features = 0;
    async function* entries(): Entries {
      for await (const batch of options.history
        ? extract.history()
        : since === undefined
          ? extract.state()
          : extract.changes(since)) {
        for (const { mark } of batch) if (mark || since === undefined) count(counts, mark ?? 'insert');
        features += batch.length;
        onProgress?.({ task: 'Exporting', done: extract.visited, total: Math.max(extract.visited, reader.size) });
        yield batch;
      }
    }

    const envelope = {
      ...(await envelopeAt(reader, format, at)),
      extension: outputName(options.output).extension,
    };
    await writeOutput(
      options.output,
      format,
      encode(withAssignedIds(entries(), reader, session.name, partnerView), {
        partnerView,
        problems,
        scratch,
        ...envelope,
      }),
    );
    return { file: options.output, format: format.name, revision: at, features, ...counts, problems: problems.list() };
  });
}
