import type { Pairing } from '../../../../diff/closest.js';
import { pairClosest } from '../../../../diff/closest.js';
import { sameState } from '../../../../diff/compare.js';
import { footprintOf, ON_LINE, shareOn } from '../../../../diff/footprint.js';
import { versionOf } from '../../../../model/digest.js';
import { extentOf, shapesOf } from '../../../../model/extent.js';
import type { Feature, Ref } from '../../../../model/feature.js';
import { ANONYMOUS, isAnonymous, keyOf, refOf, refOfKey } from '../../../../model/feature.js';
import { error } from '../../../../model/problem.js';
import type { ScratchTable } from '../../../../model/scratch.js';
import type { Input } from '../../../io/input.js';
import type { KnownPiece } from '../../../records/lineage.js';
import { readStamp } from '../../../replica/stamps.js';
import type { Attempt, Original } from '../../types.js';
import type { Member } from './families.js';
import { Families } from './families.js';
import type { Findings } from './findings.js';
import type { EditedEntries, EditedEntry } from './set-aside.js';
import { SetAside } from './set-aside.js';

/*
 * An editor that splits or pastes a feature copies its whole row, so the file has one ID several times. The record that
 * is closest to the original keeps the ID, and the others get new ones:
 *
 *   lent               103 (0 m to 100 m)
 *   interim return     103 (0 to 30)    103 (30 to 100)                  ->  103-2 is new, 103 is shortened
 *   final return       103 (0 to 30)    103 (30 to 60)   103 (60 to 100) ->  103-2 as it is, 103-3 is new, and 103
 *
 * The sender's file goes on calling all of them 103. So the pieces are remembered, and the records of a later file from
 * the same copy are paired with them first.
 */

/** A record that lies on a feature for more than this share is taken to continue it. */
const MOSTLY = 0.5;

/** The records with one ID, and the features that they may be. */
interface Group {
  readonly records: readonly EditedEntry[];
  /** The records as they are compared with views. */
  readonly states: readonly Feature[];
  readonly original: Member;
  readonly pieces: readonly Member[];
  /** The sender's copy that the records come from. Undefined: its fed copy. */
  readonly transaction: string | undefined;
  readonly isStamped: boolean;
}

/** For each member that the file still has, the index of its record. */
type Kept = ReadonlyMap<Member, number>;

const sizeOf = (state: Feature): number => footprintOf(shapesOf(state))?.size ?? 0;

export function reportRepeat({ report }: Attempt, { feature, line, repeatsLine = '' }: EditedEntry): void {
  report(error('duplicate-key.repeated', { line: repeatsLine }, { ...refOf(feature), line }));
}

/** Gives each record of a doubled ID an ID of its own. */
export class DoubledIds {
  /** The sender's keys that are doubled. An attempt starts with those that earlier ones have found. */
  readonly keys: ScratchTable;
  /** This attempt has found more, and so may have merged the wrong record. */
  hasFoundMore = false;
  /** By the sender's key, the IDs of the pieces that its fed copy has under that one, as JSON. */
  private readonly inFedCopy: ScratchTable;
  private readonly families: Families;
  private readonly tolerance: number;

  constructor(
    private readonly attempt: Attempt,
    private readonly input: Input,
    private readonly findings: Findings,
  ) {
    this.keys = attempt.plan.doubled ?? attempt.scratch.table();
    this.inFedCopy = attempt.scratch.table();
    this.families = new Families(attempt);
    this.tolerance = ON_LINE * attempt.partnerView.scale.metre;
  }

  async *withOwnIds(entries: EditedEntries): EditedEntries {
    const doubled = new SetAside(this.attempt.scratch);
    for await (const batch of entries) {
      const known = await this.families.piecesOf(batch.map(({ feature }) => feature));
      const single = batch.filter((entry, i) => {
        const key = keyOf(entry.feature);
        if (entry.repeatsLine !== undefined && this.keys.add(key, '') === undefined) this.hasFoundMore = true;
        const waits = known[i] !== undefined || this.keys.get(key) !== undefined;
        if (waits) doubled.add(entry);
        return !waits;
      });
      // The attempt will be repeated, so the rest of the file is only searched for doubled IDs.
      if (!this.hasFoundMore) yield single;
    }
    if (this.hasFoundMore) return;
    for await (const groups of doubled.groups()) {
      const settled: EditedEntry[][] = [];
      for (const records of groups) settled.push(await this.settle(records));
      yield settled.flat();
    }
  }

  private readonly isInFile = (own: Ref): boolean => this.input.seen.get(keyOf(own)) !== undefined;

