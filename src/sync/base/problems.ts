import type { Lose } from '../../model/codec.js';
import { type Ref, refOf } from '../../model/feature.js';
import type { Loss } from '../../model/messages/losses.js';
import { GeodeltaError, type Problem, type Report, warning } from '../../model/problem.js';

/** The most entries that a list in a receipt or a report has. */
export const LIST_LIMIT = 100;

/** Keeps the first errors and warnings, and counts the rest. */
export class Problems {
  private readonly kept: Record<Problem['severity'], Problem[]> = { error: [], warning: [] };
  private dropped = 0;
  private readonly losses = new Map<Loss, { first: Ref; last: Ref; count: number; format: string }>();

  readonly report: Report = (problem) => {
    const list = this.kept[problem.severity];
    if (list.length < LIST_LIMIT) list.push(problem);
    else this.dropped++;
  };

  in(file: string): Report {
    return (problem) => this.report({ ...problem, file: problem.file ?? file });
  }

  /** Collects what a format cannot hold into one warning for each sort of loss. */
  losing(ref: Ref, format: string): Lose {
    return (what) => {
      const loss = this.losses.get(what) ?? { first: refOf(ref), last: ref, count: 1, format };
      if (loss.last !== ref) loss.count++;
      loss.last = ref;
      this.losses.set(what, loss);
    };
  }

  get failed(): boolean {
    return this.kept.error.length > 0;
  }

  list(): Problem[] {
    const list = [...this.kept.error, ...this.kept.warning];
    for (const [what, { first, count, format }] of this.losses) {
      list.push(warning('not-held.loss', { format, loss: what, others: count - 1 }, first));
    }
    if (this.dropped > 0) list.push(warning('more-problems', { count: this.dropped }));
    return list;
  }

  /** Adds the errors of a refusal to this list. Any other exception is not about the input, and is rethrown. */
  absorb(cause: unknown, file: string): void {
    if (!(cause instanceof GeodeltaError) || cause.category !== 'refused') throw cause;
    const known = new Set(this.kept.error);
    for (const problem of cause.problems) {
      if (problem.severity === 'error' && !known.has(problem)) this.in(file)(problem);
    }
  }

  throwIfFailed(): void {
    if (this.failed) throw new GeodeltaError('refused', this.list());
  }
}
