import { type Feature, keyOf, type Ref } from '../../model/feature.js';
import type { Position } from '../../model/geometry.js';
import { error, type Place, type Problem, placed } from '../../model/problem.js';
import { partnerKey } from '../view/keys.js';
import { usesOf } from '../view/links.js';
import type { PartnerView } from '../view/partner-view.js';
import type { Fault, Words } from './fault.js';
import { placeOf } from './shapes.js';

/** The name and line under which a delivered file has a feature, if it changes that feature. */
export type RecordOf = (ref: Ref) => (Ref & Pick<Place, 'line'>) | undefined;

/**
 * Puts faults into one reader's words, and keeps out all that is outside its view: other features, their places, hidden
 * fields, and the names of kinds that it is not sent. The owner's view has everything.
 */
export class Wording implements Words {
  constructor(
    private readonly view: PartnerView,
    private readonly recordOf: RecordOf = () => undefined,
    /** Whether the reader may know of a feature. */
    private readonly sees: (feature: Feature) => boolean = view.covers,
  ) {}

  nameOf(feature: Feature | undefined): Ref | undefined {
    if (!feature) return undefined;
    const record = this.recordOf(feature);
    if (record) return { kind: record.kind, id: record.id };
    return this.sees(feature)
      ? { kind: this.view.toPartner(feature).kind, id: partnerKey(this.view, feature) }
      : undefined;
  }

  linkTarget(feature: Feature, target: Ref): Ref | undefined {
    const shown = usesOf(this.view.visibility.fields(feature), this.view.links);
    return shown.some((ref) => keyOf(ref) === keyOf(target)) ? this.view.toPartner(target) : undefined;
  }

  kinds(kinds: readonly string[]): string[] {
    const { selection, translation } = this.view;
    return kinds
      .filter((kind) => selection.kinds?.includes(kind) ?? true)
      .map((kind) => translation.kinds.get('out', kind));
  }

  shows(name: string): boolean {
    return this.view.visibility.shows({ part: 'properties', name });
  }

  field({ kind }: Ref, name: string): string {
    return this.view.translation.of(kind).fields.get('out', name);
  }

  value({ kind }: Ref, name: string, value: string): string {
    return JSON.stringify(this.view.translation.of(kind).values.get(name)?.out(value) ?? value);
  }

  showsGeometry(feature: Feature): boolean {
    return feature.geometries.every(([name]) => this.view.visibility.shows({ part: 'geometries', name }));
  }

  private about(feature: Feature, problem: Problem | undefined, exact?: Position): Problem | undefined {
    const name = this.nameOf(feature);
    if (!name || !problem) return undefined;
    const at = (this.showsGeometry(feature) && exact) || placeOf(this.view.visibility.fields(feature));
    return { ...placed(problem, { ...name, line: this.recordOf(feature)?.line }), at: at && { x: at.x, y: at.y } };
  }

  /** The fault as a problem, or undefined if the reader may not know of it. Its place is in the store's CRS. */
  tell(fault: Fault): Problem | undefined {
    const { feature, other, cause, at } = fault;
    const problem = this.about(feature, fault.describe(this), other && !this.nameOf(other) ? undefined : at);
    // A record without geometry is marked where the change that harmed it is.
    return problem && withSeverity({ ...problem, at: problem.at ?? (cause && this.about(cause, problem)?.at) }, fault);
  }

  /** For a sender who must learn of a fault that it may not see: names only its own change that caused it. */
  hint(fault: Fault): Problem {
    const problem = error('affects-unseen', {});
    return withSeverity(this.about(fault.cause ?? fault.feature, problem) ?? problem, fault);
  }
}

function withSeverity(problem: Problem, { breach }: Fault): Problem {
  return { ...problem, severity: breach === 'refuse' ? 'error' : 'warning' };
}
