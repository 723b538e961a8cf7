import { total } from '../../model/change.js';
import type { Problem } from '../../model/problem.js';
import { doubledKind } from './guards/doubled-kind.js';
import type { Evaluation } from './types.js';

export type Outcome =
  | { readonly type: 'commit'; readonly evaluation: Evaluation }
  /** `findings` are the reasons that are no conflicts. With neither, it only awaits approval. */
  | { readonly type: 'hold'; readonly evaluation: Evaluation; readonly findings: readonly Problem[] }
  /** It changes nothing, and may not be what its sender has now. So the hub must learn nothing from it. */
  | { readonly type: 'ignore'; readonly evaluation: Evaluation }
  | { readonly type: 'duplicate'; readonly of: number }
  | { readonly type: 'refuse'; readonly problems: readonly Problem[] };

/**
 * Looks at a merged file as a whole, and gives a warning if the owner should see the file first. The file's changes
 * are in the store by then, as the unsealed revision `evaluation.attempt.nextRevision`.
 */
export type Guard = (evaluation: Evaluation) => Promise<Problem | undefined>;

/**
 * To hold a whole file for a new reason, write a guard in `guards/`, and list it here. If the owner should be able to
 * decide feature by feature, as with `mass-delete`, add a conflict reason to `records/conflict.ts` instead.
 */
const GUARDS: readonly Guard[] = [doubledKind];

async function findingsOf(evaluation: Evaluation): Promise<Problem[]> {
  const { force, redelivery } = evaluation.attempt.plan;
  // The owner has seen the findings of a held file, and overrides them by deciding it.
  if (force || redelivery) return [];
  const findings: Problem[] = [];
  for (const guard of GUARDS) findings.push(...[(await guard(evaluation)) ?? []].flat());
  return findings;
}

/** An old file, a repeated one, or a cut snapshot whose deletes were turned down. A return always ends its loan. */
function isUntrusted({ attempt: { plan, conflictLog }, cut }: Evaluation): boolean {
  if (plan.checkout) return false;
  return cut || ((plan.stale || plan.repeats !== undefined) && conflictLog.decided === 0);
}

/** Whether the file must wait for the owner even if nothing is wrong with it. */
function needsApproval({ attempt: { plan, session }, counts }: Evaluation): boolean {
  if (plan.redelivery) return !plan.redelivery.review;
  return session.agreement.approval === 'required' && total(counts) > 0;
}

/** The one place where it is decided what becomes of a file that could be merged. */
export async function decide(evaluation: Evaluation): Promise<Outcome> {
  const findings = await findingsOf(evaluation);
  if (findings.length + evaluation.attempt.conflictLog.undecided > 0 || needsApproval(evaluation))
    return { type: 'hold', evaluation, findings };
  return { type: total(evaluation.counts) === 0 && isUntrusted(evaluation) ? 'ignore' : 'commit', evaluation };
}
