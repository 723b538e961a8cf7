import { FITS, isSamePart } from '../../../../diff/parts.js';
import { reassemble } from '../../../../diff/reassemble.js';
import type { Feature } from '../../../../model/feature.js';
import { isAnonymous, keyOf, refOf } from '../../../../model/feature.js';
import { lookup } from '../../../../model/json.js';
import type { ScratchTable } from '../../../../model/scratch.js';
import type { Input } from '../../../io/input.js';
import type { TransactionRecord } from '../../../records/transaction.js';
import type { Attempt } from '../../types.js';
import type { Findings } from './findings.js';
import type { Lent, Slot } from './lent-parts.js';
import { LentParts, lentViews } from './lent-parts.js';
import type { Found } from './placement.js';
import { isLoose, Placement } from './placement.js';
import type { EditedEntries, EditedEntry } from './set-aside.js';
import { SetAside, withNewName } from './set-aside.js';

/*
 * Finds, by their geometry, the lent features that have come back without their IDs. That happens to a whole file that
 * went through a converter or lost its ID column, and to single entities that a CAD program explodes or joins. Read as
 * it stands, such a file would delete each of those features, and insert it again without its attributes.
 *
 * Only what no record with an ID accounts for is looked for. In a table whose other rows have their IDs, a row without
 * one is simply new, even in the place of a deleted one.
 */

const REASSEMBLED = 'reassembled';

export class LostIds {
  private readonly isDrawing: boolean;
  private readonly loose: SetAside;
  /** In a drawing, the records with IDs wait too, since loose shapes may be parts of them. */
  private readonly named: SetAside;
  /** By the sender's key, such a record. Empty if its ID is doubled. */
  private readonly namedByKey: ScratchTable;
  /** The kinds that have records with IDs, that have records without, and that have lost all their IDs. */
  private readonly namedKinds = new Set<string>();
  private readonly looseKinds = new Set<string>();
  private readonly stripped = new Set<string>();
  private readonly index: LentParts;

  constructor(
    private readonly attempt: Attempt,
    private readonly checkout: TransactionRecord,
    private readonly input: Input,
    private readonly findings: Findings,
  ) {
    const { scratch } = attempt;
    this.isDrawing = input.format.codec.abilities.looseShapes === true;
    [this.loose, this.named] = [new SetAside(scratch), new SetAside(scratch)];
    this.namedByKey = scratch.table();
    this.index = new LentParts(attempt, scratch);
  }

  /** Whether the record can be handed on at once. Otherwise it is set aside. */
  private passes(entry: EditedEntry): boolean {
    const { feature, repeatsLine } = entry;
    const hasId = !isLoose(this.attempt, entry);
    (hasId ? this.namedKinds : this.looseKinds).add(feature.kind);
    if (!hasId) this.loose.add(entry);
    else if (this.isDrawing) {
      this.named.add(entry);
      this.namedByKey.set(
        keyOf(feature),
        repeatsLine === undefined ? JSON.stringify({ ...entry, digest: undefined }) : '',
      );
    }
    return hasId && !this.isDrawing;
  }

  /** The numbers of the parts that a record with the feature's ID accounts for. Undefined: all of them. */
  private presentIn(view: Feature): number[] | undefined {
    const { partnerView } = this.attempt;
    const text = this.namedByKey.get(keyOf(view));
    if (!text) return text === undefined ? [] : undefined;
    const record = partnerView.accept((JSON.parse(text) as EditedEntry).feature);
    const [own, sent] = [this.index.partsOf(record), this.index.partsOf(view)];
    const count = (parts: typeof own, name: string): number => parts.filter((part) => part.name === name).length;
    const present = sent.flatMap((part, i) => {
      const isWhole = !lookup(record.geometries, part.name) || count(own, part.name) >= count(sent, part.name);
      return isWhole || own.some((one) => isSamePart(one, part, partnerView.scale)) ? [i] : [];
    });
    return present.length < sent.length ? present : undefined;
  }

  private async indexLacking(): Promise<void> {
    const lacking = new Map<string, number>();
    for await (const batch of lentViews(this.attempt, this.checkout.id)) {
      for (const { ref, view } of batch) {
        // A table's rows are matched with features that never had IDs by their values too, when they are identified.
        if (!this.isDrawing && (isAnonymous(view) || this.namedKinds.has(view.kind))) continue;
        const present = this.presentIn(view);
        if (!present) continue;
        this.index.add({ ref, view, present });
        lacking.set(view.kind, (lacking.get(view.kind) ?? 0) + 1);
      }
      await this.attempt.scratch.settle();
    }
    await this.index.finish();
    // One lent valve that is gone, beside a new one and many pipes with their IDs, is no sign of lost IDs.
    for (const [kind, count] of lacking) {
      const isLost = this.namedKinds.size === 0 ? this.loose.size > 0 : count > 1 && this.looseKinds.has(kind);
      if (isLost && !this.namedKinds.has(kind)) this.stripped.add(kind);
    }
  }

