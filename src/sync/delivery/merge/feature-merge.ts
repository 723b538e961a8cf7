import { editsBetween, sameState, withoutBlanks } from '../../../diff/compare.js';
import { EXACT } from '../../../diff/equal.js';
import type { FieldConflict, Merge } from '../../../diff/merge.js';
import type { Proposal } from '../../../diff/propose.js';
import { shapesOf } from '../../../model/extent.js';
import type { Feature } from '../../../model/feature.js';
import type { FieldEdit, FieldValue } from '../../../model/field.js';
import { getField } from '../../../model/field.js';
import type { Geometry } from '../../../model/geometry.js';
import type { Problem } from '../../../model/problem.js';
import { error, placed } from '../../../model/problem.js';
import type { Conflict, Decision, Reason } from '../../records/conflict.js';
import { revisionOf } from '../../replica/protocol.js';
import { pointsOf } from '../../view/links.js';
import { place } from '../../view/placing.js';
import { turnedDownFor } from '../conflict-log.js';
import type { Attempt, Facts, LoadedBase, LoadedRecord } from '../types.js';
import { checkRecord } from './faults.js';
import { editsReadOnlyField, gatesOf, undoesExistence, undoingEdits } from './gates.js';
import { pieceOf } from './piece.js';

/** What a feature becomes, and what it would become if every undecided conflict went the sender's way. */
interface Result {
  readonly next: Feature | undefined;
  readonly asked: Feature | undefined;
}

/**
 * Carries out what one record asks for. Whatever stands in the way is put to the conflict log as a question. While a
 * question is undecided, the hub's side stands in, so that the rest of the file can be merged and listed.
 */
export class FeatureMerge {
  private readonly stored: Feature | undefined;
  private readonly bases: readonly LoadedBase[];

  constructor(
    private readonly attempt: Attempt,
    private readonly record: LoadedRecord,
    private readonly hub: Feature | undefined,
    private readonly facts: Facts,
  ) {
    this.stored = record.newest?.feature;
    this.bases = facts.bases ?? [];
  }

  carryOut(proposal: Proposal): Feature | undefined {
    const { attempt, record, stored } = this;
    const delivered = record.delivered as Feature;
    switch (proposal.type) {
      case 'unknown':
        // Under approval, a partner's second file often corrects a feature that its first one, still held, inserts.
        if (attempt.others.some(({ id }) => record.held?.has(id)))
          return this.askAbout('earlier-held', { next: stored, asked: stored }).next;
        return this.refuse(error('unknown-id.delivery', { mark: record.mark }));
      case 'collision':
        return this.refuse(error('duplicate-key.taken', {}));
      case 'insert':
        return this.admit(this.setExistence(this.created(delivered), proposal.setBack && 'set-back'));
      case 'delete': {
        const contested = proposal.contested || this.changedUnseen();
        return this.admit(this.setExistence(undefined, proposal.setBack ? 'set-back' : contested && 'edited-in-hub'));
      }
      case 'revive':
        return this.admit(this.revive(delivered, proposal.merge));
      case 'update':
        return this.admit(this.update(stored as Feature, delivered, proposal.merge));
      default:
        return stored;
    }
  }

  private created(delivered: Feature): Feature {
    const { attempt, record } = this;
    const { partnerView } = attempt;
    // A partial record spells out its empty cells, since it would otherwise leave them alone.
    const given = record.partial ? withoutBlanks(delivered, partnerView.rules) : delivered;
    return record.original ? pieceOf(attempt, record.original, delivered, record.partial) : partnerView.create(given);
  }

  private refuse(...problems: readonly Problem[]): Feature | undefined {
    for (const problem of problems) this.attempt.report(placed(problem, { ...this.record.as, line: this.record.line }));
    return this.stored;
  }

  private ask(conflict: Omit<Conflict, 'kind' | 'id' | 'as' | 'line'>): Decision | undefined {
    const { ref, as, line } = this.record;
    // Two spreads in one literal take several times as long.
    return this.attempt.conflictLog.ask(
      Object.assign({ kind: ref.kind, id: ref.id, as, line }, conflict),
      this.facts.recorded,
    );
  }

  /** Asks about the change as a whole. */
  private askAbout(reason: Reason, result: Result): Result {
    const { stored, hub } = this;
    const base = this.bases.find(({ view }) => view)?.view;
    const decision = this.ask({ reason, base: base ?? null, hub: hub ?? null, partner: this.record.delivered ?? null });
    if (!decision) return { next: stored, asked: result.asked };
    if (decision.take === 'partner') return result;
    if (decision.take === 'hub') return { next: stored, asked: stored };
    const { partnerView } = this.attempt;
    const given = (decision.value ?? undefined) as Feature | undefined;
    const next =
      given &&
      (stored
        ? partnerView.apply(stored, editsBetween(hub, given, partnerView.rules), given)
        : partnerView.create(given));
    return { next, asked: next };
  }

  /** Fills in the vertices that the file left open, because their points are not in it. */
  private withPoints(feature: Feature | undefined): Feature | undefined {
    const { positions } = this.facts;
    return feature && positions ? place(feature, positions) : feature;
  }

