import { error } from '../../../model/problem.js';
import { Topology } from '../../view/topology.js';
import type { Attempt, MergedRecord, RecordObserver } from '../types.js';

/** Moves the features that are drawn through moved points, and refuses references to points that do not exist. */
export class PointCheck implements RecordObserver {
  private readonly topology: Topology;

  constructor(private readonly attempt: Attempt) {
    this.topology = new Topology(attempt.writer, attempt.scratch, attempt.context.config.links);
  }

  note({ record, draft }: MergedRecord): void {
    const { references } = this.attempt.partnerView.format.codec.abilities;
    if (draft) this.topology.note(record.newest, draft, record.line, !references);
  }

  /** Call it once all records are merged. */
  follow(): Promise<void> {
    const { partnerView, report } = this.attempt;
    return this.topology.follow((ref, point, line) =>
      report(error('dangling-reference', partnerView.toPartner(point), { ...partnerView.toPartner(ref), line })),
    );
  }
}
