import { keyOf, type Ref } from '../../../model/feature.js';
import { type Problem, warning } from '../../../model/problem.js';
import type { Scratch, ScratchTable } from '../../../model/scratch.js';
import { LIST_LIMIT } from '../../base/problems.js';
import { BREACHES, type Breach } from '../../config/rules.js';
import { ordinal } from '../../records/tables.js';
import type { RecordOf } from '../../rules/wording.js';

interface Tables {
  readonly findings: Record<Breach, ScratchTable>;
  readonly counts: Record<Breach, number>;
  readonly records: ScratchTable;
  readonly codes: Set<string>;
  readonly forOwner: Problem[];
}

/** Findings that belong to no line of the file come after the others. */
const NO_LINE = 9_999_999_999;

/** Collects the breaches of rules in one delivery, in its sender's words. It outlasts a refusal, for the findings layer. */
export class BreachLog {
  private opened: Tables | undefined;

  constructor(private readonly scratch: Scratch) {}

  private get tables(): Tables {
    const { scratch } = this;
    this.opened ??= {
      findings: { refuse: scratch.table(), hold: scratch.table(), warn: scratch.table() },
      counts: { refuse: 0, hold: 0, warn: 0 },
      records: scratch.table(),
      codes: new Set(),
      forOwner: [],
    };
    return this.opened;
  }

  /** Forgets an attempt that is to be made again. */
  clear(): void {
    this.opened = undefined;
  }

  /** Remembers the name and line under which the file changes a feature. */
  noteRecord(ref: Ref, { kind, id }: Ref, line: number | undefined): void {
    this.tables.records.set(keyOf(ref), JSON.stringify({ kind, id, line }));
  }

  readonly recordOf: RecordOf = (ref) => JSON.parse(this.tables.records.get(keyOf(ref)) ?? 'null') ?? undefined;

  /** A finding that is added twice counts once. */
  add(breach: Breach, problem: Problem): void {
    const { findings, counts, codes } = this.tables;
    const { line, kind, id, message, at } = problem;
    const key = ordinal(line ?? NO_LINE) + JSON.stringify([kind, id, message, at]);
    if (findings[breach].add(key, JSON.stringify(problem)) === undefined) counts[breach]++;
    codes.add(problem.code);
  }

  /** Keeps the whole of a finding of which the sender is told only a part. */
  addForOwner(problem: Problem): void {
    const { forOwner } = this.tables;
    if (forOwner.length < LIST_LIMIT) forOwner.push(problem);
  }

  /** No receipt may have these. */
  get forOwner(): readonly Problem[] {
    return this.opened?.forOwner ?? [];
  }

  count(breach: Breach): number {
    return this.opened?.counts[breach] ?? 0;
  }

  hasCode(code: string): boolean {
    return this.opened?.codes.has(code) ?? false;
  }

  /** In the order of the file's lines, the gravest first. */
  async *all(breaches: readonly Breach[] = BREACHES): AsyncIterable<Problem[]> {
    for (const breach of breaches.filter((one) => this.count(one) > 0)) {
      for await (const batch of this.tables.findings[breach].entries())
        yield batch.map(([, text]) => JSON.parse(text) as Problem);
    }
  }

  /** As many as a receipt lists. */
  async first(breach: Breach): Promise<Problem[]> {
    const listed: Problem[] = [];
    for await (const batch of this.all([breach])) if (listed.push(...batch) >= LIST_LIMIT) break;
    return listed.slice(0, LIST_LIMIT);
  }

  /** A warning that counts what `first` leaves out, if it leaves out any. */
  unlisted(): Problem[] {
    const count = BREACHES.reduce((sum, breach) => sum + Math.max(0, this.count(breach) - LIST_LIMIT), 0);
    return count > 0 ? [warning('more-problems', { count })] : [];
  }

  /** The problems of a refusal together with the breaches, so that one receipt has all that must be corrected. */
  async addTo(problems: readonly Problem[]): Promise<readonly Problem[]> {
    if (!this.opened) return problems;
    const own = problems.filter(({ severity }) => severity === 'error');
    const errors = [...own, ...(await this.first('refuse'))].sort((a, b) => (a.line ?? NO_LINE) - (b.line ?? NO_LINE));
    const warnings = problems.filter(({ severity }) => severity === 'warning');
    return [...errors, ...(await this.first('hold')), ...(await this.first('warn')), ...warnings, ...this.unlisted()];
  }
}
