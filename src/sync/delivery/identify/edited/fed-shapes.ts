import { sameData } from '../../../../diff/equal.js';
import { FITS } from '../../../../diff/parts.js';
import { reassemble } from '../../../../diff/reassemble.js';
import { extentOf } from '../../../../model/extent.js';
import { keyOf, refOf } from '../../../../model/feature.js';
import type { Box } from '../../../../model/geometry.js';
import { joinBoxes } from '../../../../model/geometry.js';
import type { Input } from '../../../io/input.js';
import { NOTHING, possibleVersions } from '../../../replica/protocol.js';
import { replicasOf } from '../../../replica/table.js';
import { featuresOf } from '../../../replica/versions.js';
import type { Attempt } from '../../types.js';
import { LentParts } from './lent-parts.js';
import type { Found } from './placement.js';
import { isLoose, Placement } from './placement.js';
import type { EditedEntries, EditedEntry } from './set-aside.js';
import { SetAside, withNewName } from './set-aside.js';

/** The features in a box that the sender has been fed, and that the file has no record of, each as last sent. */
async function fedWithin(attempt: Attempt, input: Input, box: Box): Promise<LentParts> {
  const { writer, session, partnerView, scratch } = attempt;
  const index = new LentParts(attempt, scratch);
  for await (const refs of writer.near(box)) {
    const replicas = await replicasOf(writer, session, refs);
    const wanted = refs.map((ref, i) => {
      const version = possibleVersions(replicas[i] ?? NOTHING).findLast(({ state }) => state !== null) ?? NOTHING;
      return { ref, version, newest: undefined };
    });
    for (const stored of await featuresOf(writer, wanted)) {
      const view = stored && partnerView.of(stored);
      if (!view) continue;
      if (input.seen.get(keyOf(view)) === undefined) index.add({ ref: refOf(stored), view, present: [] });
    }
    await scratch.settle();
  }
  await index.finish();
  return index;
}

/**
 * Gives their IDs back to the fed features that a drawing has unchanged, though exploded or converted. Unlike a return,
 * such a drawing need not have all that was sent. So a shape that only resembles a feature may be a new one, and is
 * left to the matching of records without IDs.
 */
export async function* withFedShapes(attempt: Attempt, input: Input, entries: EditedEntries): EditedEntries {
  const { partnerView, scratch } = attempt;
  const loose = new SetAside(scratch);
  let box: Box | undefined;
  for await (const batch of entries) {
    yield batch.filter((entry) => {
      if (!isLoose(attempt, entry)) return true;
      loose.add(entry);
      box = joinBoxes(box, extentOf(partnerView.create(partnerView.accept(entry.feature))));
      return false;
    });
  }
  if (!box) return yield* loose.batches();

  const index = await fedWithin(attempt, input, box);
  const placement = new Placement(attempt, index, ({ kind }, slot) => slot.kind === kind);
  const left = await placement.placeAll(loose, FITS.piece);
  const asFed = (found: readonly Found[]): readonly EditedEntry[] => {
    const [first] = found.toSorted((a, b) => a.part - b.part) as [Found];
    const { view } = index.get(first.lent);
    const drawn = found.map(({ feature, part }) => ({ part, record: partnerView.accept(feature) }));
    if (!sameData(reassemble(view, undefined, drawn, partnerView.scale)?.pieces, [view.geometries])) return found;
    const feature = { ...first.feature, ...refOf(view), geometries: view.geometries };
    return [{ ...withNewName(first, feature, input.seen), isIdentified: true, partial: true }];
  };
  for await (const groups of placement.found.groups()) yield groups.flatMap(asFed);
  yield* left.batches();
}
