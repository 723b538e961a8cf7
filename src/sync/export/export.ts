import { extname } from 'node:path';
import { type Counts, count, noCounts } from '../../model/change.js';
import type { Box } from '../../model/geometry.js';
import { misuse, warning } from '../../model/problem.js';
import { targetCrs } from '../crs/systems.js';
import type { OutputOptions, Written } from '../files/convert.js';
import { type Entries, encode, writeAtomically } from '../files/output.js';
import { outputFormat, withMarks } from '../formats.js';
import { envelopeAt } from '../headers.js';
import { OPERATOR, Party } from '../partners.js';
import { Problems } from '../problems.js';
import type { Watched } from '../progress.js';
import { reading, type Site } from '../site.js';
import { revisionAt, type When } from '../versions.js';
import { regionOf } from '../view/scope.js';
import { Extract } from './extract.js';

export interface ExportOptions extends OutputOptions {
  /** The state at this revision. Absent: the newest. */
  readonly at?: When;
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

export function exportData(site: Site, options: ExportOptions, onProgress?: Watched['onProgress']): Promise<Exported> {
  return reading(site, async (reader, scratch) => {
    const at = await revisionAt(reader, options.at ?? reader.head);
    const since = options.since === undefined ? undefined : await revisionAt(reader, options.since);
    if (since !== undefined && since > at)
      throw misuse('unknown-revision', `the changes since ${since} cannot end at ${at}`);
    const party = await Party.load(site, reader, options.partner ?? OPERATOR);
    const chosen = await outputFormat(options.format, options.output, (await party.dialect(reader)).name);
    const dialect = since === undefined ? chosen : await withMarks(chosen, options.format);
    if (options.history && since !== undefined)
      throw misuse('bad-call', 'ask for either the history or the net changes');
    if (options.history && !dialect.codec.abilities.oldStates) {
      throw misuse('bad-call', `the ${dialect.name} format cannot hold earlier versions. Choose another with --format`);
    }

    const problems = new Problems();
    const known = options.kinds ? await reader.kinds() : [];
    for (const kind of options.kinds?.filter((name) => !known.includes(name)) ?? [])
      problems.report(
        warning('unknown-kind', `the hub has never had a feature of the kind "${kind}". Check its spelling`),
      );
    const asked = { kinds: options.kinds, region: regionOf(options.bbox) };
    const lens = party.lens(dialect, party.edition, options.crs && targetCrs(options.crs, party.crs));
    const extract = new Extract(reader, scratch, lens, problems, { at, since }, asked);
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
      ...(await envelopeAt(reader, dialect, at)),
      extension: extname(options.output).toLowerCase(),
    };
    await writeAtomically(options.output, encode(entries(), { lens, problems, scratch, ...envelope }));
    return { file: options.output, format: dialect.name, revision: at, features, ...counts, problems: problems.list() };
  });
}
