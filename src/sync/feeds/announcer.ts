import type { IdAssignment } from '../../model/codec.js';
import { versionOf } from '../../model/digest.js';
import { type Feature, keyOf, type Ref, refOf, sameRef } from '../../model/feature.js';
import { warning } from '../../model/problem.js';
import type { Announcement } from '../records/assigned-id.js';
import { pendingFeed, within } from '../records/tables.js';
import { type Announced, Announcements, asAnnounced, ownName } from '../replica/announcements.js';
import type { FeedContext } from './candidates.js';

/** What a feed file is about to say of one feature. All states are in the partner's view. */
export interface Outgoing {
  /** The states that the file replaces. Empty for an insert. */
  readonly atPartner: readonly Feature[];
  readonly due: Feature | undefined;
}

/**
 * Puts the partner's IDs into one batch of a feed, where the partner gives its own: it announces new features, and
 * holds back the changes of those whose answer has not come. `replica/announcements.ts` describes the exchange.
 */
export class Announcer {
  private readonly changed: Announced[] = [];
  private readonly forgotten: Ref[] = [];
  private readonly waiting: Ref[] = [];

  private constructor(
    private readonly feed: FeedContext,
    private readonly assignment: IdAssignment,
    private readonly tables: Announcements,
    private readonly known: ReadonlyMap<string, Announcement | undefined>,
    /** By each name that has been looked up, the key of the feature that has it. */
    private readonly owners: Map<string, string | undefined>,
  ) {}

  /** Undefined for a partner that goes by the hub's IDs. */
  static async load(
    feed: FeedContext,
    refs: readonly Ref[],
    dues: readonly (Feature | undefined)[],
  ): Promise<Announcer | undefined> {
    const assignment = feed.partnerView.format.codec.idAssignment;
    if (!assignment) return undefined;
    const tables = new Announcements(feed.writer, feed.session.name);
    const known = await tables.of(refs);
    const names = dues.flatMap((due, i) => (due && !known[i] ? [ownName(due, assignment) ?? due.id] : []));
    const owners = await tables.byExternalId(names);
    return new Announcer(
      feed,
      assignment,
      tables,
      new Map(refs.map((ref, i) => [keyOf(ref), known[i]])),
      new Map(names.map((name, i) => [name, owners[i] && keyOf(owners[i].ref)])),
    );
  }

  /** Whether the feature has to stay out of this file. If it has changed, the next feed looks at it again. */
  holdsBack(ref: Ref, due: Feature | undefined): boolean {
    const { session, problems, repeatsUnanswered } = this.feed;
    const announcement = this.known.get(keyOf(ref));
    if (!announcement || announcement.id !== undefined || repeatsUnanswered) return false;
    if (due && versionOf(due) === announcement.digest) return true;
    this.waiting.push(ref);
    problems.report(warning('awaits-answer', { partner: session.name, number: announcement.file }, ref));
    return true;
  }

  /**
   * The change under the partner's IDs.
   * @param possible Every state that the partner may have, even where the change is an insert.
   */
  async relabel(ref: Ref, outgoing: Outgoing, possible: readonly Feature[]): Promise<Outgoing> {
    const { assignment } = this;
    const { due } = outgoing;
    const announcement = this.known.get(keyOf(ref));
    if (announcement?.id !== undefined && possible.length > 0) {
      // Even a full feed has an update here, since the partner would take an insert for a second feature.
      const atPartner = possible.map((view) => asAnnounced(view, announcement, assignment));
      if (due?.kind !== announcement.as.kind) return { atPartner, due: due && (await this.announce(ref, due)) };
      if (due.id !== announcement.as.id) this.changed.push({ ref, announcement: { ...announcement, as: refOf(due) } });
      return { atPartner, due: asAnnounced(due, announcement, assignment) };
    }
    if (announcement && announcement.id === undefined) {
      // The owner has said that the partner did not take the insert.
      if (!due) this.forgotten.push(ref);
      return { atPartner: [], due: due && (await this.announce(ref, due)) };
    }
    const isInsert = due && !outgoing.atPartner.some((view) => sameRef(view, due));
    if (!isInsert || !assignment.needsId(due)) return outgoing;
    // The partner has it under the hub's ID, as when it delivered the feature itself.
    if (possible.some((view) => sameRef(view, due))) return { atPartner: possible, due };
    return { atPartner: outgoing.atPartner, due: await this.announce(ref, due) };
  }

  private async announce(ref: Ref, due: Feature): Promise<Feature> {
    const { assignment } = this;
    if (!assignment.needsId(due)) {
      this.forgotten.push(ref);
      return due;
    }
    const own = ownName(due, assignment);
    const { id, former = [] } = this.known.get(keyOf(ref)) ?? {};
    const announcement: Announcement = {
      as: refOf(due),
      external: await this.freeName(ref, own ?? due.id.trim()),
      own,
      file: this.feed.session.record.sent + 1,
      digest: versionOf(due),
      former: id !== undefined ? [...former, id] : former.length > 0 ? former : undefined,
    };
    this.changed.push({ ref, announcement });
    return asAnnounced(due, announcement, assignment);
  }

  /** An answer names no kinds. So where pipe 7 has been announced as `7`, valve 7 is announced as `valve-7`. */
  private async freeName(ref: Ref, wish: string): Promise<string> {
    for (let n = 0; ; n++) {
      const name = n === 0 ? wish : `${ref.kind}-${wish}${n > 1 ? `-${n}` : ''}`;
      if (!this.owners.has(name)) {
        const [owner] = await this.tables.byExternalId([name]);
        this.owners.set(name, owner && keyOf(owner.ref));
      }
      if ((this.owners.get(name) ?? keyOf(ref)) !== keyOf(ref)) continue;
      this.owners.set(name, keyOf(ref));
      return name;
    }
  }

  async save(): Promise<void> {
    const { writer, session, tally } = this.feed;
    await this.tables.save(writer, this.changed);
    await this.tables.forget(writer, this.forgotten);
    await pendingFeed.setMany(
      writer,
      this.waiting.map((ref) => [within(session.name, keyOf(ref)), true]),
    );
    tally.waiting += this.waiting.length;
  }
}