  private async load(records: readonly EditedEntry[], known: readonly KnownPiece[]): Promise<Group> {
    const { session, partnerView, plan, origin } = this.attempt;
    const own = refOf((records[0] as EditedEntry).feature);
    const { ref } = await this.families.member(own, origin?.transaction ?? plan.checkout?.id);
    const origins = records.flatMap(({ stamp }) => readStamp(stamp, session.name, ref) ?? []);
    const from = origins.sort((a, b) => a.file - b.file)[0] ?? origin;
    const transaction = from ? from.transaction : plan.checkout?.id;
    const pieces: Member[] = [];
    for (const piece of known) {
      if (piece.transaction !== transaction || piece.file < (from?.file ?? 0)) continue;
      pieces.push(await this.families.member({ kind: own.kind, id: piece.id }, transaction));
    }
    return {
      records,
      states: records.map(({ feature }) => partnerView.accept(feature)),
      original: await this.families.member(own, transaction),
      pieces: pieces.filter(({ view }) => view),
      transaction,
      isStamped: origins.length > 0,
    };
  }

  /**
   * Whether the records can only be an editor's pieces or copies. Otherwise they may be successive edits of one feature,
   * or the fault of an export, and inserting one of them would double the feature.
   */
  private arePieces({ records, states, original, isStamped }: Group): boolean {
    const { plan, partnerView } = this.attempt;
    const isDrawn = (state: Feature | undefined): boolean => state !== undefined && shapesOf(state).length > 0;
    const { stickyMarks } = partnerView.format.codec.abilities;
    return (
      (plan.checkout !== undefined || isStamped) &&
      records.every(({ earlier, mark }) => !earlier && (stickyMarks || mark !== 'delete')) &&
      (!isDrawn(original.view) || states.every(isDrawn))
    );
  }

  /** The member that each record continues. A record that has none is new. */
  private pair({ states, original, pieces }: Group): Map<number, [Member, Pairing]> {
    const members = [original, ...pieces].filter(({ view }) => view);
    const paired = ({ record, state, share }: Pairing): [number, [Member, Pairing]] => [
      record,
      [members[state] ?? original, { record, state, share }],
    ];
    if (members.length === 0) {
      // The sender has split a feature that it has just drawn and numbered itself. The largest piece keeps the ID.
      const order = states.map((state, record) => ({ record, size: sizeOf(state), digest: versionOf(state) }));
      const [largest] = order.sort((a, b) => b.size - a.size || (a.digest < b.digest ? -1 : 1));
      return new Map([paired({ record: largest?.record ?? 0, state: 0, share: 1 })]);
    }
    const [whole, lone] = [original.view, states[0]].map((state) => state && footprintOf(shapesOf(state)));
    // Pieces that have been joined again are the original, whichever of them was the longest.
    if (states.length === 1 && whole && lone && shareOn(whole, lone, this.tolerance) > MOSTLY)
      return new Map([paired({ record: 0, state: 0, share: 1 })]);
    const isAllowed = ({ state, share }: Pairing): boolean =>
      members[state] === original || share > MOSTLY || !this.isInFile((members[state] as Member).own);
    const views = members.map(({ view }) => view as Feature);
    return new Map(pairClosest(states, views, this.tolerance, isAllowed).map(paired));
  }

  /** A file that need not have all of its sender's features may lack the piece, and have another copy elsewhere. */
  private async isStillThePiece({ own, ref, view }: Member, { mark, line }: EditedEntry, state: Feature) {
    const { plan, session, conflictLog } = this.attempt;
    if (plan.snapshot || (plan.checkout && !mark && session.agreement.returns !== 'partial')) return true;
    const conflict = { ...ref, as: own, line, reason: 'maybe-other', base: view, hub: view, partner: state } as const;
    return conflictLog.ask(conflict, await conflictLog.recordedFor(ref))?.take !== 'hub';
  }

  /** The record under another ID. Its stamp is the original's, and says nothing about this feature. */
  private renamed(entry: EditedEntry, id: string, mark: 'insert' | 'update'): EditedEntry {
    const { partnerView } = this.attempt;
    const { key, fields } = partnerView.translation.of(partnerView.toHub(entry.feature).kind);
    const keyName = key && partnerView.isKeyed ? fields.get('out', key) : undefined;
    const properties = entry.feature.properties.map((pair) => (pair[0] === keyName ? ([keyName, id] as const) : pair));
    const feature = { ...entry.feature, id, properties };
    this.input.seen.add(keyOf(feature), String(entry.line ?? ''));
    return { ...entry, feature, stamp: undefined, mark: entry.mark === 'delete' ? 'delete' : entry.mark && mark };
  }

  /** The records that continue a member, under that member's ID. `spare` has the indexes of the others. */
  private async continued(group: Group): Promise<{ settled: EditedEntry[]; kept: Kept; spare: number[] }> {
    const { records, states, original } = group;
    const pairs = this.pair(group);
    const settled: EditedEntry[] = [];
    const kept = new Map<Member, number>();
    const spare: number[] = [];
    for (const [i, entry] of records.entries()) {
      const [member, pairing] = pairs.get(i) ?? [];
      const state = states[i] as Feature;
      if (!member || !pairing) spare.push(i);
      else if (member === original) {
        const mark = entry.mark === 'insert' && original.view && records.length > 1 ? 'update' : entry.mark;
        settled.push({ ...entry, mark, isIdentified: original.view && true });
        kept.set(member, i);
      } else if (this.isInFile(member.own)) {
        // The sender has added the piece from a later file, and kept its old row too. That must not have an edit.
        if (!sameState(member.view, state, this.attempt.partnerView.rules))
          this.attempt.report(
            error('duplicate-key.piece', { id: member.own.id }, { ...original.own, line: entry.line }),
          );
      } else if (pairing.share > 0 || (await this.isStillThePiece(member, entry, state))) {
        settled.push(this.renamed(entry, member.own.id, 'update'));
        kept.set(member, i);
      } else spare.push(i);
    }
    if (!kept.has(original)) this.findings.setPresent(original.ref, false);
    return { settled, kept, spare };
  }

