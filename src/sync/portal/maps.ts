import { shapesOf } from '../../model/extent.js';
import type { Ref } from '../../model/feature.js';
import type { Geometry, Point, Position, Shape } from '../../model/geometry.js';
import { Frame } from '../crs/frame.js';
import type { HubContext } from '../records/context.js';
import type { Receipt } from '../records/receipt.js';
import { PartnerSession } from '../replica/session.js';
import { loanHoldings, viewsOf } from './copy.js';
import { ownLoan } from './downloads.js';

/*
 * A partner's maps are in the coordinates of the files that it is sent. But it may deliver a file in another CRS, as
 * GeoJSON usually is, and a check lists the changes in that one. Whatever is drawn with them is converted to it.
 */

function converter(session: PartnerSession, agreed: Frame, crs: string | undefined): (shape: Shape) => Shape {
  if (crs === undefined || crs === agreed.crs) return (shape) => shape;
  const wanted = new Frame(session.crs, { ...session.agreement.terms, crs });
  return (shape) => wanted.show(agreed.adopt(shape));
}

/** The CRS in which to draw a dry run, and in it the place of each of its problems. */
export function checkMap(
  context: HubContext,
  partner: string,
  { crs, problems }: Receipt,
): Promise<{ crs: string | undefined; places: (Position | null)[] }> {
  return context.store.read(async (reader) => {
    const session = await PartnerSession.load(context, reader, partner);
    const { frame } = session.partnerView(await session.format(reader));
    const convert = converter(session, frame, crs);
    const places = problems.map(({ at }) => (at ? (convert({ type: 'point', at }) as Point).at : null));
    return { crs: crs ?? frame.crs, places };
  });
}

export interface LoanMapOptions {
  readonly partner: string;
  readonly transaction: string;
  readonly limit: number;
  /** Absent: that of the files which the partner is sent. */
  readonly crs?: string;
}

export interface LoanMap {
  readonly features: readonly (Ref & { readonly writable: boolean; readonly shapes: Geometry })[];
  /** It has more than were asked for. */
  readonly truncated: boolean;
}

/** The shapes of a check-out's features, the lent ones first. */
export function loanMap(context: HubContext, { partner, transaction, limit, crs }: LoanMapOptions): Promise<LoanMap> {
  return context.store.read(async (reader) => {
    await ownLoan(reader, partner, transaction);
    const session = await PartnerSession.load(context, reader, partner);
    const partnerView = session.partnerView(await session.format(reader));
    const convert = converter(session, partnerView.frame, crs);
    const features: LoanMap['features'][number][] = [];
    for (const isLent of [true, false]) {
      for await (const holdings of loanHoldings(reader, transaction, isLent)) {
        for (const { ref, written } of await viewsOf({ reader, session, partnerView }, holdings)) {
          if (features.length === limit) return { features, truncated: true };
          const writable = isLent && !session.agreement.readOnly.kinds.includes(ref.kind);
          features.push({ kind: written.kind, id: written.id, writable, shapes: shapesOf(written).map(convert) });
        }
      }
    }
    return { features, truncated: false };
  });
}
