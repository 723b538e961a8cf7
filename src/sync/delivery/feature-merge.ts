import { editsBetween, fieldChanges } from '../../diff/compare.js';
import { EXACT } from '../../diff/equal.js';
import { overwritten } from '../../diff/lag.js';
import type { FieldConflict, Merge } from '../../diff/merge.js';
import { shapesOf } from '../../model/extent.js';
import type { Feature } from '../../model/feature.js';
import { type FieldEdit, type FieldValue, fieldKey, getField } from '../../model/field.js';
import type { Geometry } from '../../model/geometry.js';
import { error, type MessageKey, type ParamsOf } from '../../model/problem.js';
import type { Conflict, Decision, Reason } from '../records/conflict.js';
import { transactions } from '../records/tables.js';
import { historyOf } from '../records/versions.js';
import { pointsOf } from '../view/links.js';
import { placeOpenVertices } from '../view/placing.js';
import { changedUnseen, type Known } from './bases.js';
import { checkRecord, refuseReassigned } from './checks.js';
import type { Attempt, Item } from './context.js';
import { gateOf, undoesExistence, undoingEdits } from './gates.js';
import type { Proposal } from './propose.js';

/** Decides one feature of a delivery. While a conflict is undecided, the hub's side stands in. */
export class FeatureMerge {
  private readonly stored: Feature | undefined;

  constructor(
    private readonly attempt: Attempt,
    private readonly item: Item,
    private readonly hub: Feature | undefined,
    private readonly bases: readonly Known[],
  ) {
    this.stored = item.newest?.feature;
  }

  private conflict(reason: Reason): Conflict {
    const { ref, as, line, delivered } = this.item;
    const base = this.bases.find(({ view }) => view)?.view;
    return { ...ref, as, line, reason, base: base ?? null, hub: this.hub ?? null, partner: delivered ?? null };
  }

  /** The outcome of a decision about the feature as a whole. */
  private follow(decision: Decision | undefined, wanted: Feature | undefined): Feature | undefined {
    if (decision?.take !== 'value') return decision?.take === 'partner' ? wanted : this.stored;
    const { partnerView } = this.attempt;
    const given = (decision.value ?? undefined) as Feature | undefined;
    if (!given || !this.stored) return given && partnerView.create(given);
    return partnerView.apply(this.stored, editsBetween(this.hub, given, partnerView.rules), given);
  }

  private async askAbout(reason: Reason, wanted: Feature | undefined): Promise<Feature | undefined> {
    return this.follow(await this.attempt.conflictLog.ask(this.conflict(reason)), wanted);
  }

  /** Lets a change through the sender's rights. `asked` is what it would be if every conflict went the sender's way. */
  private async gated(asked: Feature | undefined, next: Feature | undefined): Promise<Feature | undefined> {
    const { attempt, item } = this;
    // A return is merged against what was lent, so its edition cannot overwrite anything.
    if (!attempt.checkout && (item.fileVersion ?? -Infinity) > (attempt.fileVersion ?? Infinity)) {
      return this.refuse('older-edition', { version: attempt.fileVersion, delivered: item.fileVersion });
    }
    const placed = asked && (await placeOpenVertices(attempt.writer, asked));
    const faults = placed ? checkRecord(attempt, item, this.hub, placed) : [];
    for (const fault of faults) attempt.report(fault);
    if (faults.length > 0) return this.stored;
    const lender = item.lockedBy === undefined ? undefined : await transactions.get(attempt.writer, item.lockedBy);
    const reason =
      (await attempt.conflictLog.turnedDownBefore(item.ref)) ?? gateOf(attempt, item, placed, lender?.partner);
    if (reason === 'not-lent' && (await refuseReassigned(attempt, item))) return this.stored;
    return reason ? this.askAbout(reason, next) : next;
  }

  private async combine({ name, base, hub, partner }: FieldConflict): Promise<Geometry | undefined> {
    const { mergeGeometry } = await import('../../diff/merge-geometry.js');
    const { partnerView, writer } = this.attempt;
    const placed = async (value: FieldValue): Promise<Geometry> => {
      const alone = { ...this.item.as, properties: [], geometries: [[name, (value ?? []) as Geometry] as const] };
      const open = pointsOf(alone, (vertex) => vertex.unplaced === true).length > 0;
      return shapesOf(
        open ? (partnerView.of(await placeOpenVertices(writer, partnerView.create(alone))) ?? alone) : alone,
      );
    };
    return mergeGeometry(await placed(base), await placed(hub), await placed(partner));
  }

