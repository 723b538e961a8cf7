import { indexOfBoxes } from '../../../../diff/box-index.js';
import { byRank, commonValues } from '../../../../diff/closest.js';
import { meanDistance, ON_LINE } from '../../../../diff/footprint.js';
import type { Part } from '../../../../diff/parts.js';
import { FITS, fitOf, isSamePart, partsOf, wholeOf } from '../../../../diff/parts.js';
import { extentOf } from '../../../../model/extent.js';
import type { Feature, Ref } from '../../../../model/feature.js';
import { refOf } from '../../../../model/feature.js';
import type { Box } from '../../../../model/geometry.js';
import { growBox } from '../../../../model/geometry.js';
import type { Scratch, ScratchTable } from '../../../../model/scratch.js';
import { lentForWriting } from '../../../records/tables.js';
import { loanBuiltOn, loansOf } from '../../../replica/loans.js';
import { NOTHING, possibleVersions } from '../../../replica/protocol.js';
import { featuresOf } from '../../../replica/versions.js';
import type { IdentifyContext } from '../../types.js';

/** In metres: how far a program may shift a label, and how far a feature is looked for that may have been moved. */
const LABEL_SHIFT = 5;
const LONGEST_MOVE = 50;

type Context = Pick<IdentifyContext, 'writer' | 'partnerView' | 'origin'>;

/** A feature as it was lent. */
export interface Lent {
  readonly ref: Ref;
  readonly view: Feature;
  /** The numbers of the parts that the file has under the feature's ID. */
  readonly present: readonly number[];
}

/** One part of a lent feature, which a record may be. */
export interface Slot {
  /** The feature's number in the index. */
  readonly lent: number;
  readonly part: number;
  readonly kind: string;
  /** Greater is better. The first number is one of `FITS`. */
  readonly rank: readonly number[];
}

/** The features that a check-out has lent for writing, as the file that is returned had them. */
export async function* lentViews({ writer, partnerView, origin }: Context, transaction: string) {
  for await (const refs of lentForWriting(writer, transaction)) {
    const loans = await loansOf(writer, transaction, refs);
    const wanted = refs.map((ref, i) => {
      const loan = loans[i] ?? NOTHING;
      const copy = origin?.transaction === transaction ? loanBuiltOn(loan, origin.file) : loan;
      return { ref, version: possibleVersions(copy).find(({ state }) => state !== null) ?? NOTHING, newest: undefined };
    });
    yield (await featuresOf(writer, wanted)).flatMap((stored) => {
      const view = stored && partnerView.of(stored);
      return view ? [{ ref: refOf(stored), view }] : [];
    });
  }
}

/** A spatial index of lent features, for finding the ones that records without IDs lie on. Only boxes are in memory. */
export class LentParts {
  readonly kinds = new Set<string>();
  size = 0;
  /** In a drawing, each shape and each ring is a record of its own. In a table, a row has the whole geometry. */
  readonly partsOf: (feature: Feature) => Part[];
  private readonly features: ScratchTable;
  private readonly boxes: number[] = [];
  /** For each box, the number of its feature. */
  private readonly placed: number[] = [];
  private search: (box: Box) => number[] = () => [];

  constructor(
    private readonly context: Context,
    scratch: Scratch,
  ) {
    this.features = scratch.table();
    this.partsOf = context.partnerView.format.codec.abilities.looseShapes ? partsOf : wholeOf;
  }

  add(lent: Lent): void {
    const box = extentOf(lent.view);
    if (box) {
      this.boxes.push(...box);
      this.placed.push(this.size);
    }
    this.kinds.add(lent.view.kind);
    this.features.set(String(this.size++), JSON.stringify(lent));
  }

  /** Call it once all features are added. */
  async finish(): Promise<void> {
    const search = await indexOfBoxes(this.boxes);
    this.search = (box) => search(box).map((i) => this.placed[i] as number);
  }

  get(number: number): Lent {
    return JSON.parse(this.features.get(String(number)) as string) as Lent;
  }

  private ranked(record: Feature, metres: number, rank: (own: Part, lent: Part) => number[] | undefined): Slot[] {
    const [own] = this.partsOf(record);
    const near = own ? this.search(growBox(own.footprint.box, metres * this.context.partnerView.scale.metre)) : [];
    const slots = near.flatMap((lent) => {
      const { view, present } = this.get(lent);
      return this.partsOf(view).flatMap((one, part) => {
        const found = present.includes(part) ? undefined : rank(own as Part, one);
        return found ? [{ lent, part, kind: view.kind, rank: [...found, commonValues(record, view)] }] : [];
      });
    });
    return slots.sort((a, b) => byRank(a.rank, b.rank) || a.lent - b.lent);
  }

  /** The parts that a record draws unchanged. Most records do, and this is far quicker than `under`. */
  sameAs(record: Feature): Slot[] {
    const { scale } = this.context.partnerView;
    return this.ranked(record, ON_LINE, (own, lent) => (isSamePart(own, lent, scale) ? [FITS.same, 0] : undefined));
  }

  /** The parts that a record lies on, the best first. */
  under(record: Feature): Slot[] {
    const { scale } = this.context.partnerView;
    return this.ranked(record, LABEL_SHIFT, (own, lent) => fitOf(own, lent, scale, LABEL_SHIFT * scale.metre));
  }

  /** The parts that a record may be if it has been moved, the nearest first. */
  around(record: Feature): Slot[] {
    return this.ranked(record, LONGEST_MOVE, (own, lent) =>
      own.type === lent.type ? [FITS.nearby, -meanDistance(own.footprint, lent.footprint)] : undefined,
    );
  }
}

/** Counts the features of a check-out that records without IDs lie on, as a sign that their file returns it. */
export class DrawnFeatures {
  count = 0;
  private index: LentParts | undefined;
  private readonly counted: ScratchTable;

  constructor(
    private readonly context: Context,
    private readonly scratch: Scratch,
    private readonly transaction: string,
  ) {
    this.counted = scratch.table();
  }

  private async load(): Promise<LentParts> {
    const index = new LentParts(this.context, this.scratch);
    for await (const batch of lentViews(this.context, this.transaction)) {
      for (const lent of batch) index.add({ ...lent, present: [] });
      await this.scratch.settle();
    }
    await index.finish();
    return index;
  }

  async add(records: readonly Feature[]): Promise<void> {
    for (const record of records) {
      this.index ??= await this.load();
      const accepted = this.context.partnerView.accept(record);
      const slot = this.index.sameAs(accepted)[0] ?? this.index.under(accepted)[0];
      if (slot && (slot.rank[0] as number) >= FITS.piece && this.counted.add(String(slot.lent), '') === undefined)
        this.count++;
    }
  }
}
