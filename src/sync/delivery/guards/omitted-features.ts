import { shapesOf } from '../../../model/extent.js';
import type { Feature } from '../../../model/feature.js';
import type { Shape } from '../../../model/geometry.js';
import type { GeometryType } from '../../../model/messages/guards.js';
import { warning } from '../../../model/problem.js';
import type { Attempt, Evaluation, MergedRecord } from '../types.js';
import type { Finding, Guard } from './guard.js';
import { entryFor } from './guard.js';
import { isMassDelete } from './mass-delete.js';
import { hasSkippedRecord } from './skipped-records.js';

/** Deleting the only valve of a loan is ordinary work. */
const LEAST_MISSING = 2;

const SUBLAYERS: Record<Shape['type'], GeometryType> = {
  point: 'point',
  text: 'point',
  line: 'line',
  circle: 'line',
  dimension: 'line',
  area: 'area',
  mesh: 'area',
};

function typeOf(view: Feature): GeometryType {
  const shape = shapesOf(view)[0];
  return shape ? SUBLAYERS[shape.type] : 'none';
}

/** The features of one kind that the file deletes by having no record of them. */
interface Lacking {
  /** The sender's name for the kind. */
  readonly name: string;
  readonly byType: Map<GeometryType, number>;
}

const sum = (counts: Iterable<number>): number => [...counts].reduce((total, count) => total + count, 0);

/**
 * Looks at what a snapshot or a whole return deletes by omission. It may be a `mass-delete`, all of a kind or of a
 * geometry type (`missing-kind`), or the work of a file that is no snapshot of this sender at all (`wrong-format`).
 */
export class OmittedFeatures implements Guard {
  private readonly presentKinds = new Set<string>();
  private readonly presentTypes = new Set<GeometryType>();
  private readonly lacking = new Map<string, Lacking>();
  /** The deletes that would be applied without a question, and those that are conflicts because they are so many. */
  private deletes = 0;
  private massDeletes = 0;

  constructor(private readonly attempt: Attempt) {}

  note({ record, before, verdict }: MergedRecord): void {
    const { ref, as, mark, delivered, doubt } = record;
    if (delivered) {
      this.presentKinds.add(ref.kind);
      this.presentTypes.add(typeOf(delivered));
    }
    if (mark !== 'omitted' || !before || !verdict.edited) return;
    if (doubt === 'mass-delete') this.massDeletes++;
    // The owner is already asked about a delete that is in doubt.
    if (doubt) return;
    this.deletes++;
    const { byType } = entryFor(this.lacking, ref.kind, () => ({ name: as.kind, byType: new Map() }));
    const type = typeOf(before);
    byType.set(type, (byType.get(type) ?? 0) + 1);
  }

  async findings(evaluation: Evaluation): Promise<Finding[]> {
    if (this.deletes + this.massDeletes === 0) return [];
    return [...(await this.wrongFormat(evaluation)), ...this.massDelete(), ...(await this.missing(evaluation))];
  }

  private async wrongFormat({ input }: Evaluation): Promise<Finding[]> {
    const { plan, session, writer } = this.attempt;
    // Without a format in its agreement, only the sender of the first revision is known to have one: the store's.
    if (!plan.snapshot || !(session.agreement.terms.format ?? session.record.founded)) return [];
    const agreed = (await session.format(writer)).name;
    if (agreed === input.format.name || agreed === input.headerFormat) return [];
    const count = this.deletes + this.massDeletes;
    return [{ problem: warning('wrong-format', { format: input.format.name, agreed, count }) }];
  }

  private massDelete(): Finding[] {
    const { plan, session } = this.attempt;
    const count = this.deletes + this.massDeletes;
    // A snapshot may also lack features that its sender was fed, and has never delivered.
    const of = Math.max(count, plan.checkout?.features ?? session.record.delivered);
    // Under `hold`, the conflicts say which files are meant. A return that names its loan may delete all that it likes.
    const onlyWarns = session.agreement.guards['mass-delete'] === 'warn' && (plan.snapshot || plan.guessed);
    const isMass = this.massDeletes > 0 || (onlyWarns && isMassDelete(count, of));
    return isMass ? [{ problem: warning('mass-delete', { count, of }) }] : [];
  }

  private async missing(evaluation: Evaluation): Promise<Finding[]> {
    // A layer that is in the file, but empty, has been emptied on purpose.
    const lacking = [...this.lacking].filter(([, { name }]) => !evaluation.input.kinds?.includes(name));
    const findings: Finding[] = [];
    const byType = new Map<GeometryType, number>();
    for (const [kind, { name, byType: own }] of lacking) {
      const count = sum(own.values());
      const isMissing = count >= LEAST_MISSING && !this.presentKinds.has(kind);
      if (isMissing && !(await hasSkippedRecord(evaluation, [kind], () => true)))
        findings.push({ problem: warning('missing-kind.kind', { kind: name, count }) });
      else for (const [type, some] of own) byType.set(type, (byType.get(type) ?? 0) + some);
    }
    for (const [type, count] of byType) {
      if (count < LEAST_MISSING || this.presentTypes.has(type)) continue;
      const kinds = new Set([...this.lacking.keys(), ...(await this.attempt.writer.kinds())]);
      if (!(await hasSkippedRecord(evaluation, kinds, (view) => typeOf(view) === type)))
        findings.push({ problem: warning('missing-kind.type', { type, count }) });
    }
    return findings;
  }
}
