import Flatbush from 'flatbush';
import type { Geometry } from '../../../model/geometry.js';
import type { Scratch, ScratchTable } from '../../../model/scratch.js';
import { ordinal } from '../../records/tables.js';
import type { Ground } from '../../view/ground.js';
import type { Measure } from './measure.js';
import { boxAround } from './measure.js';

/*
 * Works out what was added to the ground and what was removed from it, however that was divided into features.
 *
 * Splitting a pipe of 100 m shortens it to 60 m, and inserts another of 40 m. The first step compares each feature with
 * itself, which leaves 40 m removed and 40 m added. The second compares these remainders across the features of one
 * kind, and finds that they are the same 40 m. So nothing is left. A moved pipe stays removed here and added there.
 */

/** A geometry, and the row of the report that it counts for. */
export interface Booked {
  readonly row: number;
  readonly shapes: Geometry;
}

type Remainder<Part> = readonly [kind: string, row: number, part: Part];

export class Balance<Part extends readonly unknown[]> {
  /** The remainders wait on disk, by their numbers. Only the boxes of the removed ones are kept in memory. */
  private readonly added: ScratchTable;
  private readonly removed: ScratchTable;
  private readonly boxes: number[] = [];
  private additions = 0;

  constructor(
    private readonly scratch: Scratch,
    private readonly ground: Ground,
    private readonly measure: Measure<Part>,
  ) {
    [this.added, this.removed] = [scratch.table(), scratch.table()];
  }

  note(kind: string, before: Booked, after: Booked): void {
    const { measure, boxes } = this;
    const [removed, added] = measure.apart(measure.partOf(before.shapes), measure.partOf(after.shapes));
    if (added.length > 0) this.added.set(ordinal(this.additions++), JSON.stringify([kind, after.row, added]));
    if (removed.length === 0) return;
    this.removed.set(ordinal(boxes.length / 4), JSON.stringify([kind, before.row, removed]));
    boxes.push(...boxAround(this.ground, measure.positions(removed)));
  }

  private indexOfRemoved(): Flatbush | undefined {
    const { boxes } = this;
    if (boxes.length === 0) return undefined;
    const index = new Flatbush(boxes.length / 4);
    for (let i = 0; i < boxes.length; i += 4) index.add(...(boxes.slice(i, i + 4) as [number, number, number, number]));
    index.finish();
    return index;
  }

  /** Sets an added part off against removed ones. Those are used up, so one old pipe does not offset two new ones. */
  private setOff(kind: string, part: Part, candidates: readonly number[]): Part {
    let added = part;
    for (const key of candidates.map(ordinal)) {
      if (added.length === 0) break;
      const [its, row, removed] = JSON.parse(this.removed.get(key) as string) as Remainder<Part>;
      if (its !== kind) continue;
      const [stillAdded, stillRemoved] = this.measure.apart(added, removed);
      this.removed.set(key, JSON.stringify([kind, row, stillRemoved]));
      added = stillAdded;
    }
    return added;
  }

  /** Call it once, when every change is noted. */
  async close(book: (row: number, side: 'Added' | 'Removed', size: number) => void): Promise<void> {
    const { measure } = this;
    const index = this.indexOfRemoved();
    for await (const batch of this.added.entries()) {
      for (const [, text] of batch) {
        const [kind, row, part] = JSON.parse(text) as Remainder<Part>;
        const candidates = index?.search(...boxAround(this.ground, measure.positions(part))) ?? [];
        book(row, 'Added', measure.size(this.setOff(kind, part, candidates)));
      }
      await this.scratch.settle();
    }
    for await (const batch of this.removed.entries()) {
      for (const [, text] of batch) {
        const [, row, part] = JSON.parse(text) as Remainder<Part>;
        book(row, 'Removed', measure.size(part));
      }
    }
  }
}
