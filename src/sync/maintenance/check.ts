import type { Box } from '../../model/geometry.js';
import { type Problem, warning } from '../../model/problem.js';
import type { StoreReader } from '../../store/store.js';
import type { Watched } from '../base/progress.js';
import { rulebookOf } from '../config/rules.js';
import { withRead } from '../lifecycle/with-write.js';
import type { HubContext } from '../records/context.js';
import { OPERATOR } from '../records/partner.js';
import type { Receipt } from '../records/receipt.js';
import { PartnerSession } from '../replica/session.js';
import { FindingsLayer, movePlaces, senderFrame } from '../rules/layer.js';
import { StoreCheck } from '../rules/whole-store.js';
import { Wording } from '../rules/wording.js';
import type { OutputOptions } from '../view/encode.js';
import { regionOf } from '../view/scope.js';

export interface CheckOptions extends Partial<OutputOptions> {
  /** Adds this partner's rules to the home's, checks only what it is sent, and words the findings for it. */
  readonly partner?: string;
  readonly kinds?: readonly string[];
  readonly bbox?: Box;
  /** The most findings to list. Absent: 1000. The layer at `output` has all. */
  readonly limit?: number;
}

export interface Checked {
  readonly revision: number;
  /** How many features were checked. */
  readonly features: number;
  /** How many findings there are under `breach: refuse`, listed or not. */
  readonly errors: number;
  /** How many there are under `hold` and `warn`. */
  readonly warnings: number;
  /** The layer, if one was asked for. */
  readonly file: string | null;
  /** Errors first. Places are in the store's CRS. */
  readonly problems: readonly Problem[];
}

const USUAL_LIMIT = 1000;
const BATCH = 500;

/** Warnings of what would make a clean result mean less than it seems. */
async function doubts(reader: StoreReader, session: PartnerSession, kinds: readonly string[] = []): Promise<Problem[]> {
  const known = await reader.kinds();
  return [
    ...(session.agreement.rules.length === 0 ? [warning('no-rules', {})] : []),
    ...kinds.filter((kind) => !known.includes(kind)).map((kind) => warning('unknown-kind', { kind })),
  ];
}

/** Runs the rules over the newest revision. It does not block writers. */
export function check(
  context: HubContext,
  options: CheckOptions,
  onProgress?: Watched['onProgress'],
): Promise<Checked> {
  const { partner = OPERATOR, output, limit = USUAL_LIMIT } = options;
  return withRead(context, async (reader, scratch) => {
    const session = await PartnerSession.load(context, reader, partner);
    const view = session.partnerView(await session.format(reader));
    const layer = output && (await FindingsLayer.for(session, reader, { ...options, output }));
    const run = new StoreCheck({
      reader,
      scratch,
      rulebook: rulebookOf(session.agreement.rules),
      links: context.config.links,
      crs: session.crs,
      selection: {
        kinds: options.kinds ?? view.selection.kinds,
        region: regionOf(options.bbox) ?? view.selection.region,
      },
      covers: view.covers,
      onProgress: (done) => onProgress?.({ task: 'Checking', done, total: reader.size }),
    });

    const words = new Wording(view);
    const counts = { error: 0, warning: 0 };
    const kept: Record<Problem['severity'], Problem[]> = { error: [], warning: [] };
    async function* findings(): AsyncIterable<Problem[]> {
      const batch: Problem[] = [];
      for await (const fault of run.faults()) {
        const problem = words.tell(fault);
        if (!problem) continue;
        if (counts[problem.severity]++ < limit) kept[problem.severity].push(problem);
        if (batch.push(problem) === BATCH) yield batch.splice(0);
      }
      yield batch;
    }
    if (layer) await layer.write(output, findings(), scratch);
    else for await (const _ of findings());

    const listed = [...kept.error, ...kept.warning].slice(0, limit);
    const unlisted = counts.error + counts.warning - listed.length;
    return {
      revision: reader.head,
      features: run.features,
      errors: counts.error,
      warnings: counts.warning,
      file: output ?? null,
      problems: [
        ...listed,
        ...(unlisted > 0 ? [warning('more-problems', { count: unlisted })] : []),
        ...(await doubts(reader, session, options.kinds)),
      ],
    };
  });
}

/** Writes those of a receipt's `findings`, or else of its problems, that have a place as a layer, for the sender of that delivery. */
export function writeFindings(
  context: HubContext,
  { from, problems, findings = problems }: Pick<Receipt, 'from' | 'problems' | 'findings'>,
  options: OutputOptions,
): Promise<{ file: string; features: number }> {
  return withRead(context, async (reader, scratch) => {
    const session = await PartnerSession.load(context, reader, from ?? OPERATOR);
    const located = findings.filter(({ at }) => at);
    const placed = movePlaces(located, (await senderFrame(session, reader)).adopt);
    await (await FindingsLayer.for(session, reader, options)).write(options.output, [placed], scratch);
    return { file: options.output, features: placed.length };
  });
}
