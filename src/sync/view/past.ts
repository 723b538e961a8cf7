import { sameState } from '../../diff/compare.js';
import { type Feature, keyOf, type Ref } from '../../model/feature.js';
import type { StoreReader, StoreWriter, Version } from '../../store/store.js';
import { past } from '../records/tables.js';
import { historyOf } from '../records/versions.js';
import type { PartnerView } from './partner-view.js';

/** Saves the old states of a delivered record that the hub never stored as versions, for exports with history. */
export async function keepPast(
  writer: StoreWriter,
  partnerView: PartnerView,
  ref: Ref,
  newest: Version | undefined,
  states: readonly Feature[],
): Promise<void> {
  const isIn = (features: readonly (Feature | undefined)[], state: Feature): boolean =>
    features.some((feature) => feature && sameState(partnerView.of(feature), state, partnerView.rules));
  if (states.every((state) => isIn([newest?.feature], state))) return;
  const kept = (await past.get(writer, keyOf(ref))) ?? [];
  const known = [...kept, ...(await historyOf(writer, newest)).map(({ feature }) => feature)];
  const fresh = states.filter((state) => !isIn(known, state));
  if (fresh.length > 0)
    await past.set(writer, keyOf(ref), [...kept, ...fresh.map((state) => partnerView.create(state))]);
}

/** Every state that a feature has had up to a revision, oldest first: those from before the hub, then its own. */
export async function statesUpTo(
  reader: StoreReader,
  newest: Version,
  kept: readonly Feature[] | undefined,
  revision: number,
): Promise<Feature[]> {
  const history = newest.previous ? await historyOf(reader, newest) : [newest];
  return [
    ...(kept ?? []),
    ...history.flatMap((version) => (version.revision <= revision && version.feature ? [version.feature] : [])),
  ];
}
