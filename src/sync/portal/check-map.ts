import type { Point, Position } from '../../model/geometry.js';
import { Frame } from '../crs/frame.js';
import type { HubContext } from '../records/context.js';
import type { Receipt } from '../records/receipt.js';
import { PartnerSession } from '../replica/session.js';

/**
 * What it takes to draw a dry run on one map. Its changes are in the CRS of the delivered file, but its problems have
 * their places in that of the files which the partner is sent. `places` has those in the former, one for each problem.
 */
export function checkMap(
  context: HubContext,
  partner: string,
  { crs, problems }: Receipt,
): Promise<{ crs: string | undefined; places: (Position | null)[] }> {
  return context.store.read(async (reader) => {
    const session = await PartnerSession.load(context, reader, partner);
    const agreed = session.partnerView(await session.format(reader)).frame;
    if (crs === undefined || crs === agreed.crs)
      return { crs: agreed.crs, places: problems.map(({ at }) => at ?? null) };
    const delivered = new Frame(session.crs, { ...session.agreement.terms, crs });
    const move = (at: Position): Position => (delivered.show(agreed.adopt({ type: 'point', at })) as Point).at;
    return { crs, places: problems.map(({ at }) => (at ? move(at) : null)) };
  });
}
