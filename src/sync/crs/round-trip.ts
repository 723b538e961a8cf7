import type { Geometry, Position, Vertex } from '../../model/geometry.js';
import { snap } from '../../model/snap.js';
import { type System, variantsOf } from '../../model/systems.js';
import { type Convert, conversion } from './conversion.js';
import { systemOf } from './systems.js';

/**
 * A partner's program converts what it was sent to another CRS, and we convert its file back. An untouched vertex then
 * differs by rounding, and by up to some metres if that program has used another datum shift. This undoes both.
 */
export class RoundTrip {
  /**
   * Set once `undo` has met another datum shift than ours: a position as it was sent, and as it came back. What the
   * partner has drawn is then likely to be off by as much.
   */
  otherShift: { readonly from: Position; readonly to: Position } | undefined;
  /**
   * For each datum shift that the program may have used, a function from a sent position to where it comes back. Our
   * own shift is the first.
   */
  private readonly trips: Convert[] = [(position) => position];

  /** @param noise How far an untouched vertex may be from the position that a shift predicts. */
  constructor(
    sentCrs: string,
    returnedCrs: string,
    private readonly noise: number,
  ) {
    const [sent, returned] = [systemOf(sentCrs), systemOf(returnedCrs)];
    if (!sent || !returned) return;
    const back = conversion(returned, sent).forward;
    const pairs = [
      ...variantsOf(sent).map((variant): [System, System] => [variant, returned]),
      ...variantsOf(returned).map((variant): [System, System] => [sent, variant]),
    ];
    for (const pair of pairs) {
      const there = conversion(...pair).forward;
      this.trips.push((position) => back(there(position)));
    }
  }

  /**
   * The returned shapes, with each untouched vertex restored as it was sent. It assumes the datum shift that explains
   * the most vertices.
   */
  undo(returned: Geometry, sent: Geometry): Geometry {
    let best = { shapes: returned, restored: 0, shift: this.otherShift };
    for (const trip of this.trips) {
      let restored = 0;
      let shift = this.otherShift;
      const restore = (vertex: Vertex, { x, y }: Position): Vertex => {
        restored++;
        if (trip !== this.trips[0]) shift ??= { from: { x, y }, to: vertex };
        return { ...vertex, x, y };
      };
      const shapes = snap(returned, sent, this.noise, restore, trip);
      if (restored > best.restored) best = { shapes, restored, shift };
    }
    this.otherShift = best.shift;
    return best.shapes;
  }
}
