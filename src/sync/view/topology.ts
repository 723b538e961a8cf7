import { type Feature, keyOf, type Ref, refOf, refOfKey } from '../../model/feature.js';
import { samePlace } from '../../model/geometry.js';
import type { Scratch, ScratchTable } from '../../model/scratch.js';
import { mapVertices } from '../../model/vertices.js';
import type { Draft, StoreWriter, Version } from '../../store/store.js';
import type { LinkNames } from '../config/config.js';
import { pointsOf, usesOf } from './links.js';
import { type Positions, place, positionOf, storedPositions } from './placing.js';

/** A point may take its position from another. No real chain is longer than this. */
const LONGEST_CHAIN = 32;

interface Task {
  readonly line?: number;
  /**
   * Points that the feature referred to before this edit. The sender's format has no references, so moving those
   * vertices detached them.
   */
  readonly lost?: readonly Ref[];
}

/** Whether a point feature has left its position. */
export function hasMoved(before: Feature | undefined, after: Feature): boolean {
  const old = positionOf(before);
  const now = old && positionOf(after);
  return old !== undefined && !(now && samePlace(old, now) && old.z === now.z);
}

/** Restores a vertex's lost reference if the point was moved to the same place as the vertex. */
function reattach(feature: Feature, lost: readonly Ref[], positions: Positions): Feature {
  const places = lost.flatMap((ref) => (positions(ref) ? [{ ref, at: positions(ref) }] : []));
  const attach = (one: Feature): Feature =>
    mapVertices(one, (vertex) => {
      const found = vertex.ref ? undefined : places.find(({ at }) => at && samePlace(at, vertex));
      return found ? { ...vertex, ref: found.ref } : vertex;
    });
  return places.length > 0 ? attach(feature) : feature;
}

/**
 * A vertex may refer to a point feature and take its position from it. When the point moves, this class moves those
 * vertices too. A feature that changes only for that reason gets a version marked `derived`, so that extents, history
 * and the views of formats without references need no special case.
 */
export class Topology {
  private toPlace: ScratchTable;
  private moved: ScratchTable;

  constructor(
    private readonly writer: StoreWriter,
    private readonly scratch: Scratch,
    private readonly links: LinkNames,
  ) {
    this.toPlace = scratch.table();
    this.moved = scratch.table();
  }

  /** Records an edit for `follow`. `blind` means that it came in a format that has no references to points. */
  note(
    before: Version | undefined,
    { kind, id, feature, uses }: Draft,
    line: number | undefined,
    blind: boolean,
  ): void {
    if (!feature || !(before || uses?.length)) return;
    const kept = new Set(blind && before?.uses ? uses?.map(keyOf) : []);
    const lost =
      blind && before?.uses && before.feature ? pointsOf(before.feature).filter((ref) => !kept.has(keyOf(ref))) : [];
    if (lost.length > 0 || (uses?.length && pointsOf(feature).length > 0)) {
      this.toPlace.set(keyOf({ kind, id }), JSON.stringify({ line, lost } satisfies Task));
    }
    if (hasMoved(before?.feature, feature)) this.moved.set(keyOf({ kind, id }), '');
  }

  private async placeAll(tasks: ScratchTable, fault: (ref: Ref, point: Ref, line?: number) => void): Promise<number> {
    const { writer } = this;
    let moves = 0;
    for await (const batch of tasks.entries()) {
      const versions = await writer.newest(batch.map(([key]) => refOfKey(key)));
      const jobs = batch.map(([, text], i) => ({ ...(JSON.parse(text) as Task), version: versions[i] as Version }));
      const positions = await storedPositions(
        writer,
        jobs.flatMap(({ version, lost = [] }) => [...lost, ...(version.uses ?? [])]),
      );
      const drafts: Draft[] = [];
      for (const { version, line, lost = [] } of jobs) {
        const { feature: old } = version;
        if (!old) continue;
        const missing = pointsOf(old).find((ref) => !positions(ref));
        if (missing) fault(version, missing, line);
        const feature = place(reattach(old, lost, positions), positions);
        if (feature === old) continue;
        const derived = version.revision <= writer.head ? true : version.derived;
        drafts.push({ ...refOf(version), feature, uses: usesOf(feature, this.links), derived });
        if (!positionOf(feature)?.ref) continue;
        this.moved.set(keyOf(version), '');
        moves++;
      }
      await writer.put(drafts);
      await this.scratch.settle();
    }
    return moves;
  }

  /** Moves the vertices, once all edits are written. Reports each feature that refers to a point without a position. */
  async follow(report: (ref: Ref, point: Ref, line?: number) => void): Promise<void> {
    const faults = this.scratch.table();
    for (let round = 0; round < LONGEST_CHAIN; round++) {
      const { toPlace, moved } = this;
      this.toPlace = this.scratch.table();
      this.moved = this.scratch.table();
      for await (const batch of moved.entries()) {
        for (const user of (await this.writer.users(batch.map(([key]) => refOfKey(key)))).flat()) {
          if (toPlace.get(keyOf(user)) === undefined) toPlace.set(keyOf(user), '{}');
        }
        await this.scratch.settle();
      }
      const moves = await this.placeAll(toPlace, (ref, point, line) =>
        faults.set(keyOf(ref), JSON.stringify({ point, line })),
      );
      if (moves === 0) break;
    }
    // Check each fault again: a later round may have given the point its position.
    for await (const batch of faults.entries()) {
      for (const [key, text] of batch) {
        const { point, line } = JSON.parse(text) as { point: Ref; line?: number };
        if (!(await storedPositions(this.writer, [point]))(point)) report(refOfKey(key), point, line);
      }
    }
  }
}
