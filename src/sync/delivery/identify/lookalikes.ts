import { extentOf } from '../../../model/extent.js';
import { type Feature, isAnonymous, keyOf, type Ref } from '../../../model/feature.js';
import { type Box, growBox, joinBoxes } from '../../../model/geometry.js';
import type { Scratch } from '../../../model/scratch.js';
import { systemOf } from '../../crs/systems.js';
import { OPERATOR } from '../../records/partner.js';
import { listedIn, loans, within } from '../../records/tables.js';
import { featuresInReplica, replicasOf } from '../../replica/table.js';
import type { IdentifyContext } from '../types.js';

/** How far around a record the hub's features are considered, in metres and in degrees. */
const REACH = { metres: 300, degrees: 0.005 };
/** For more records than this, one search around them all is quicker than one for each. */
const SEARCHES = 200;

/** Finds the hub's features that records without IDs may match, and offers them to the matcher. */
export class Lookalikes {
  private boxes: Box[] = [];
  private merged = false;
  private readonly kinds = new Set<string>();
  /** The kinds in which some record has no geometry. All features of such a kind are candidates. */
  private readonly unplaced = new Set<string>();

  /** @param anyKind The records may have lost their kinds. */
  constructor(
    private readonly context: IdentifyContext,
    private readonly anyKind: boolean,
  ) {}

  /** Takes a record in the store's terms. */
  wantedFor(feature: Feature): void {
    const box = extentOf(feature);
    this.kinds.add(feature.kind);
    if (!box) this.unplaced.add(feature.kind);
    else if (this.boxes.push(box) > SEARCHES) this.merged = true;
    if (this.merged && this.boxes.length > 1) this.boxes = [this.boxes.reduce((a, b) => joinBoxes(a, b) as Box)];
  }

  private async *refs(): AsyncIterable<readonly Ref[]> {
    const { writer, session, partnerView, checkout, snapshot } = this.context;
    if (checkout) yield* listedIn(writer, loans, checkout.id);
    else if (snapshot) yield* featuresInReplica(writer, session);
    const reach = systemOf(partnerView.frame.storeCrs ?? '')?.degrees ? REACH.degrees : REACH.metres;
    for (const box of this.boxes) yield* writer.near(growBox(box, reach));
    if (this.unplaced.size > 0) yield* writer.scan([...this.unplaced]);
  }

  /** `offer` gets each one's view and key, and whether the sender can have known it. */
  async offerTo(
    offer: (view: Feature, key: string, known: boolean) => void,
    scratch: Scratch,
    isClaimed: (ref: Ref) => boolean,
  ): Promise<void> {
    const { writer, session, partnerView, checkout } = this.context;
    const offered = scratch.table();
    const { losesIds, looseShapes } = partnerView.format.codec.abilities;
    // In a returned drawing, the lent features that have lost their IDs have already been found by their geometry.
    const takesAny = losesIds && !(looseShapes && checkout);
    for await (const batch of this.refs()) {
      const refs = batch.filter(
        (ref) =>
          (this.anyKind || this.kinds.has(ref.kind)) &&
          (takesAny || isAnonymous(ref)) &&
          !isClaimed(ref) &&
          offered.get(keyOf(ref)) === undefined,
      );
      const versions = await writer.newest(refs);
      const replicas = await replicasOf(writer, session, refs, versions);
      const lent =
        checkout &&
        (await loans.getMany(
          writer,
          refs.map((ref) => within(checkout.id, keyOf(ref))),
        ));
      const revisions = await writer.revisions(versions.map((version) => version?.revision ?? 0));
      for (const [i, version] of versions.entries()) {
        const view = version?.feature && partnerView.seen(version.feature);
        if (!view) continue;
        // The sender cannot have edited a feature that it never knew. So such a feature is not matched by similarity.
        const known =
          session.name === OPERATOR ||
          replicas[i] ||
          lent?.[i] ||
          (version.revision <= (session.record.since ?? Infinity) && revisions[i]?.sender === null);
        offer(view, keyOf(version), Boolean(known));
        offered.set(keyOf(version), '');
      }
      await scratch.settle();
    }
  }
}