  /** What a new record comes from. It is a copy, unless it has taken over a place that its original has given up. */
  private originalOf({ original, pieces, states }: Group, kept: Kept, state: Feature): Original | undefined {
    const members = [original, ...pieces].filter(({ view }) => view);
    const [closest] = pairClosest(
      [state],
      members.map(({ view }) => view as Feature),
      this.tolerance,
    );
    const member = closest && members[closest.state];
    if (!closest || !member?.stored) return undefined;
    const [own, rest] = [state, states[kept.get(member) ?? -1]].map((one) => one && footprintOf(shapesOf(one)));
    const isSplit = own && closest.share > MOSTLY && !(rest && shareOn(own, rest, this.tolerance) > MOSTLY);
    return { op: isSplit ? 'split' : 'copy', sent: member.stored, current: member.current };
  }

  /** Gives the records that continue no member new IDs, from west to east, so that their order plays no part. */
  private async inserted(group: Group, kept: Kept, spare: readonly number[]): Promise<EditedEntry[]> {
    const { records, states, original } = group;
    const { kind, id } = original.own;
    const stem = { kind, id: isAnonymous(original.own) ? id.slice(ANONYMOUS.length) : id };
    const inOrder = spare
      .map((i) => ({ entry: records[i] as EditedEntry, state: states[i] as Feature }))
      .filter(({ entry }) => entry.mark !== 'delete')
      .map((one) => ({ ...one, box: extentOf(one.state) ?? [0, 0], digest: versionOf(one.state) }))
      .sort((a, b) => a.box[0] - b.box[0] || a.box[1] - b.box[1] || (a.digest < b.digest ? -1 : 1));
    const entries: EditedEntry[] = [];
    let last = 1;
    for (const { entry, state } of inOrder) {
      const [fresh, number] = await this.families.unusedId(stem, last + 1, this.isInFile);
      last = number;
      entries.push(this.renamed(entry, fresh, 'insert'));
      // A row that was pasted from another layer has the stamp of another feature, which only shares this one's ID.
      const isForeign = entry.stamp !== undefined && !readStamp(entry.stamp, this.attempt.session.name, original.ref);
      const source = isForeign ? undefined : this.originalOf(group, kept, state);
      if (source) this.findings.setOriginal({ kind, id: fresh }, source);
    }
    return entries;
  }

  private async settle(records: readonly EditedEntry[]): Promise<EditedEntry[]> {
    const { session, plan } = this.attempt;
    const [known = []] = await this.families.piecesOf([(records[0] as EditedEntry).feature]);
    const group = await this.load(records, known);
    const { original, pieces, transaction } = group;
    if (records.length === 1 && pieces.length === 0) return [...records];
    if (!this.arePieces(group)) {
      for (const entry of records) if (entry.repeatsLine !== undefined) reportRepeat(this.attempt, entry);
      return records.slice(0, 1);
    }

    const { settled, kept, spare } = await this.continued(group);
    const inserts = await this.inserted(group, kept, spare);
    const file = transaction === undefined ? session.record.sent : (plan.checkout?.issues ?? 1);
    const added = inserts.map(({ feature: { id } }) => ({ id, transaction, file }));
    // An ID is free again if the owner has turned its piece down.
    const older = known.filter(({ id }) => !added.some((piece) => piece.id === id));
    if (added.length > 0) await this.families.save(original.own, [...older, ...added]);
    const relatives = [...kept.keys()].filter((member) => member !== original);
    if (relatives.length > 0)
      this.findings.relatives.set(
        keyOf(original.ref),
        JSON.stringify([original, ...relatives].map(({ ref }) => ref.id)),
      );
    const ids = [...relatives.map(({ own }) => own.id), ...added.map(({ id }) => id)];
    if (transaction === undefined && ids.length > 0) this.inFedCopy.set(keyOf(original.own), JSON.stringify(ids));
    return [...settled, ...inserts];
  }

  /** Call it once the file is merged. */
  async correctFedCopy(): Promise<void> {
    for await (const batch of this.inFedCopy.entries()) {
      for (const [key, ids] of batch) {
        const own = refOfKey(key);
        await this.families.resend([own, ...(JSON.parse(ids) as string[]).map((id) => ({ kind: own.kind, id }))]);
      }
    }
  }
}
