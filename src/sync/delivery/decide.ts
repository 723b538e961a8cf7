import { total } from '../../model/change.js';
import type { Problem } from '../../model/problem.js';
import { withUndecidedDeletes } from './guards/mass-delete.js';
import { checkRules } from './rules/check-rules.js';
import type { Evaluation } from './types.js';

export type Outcome =
  | { readonly type: 'commit'; readonly evaluation: Evaluation }
  /** `findings` are the reasons that are no conflicts. With neither, it only awaits approval. */
  | { readonly type: 'hold'; readonly evaluation: Evaluation; readonly findings: readonly Problem[] }
  /** It changes nothing, and may not be what its sender has now. So the hub must learn nothing from it. */
  | { readonly type: 'ignore'; readonly evaluation: Evaluation }
  | { readonly type: 'duplicate'; readonly of: number }
  | { readonly type: 'refuse'; readonly problems: readonly Problem[] };

/** An old file, a repeated one, or a cut snapshot whose deletes were turned down. A return always ends its loan. */
function isUntrusted({ attempt: { plan, conflictLog }, cut, input }: Evaluation): boolean {
  // An answer stays true however old it is.
  if (plan.checkout || input.answer?.count) return false;
  return cut || ((plan.stale || plan.repeats !== undefined) && conflictLog.decided === 0);
}

/** Whether the file must wait for the owner even if nothing is wrong with it. */
function needsApproval({ attempt: { plan, session }, counts }: Evaluation): boolean {
  if (plan.redelivery) return !plan.redelivery.review;
  return session.agreement.approval === 'required' && total(counts) > 0;
}

/** The one place where it is decided what becomes of a file that could be merged. */
export async function decide(merged: Evaluation): Promise<Outcome> {
  const guards = await merged.guards.judge(merged);
  const rules = await checkRules(merged, [...guards.holding, ...guards.warnings]);
  const findings = [...guards.holding, ...rules.holding];
  const evaluation = { ...merged, problems: [...guards.warnings, ...rules.warnings, ...merged.problems] };
  if (findings.length + evaluation.attempt.conflictLog.undecided > 0 || needsApproval(evaluation))
    return { type: 'hold', evaluation: { ...evaluation, counts: await withUndecidedDeletes(evaluation) }, findings };
  return { type: total(evaluation.counts) === 0 && isUntrusted(evaluation) ? 'ignore' : 'commit', evaluation };
}
