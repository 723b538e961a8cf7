import type { Entries, Envelope, WriteOptions } from '../../model/codec.js';
import { keyOf } from '../../model/feature.js';
import type { Named } from '../../model/json.js';
import type { Problem } from '../../model/problem.js';
import { warning } from '../../model/problem.js';
import type { Scratch } from '../../model/scratch.js';
import type { Problems } from '../base/problems.js';
import type { KindRules } from '../config/config.js';
import { columnRules } from './columns.js';
import type { PartnerView } from './partner-view.js';
import { sharedKey } from './regroup.js';

export interface Encoding
  extends Omit<Envelope, 'crs'>,
    Pick<WriteOptions, 'area' | 'context' | 'examples' | 'lastChanges'> {
  /** The receiver's rules, which give columns their types. */
  readonly rules?: Named<KindRules>;
  readonly partnerView: PartnerView;
  readonly problems: Problems;
  readonly scratch: Scratch;
  readonly fileVersions?: ReadonlyMap<string, number>;
  /** The extension of the output file, if the user chose its name. */
  readonly extension?: string;
}

/**
 * Reports records that share a key. A property that serves as a partner's key need not be unique in the store, but must
 * be unique in a file.
 */
async function* withDistinctKeys(entries: Entries, { scratch, problems }: Encoding): Entries {
  const seen = scratch.table();
  for await (const batch of entries) {
    for (const { feature } of batch) {
      if (seen.get(keyOf(feature)) !== undefined) problems.report(sharedKey(feature));
      seen.set(keyOf(feature), '');
    }
    yield batch;
    await scratch.settle();
  }
}

/** Encodes entries that are already in the partner's view. Throws at the end if any could not be written. */
export async function* encode(entries: Entries, encoding: Encoding): AsyncIterable<Buffer> {
  const { partnerView, problems, rules = [], lastChanges, ...options } = encoding;
  const { unconverted, crs } = partnerView.frame;
  if (unconverted) {
    problems.report(
      crs ? warning('crs-unknown.write-not-built-in', { crs }) : warning('crs-unknown.write-no-source', {}),
    );
  }
  if (partnerView.format.codec.abilities.metresOnly && !partnerView.frame.inMetres)
    problems.report(warning('beyond-specification.metres', { format: partnerView.format.name }));
  const seesAll = !partnerView.isSelective && partnerView.visibility.total && partnerView.translation.empty;
  yield* partnerView.format.codec.write(partnerView.isKeyed ? withDistinctKeys(entries, encoding) : entries, {
    ...options,
    ...(partnerView.format.codec.abilities.headerIsSchema && !seesAll && { header: [] }),
    crs,
    lastChanges: lastChanges && ((refs) => lastChanges(refs.map(partnerView.toHub))),
    unitsPerMetre: partnerView.frame.unitsPerMetre,
    columns: columnRules(rules, partnerView),
    report: problems.report,
  });
  problems.throwIfFailed();
}

/** Converts entries to the partner's view, and reports what its format cannot hold. */
export async function* project(entries: Entries, partnerView: PartnerView, problems: Problems): Entries {
  const { name, codec } = partnerView.format;
  for await (const batch of entries) {
    yield batch.flatMap((entry) => {
      const lose = problems.losing(entry.feature, name);
      const feature = partnerView.of(entry.feature, lose);
      if (!codec.abilities.oldStates && (entry.earlier?.length ?? 0) > 1) lose('earlier-versions');
      const earlier = entry.earlier?.flatMap((state) => partnerView.of(state) ?? []);
      return feature ? [{ ...entry, feature, earlier }] : [];
    });
  }
}

export interface OutputOptions {
  readonly output: string;
  /** Absent: told by the output's extension, else the format of the source data. */
  readonly format?: string;
}

export interface Written {
  readonly file: string;
  readonly format: string;
  readonly features: number;
  /** Warnings, among them what the format could not hold. */
  readonly problems: readonly Problem[];
}
