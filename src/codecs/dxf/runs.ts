import { keyOf, type Ref } from '../../model/feature.js';
import type { Scratch, ScratchTable } from '../../model/scratch.js';
import type { Known } from './read-entity.js';

/**
 * Where the entities of each feature stand. Most stand together, in a run that ends where the next new ID begins. One
 * that comes after its feature's run is displaced, and is kept here until the second pass reaches that run.
 */
export class Runs {
  /** The line of the first entity with an ID. */
  firstLine = Number.POSITIVE_INFINITY;
  /** By feature, the line of its last displaced entity, or '' while it has none. */
  private readonly features: ScratchTable;
  /** By line, a displaced entity and the line of the one before it. */
  private readonly displaced: ScratchTable;
  private current: string | undefined;
  private hasDisplaced = false;

  constructor(scratch: Scratch) {
    this.features = scratch.table();
    this.displaced = scratch.table();
  }

  /** Takes the next entity with an ID. False if it neither continues the current run nor starts a new feature's. */
  extend(ref: Ref, line: number): boolean {
    const key = keyOf(ref);
    if (key !== this.current && this.features.add(key, '') !== undefined) return false;
    this.current = key;
    if (line < this.firstLine) this.firstLine = line;
    return true;
  }

  displace(entity: Known): void {
    const { ref, line } = entity;
    this.displaced.set(String(line), JSON.stringify([this.features.get(keyOf(ref)), entity]));
    this.features.set(keyOf(ref), String(line));
    this.hasDisplaced = true;
  }

  isDisplaced(line: number): boolean {
    return this.hasDisplaced && this.displaced.get(String(line)) !== undefined;
  }

  /** In the order of the file. */
  displacedOf(ref: Ref): Known[] {
    const entities: Known[] = [];
    for (let line = this.hasDisplaced && this.features.get(keyOf(ref)); line; ) {
      const [before, entity] = JSON.parse(this.displaced.get(line) as string) as [string, Known];
      entities.push(entity);
      line = before;
    }
    return entities.reverse();
  }
}
