import type { Footprint } from '../../../diff/footprint.js';
import { distanceFrom, ON_LINE } from '../../../diff/footprint.js';
import type { Feature, Ref } from '../../../model/feature.js';
import { keyOf, refOf, refOfKey, sameRef } from '../../../model/feature.js';
import type { ScratchTable } from '../../../model/scratch.js';
import { withNewVersion } from '../../../model/version.js';
import type { Version } from '../../../store/store.js';
import { isLeftOut } from '../../records/conflict.js';
import type { Derivation } from '../../records/lineage.js';
import { locks } from '../../records/tables.js';
import { redirect, usesOf } from '../../view/links.js';
import { metreIn } from '../../view/partner-view.js';
import type { Retry } from '../retry.js';
import type { Attempt, Relink } from '../types.js';
import { footprintOfState } from './derivations.js';
import { isStrictLock } from './strict-lock.js';

/** One of the features that a link to a split, copied or joined one may mean now. */
interface Heir {
  readonly id: string;
  readonly footprint: Footprint | undefined;
}

/**
 * Moves the links to a feature that a file has split or joined. A valve is linked to the piece that it lies on, or to
 * the pipe that has survived the join. Its sender's editor knows nothing of links, so this is done whether the valve
 * was lent or not.
 */
export class Relinks {
  /** How many features have changed for this reason alone. */
  updated = 0;
  /** The moves for features that the file has changed too. */
  private readonly postponed = new Map<string, Relink[]>();
  private readonly moved: ScratchTable;
  private readonly tolerance: number;

  constructor(private readonly attempt: Attempt) {
    this.moved = attempt.scratch.table();
    this.tolerance = ON_LINE * metreIn(attempt.partnerView.frame.storeCrs);
  }

  private async before(ref: Ref): Promise<Version | undefined> {
    const { writer } = this.attempt;
    return (await writer.at([{ ...refOf(ref), revision: writer.head }]))[0];
  }

  /** The heir that `user` belongs to, if that is not `target` any more. */
  private async heirFor(user: Version, target: Ref, heirs: readonly Heir[]): Promise<string | undefined> {
    const place = footprintOfState(user.feature);
    const kept = heirs.find(({ id }) => id === target.id);
    if (!place) return kept || heirs.length > 1 ? undefined : heirs[0]?.id;
    const gap = (from: Footprint | undefined, to: Footprint | undefined): number =>
      from && to ? distanceFrom(from, to) : Infinity;
    const gaps = heirs.map(({ footprint }) => gap(place, footprint));
    const nearest = heirs[gaps.indexOf(Math.min(...gaps))];
    const lost = footprintOfState((await this.before(target))?.feature);
    // A valve on a piece that has been deleted does not belong to the piece that is left.
    if (!kept) return gap(place, nearest?.footprint) <= gap(place, lost) + this.tolerance ? nearest?.id : undefined;
    const present = gap(place, kept.footprint);
    if (gap(place, nearest?.footprint) >= present - this.tolerance) return undefined;
    // A link that was as far from its target before has not been affected, even if a copy lies nearer now.
    const old = await this.before(user);
    const wasLinked = old?.uses?.some((ref) => sameRef(ref, target));
    const former = wasLinked ? gap(footprintOfState(old?.feature), lost) : 0;
    return present > former + this.tolerance ? nearest?.id : undefined;
  }

  /** Under someone else's strict lock, the owner decides. A sender that cannot see the valve is told of its own pipe. */
  private async mayChange(user: Version, next: Feature, target: Ref): Promise<boolean> {
    const { writer, partnerView, conflictLog } = this.attempt;
    if (!(await isStrictLock(this.attempt, await locks.get(writer, keyOf(user))))) return true;
    const hub = partnerView.seen(user.feature) ?? null;
    const sides = { base: hub, hub, partner: partnerView.seen(next) ?? null };
    const conflict = {
      ...refOf(user),
      as: partnerView.toPartner(hub ? user : target),
      reason: 'locked',
      ...sides,
    } as const;
    return conflictLog.ask(conflict, await conflictLog.recordedFor(user))?.take === 'partner';
  }

  private async move(user: Version, relink: Relink): Promise<void> {
    const { writer, context, conflictLog } = this.attempt;
    if (isLeftOut(await conflictLog.recordedFor(user))) return;
    const key = keyOf(user);
    if (user.revision > writer.head && this.moved.get(key) === undefined) {
      this.postponed.set(key, [...(this.postponed.get(key) ?? []), relink]);
      return;
    }
    const relinked = redirect(user.feature as Feature, context.config.links, relink.from, relink.to);
    const feature = withNewVersion(relinked, user.feature, undefined);
    if (!(await this.mayChange(user, feature, relink.from))) return;
    await writer.put([{ ...refOf(user), feature, uses: usesOf(feature, context.config.links) }]);
    if (this.moved.add(key, '') === undefined) this.updated++;
  }

  /** Shares the users of `targets` out among those of `ids` that exist now. */
  private async shareOut(kind: string, targets: readonly string[], ids: readonly string[]): Promise<void> {
    const { writer, plan } = this.attempt;
    const refs = targets.map((id) => ({ kind, id }));
    const users = await writer.users(refs);
    if (users.flat().length === 0) return;
    const heirs = (await writer.newest(ids.map((id) => ({ kind, id })))).flatMap((version) =>
      version?.feature ? [{ id: version.id, footprint: footprintOfState(version.feature) }] : [],
    );
    for (const [i, from] of refs.entries()) {
      for (const user of await writer.newest(users[i] ?? [])) {
        const isRelative = user?.kind === kind && ids.includes(user.id);
        if (!user || isRelative || plan.relinks.get(keyOf(user))?.some(({ to }) => to === from.id)) continue;
        const to = await this.heirFor(user, from, heirs);
        if (to !== undefined) await this.move(user, { from, to });
      }
    }
  }

  /**
   * @param derivations See `Derivations.found`.
   * @param relatives See `Findings.relatives`. A link to their ID may mean any of them.
   */
  async follow(derivations: ScratchTable, relatives: ScratchTable): Promise<Retry | undefined> {
    const heirs = this.attempt.scratch.table();
    for await (const batch of derivations.entries()) {
      for (const [, text] of batch) {
        const { kind, from, into } = JSON.parse(text) as Derivation;
        const key = keyOf({ kind, id: from });
        heirs.set(
          key,
          JSON.stringify([...JSON.parse(heirs.get(key) ?? relatives.get(key) ?? JSON.stringify([from])), into]),
        );
      }
    }
    for await (const batch of relatives.entries()) for (const [key, ids] of batch) heirs.add(key, ids);
    for await (const batch of heirs.entries()) {
      for (const [key, text] of batch) {
        const { kind, id } = refOfKey(key);
        await this.shareOut(kind, JSON.parse(relatives.get(key) ?? JSON.stringify([id])), JSON.parse(text));
      }
    }
    // The hub has just noted that the sender has those features as they are stored, which must not become untrue.
    return this.postponed.size > 0 ? { reason: 'links-moved', relinks: this.postponed } : undefined;
  }
}
