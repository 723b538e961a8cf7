import { indexOfBoxes } from '../../../diff/box-index.js';
import { sameData } from '../../../diff/equal.js';
import type { Footprint } from '../../../diff/footprint.js';
import { footprintOf, ON_LINE, shareOn } from '../../../diff/footprint.js';
import { extentOf, shapesOf } from '../../../model/extent.js';
import type { Feature, Ref } from '../../../model/feature.js';
import { keyOf, refOfKey } from '../../../model/feature.js';
import type { Box } from '../../../model/geometry.js';
import { growBox } from '../../../model/geometry.js';
import type { ScratchTable } from '../../../model/scratch.js';
import type { Derivation } from '../../records/lineage.js';
import { lineage, lineageByRevision, ordinal, within } from '../../records/tables.js';
import { metreIn } from '../../view/partner-view.js';
import type { Attempt, MergedRecord, RecordObserver } from '../types.js';

/*
 * Finds what a file has split, copied or joined, and records that in the history. An editor's file does not say so. A
 * piece is told by the ID that it came under, or else by its place:
 *
 *   split   a new line or area lies where another one lay, which has given that place up
 *   join    a deleted line or area lay where another one lies now, which has gained that place
 *
 * A deleted feature with one new one in its place has been replaced, which is neither.
 */

const ALMOST_ALL = 0.9;
const HALF = 0.5;

/** The footprints of a feature before and after this file. */
interface Reshaped extends Ref {
  readonly before: Footprint | undefined;
  readonly after: Footprint | undefined;
}

export const footprintOfState = (state: Feature | undefined): Footprint | undefined =>
  state && footprintOf(shapesOf(state));

const isLineOrArea = (state: Feature | undefined): state is Feature =>
  state !== undefined && shapesOf(state).some(({ type }) => type === 'line' || type === 'circle' || type === 'area');

export class Derivations implements RecordObserver {
  /** Each `Derivation` as JSON, under the feature that was split, copied or joined, and the ID of the other. */
  readonly found: ScratchTable;
  /** The lines and areas that may have given up a place, numbered, and their former boxes, four numbers each. */
  private readonly losers: ScratchTable;
  private readonly lostBoxes: number[] = [];
  /** By key, the present box of each line and area that may have gained a place. */
  private readonly gainers: ScratchTable;
  private insertsOrDeletes = false;
  private readonly tolerance: number;

  /** @param isActive False for a first import and a system's export, which must not pay for this. */
  constructor(
    private readonly attempt: Attempt,
    private readonly isActive: boolean,
  ) {
    const { scratch, partnerView } = attempt;
    [this.found, this.losers, this.gainers] = [scratch.table(), scratch.table(), scratch.table()];
    this.tolerance = ON_LINE * metreIn(partnerView.frame.storeCrs);
  }

  private add(op: Derivation['op'], { kind, id: from }: Ref, into: string): void {
    const derivation: Derivation = { op, kind, from, into };
    this.found.set(within(keyOf({ kind, id: from }), into), JSON.stringify(derivation));
  }

  note({ record: { newest, original }, draft }: MergedRecord): void {
    if (!this.isActive || !draft) return;
    const [old, fresh] = [newest?.feature, draft.feature];
    if (original && !old) this.add(original.op, original.sent, draft.id);
    if (original || sameData(old?.geometries, fresh?.geometries)) return;
    const [lost, gained] = [old, fresh].map((state) => (isLineOrArea(state) ? extentOf(state) : undefined));
    if (lost) this.losers.set(String(this.lostBoxes.push(...lost) / 4 - 1), keyOf(draft));
    if (gained) this.gainers.set(keyOf(draft), JSON.stringify(gained));
    if ((lost ?? gained) && !(old && fresh)) this.insertsOrDeletes = true;
  }

  private async load(refs: readonly Ref[]): Promise<Reshaped[]> {
    const { writer } = this.attempt;
    const before = await writer.at(refs.map((ref) => ({ ...ref, revision: writer.head })));
    const after = await writer.newest(refs);
    return refs.map((ref, i) => ({
      ...ref,
      before: footprintOfState(before[i]?.feature),
      after: footprintOfState(after[i]?.feature),
    }));
  }

  private compare(loser: Reshaped, gainer: Reshaped): void {
    const liesOn = (part: Footprint | undefined, whole: Footprint | undefined, share: number): boolean =>
      part !== undefined && whole !== undefined && shareOn(part, whole, this.tolerance) >= share;
    const isPiece = !gainer.before && liesOn(gainer.after, loser.before, ALMOST_ALL);
    const isAbsorbed = !loser.after && liesOn(loser.before, gainer.after, ALMOST_ALL);
    if (isPiece && isAbsorbed) return;
    if (isPiece && !liesOn(gainer.after, loser.after, HALF)) this.add('split', loser, gainer.id);
    if (isAbsorbed && !liesOn(loser.before, gainer.before, HALF)) this.add('join', loser, gainer.id);
  }

  private async findByPlace(): Promise<void> {
    if (!this.insertsOrDeletes || this.lostBoxes.length === 0) return;
    const search = await indexOfBoxes(this.lostBoxes);
    for await (const batch of this.gainers.entries()) {
      for (const [key, box] of batch) {
        const ref = refOfKey(key);
        const near = search(growBox(JSON.parse(box) as Box, this.tolerance))
          .map((number) => refOfKey(this.losers.get(String(number)) as string))
          .filter(({ kind, id }) => kind === ref.kind && id !== ref.id);
        const [gainer, ...losers] = near.length > 0 ? await this.load([ref, ...near]) : [];
        for (const loser of losers) this.compare(loser, gainer as Reshaped);
      }
      await this.attempt.scratch.settle();
    }
  }

  /** Call it once all records and omissions are merged. */
  async record(): Promise<void> {
    const { writer, nextRevision } = this.attempt;
    if (!this.isActive) return;
    await this.findByPlace();
    const revision = ordinal(nextRevision);
    for await (const batch of this.found.entries()) {
      const rows = batch.map(([key, text]) => [within(revision, key), JSON.parse(text) as Derivation] as const);
      const keyFor = (kind: string, id: string, other: string): string =>
        within(keyOf({ kind, id }), within(revision, other));
      await lineageByRevision.setMany(writer, rows);
      await lineage.setMany(
        writer,
        rows.flatMap(([, one]) => [
          [keyFor(one.kind, one.from, one.into), one] as const,
          [keyFor(one.kind, one.into, one.from), one] as const,
        ]),
      );
    }
  }
}
