import { compare, sameState } from '../../diff/compare.js';
import { EXACT } from '../../diff/equal.js';
import { invert } from '../../diff/invert.js';
import { merge } from '../../diff/merge.js';
import { type Change, type Counts, count, noCounts, total } from '../../model/change.js';
import { type Feature, keyOf, type Ref, refOf } from '../../model/feature.js';
import { withEdits } from '../../model/field.js';
import { error, misuse, placed, type Report } from '../../model/problem.js';
import type { Draft, Revision, StoreWriter, Version } from '../../store/store.js';
import { Problems } from '../base/problems.js';
import { withWrite } from '../lifecycle/with-write.js';
import { stageNotice } from '../mailbox/notices.js';
import { type HubContext, locksStrictly } from '../records/context.js';
import { revertHeaders } from '../records/headers.js';
import { OPERATOR } from '../records/partner.js';
import { type Review, reviewOf, type Signature } from '../records/review.js';
import { sealRevision } from '../records/revisions.js';
import { deliveries, hashes, locks, ordinal, reviews, transactions, within } from '../records/tables.js';
import { checkRevision } from '../records/versions.js';
import { usesOf } from '../view/links.js';
import { Topology } from '../view/topology.js';

export interface Reverted extends Counts {
  /** The newest revision afterwards. No new one is made where nothing was left to take back. */
  readonly revision: number;
}

/** The revision to revert, and the newest one that touched the feature. */
type Since = { readonly revision: number; readonly newest: number };

/** What the feature becomes when `undo` is applied on top of all that has happened since. */
function undone(undo: Change, now: Feature | undefined, since: Since, report: Report): Feature | undefined {
  if (sameState(now, undo.after, EXACT)) return now;
  if (sameState(now, undo.before, EXACT)) return undo.after;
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

/** Reports the strictly locked features that the revert changes, also if only by moving a point that they are drawn through. */
async function checkLocks(context: HubContext, writer: StoreWriter, problems: Problems): Promise<void> {
  for await (const refs of writer.touched(writer.head + 1, writer.head + 1)) {
    for (const [i, lender] of (await locks.getMany(writer, refs.map(keyOf))).entries()) {
      const borrower = lender && (await transactions.get(writer, lender))?.partner;
      if (borrower && locksStrictly(context, context.config.operator, borrower))
        problems.report(error('lent-elsewhere.strict', { lender }, refs[i]));
    }
  }
}

/** Reports the links that the revert would break. Links that already dangled before the revision do not count. */
async function checkLinks(writer: StoreWriter, revision: number, problems: Problems): Promise<void> {
  const broken = (user: Ref, target: Ref): void =>
    problems.report(error('later-edit.link', { kind: target.kind, id: target.id }, refOf(user)));
  for await (const refs of writer.touched(writer.head + 1, writer.head + 1)) {
    const versions = (await writer.newest(refs)) as Version[];
    const users = await writer.users(versions);
    const pairs = versions.flatMap((version, i): [Ref, Ref][] =>
      version.feature
        ? (version.uses ?? []).map((target) => [version, target])
        : (users[i] ?? []).map((user) => [user, version]),
    );
    const states = await writer.at(
      pairs.flatMap(([user, target]) => [
        { ...refOf(target), revision: writer.head + 1 },
        { ...refOf(target), revision: revision - 1 },
        { ...refOf(user), revision: revision - 1 },
      ]),
    );
    for (const [i, [user, target]] of pairs.entries()) {
      const [now, wasThere, wasUser] = states.slice(3 * i, 3 * i + 3);
      const danglingBefore = !wasThere?.feature && wasUser?.uses?.some((ref) => keyOf(ref) === keyOf(target));
      if (now && !now.feature && !danglingBefore) broken(user, target);
    }
  }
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

/** Undoes a revision by making a new one. If that would overwrite later edits, it refuses and lists them. */
export function revert(context: HubContext, revision: number, signature: Signature = {}): Promise<Reverted> {
  return withWrite(context, async (writer, scratch) => {
    if (checkRevision(writer, revision) === 0) throw misuse('unknown-revision.below-one', {});
    const problems = new Problems();
    const counts = noCounts();
    const topology = new Topology(writer, scratch, context.config.links);
    for await (const refs of writer.touched(revision, revision)) {
      const at = (number: number): Promise<(Version | undefined)[]> =>
        writer.at(refs.map((ref) => ({ ...ref, revision: number })));
      const [before, after, newest] = [await at(revision - 1), await at(revision), await writer.newest(refs)];
      const drafts: Draft[] = [];
      for (const [i, ref] of refs.entries()) {
        const change = compare(before[i]?.feature, after[i]?.feature, EXACT);
        const now = newest[i]?.feature;
        const since = { revision, newest: newest[i]?.revision ?? revision };
        const feature = change
          ? undone(invert(change), now, since, (problem) => problems.report(placed(problem, ref)))
          : now;
        if (feature === now) continue;
        const draft = { ...ref, feature, uses: feature && usesOf(feature, context.config.links) };
        drafts.push(draft);
        topology.note(newest[i], draft, undefined, false);
        count(counts, !now ? 'insert' : feature ? 'update' : 'delete');
      }
      await writer.put(drafts);
      await scratch.settle();
    }
    await checkLinks(writer, revision, problems);
    problems.throwIfFailed();
    await topology.follow((ref, point) =>
      problems.report(error('later-edit.point', { kind: point.kind, id: point.id }, ref)),
    );
    await checkLocks(context, writer, problems);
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