  /** A converter may also have damaged the name of a layer, which then is no lent kind. */
  private mayBe({ kind }: Feature, slot: Slot): boolean {
    if (slot.kind === kind) return this.stripped.has(kind) || (this.isDrawing && slot.rank[0] !== FITS.nearby);
    return this.namedKinds.size === 0 && !this.index.kinds.has(kind) && (slot.rank[0] as number) >= FITS.piece;
  }

  private async isConfirmed({ ref, view }: Lent, entry: Found): Promise<boolean> {
    const { conflictLog, partnerView } = this.attempt;
    const sides = { base: view, hub: view, partner: partnerView.accept(entry.feature) };
    const conflict = { ...ref, as: refOf(view), line: entry.line, reason: 'maybe-redrawn', ...sides } as const;
    // While the owner has not decided, the record is merged as the lent feature, so that its bases are kept.
    return conflictLog.ask(conflict, await conflictLog.recordedFor(ref))?.take !== 'hub';
  }

  /** The records that stand for a lent feature, or for new ones if they turn out not to be that. */
  private async recordsOf(lent: Lent, found: readonly Found[], named: EditedEntry | undefined): Promise<EditedEntry[]> {
    const { partnerView } = this.attempt;
    const { ref, view } = lent;
    const guess = found.find(({ isGuess }) => isGuess);
    if (guess && !(await this.isConfirmed(lent, guess))) {
      this.findings.setPresent(ref, true);
      return found.filter(({ isGuess }) => isGuess);
    }
    let count = 0;
    const asLent = (entry: EditedEntry, feature: Feature): EditedEntry => {
      const renamed = withNewName(entry, { ...feature, ...refOf(view) }, this.input.seen);
      // The placeholder of a loose record may be that very ID, since both are made from the content.
      return { ...renamed, isIdentified: true, repeatsLine: count++ > 0 || named ? renamed.repeatsLine : undefined };
    };
    if (!this.isDrawing) return found.map((entry) => asLent(entry, entry.feature));

    const drawn = found.map(({ feature, part }) => ({ part, record: partnerView.accept(feature) }));
    const own = named && partnerView.accept(named.feature);
    const result = reassemble(view, own, drawn, partnerView.scale);
    if (!result) {
      // What is left is no feature: a label without its line, or a ring that is open. It may have been meant as a delete.
      this.findings.setPresent(ref, false);
      this.findings.doubt(ref, 'missing');
      return found.filter(({ feature }) => this.index.partsOf(feature)[0]?.type !== 'text');
    }
    if (result.isDoubtful && !guess) this.findings.doubt(ref, 'maybe-redrawn');
    const first = named ?? (found.toSorted((a, b) => a.part - b.part)[0] as Found);
    return result.pieces.map((geometries, i) => {
      const feature = { ...first.feature, geometries };
      return named && i === 0 ? { ...named, feature } : { ...asLent(first, feature), partial: true };
    });
  }

  private takeNamed({ view }: Lent): EditedEntry | undefined {
    const text = this.namedByKey.get(keyOf(view));
    if (text) this.namedByKey.set(keyOf(view), REASSEMBLED);
    return text ? (JSON.parse(text) as EditedEntry) : undefined;
  }

  async *withRecoveredIds(entries: EditedEntries): EditedEntries {
    for await (const batch of entries) yield batch.filter((entry) => this.passes(entry));
    if (this.isDrawing || [...this.looseKinds].some((kind) => !this.namedKinds.has(kind))) await this.indexLacking();
    const placement = new Placement(this.attempt, this.index, (record, slot) => this.mayBe(record, slot));
    const left = await placement.placeAll(this.loose, this.stripped.size > 0 ? FITS.nearby : FITS.changed);
    for await (const groups of placement.found.groups()) {
      const records: EditedEntry[][] = [];
      for (const found of groups) {
        const lent = this.index.get((found[0] as Found).lent);
        records.push(await this.recordsOf(lent, found, this.takeNamed(lent)));
      }
      yield records.flat();
    }
    for (let number = 0; number < this.index.size; number++) {
      const lent = placement.hasRecord(number) ? undefined : this.index.get(number);
      const named = lent && this.takeNamed(lent);
      if (named) yield await this.recordsOf(lent, [], named);
      // The converter that has dropped the IDs may have dropped this feature too.
      else if (lent && this.stripped.has(lent.view.kind)) this.findings.doubt(lent.ref, 'missing');
    }
    for await (const batch of this.named.batches())
      yield batch.filter(({ feature }) => this.namedByKey.get(keyOf(feature)) !== REASSEMBLED);
    yield* left.batches();
  }
}
