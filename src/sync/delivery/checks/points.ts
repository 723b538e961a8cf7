import { keyOf, type Ref, sameRef } from '../../../model/feature.js';
import { error, warning } from '../../../model/problem.js';
import type { Version } from '../../../store/store.js';
import { locks } from '../../records/tables.js';
import { Wording } from '../../rules/wording.js';
import { pointsOf } from '../../view/links.js';
import { positionOf } from '../../view/placing.js';
import { hasMoved, Topology } from '../../view/topology.js';
import type { Attempt, MergedRecord, RecordObserver } from '../types.js';
import { isStrictLock } from './strict-lock.js';

/**
 * Moves the features that are drawn through moved points, and refuses references to points that do not exist. Moving a
 * point edits those features, so it needs a decision if one of them is under someone else's strict lock.
 */
export class PointCheck implements RecordObserver {
  private readonly topology: Topology;
  private readonly mayMeetStrictLock: boolean;
  private moved: MergedRecord[] = [];

  constructor(private readonly attempt: Attempt) {
    const { writer, scratch, context, session } = attempt;
    this.topology = new Topology(writer, scratch, context.config.links);
    this.mayMeetStrictLock = [session.agreement, ...context.config.partners.values()].some(
      ({ locks }) => locks === 'strict',
    );
  }

  note(merged: MergedRecord): void {
    const { record, draft } = merged;
    if (!draft) return;
    const { references } = this.attempt.partnerView.format.codec.abilities;
    this.topology.note(record.newest, draft, record.line, !references);
    if (this.mayMeetStrictLock && draft.feature && hasMoved(record.newest?.feature, draft.feature))
      this.moved.push(merged);
  }

  async flush(): Promise<void> {
    const { moved } = this;
    this.moved = [];
    const users = await this.attempt.writer.users(moved.map(({ record }) => record.ref));
    for (const [i, merged] of moved.entries()) {
      const locked = await this.firstLocked(merged.record.ref, users[i] ?? [], new Set());
      if (locked) await this.askAboutLock(merged, locked);
    }
  }

  /** A strictly locked feature that is drawn through the point, or through another point that follows it. */
  private async firstLocked(point: Ref, users: readonly Ref[], seen: Set<string>): Promise<Version | undefined> {
    const { writer } = this.attempt;
    const unseen = users.filter((user) => !seen.has(keyOf(user)));
    if (unseen.length === 0) return undefined;
    const lenders = await locks.getMany(writer, unseen.map(keyOf));
    for (const [i, user] of (await writer.newest(unseen)).entries()) {
      if (!user?.feature || !pointsOf(user.feature).some((ref) => sameRef(ref, point))) continue;
      seen.add(keyOf(user));
      if (await isStrictLock(this.attempt, lenders[i])) return user;
      const followers = positionOf(user.feature)?.ref ? await writer.users([user]) : [];
      const locked = await this.firstLocked(user, followers.flat(), seen);
      if (locked) return locked;
    }
    return undefined;
  }

  /** If the owner takes the hub's side, the merge leaves the point alone the next time, as for any lock. */
  private async askAboutLock({ record, before, facts }: MergedRecord, locked: Version): Promise<void> {
    const { conflictLog, partnerView, report } = this.attempt;
    const { ref, as, line, delivered } = record;
    const other = new Wording(partnerView).nameOf(locked.feature);
    const base = facts.bases?.find(({ view }) => view)?.view;
    const sides = { base: base ?? null, hub: before ?? null, partner: delivered ?? null };
    if (conflictLog.ask({ ...ref, as, line, reason: 'locked', other, ...sides }, facts.recorded)) return;
    const place = { ...as, line };
    report(other ? warning('moves-locked.named', other, place) : warning('moves-locked.unseen', {}, place));
  }

  /** Call it once all records are merged. */
  follow(): Promise<void> {
    const { partnerView, report } = this.attempt;
    return this.topology.follow((ref, point, line) =>
      report(error('dangling-reference', partnerView.toPartner(point), { ...partnerView.toPartner(ref), line })),
    );
  }
}
