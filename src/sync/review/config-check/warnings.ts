import { basename } from 'node:path';
import { type Problem, warning } from '../../../model/problem.js';
import type { StoreReader } from '../../../store/store.js';
import { type Mention, mentionsIn } from '../../config/mentions.js';
import { unportableNames } from '../../config/partner-names.js';
import type { HubContext } from '../../records/context.js';
import type { RevealingLabels } from './labels.js';
import { type Nearest, nearer } from './nearest.js';
import { survey } from './survey.js';

/** Something in the configuration that is valid, but is unlikely to do what was meant. */
export interface ConfigWarning {
  /** Absent: it concerns every partner. */
  readonly partner?: string;
  readonly problem: Problem;
}

const pathOf = ({ partner, key }: Mention): string => (partner === undefined ? key : `partners.${partner}.${key}`);

/** One for each field, with one feature as the example. */
function labelWarnings({ partner, examples, overflowed }: RevealingLabels): ConfigWarning[] {
  return [...new Set(examples.map(({ field }) => field))].map((field) => {
    const [first, ...others] = examples.filter((example) => example.field === field);
    const params = { partner, field, others: others.length, more: overflowed.includes(field) };
    return { partner, problem: warning('label-reveals', params, first) };
  });
}

async function againstData(context: HubContext, reader: StoreReader): Promise<ConfigWarning[]> {
  // Before the first import, every name is missing.
  if (reader.head === 0) return [];
  const place = { file: basename(context.home.config) };
  const mentions = mentionsIn(context.config);
  const kinds = mentions.some(({ kind }) => kind !== undefined) ? await reader.kinds() : [];
  const { missing, labels } = await survey(context, reader, mentions);
  const warnings: ConfigWarning[] = [];
  for (const mention of mentions) {
    const { partner, kind, field } = mention;
    if (kind === undefined || field !== undefined || kinds.includes(kind)) continue;
    const nearest = kinds.reduce<Nearest | undefined>((best, name) => nearer(kind, best, name), undefined)?.name;
    warnings.push({
      partner,
      problem: warning('unknown-kind.configured', { key: pathOf(mention), kind, nearest }, place),
    });
  }
  for (const mention of missing.filter(({ kind }) => kind === undefined || kinds.includes(kind))) {
    const { partner, kind, field, nearest } = mention;
    const params = { key: pathOf(mention), kind, field, nearest: nearest?.name };
    warnings.push({ partner, problem: warning('unknown-field', params, place) });
  }
  return [...warnings, ...labels.flatMap(labelWarnings)];
}

async function inItself({ home, config }: HubContext): Promise<ConfigWarning[]> {
  const place = { file: basename(home.config) };
  const warnings = unportableNames([...config.partners.keys()]).map(
    (fault): ConfigWarning => ({ partner: fault.name, problem: warning('unportable-name', fault, place) }),
  );
  for (const [partner, { feed }] of config.partners) {
    if (feed === undefined || feed === 'on-change') continue;
    const { Cron } = await import('croner');
    if (!new Cron(feed).nextRun())
      warnings.push({ partner, problem: warning('never-fires', { partner, feed }, place) });
  }
  return warnings;
}

export async function configWarnings(context: HubContext, reader: StoreReader): Promise<ConfigWarning[]> {
  return [...(await inItself(context)), ...(await againstData(context, reader))];
}

/** Adds what the data shows to be amiss in a partner's agreement to the result of writing a file for that partner. */
export async function withAgreementWarnings<T extends { readonly problems: readonly Problem[] }>(
  context: HubContext,
  partner: string,
  result: T,
): Promise<T> {
  // The file is written, so a failure here must not make the operation look undone. `status` reports it.
  const all = await context.store.read((reader) => againstData(context, reader)).catch(() => []);
  const own = all.filter((one) => (one.partner ?? partner) === partner).map(({ problem }) => problem);
  return { ...result, problems: [...own, ...result.problems] };
}
