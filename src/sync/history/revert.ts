import { compare, sameState } from '../../diff/compare.js';
import { EXACT } from '../../diff/equal.js';
import { invert } from '../../diff/invert.js';
import { merge } from '../../diff/merge.js';
import { type Change, type Counts, count, noCounts, total } from '../../model/change.js';
import type { Feature, Ref } from '../../model/feature.js';
import { withEdits } from '../../model/field.js';
import { error, misuse, placed, type Report } from '../../model/problem.js';
import type { Draft, Revision, StoreReader, StoreWriter, Version } from '../../store/store.js';
import { Problems } from '../base/problems.js';
import { withWrite } from '../lifecycle/with-write.js';
import { stageNotice } from '../mailbox/notices.js';
import type { HubContext } from '../records/context.js';
import { revertHeaders } from '../records/headers.js';
import { OPERATOR } from '../records/partner.js';
import { type Review, reviewOf, type Signature } from '../records/review.js';
import { sealRevision } from '../records/revisions.js';
import { deliveries, hashes, ordinal, reviews, within } from '../records/tables.js';
import { checkRevision, statesAt } from '../records/versions.js';
import { usesOf } from '../view/links.js';
import { Topology } from '../view/topology.js';
import { checkLocks, RevertedLinks } from './revert-checks.js';

export interface Reverted extends Counts {
  /** The newest revision afterwards. No new one is made where nothing was left to take back. */
  readonly revision: number;
}

/** The revision to revert, and the newest one that touched the feature. */
type Since = { readonly revision: number; readonly newest: number };

/** What the feature becomes when `undo` is applied on top of all that has happened since. */
function undone(undo: Change, now: Feature | undefined, since: Since, report: Report): Feature | undefined {
  if (sameState(now, undo.before, EXACT)) return undo.after;
  if (sameState(now, undo.after, EXACT)) return now;
  if (undo.op !== 'update' || !now) {
    report(error(`later-edit.${now ? (undo.before ? 'edited' : 'inserted') : 'deleted'}`, since));
    return now;
  }
  const { edits, conflicts } = merge({
    bases: [{ state: undo.before }],
    hub: now,
    partner: undo.after,
    partial: false,
    rules: EXACT,
  });
  for (const { name } of conflicts) report(error('later-edit.field', { name, ...since }));
  return edits.length > 0 ? withEdits(now, edits) : now;
}

/** Tells a partner that its work has been taken out, or, where a revert is reverted, that it is back. */
async function tellSender(context: HubContext, writer: StoreWriter, reverted: number, review: Review): Promise<void> {
  let [original] = (await writer.revisions([reverted])) as [Revision];
  let isOut = true;
  for (; original.reverts !== undefined; isOut = !isOut)
    [original] = (await writer.revisions([original.reverts])) as [Revision];
  const { revision, file, hash = '' } = original;
  const sender = original.sender ?? OPERATOR;
  const known = await hashes.get(writer, within(sender, hash));
  const receipt = known && (await deliveries.get(writer, ordinal(known.delivery)));
  if (known && receipt?.revision === revision)
    await deliveries.set(writer, ordinal(known.delivery), { ...receipt, fate: isOut ? 'reverted' : undefined, review });
  await stageNotice(context, writer, sender, {
    event: isOut ? 'reverted' : 'restored',
    revision,
    file,
    reason: review.reason,
  });
}

/** Three versions of each feature that a revision touched: before it, in it, and the newest. */
async function versionsAround(
  reader: StoreReader,
  refs: readonly Ref[],
  revision: number,
): Promise<{ before: Feature | undefined; after: Feature | undefined; newest: Version }[]> {
  const newest = (await reader.newest(refs)) as Version[];
  const [before, after] = [await statesAt(reader, newest, revision - 1), await statesAt(reader, newest, revision)];
  return newest.map((version, i) => ({ before: before[i], after: after[i], newest: version }));
}

/** Undoes a revision by making a new one. If that would overwrite later edits, it refuses and lists them. */
export function revert(context: HubContext, revision: number, signature: Signature = {}): Promise<Reverted> {
  return withWrite(context, async (writer, scratch) => {
    if (checkRevision(writer, revision) === 0) throw misuse('unknown-revision.below-one', {});
    const problems = new Problems();
    const counts = noCounts();
    const topology = new Topology(writer, scratch, context.config.links);
    const links = new RevertedLinks(scratch);
    for await (const refs of writer.touched(revision, revision)) {
      const drafts: Draft[] = [];
      for (const { before, after, newest } of await versionsAround(writer, refs, revision)) {
        const { kind, id, feature: now } = newest;
        const change = compare(before, after, EXACT);
        const since = { revision, newest: newest.revision };
        const feature = change
          ? undone(invert(change), now, since, (problem) => problems.report(placed(problem, { kind, id })))
          : now;
        if (feature === now) continue;
        const draft = { kind, id, feature, uses: feature && usesOf(feature, context.config.links) };
        drafts.push(draft);
        topology.note(newest, draft, undefined, false);
        links.note(draft);
        count(counts, !now ? 'insert' : feature ? 'update' : 'delete');
      }
      await writer.put(drafts);
      await scratch.settle();
    }
    await links.check(writer, revision, problems.report);
    problems.throwIfFailed();
    await topology.follow((ref, point) =>
      problems.report(error('later-edit.point', { kind: point.kind, id: point.id }, ref)),
    );
    await checkLocks(context, writer, problems.report);
    problems.throwIfFailed();
    if (total(counts) === 0) return { revision: writer.head, ...counts };
    const review = reviewOf('revert', signature, context.now());
    await sealRevision(writer, { time: review.time, sender: null, action: 'revert', reverts: revision, ...counts });
    await reviews.set(writer, ordinal(writer.head), review);
    await revertHeaders(writer, revision);
    await tellSender(context, writer, revision, review);
    return { revision: writer.head, ...counts };
  });
}
