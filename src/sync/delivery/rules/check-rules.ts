import { total } from '../../../model/change.js';
import type { Feature } from '../../../model/feature.js';
import { GeodeltaError, type Problem } from '../../../model/problem.js';
import { rulebookOf } from '../../config/rules.js';
import { loansOf } from '../../replica/loans.js';
import { contentFaults, validityFaults } from '../../rules/own-rules.js';
import { Wording } from '../../rules/wording.js';
import { pointsOf } from '../../view/links.js';
import { PartnerView } from '../../view/partner-view.js';
import type { Attempt, Evaluation, LoadedRecord } from '../types.js';

/*
 * A delivery meets the rules in two steps. Those that need only one feature are checked as each record is merged. The
 * others are checked on the merged state, once the whole file is in. Both steps write to the delivery's `BreachLog`.
 */

/** Logs the faults that a record brings into its own feature. `asked` is that feature as it would be stored. */
export function checkOwnRules(attempt: Attempt, { ref, as, line, newest }: LoadedRecord, asked: Feature): void {
  const { session, breaches, partnerView, source } = attempt;
  const rulebook = rulebookOf(session.agreement.rules);
  const ruleset = rulebook.of(ref.kind);
  const before = newest?.feature;
  if (rulebook.needsMergedState) breaches.noteRecord(ref, as, line);
  // A feature that is drawn through points has its final shape only once they have all been merged.
  const shapeFaults = ruleset.valid && pointsOf(asked).length === 0 ? validityFaults(ruleset, asked, before) : [];
  for (const fault of [...contentFaults(ruleset, asked, before), ...shapeFaults]) {
    // A sender cannot fill in a field that is hidden from it, so a fault that it may not see is not its own.
    const problem = new Wording(partnerView, () => ({ ...as, line })).tell(fault);
    if (problem) breaches.add(fault.breach, { ...problem, file: source.name });
  }
}

async function checkMergedState({ attempt, counts }: Evaluation): Promise<void> {
  const { context, writer, scratch, session, partnerView, breaches, conflictLog, source, plan } = attempt;
  const rulebook = rulebookOf(session.agreement.rules);
  // While a conflict is undecided, the hub's side stands in for it, and that state is not the one that will be stored.
  if (!rulebook.needsMergedState || total(counts) === 0 || conflictLog.undecided > 0) return;
  const { RevisionCheck } = await import('../../rules/revision.js');
  /** A lent record without geometry lies in no area, but its borrower has been sent it all the same. */
  const wordsFor = async (subject: Feature): Promise<Wording> => {
    const [loan] = plan.checkout ? await loansOf(writer, plan.checkout.id, [subject]) : [];
    const sees = (feature: Feature): boolean =>
      partnerView.covers(feature) || (feature === subject && !!loan?.writable);
    return new Wording(partnerView, breaches.recordOf, sees);
  };
  const ownersWords = new Wording(new PartnerView(partnerView.format, {}, { links: context.config.links }));
  // A reader sees the last commit, which is the state before this delivery.
  await context.store.read(async (before) => {
    const setting = { writer, before, scratch, rulebook, links: context.config.links, crs: partnerView.frame.storeCrs };
    for await (const fault of new RevisionCheck(setting).faults()) {
      const words = await wordsFor(fault.feature);
      const problem = words.tell(fault) ?? words.hint(fault);
      breaches.add(fault.breach, { ...problem, file: source.name });
      const whole = ownersWords.tell(fault);
      if (whole && whole.messageKey !== problem.messageKey) breaches.addForOwner(whole);
    }
  });
}

export interface RuleFindings {
  /** The breaches for which the file must wait for the owner. */
  readonly holding: readonly Problem[];
  readonly warnings: readonly Problem[];
}

/**
 * Checks a merged file against its sender's rules. If a breach refuses it, this throws a refusal, to which the
 * pipeline adds the logged breaches. It has the guards' findings too, since a shifted file explains many loose ends.
 */
export async function checkRules(evaluation: Evaluation, ofGuards: readonly Problem[]): Promise<RuleFindings> {
  const { breaches, plan } = evaluation.attempt;
  await checkMergedState(evaluation);
  if (breaches.count('refuse') > 0) throw new GeodeltaError('refused', [...ofGuards, ...evaluation.problems]);
  // By deciding a held file, the owner overrides the breaches that it was held with, but not those that are new.
  const shown = plan.redelivery?.held.findings ?? [];
  const isNew = ({ messageKey, kind, id }: Problem): boolean =>
    !shown.some((one) => one.messageKey === messageKey && one.kind === kind && one.id === id);
  const holding = (await breaches.first('hold')).filter(isNew);
  const warnings = [...(await breaches.first('warn')), ...breaches.unlisted()];
  return plan.force ? { holding: [], warnings: [...holding, ...warnings] } : { holding, warnings };
}
