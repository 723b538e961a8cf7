import { type Report, warning } from '../../model/problem.js';

const KEYS = {
  type: 'entities-skipped.type',
  layer: 'entities-skipped.layer',
  'own-layer': 'entities-skipped.own-layer',
  paper: 'entities-skipped.paper',
  steps: 'curves-approximated',
  block: 'entities-skipped.block',
} as const;

type Reason = keyof typeof KEYS;

/** Counts the entities that were passed over or simplified, so that each cause gets one warning and not thousands. */
export class Tallies {
  private readonly all = new Map<string, { reason: Reason; name: string; line: number; count: number }>();

  /** @param name The entity's type or layer, whichever is the cause. */
  add(reason: Reason, name: string, line: number, count = 1): void {
    const tally = this.all.get(`${reason} ${name}`) ?? { reason, name, line, count: 0 };
    tally.count += count;
    this.all.set(`${reason} ${name}`, tally);
  }

  report(file: string, report: Report): void {
    for (const { reason, name, line, count } of this.all.values()) {
      const params = reason === 'paper' ? { count } : { count, name: name.slice(0, 255) };
      report(warning(KEYS[reason], params, { file, line }));
    }
  }
}
