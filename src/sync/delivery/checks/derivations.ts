import { sameData } from '../../../diff/equal.js';
import type { Footprint } from '../../../diff/footprint.js';
import { footprintOf, ON_LINE, shareOn } from '../../../diff/footprint.js';
import { shapesOf } from '../../../model/extent.js';
import type { Feature, Ref } from '../../../model/feature.js';
import { keyOf, refOf } from '../../../model/feature.js';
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

export class Derivations implements RecordObserver {
  /** Each `Derivation` as JSON, under the feature that was split, copied or joined, and the ID of the other. */
  readonly found: ScratchTable;
  /** The lines and areas that the file inserts, deletes or reshapes. Only their names and boxes are in memory. */
  private readonly inserted: Ref[] = [];
  private readonly deleted: Ref[] = [];
  private readonly places: { readonly ref: Ref; readonly box: Box }[] = [];
  private readonly tolerance: number;

  /** @param isActive False for a first import and a system's export, which must not pay for this. */
  constructor(
    private readonly attempt: Attempt,
    private readonly isActive: boolean,
  ) {
    this.found = attempt.scratch.table();
    this.tolerance = ON_LINE * metreIn(attempt.partnerView.frame.storeCrs);
  }

  private add(op: Derivation['op'], { kind, id: from }: Ref, into: string): void {
    this.found.set(
      within(keyOf({ kind, id: from }), into),
      JSON.stringify({ op, kind, from, into } satisfies Derivation),
    );
  }

  private readonly liesOn = (part: Footprint | undefined, whole: Footprint | undefined, share: number): boolean =>
    part !== undefined && whole !== undefined && shareOn(part, whole, this.tolerance) >= share;

  note({ record: { newest, original }, draft }: MergedRecord): void {
    if (!this.isActive || !draft) return;
    const [old, fresh] = [newest?.feature, draft.feature];
    if (original && !old) this.add(original.op, original.sent, draft.id);
    if (original || sameData(old?.geometries, fresh?.geometries)) return;
    const ref = refOf(draft);
    const footprints = [old, fresh]
      .flatMap((state) => footprintOfState(state) ?? [])
      .filter((one) => one.dimension > 0);
    for (const { box } of footprints) this.places.push({ ref, box });
    if (footprints.length > 0 && !(old && fresh)) (old ? this.deleted : this.inserted).push(ref);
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

  private async findByPlace(): Promise<void> {
    const { places, inserted, deleted, liesOn } = this;
    if (inserted.length + deleted.length === 0 || inserted.length === places.length || deleted.length === places.length)
      return;
    const index = new (await import('flatbush')).default(places.length);
    for (const { box } of places) index.add(...box);
    index.finish();
    const around = (ref: Ref, { box }: Footprint): Promise<Reshaped[]> => {
      const near = index.search(...growBox(box, this.tolerance)).map((i) => places[i]?.ref as Ref);
      return this.load([...new Set(near)].filter((other) => other.kind === ref.kind && other.id !== ref.id));
    };

    for (const ref of inserted) {
      const [{ after: piece }] = (await this.load([ref])) as [Reshaped];
      for (const other of piece ? await around(ref, piece) : []) {
        const isGivenUp = liesOn(piece, other.before, ALMOST_ALL) && !liesOn(piece, other.after, HALF);
        if (isGivenUp && (other.after || !liesOn(other.before, piece, ALMOST_ALL))) this.add('split', other, ref.id);
      }
    }
    for (const ref of deleted) {
      const [{ before: part }] = (await this.load([ref])) as [Reshaped];
      for (const other of part ? await around(ref, part) : []) {
        const isGained = liesOn(part, other.after, ALMOST_ALL) && !liesOn(part, other.before, HALF);
        if (isGained && (other.before || !liesOn(other.after, part, ALMOST_ALL))) this.add('join', ref, other.id);
      }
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
