import { release } from './postings.js';
import type { Sketch } from './sketch.js';
import { Sketches } from './sketches.js';

/** The old or the new features of a match, and which of them are still unmatched. */
export class Side extends Sketches {
  /** The numbers of those that were unmatched when `dropTaken` was last called, in order. */
  open = new Int32Array(0);
  private taken = new Uint8Array(0);

  /** Call it once all sketches are added. */
  start(): void {
    this.open = new Int32Array(this.size).map((_, number) => number);
    this.taken = new Uint8Array(this.size);
  }

  take(number: number): void {
    this.taken[number] = 1;
  }

  dropTaken(): void {
    let kept = 0;
    for (const number of this.open) if (!this.taken[number]) this.open[kept++] = number;
    this.open = this.open.subarray(0, kept);
  }

  /** The unmatched features by kind, in the order in which the kinds come. Those that `skip` takes are left out. */
  byKind(skip: (sketch: Sketch) => boolean = () => false): Map<string, Int32Array> {
    const groups = new Map<string, { readonly index: number; count: number }>();
    const indexes = this.open.map((number) => {
      const sketch = this.get(number);
      if (skip(sketch)) return -1;
      const group = groups.get(sketch.kind) ?? { index: groups.size, count: 0 };
      if (group.count++ === 0) groups.set(sketch.kind, group);
      return group.index;
    });
    const lists = [...groups.values()].map(({ count }) => new Int32Array(count));
    const filled = lists.map(() => 0);
    for (let i = 0; i < indexes.length; i++) {
      const index = indexes[i] as number;
      if (index >= 0) (lists[index] as Int32Array)[(filled[index] as number)++] = this.open[i] as number;
    }
    release(indexes);
    return new Map([...groups].map(([kind, { index }]) => [kind, lists[index] as Int32Array]));
  }
}
