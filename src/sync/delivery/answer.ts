import type { AssignedId, Entries, Entry, IdAssignment } from '../../model/codec.js';
import { keyOf, sameRef } from '../../model/feature.js';
import { lookup } from '../../model/json.js';
import { error, type Report, warning } from '../../model/problem.js';
import type { StoreWriter } from '../../store/store.js';
import type { Input } from '../io/input.js';
import { type Announced, Announcements, asViewed, ownName } from '../replica/announcements.js';
import type { PartnerSession } from '../replica/session.js';

/** Takes what a file says of the IDs that its sender has given to features. See `replica/announcements.ts`. */
export class Answer {
  /** How many features have got their IDs from this file so far. */
  count = 0;
  private readonly tables: Announcements;

  constructor(
    private readonly writer: StoreWriter,
    private readonly session: PartnerSession,
    private readonly report: Report,
  ) {
    this.tables = new Announcements(writer, session.name);
  }

  readonly take = async (pairs: readonly AssignedId[]): Promise<void> => {
    const { tables, report } = this;
    const named = await tables.byExternalId(pairs.map(({ external }) => external));
    const holders = await tables.byAssignedId(pairs.map(({ id }) => id));
    // What this batch has said so far, by the announced name and by the partner's ID.
    const [byName, byId] = [new Map<string, Announced>(), new Map<string, Announced>()];
    for (const [i, { external, id, file, line }] of pairs.entries()) {
      const found = byName.get(external) ?? named[i];
      if (!found) {
        report(warning('unknown-id.answer', { id }, { file, line, id: external }));
        continue;
      }
      const { ref, announcement } = found;
      // An old answer may come again, even after the feature has been deleted and announced anew.
      if (announcement.id === id || announcement.former?.includes(id)) continue;
      const place = { file, line, kind: announcement.as.kind, id: external };
      const holder = byId.get(id) ?? holders[i];
      if (announcement.id !== undefined)
        report(error('duplicate-key.answer-other', { id, earlier: announcement.id }, place));
      else if (holder && !sameRef(holder.ref, ref))
        report(error('duplicate-key.answer-taken', { id, other: holder.announcement.external }, place));
      else {
        const answered = { ref, announcement: { ...announcement, id } };
        byName.set(external, answered);
        byId.set(id, answered);
      }
    }
    await tables.save(this.writer, [...byName.values()]);
    this.count += byName.size;
  };

  /** The file's entries, with the hub's IDs in place of those that the sender has given. */
  async *entriesOf(input: Input, assignment: IdAssignment): Entries {
    if (!(await this.tables.any())) return yield* input.entries;
    for await (const batch of input.entries) {
      const names = batch.map(({ feature }) => ownName(feature, assignment) ?? '');
      const byId = await this.tables.byAssignedId(batch.map(({ feature }) => feature.id));
      const named = await this.tables.byExternalId(names);
      const byName = await this.matching(
        input,
        batch,
        named.map((found, i) => (byId[i] ? undefined : found)),
      );
      const pairs: AssignedId[] = [];
      const entries = batch.flatMap((entry, i): Entry[] => {
        const { feature, mark, line } = entry;
        const found = byId[i] ?? byName[i];
        if (!found) return [entry];
        const { announcement } = found;
        // A record of what the feature was before it was deleted there says nothing about it now.
        if (announcement.former?.includes(feature.id)) return [];
        if (announcement.as.kind !== feature.kind) return [entry];
        if (!byId[i] && feature.id !== announcement.external)
          pairs.push({ external: announcement.external, id: feature.id, file: input.name, line });
        const viewed = asViewed(feature, announcement, assignment);
        const earlier = input.seen.add(keyOf(viewed), String(line ?? ''));
        if (earlier !== undefined && viewed.id !== feature.id)
          this.report(error('duplicate-key.repeated', { line: earlier }, { kind: feature.kind, id: feature.id, line }));
        // The partner lists our insert among its own changes, but it is no second feature.
        return [{ ...entry, feature: viewed, mark: mark === 'insert' ? undefined : mark }];
      });
      if (pairs.length > 0) await this.take(pairs);
      yield entries;
    }
  }

  /**
   * Keeps the announcement of each record that is the feature announced under its name: our own insert come back, or the
   * feature in an extract that has overtaken the answer. Other owners use the same names, so such a record must also
   * agree with our view wherever the agreement has a constant.
   */
  private async matching(
    input: Input,
    batch: readonly Entry[],
    named: readonly (Announced | undefined)[],
  ): Promise<(Announced | undefined)[]> {
    const partnerView = this.session.viewFor(input);
    const versions = await this.writer.newest(named.flatMap((found) => found?.ref ?? []));
    let next = 0;
    return batch.map(({ feature }, i) => {
      const found = named[i];
      const stored = found && versions[next++]?.feature;
      if (found?.announcement.as.kind !== feature.kind) return undefined;
      if (feature.id === found.announcement.external) return found;
      if (found.announcement.id !== undefined) return undefined;
      const view = stored && partnerView.of(stored);
      const record = partnerView.reconcile(feature, view);
      const agrees = partnerView.translation.of(found.ref.kind).constants.every(([name, constant]) => {
        const given = lookup(record.properties, name);
        return !given || given === (lookup(view?.properties, name) ?? constant);
      });
      return agrees ? found : undefined;
    });
  }
}
