import { byRank } from '../../../../diff/closest.js';
import { FITS } from '../../../../diff/parts.js';
import { extentOf } from '../../../../model/extent.js';
import type { Feature } from '../../../../model/feature.js';
import { isAnonymous } from '../../../../model/feature.js';
import type { ScratchTable } from '../../../../model/scratch.js';
import { ordinal } from '../../../records/tables.js';
import { readStamp } from '../../../replica/stamps.js';
import type { Attempt } from '../../types.js';
import type { LentParts, Slot } from './lent-parts.js';
import type { EditedEntry } from './set-aside.js';
import { SetAside } from './set-aside.js';

/** A record without an ID, and the part of a sent feature that it has been found to be. */
export interface Found extends EditedEntry {
  /** The feature's number in the index. */
  readonly lent: number;
  readonly part: number;
  /** It may as well be a new feature, or another sent one. */
  readonly isGuess: boolean;
}

/** Whether a record has no ID. With its stamp, a placeholder is the real ID of a feature that came without one. */
export function isLoose({ session, partnerView }: Attempt, { feature, mark, stamp }: EditedEntry): boolean {
  return isAnonymous(feature) && !mark && !readStamp(stamp, session.name, partnerView.toHub(feature));
}

/** Shares records without IDs out among the parts of sent features. A part takes one record, or several pieces. */
export class Placement {
  /** In groups, by feature. */
  readonly found: SetAside<Found>;
  /** The features that have a record, their parts that have one with its fit, and the stretches of those. */
  private readonly taken: ScratchTable;

  /** @param mayBe Can rule out that a record is a part. */
  constructor(
    private readonly attempt: Attempt,
    private readonly index: LentParts,
    private readonly mayBe: (record: Feature, slot: Slot) => boolean,
  ) {
    this.found = new SetAside(attempt.scratch);
    this.taken = attempt.scratch.table();
  }

  hasRecord(lent: number): boolean {
    return this.taken.get(String(lent)) !== undefined;
  }

  /** Gives a record to the best part that it fits at least this well, and that is free. False if there is none. */
  private place(entry: EditedEntry, fit: number): boolean {
    const record = this.attempt.partnerView.accept(entry.feature);
    // Two parcels share a boundary, and two pipes a trench. Each of them takes one of two equal pieces.
    const stretch = fit === FITS.piece ? extentOf(record) : '';
    const isFree = ({ lent, part }: Slot): boolean => {
      const taken = this.taken.get(`${lent} ${part}`);
      if (fit !== FITS.piece || taken !== String(fit)) return taken === undefined;
      return this.taken.get(`${lent} ${part} ${stretch}`) === undefined;
    };
    const { index } = this;
    const slots =
      fit === FITS.same ? index.sameAs(record) : fit === FITS.nearby ? index.around(record) : index.under(record);
    const [best, rival] = slots.filter(
      (slot) => (slot.rank[0] as number) >= fit && this.mayBe(record, slot) && isFree(slot),
    );
    if (!best) return false;
    const { lent, part } = best;
    for (const key of [`${lent}`, `${lent} ${part}`, `${lent} ${part} ${stretch}`]) this.taken.set(key, String(fit));
    const isTied = rival !== undefined && rival.lent !== lent && byRank(best.rank, rival.rank) === 0;
    const isGuess = fit === FITS.nearby || (fit === FITS.changed && isTied);
    this.found.add({ ...entry, lent, part, isGuess }, ordinal(lent));
    return true;
  }

  /** Places the records that fit best first, so that they lose no part to a poorer fit. Returns the rest. */
  async placeAll(records: SetAside, leastFit: number): Promise<SetAside> {
    let left = records;
    for (let fit: number = FITS.same; fit >= leastFit && this.index.size > 0; fit--) {
      const rest = new SetAside(this.attempt.scratch);
      for await (const batch of left.batches()) for (const entry of batch) if (!this.place(entry, fit)) rest.add(entry);
      left = rest;
    }
    return left;
  }
}
