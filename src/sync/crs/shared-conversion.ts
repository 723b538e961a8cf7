import type { Position } from '../../model/geometry.js';
import type { System } from '../../model/systems.js';
import { type Convert, conversion } from './conversion.js';

/*
 * Shares exact conversions between two threads. The main thread lists the positions that it is about to need. The worker
 * converts them from the last to the first, while the main thread starts at the first, and converts for itself whatever
 * is not ready. Neither waits for the other, and the results are the same wherever they meet.
 */

/** A list of positions in memory that both threads share. */
export interface ConversionJob {
  readonly from: System;
  readonly to: System;
  /** x and y of each position. The worker overwrites them with the results. */
  readonly coordinates: Float64Array;
  /** Indexes of positions, at `READY_FROM` and `NEEDED_FROM`. */
  readonly progress: Int32Array;
}

/** The worker has converted the positions from the first index on. The main thread is past those before the second. */
const [READY_FROM, NEEDED_FROM] = [0, 1];

/** The worker's part. */
export function convertShare({ from, to, coordinates, progress }: ConversionJob): void {
  const { forward } = conversion(from, to);
  for (let i = coordinates.length / 2 - 1; i >= Atomics.load(progress, NEEDED_FROM); i--) {
    const { x, y } = forward({ x: coordinates[2 * i] as number, y: coordinates[2 * i + 1] as number });
    coordinates[2 * i] = x;
    coordinates[2 * i + 1] = y;
    Atomics.store(progress, READY_FROM, i);
  }
}

/** Two positions may share a key. The later one is then converted by the main thread. */
const keyOf = ({ x, y }: Position): number => x + Math.PI * y;

/** The main thread's side of one job. */
export class Share {
  readonly job: ConversionJob;
  private readonly indexes = new Map<number, number>();
  private readonly positions: Position[] = [];

  constructor(from: System, to: System, wanted: readonly Position[]) {
    const { indexes, positions } = this;
    for (const position of wanted) {
      const key = keyOf(position);
      if (!indexes.has(key)) indexes.set(key, positions.push(position) - 1);
    }
    const coordinates = new Float64Array(new SharedArrayBuffer(2 * positions.length * Float64Array.BYTES_PER_ELEMENT));
    positions.forEach(({ x, y }, i) => {
      coordinates[2 * i] = x;
      coordinates[2 * i + 1] = y;
    });
    const progress = new Int32Array(new SharedArrayBuffer(2 * Int32Array.BYTES_PER_ELEMENT));
    progress[READY_FROM] = positions.length;
    this.job = { from, to, coordinates, progress };
  }

  /** The converted position, if the worker has it. */
  resultFor(position: Position): Position | undefined {
    const { coordinates, progress } = this.job;
    const i = this.indexes.get(keyOf(position)) ?? -1;
    const listed = this.positions[i];
    if (!listed || !Object.is(listed.x, position.x) || !Object.is(listed.y, position.y)) return undefined;
    if (i >= Atomics.load(progress, READY_FROM))
      return { x: coordinates[2 * i] as number, y: coordinates[2 * i + 1] as number };
    Atomics.store(progress, NEEDED_FROM, i + 1);
    return undefined;
  }

  /** Tells the worker that no more results are needed. */
  end(): void {
    Atomics.store(this.job.progress, NEEDED_FROM, this.positions.length);
  }
}

/** A conversion that takes its results from a `Share` where it can. */
export class SharedConversion {
  share: Share | undefined;
  /** How many positions have been asked for. */
  count = 0;

  constructor(
    readonly from: System,
    readonly to: System,
    private readonly forward: Convert,
  ) {}

  readonly convert: Convert = (position) => {
    this.count++;
    return this.share?.resultFor(position) ?? this.forward(position);
  };
}
