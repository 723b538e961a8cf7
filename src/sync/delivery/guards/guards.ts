import type { Problem } from '../../../model/problem.js';
import { warning } from '../../../model/problem.js';
import type { GuardLevel, GuardName } from '../../config/guard-levels.js';
import type { Attempt, Evaluation, GuardFindings, GuardRun, MergedRecord } from '../types.js';
import { ClearedColumns } from './cleared-columns.js';
import { ColumnIndex } from './column-index.js';
import { doubledKind } from './doubled-kind.js';
import { FarMove } from './far-move.js';
import { ForeignLoan } from './foreign-loan.js';
import type { Finding, Guard } from './guard.js';
import { NewNames } from './new-names.js';
import { OmittedFeatures } from './omitted-features.js';
import { Shift } from './shift.js';
import { SpoiltValues } from './spoilt-values.js';

/** A guard that looks for a cause stands before those that would report its effects. */
function guardsFor(attempt: Attempt, columns: ColumnIndex): Guard[] {
  return [
    new ForeignLoan(attempt),
    new OmittedFeatures(attempt),
    new Shift(attempt),
    new FarMove(attempt),
    new SpoiltValues(),
    new ClearedColumns(),
    doubledKind,
    new NewNames(attempt, columns),
  ];
}

/** The most findings that one guard puts into a receipt. */
const MOST_FINDINGS = 10;

/** Leaves out each finding whose subject an earlier one has explained, and adds the others' subjects to `explained`. */
function unexplained(findings: readonly Finding[], explained: Set<string>): Problem[] {
  return findings.flatMap(({ problem, subjects = [] }) => {
    if (subjects.some((subject) => explained.has(subject))) return [];
    for (const subject of subjects) explained.add(subject);
    return [problem];
  });
}

function firstOfEachGuard(problems: readonly Problem[]): Problem[] {
  const counts = new Map<string, number>();
  return problems.filter(({ code }) => {
    const count = (counts.get(code) ?? 0) + 1;
    counts.set(code, count);
    return count <= MOST_FINDINGS;
  });
}

/** Runs every guard over one attempt. They follow the merge, so neither the file nor its changes are read again. */
export class Guards implements GuardRun {
  private readonly columns: ColumnIndex;
  private readonly guards: readonly Guard[];

  constructor(private readonly attempt: Attempt) {
    const { plan, writer } = attempt;
    this.columns = new ColumnIndex(writer);
    // The owner overrides the guards with `--force`, or by deciding a held file. An empty store has nothing to spoil.
    const areIdle = plan.force || plan.redelivery || writer.head === 0;
    this.guards = areIdle ? [] : guardsFor(attempt, this.columns);
  }

  note(merged: MergedRecord): void {
    const { draft, record } = merged;
    if (draft?.feature) this.columns.note(draft.feature);
    if (this.guards.length === 0) return;
    // The sender reads the findings, so they must not tell what has become of a feature outside its scope.
    const stored = record.newest?.feature;
    if (stored && record.mark !== 'omitted' && !this.attempt.partnerView.covers(stored)) return;
    for (const guard of this.guards) guard.note?.(merged);
  }

  async judge(evaluation: Evaluation): Promise<GuardFindings> {
    const findings: Finding[] = [];
    for (const guard of this.guards) findings.push(...(await guard.findings(evaluation)));
    await this.columns.save(evaluation.newKinds);

    const levels = this.attempt.session.agreement.guards;
    const explained = new Set<string>();
    const at = (level: GuardLevel): Problem[] =>
      unexplained(
        findings.filter(({ problem }) => levels[problem.code as GuardName] === level),
        explained,
      );
    // Those that hold go first, so that a mere warning never takes the place of one.
    const all = { holding: at('hold'), warnings: at('warn') };
    const [holding, warnings] = [firstOfEachGuard(all.holding), firstOfEachGuard(all.warnings)];
    const count = all.holding.length + all.warnings.length - holding.length - warnings.length;
    return { holding, warnings: count > 0 ? [...warnings, warning('more-problems', { count })] : warnings };
  }
}
