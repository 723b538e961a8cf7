import { sameState } from '../../diff/compare.js';
import { merge } from '../../diff/merge.js';
import type { Entries, Entry } from '../../model/codec.js';
import { type Feature, isAnonymous, keyOf, refOf } from '../../model/feature.js';
import { error, type MessageKey, type ParamsOf, type Report } from '../../model/problem.js';
import { type ReadingOptions, withFiles } from '../io/work.js';
import { mergeHeaders } from '../records/headers.js';
import type { OutputOptions, Written } from '../view/encode.js';
import { pointsOf } from '../view/links.js';
import { chooseOldState } from '../view/old-states.js';
import { PartnerView } from '../view/partner-view.js';
import { type Positions, place, positionOf } from '../view/placing.js';
import { rewrite } from './convert.js';
import { wholeFeatures } from './diff.js';
import { PatchedState } from './patched-state.js';

/** The state of a feature after one record of a change file. */
function patched(
  stored: Feature | undefined,
  entry: Entry,
  partnerView: PartnerView,
  report: Report,
): Feature | undefined {
  const { mark, line } = entry;
  const [feature, earlier] = [
    partnerView.accept(entry.feature),
    entry.earlier?.map((state) => partnerView.accept(state)),
  ];
  const rules = partnerView.format.codec.abilities;
  const fault = <K extends MessageKey>(key: K, params: ParamsOf<K>): Feature | undefined => {
    report(error(key, params, { ...refOf(feature), line }));
    return stored;
  };
  if (!stored) {
    if (mark === 'delete' && earlier) return undefined;
    // An update without an ID whose old state is not found. Inserting it could leave the old feature there as a
    // duplicate.
    if (mark === 'update' && isAnonymous(feature)) return fault('stale-base.no-feature', {});
    const known = mark !== 'delete' && (mark !== 'update' || earlier);
    return known ? partnerView.create(feature) : fault('unknown-id.patch', { mark });
  }

  const current = partnerView.of(stored) ?? stored;
  const oldStates = earlier?.map((state) => partnerView.reconcile(state, current));
  const base = chooseOldState(oldStates, current, rules) ?? current;
  if (mark === 'delete') {
    return sameState(base, current, rules) ? undefined : fault('stale-base.deleted', {});
  }
  if (mark === 'insert') {
    return sameState(feature, current, rules) ? stored : fault('duplicate-key.patch', {});
  }
  const { edits, conflicts } = merge({
    bases: [{ state: base }],
    hub: current,
    partner: earlier ? partnerView.reconcile(feature, base) : feature,
    partial: rules.partialRecords || entry.partial === true,
    rules,
  });
  if (conflicts[0]) return fault('stale-base.value', { name: conflicts[0].name });
  return partnerView.apply(stored, edits, feature);
}

/** Applies change files in turn to a full file. Features keep their order, and new ones follow. */
export function patch(
  baseFile: string,
  changeFiles: readonly string[],
  options: OutputOptions & ReadingOptions,
): Promise<Written> {
  return withFiles(options, async (work) => {
    const state = new PatchedState(work.scratch);
    const base = await work.open(baseFile);
    let { header } = base;
    for await (const features of wholeFeatures(base, work)) for (const feature of features) state.set(feature, feature);
    for (const file of changeFiles) {
      const changes = await work.open(file);
      const partnerView = new PartnerView(changes.format, {}, { crs: base.crs, declared: changes.crs });
      partnerView.frame.checkConvertible(file);
      const report = work.problems.in(file);
      if (changes.headerFormat === base.format.name) header = changes.header;
      else if (changes.format.name === base.format.name) header = mergeHeaders(header, changes.header, true);
      for await (const batch of state.identify(changes.entries, changes.format.codec.digest)) {
        for (const entry of batch)
          state.set(entry.feature, patched(state.get(entry.feature), entry, partnerView, report));
      }
      work.problems.throwIfFailed();
    }

    const positions: Positions = (ref) => {
      let at = positionOf(state.get(ref));
      for (const seen = new Set<string>(); at?.ref && !seen.has(keyOf(at.ref)); ) {
        seen.add(keyOf(at.ref));
        at = positionOf(state.get(at.ref)) ?? at;
      }
      return at;
    };
    const placed = (feature: Feature): Feature => {
      const points = pointsOf(feature);
      const gone = points.find((ref) => state.isDeleted(ref));
      if (gone) work.problems.report(error('point-in-use.patch', { kind: feature.kind, id: feature.id }, gone));
      return points.length > 0 ? place(feature, positions) : feature;
    };

    async function* entries(): Entries {
      for await (const features of state.features()) yield features.map((feature) => ({ feature: placed(feature) }));
    }
    return rewrite(entries(), { ...base, header }, options, work);
  });
}
