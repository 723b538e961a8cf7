import type { IdAssignment } from '../../model/codec.js';
import { type Feature, keyOf, type Ref, refOfKey } from '../../model/feature.js';
import { assign, lookup } from '../../model/json.js';
import type { StoreReader, StoreWriter } from '../../store/store.js';
import type { Announcement } from '../records/assigned-id.js';
import type { Table } from '../records/table.js';
import { announcements, byAssignedId, byExternalId, unanswered, within } from '../records/tables.js';

/*
 * Some partners, such as a national register, give each new feature an ID of their own and take later changes only
 * under that ID:
 *
 *   feed 1      insert, announced as "101"
 *   the hub     changes the feature. That change waits, since it could not say which feature it means
 *   answer      "101" is 72000000000000007
 *   feed 2      update of 72000000000000007
 *
 * Views and replicas keep the hub's IDs. The partner's are put in as a file is written, and taken out as one is read.
 * They are looked up in the store batch by batch, since every feature has one.
 */

/** An announcement, with the hub's feature that it is about. */
export interface Announced {
  readonly ref: Ref;
  readonly announcement: Announcement;
}

/** The tables of one partner's announcements. */
export class Announcements {
  constructor(
    private readonly reader: StoreReader,
    private readonly partner: string,
  ) {}

  async any(): Promise<boolean> {
    return (await announcements.list(this.reader, { prefix: within(this.partner, ''), limit: 1 })).length > 0;
  }

  of(refs: readonly Ref[]): Promise<(Announcement | undefined)[]> {
    return announcements.getMany(
      this.reader,
      refs.map((ref) => within(this.partner, keyOf(ref))),
    );
  }

  byExternalId(names: readonly string[]): Promise<(Announced | undefined)[]> {
    return this.find(byExternalId, names);
  }

  byAssignedId(ids: readonly string[]): Promise<(Announced | undefined)[]> {
    return this.find(byAssignedId, ids);
  }

  private async find(index: Table<string>, texts: readonly string[]): Promise<(Announced | undefined)[]> {
    const keys = await index.getMany(
      this.reader,
      texts.map((text) => within(this.partner, text)),
    );
    const refs = keys.flatMap((key) => (key === undefined ? [] : [refOfKey(key)]));
    const found = await this.of(refs);
    let next = 0;
    return keys.map((key) => {
      const announcement = key === undefined ? undefined : found[next++];
      return announcement && { ref: refOfKey(key as string), announcement };
    });
  }

  async save(writer: StoreWriter, all: readonly Announced[]): Promise<void> {
    if (all.length === 0) return;
    const key = (text: string): string => within(this.partner, text);
    await announcements.setMany(
      writer,
      all.map(({ ref, announcement }) => [key(keyOf(ref)), announcement]),
    );
    await unanswered.setMany(
      writer,
      all.map(({ ref, announcement }) => [key(keyOf(ref)), announcement.id === undefined ? true : undefined]),
    );
    await byExternalId.setMany(
      writer,
      all.map(({ ref, announcement }) => [key(announcement.external), keyOf(ref)]),
    );
    await byAssignedId.setMany(
      writer,
      all.flatMap(({ ref, announcement: { id } }) => (id === undefined ? [] : [[key(id), keyOf(ref)] as const])),
    );
  }

  /** For features that the partner has never inserted, and that the hub no longer has. */
  async forget(writer: StoreWriter, refs: readonly Ref[]): Promise<void> {
    const keys = refs.map((ref) => [within(this.partner, keyOf(ref)), undefined] as const);
    for (const table of keys.length > 0 ? [announcements, unanswered] : []) await table.setMany(writer, keys);
  }
}

/** A view's own value in the property for the sender's ID. */
export function ownName({ properties }: Feature, { property }: IdAssignment): string | undefined {
  const value = lookup(properties, property);
  return (typeof value === 'string' && value.trim()) || undefined;
}

/** A view as the partner's files have it: under the partner's ID, or until the answer under the announced name. */
export function asAnnounced(view: Feature, { id, external, own }: Announcement, assignment: IdAssignment): Feature {
  const hasNewName = ownName(view, assignment) !== own;
  const properties = hasNewName ? view.properties : assign(view.properties, assignment.property, external);
  return { ...view, id: id ?? external, properties };
}

/** The inverse of `asAnnounced`, for a record that the partner delivers. */
export function asViewed(record: Feature, { as, external, own }: Announcement, assignment: IdAssignment): Feature {
  const hasNewName = ownName(record, assignment) !== external;
  const properties = hasNewName ? record.properties : assign(record.properties, assignment.property, own);
  return { ...record, id: as.id, properties };
}
