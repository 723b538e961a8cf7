import { editsBetween } from '../../../diff/compare.js';
import { extentOf } from '../../../model/extent.js';
import { type Feature, keyOf } from '../../../model/feature.js';
import type { Scratch, ScratchTable } from '../../../model/scratch.js';
import type { PartnerView } from '../../view/partner-view.js';

/** About ten metres in degrees, and far more than any program rounds by. */
const CELL = 1e-4;

/**
 * Finds the records that are unedited copies of features which the hub wrote, though a program has dropped their
 * kinds and IDs and made up other fields. Similarity cannot tell such copies apart where they lie close together.
 */
export class StrippedRecords {
  private readonly records: ScratchTable;
  /** By kind and cell, the keys of the records whose extent starts there. */
  private readonly cells = new Map<string, string[]>();

  constructor(
    private readonly partnerView: PartnerView,
    scratch: Scratch,
  ) {
    this.records = scratch.table();
  }

  /** Takes an accepted record. */
  add(record: Feature): void {
    const [west, south] = extentOf(record) ?? [0, 0];
    const cell = `${record.kind} ${Math.floor(west / CELL)} ${Math.floor(south / CELL)}`;
    if (!this.cells.get(cell)?.push(keyOf(record))) this.cells.set(cell, [keyOf(record)]);
    this.records.set(keyOf(record), JSON.stringify(record));
  }

  /**
   * Removes the first record that is a copy of the view, and returns its key. `kind` is the kind that the view gets
   * when it is read back.
   */
  takeCopyOf(view: Feature, kind: string): string | undefined {
    const { partnerView } = this;
    const [west, south] = extentOf(view) ?? [0, 0];
    const around = (at: number): Set<number> => new Set([-0.01, 0.01].map((step) => Math.floor(at / CELL + step)));
    const isCopy = (key: string): boolean => {
      const record = partnerView.reconcile(JSON.parse(this.records.get(key) as string) as Feature, view);
      const edits = editsBetween(view, record, partnerView.rules);
      return edits.every(({ part, value }) => value === undefined && part !== 'geometries');
    };
    for (const column of around(west)) {
      for (const row of around(south)) {
        const keys = this.cells.get(`${kind} ${column} ${row}`) ?? [];
        const index = keys.findIndex(isCopy);
        if (index >= 0) return keys.splice(index, 1)[0];
      }
    }
    return undefined;
  }
}