  /** Lets a change through the sender's rights, and checks the rules on the feature as it will be stored. */
  private admit(wanted: Result): Feature | undefined {
    const { attempt, record, facts, stored } = this;
    // A return is merged against what was lent, so the version of its file cannot overwrite anything.
    if (!attempt.plan.checkout && (record.fileVersion ?? -Infinity) > (attempt.fileVersion ?? Infinity))
      return this.refuse(error('older-edition', { version: attempt.fileVersion, delivered: record.fileVersion }));
    const turnedDown = turnedDownFor(facts.recorded);
    const reasons = turnedDown
      ? [turnedDown]
      : gatesOf(attempt, record, this.withPoints(wanted.asked), facts.lockOwner);
    if (reasons.includes('not-lent') && facts.reassignedTo)
      return this.refuse(error('id-reassigned', { id: facts.reassignedTo }));
    const { next, asked } = reasons.reduce((result, reason) => this.askAbout(reason, result), wanted);
    const checked = asked === stored ? undefined : this.withPoints(asked);
    const faults = checked && checkRecord(attempt, record, this.hub, checked);
    return faults?.length ? this.refuse(...faults) : next;
  }

  /** A delete would take with it even an edit that its sender cannot see. */
  private changedUnseen(): boolean {
    const since = this.bases[0]?.view ? revisionOf(this.bases[0]) : 0;
    return this.bases.some((base) => {
      if (typeof base.state !== 'number' || base.copy || base.passed === true) return false;
      const old = base === this.bases[0] || base.state >= since ? this.facts.versions.stored(base) : undefined;
      return old !== undefined && !sameState(old, this.stored, EXACT);
    });
  }

  private setExistence(wanted: Feature | undefined, objection: Reason | false | undefined): Result {
    const reason = objection || (undoesExistence(this.attempt, this.record, this.facts.history) && 'undo');
    const result = { next: wanted, asked: wanted };
    return reason ? this.askAbout(reason, result) : result;
  }

  private revive(delivered: Feature, { edits, conflicts }: Merge): Result {
    const { partnerView } = this.attempt;
    const last = this.facts.history.findLast(({ feature }) => feature)?.feature;
    const all = [...edits, ...conflicts.map((conflict) => ({ ...conflict, value: conflict.partner }))];
    const wanted = last ? partnerView.apply(last, all, delivered) : partnerView.create(delivered);
    return this.askAbout('deleted-in-hub', { next: wanted, asked: wanted });
  }

  /** Both edits of a geometry in one, where they touch separate stretches. */
  private combine({ name, base, hub, partner }: FieldConflict): Geometry | undefined {
    const { partnerView } = this.attempt;
    const shapes = (value: FieldValue): Geometry => {
      const alone = { ...this.record.as, properties: [], geometries: [[name, (value ?? []) as Geometry] as const] };
      if (pointsOf(alone, (vertex) => vertex.unplaced === true).length === 0) return shapesOf(alone);
      return shapesOf(partnerView.of(this.withPoints(partnerView.create(alone)) as Feature) ?? alone);
    };
    return this.facts.mergeGeometry?.(shapes(base), shapes(hub), shapes(partner));
  }

  /** Whether the hub's value or a base is from outside the sender's scope, and so must stay out of its receipt. */
  private isConfidential(): boolean {
    const bases = this.record.oldStates ? [] : this.bases.map((base) => this.facts.versions.stored(base));
    return [this.stored, ...bases].some((state) => state && !this.attempt.partnerView.covers(state));
  }

  private askAboutField(conflict: FieldConflict, reason: Reason): Decision | undefined {
    const { part, name, base, hub, partner } = conflict;
    const merged = part === 'geometries' && reason === 'both-edited' ? this.combine(conflict) : undefined;
    const confidential = this.isConfidential() || undefined;
    return this.ask({ reason, field: { part, name }, base, hub, partner, merged, confidential });
  }

  private update(stored: Feature, delivered: Feature, { edits, conflicts }: Merge): Result {
    const { attempt, record, hub, bases } = this;
    const { partnerView } = attempt;
    const undoing = undoingEdits(attempt, record, this.facts.history, edits);
    const taken: FieldEdit[] = [];
    const undecided: FieldEdit[] = [];
    const settle = (edit: FieldEdit, base: FieldValue, objection: Reason | undefined): void => {
      const { part, name } = edit;
      const reason = editsReadOnlyField(attempt, stored, edit, delivered) ? 'read-only' : objection;
      const decision =
        reason && this.askAboutField({ part, name, base, hub: getField(hub, edit), partner: edit.value }, reason);
      if (!reason || decision?.take === 'partner') taken.push(edit);
      else if (!decision) undecided.push(edit);
      else if (decision.take === 'value') taken.push({ ...edit, value: decision.value as FieldValue });
    };
    for (const edit of edits) settle(edit, getField(bases[0]?.view, edit), undoing.includes(edit) ? 'undo' : undefined);
    for (const { part, name, base, partner, setBack } of conflicts)
      settle({ part, name, value: partner }, base, setBack ? 'set-back' : 'both-edited');

    const next = partnerView.apply(stored, taken, delivered);
    return {
      next,
      asked: undecided.length > 0 ? partnerView.apply(stored, [...taken, ...undecided], delivered) : next,
    };
  }
}