  private drawsOnOutside(): boolean {
    const states = [this.stored, ...this.bases.map(({ stored }) => stored)];
    return states.some((state) => state && !this.attempt.partnerView.covers(state));
  }

  private async settle(conflict: FieldConflict, reason: Reason): Promise<FieldEdit[]> {
    const { part, name, base, hub, partner } = conflict;
    const { ref, as, line } = this.item;
    const merged = part === 'geometries' && reason === 'both-edited' ? await this.combine(conflict) : undefined;
    const decision = await this.attempt.conflictLog.ask({
      ...ref,
      as,
      line,
      reason,
      field: { part, name },
      base,
      hub,
      partner,
      merged,
      confidential: this.drawsOnOutside() || undefined,
    });
    if (!decision || decision.take === 'hub') return [];
    return [{ part, name, value: decision.take === 'partner' ? partner : (decision.value as FieldValue) }];
  }

  private async update(stored: Feature, delivered: Feature, { edits, conflicts }: Merge): Promise<Feature | undefined> {
    const { attempt, item, bases } = this;
    const { partnerView } = attempt;
    const { partial } = item;
    const steps = bases.slice(1).map(({ view, passed }) => ({ state: view, passed }));
    const crossed = overwritten({ confirmed: bases[0]?.view, steps, delivered, partial, rules: partnerView.rules });
    const undoing = await undoingEdits(attempt, item, edits);

    const { fields } = attempt.session.agreement.readOnly;
    const isReadOnly = (edit: FieldEdit): boolean =>
      fields.length > 0 &&
      fieldChanges(stored, partnerView.apply(stored, [edit], delivered), EXACT).some(({ name }) =>
        fields.includes(name),
      );

    const taken: FieldEdit[] = [];
    for (const edit of edits) {
      const reason = isReadOnly(edit)
        ? 'read-only'
        : undoing.includes(edit)
          ? 'undo'
          : crossed.includes(fieldKey(edit))
            ? 'both-edited'
            : undefined;
      const doubted = {
        ...edit,
        base: getField(bases[0]?.view, edit),
        hub: getField(this.hub, edit),
        partner: edit.value,
      };
      taken.push(...(reason ? await this.settle(doubted, reason) : [edit]));
    }
    for (const conflict of conflicts)
      taken.push(
        ...(await this.settle(
          conflict,
          isReadOnly({ ...conflict, value: conflict.partner }) ? 'read-only' : 'both-edited',
        )),
      );

    const next = partnerView.apply(stored, taken, delivered);
    const all = [...edits, ...conflicts.map((conflict) => ({ ...conflict, value: conflict.partner }))];
    return this.gated(
      taken.length < all.length || conflicts.length > 0 ? partnerView.apply(stored, all, delivered) : next,
      next,
    );
  }

  private async revive(delivered: Feature, { edits, conflicts }: Merge): Promise<Feature | undefined> {
    const { partnerView, writer } = this.attempt;
    const last = (await historyOf(writer, this.item.newest)).findLast(({ feature }) => feature)?.feature;
    const all = [...edits, ...conflicts.map((conflict) => ({ ...conflict, value: conflict.partner }))];
    const wanted = last ? partnerView.apply(last, all, delivered) : partnerView.create(delivered);
    return this.gated(wanted, await this.askAbout('deleted-in-hub', wanted));
  }

  private async setExistence(wanted: Feature | undefined, contested: boolean): Promise<Feature | undefined> {
    const undoing = await undoesExistence(this.attempt, this.item);
    const reason = contested ? 'edited-in-hub' : undoing ? 'undo' : undefined;
    return this.gated(wanted, reason ? await this.askAbout(reason, wanted) : wanted);
  }

  private refuse<K extends MessageKey>(key: K, params: ParamsOf<K>): Feature | undefined {
    this.attempt.report(error(key, params, { ...this.item.as, line: this.item.line }));
    return this.stored;
  }

  async carryOut(proposal: Proposal): Promise<Feature | undefined> {
    const { attempt, item, stored } = this;
    const delivered = item.delivered as Feature;
    switch (proposal.type) {
      case 'unknown':
        return this.refuse('unknown-id.delivery', { mark: item.mark });
      case 'collision':
        return this.refuse('duplicate-key.taken', {});
      case 'insert':
        return this.setExistence(attempt.partnerView.create(delivered), false);
      case 'delete':
        return this.setExistence(undefined, proposal.contested || changedUnseen(item, this.bases));
      case 'revive':
        return this.revive(delivered, proposal.merge);
      case 'update':
        return this.update(stored as Feature, delivered, proposal.merge);
      default:
        return stored;
    }
  }
}
