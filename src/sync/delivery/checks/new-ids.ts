import type { Feature } from '../../../model/feature.js';
import { isAnonymous, keyOf, refOfKey } from '../../../model/feature.js';
import type { Ref } from '../../../model/ref.js';
import type { ScratchTable } from '../../../model/scratch.js';
import type { Version } from '../../../store/store.js';
import type { Renumbering } from '../../records/renumbering.js';
import type { RecordBase, ReplicaState } from '../../records/replica.js';
import { aliases, listedIn } from '../../records/tables.js';
import { historyOf } from '../../records/versions.js';
import { passedOn, reclaimStates } from '../../replica/passed-on.js';
import { basesOf, knownVersions, NOTHING, revisionOf, withVersions } from '../../replica/protocol.js';
import { asRenumbered, isRenumbering } from '../../replica/renaming.js';
import { onlyFedTo, replicasOf, updateReplicas } from '../../replica/table.js';
import type { Retry } from '../retry.js';
import type { Attempt, LoadedRecord, MergedRecord, RecordObserver } from '../types.js';
import { EQUAL } from './likeness.js';
import type { Resemblance } from './sent-features.js';
import { SentFeatures } from './sent-features.js';

/** A record that brings a feature which is new to the hub. */
interface Insert {
  readonly as: Ref;
  readonly line?: number;
  readonly view: Feature;
  readonly stamp?: string;
}

interface Suspect extends Insert {
  readonly resembles: readonly Resemblance[];
}

/**
 * Finds the features to which the sender of a snapshot has given IDs of its own. A surveyor inserts `tmp1`, the master
 * is fed that, and its next snapshot lacks `tmp1` but has the same pipe as `107`.
 *
 * The snapshot's inserts are compared with the features that it lacks, and that its sender has only ever been fed.
 * A sure pair restarts the merge with the IDs exchanged. A doubtful one is a conflict.
 */
export class NewIds implements RecordObserver {
  /** By the hub's key, each `Insert`, and each `Suspect` among them. */
  private inserts: ScratchTable | undefined;
  private suspects: ScratchTable | undefined;
  /** By the key of a lacking feature, the best rank that a record has with it, and how many records have that. */
  private readonly rivalry: ScratchTable;
  /** The features whose IDs stand in the file for something else, so that the file lacks them too. */
  private readonly displaced = new Set<string>();
  private readonly renumbered: readonly Renumbering[];
  private readonly paired: ReadonlySet<string>;
  private readonly isActive: boolean;

  constructor(private readonly attempt: Attempt) {
    const { plan, session, scratch } = attempt;
    this.isActive = plan.snapshot && !plan.redelivery && session.record.sent > 0;
    this.rivalry = scratch.table();
    this.renumbered = plan.exchanges.filter(isRenumbering);
    this.paired = new Set(this.renumbered.map(({ taken }) => keyOf(taken)));
  }

  note({ record, verdict, before }: MergedRecord): void {
    if (this.isActive && verdict.edited && (!before || verdict.identity === 'unsure')) this.noteInsert(record);
  }

  noteCollision(record: LoadedRecord): void {
    if (!this.isActive) return;
    this.displaced.add(keyOf(record.ref));
    this.noteInsert(record);
  }

  private noteInsert({ ref, as, line, delivered, stampText }: LoadedRecord): void {
    const { partnerView, scratch } = this.attempt;
    // Records without IDs, and those that go by a key, have been matched by the identifier.
    const isKeyed = partnerView.isKeyed && partnerView.translation.of(ref.kind).key !== undefined;
    if (!delivered || isKeyed || isAnonymous(as) || this.paired.has(keyOf(ref))) return;
    this.inserts ??= scratch.table();
    this.inserts.set(keyOf(ref), JSON.stringify({ as, line, view: delivered, stamp: stampText } satisfies Insert));
  }

  /** The features that the sender has only ever been fed, also under an ID that it has since used for one of its own. */
  private async *onlyFed(): AsyncIterable<Ref[]> {
    const { writer, session } = this.attempt;
    yield* onlyFedTo(writer, session);
    for await (const refs of listedIn(writer, aliases, session.name))
      for (const [i, replica] of (await replicasOf(writer, session, refs)).entries()) {
        const ref = refs[i] as Ref;
        if (!replica?.delivered && (await passedOn(writer, session, ref)).length > 0) yield [ref];
      }
  }

  /** Undefined where the file lacks nothing that it could have renumbered. */
  private async indexLacking(isInFile: (ref: Ref) => boolean): Promise<SentFeatures | undefined> {
    const { scratch, session } = this.attempt;
    const lacking = scratch.table();
    let count = 0;
    for await (const refs of this.onlyFed()) {
      for (const ref of refs.filter((one) => !isInFile(one) || this.displaced.has(keyOf(one)))) {
        lacking.set(keyOf(ref), '');
        count++;
      }
      await scratch.settle();
    }
    if (count === 0) return undefined;
    const isLacking = (ref: Ref): boolean => lacking.get(keyOf(ref)) !== undefined;
    // A link in a state that was sent before its target was renumbered points to the holder of the old ID.
    const sent = new SentFeatures(
      this.attempt,
      (ref) => isLacking(ref) || (session.aliases.involves(ref) && !isInFile(ref)),
    );
    for await (const batch of lacking.entries()) {
      await sent.add(batch.map(([key]) => refOfKey(key)));
      await scratch.settle();
    }
    return sent;
  }

  private rivalsFor(ref: Ref): [rank: number, records: number] {
    return JSON.parse(this.rivalry.get(keyOf(ref)) ?? '[0,0]') as [number, number];
  }

  private async findSuspects(inserts: ScratchTable, sent: SentFeatures): Promise<void> {
    const { scratch, partnerView } = this.attempt;
    this.suspects = scratch.table();
    for await (const batch of inserts.entries()) {
      for (const [key, text] of batch) {
        const insert = JSON.parse(text) as Insert;
        const resembles = sent
          .resembling(insert.view, partnerView.create(insert.view), insert.stamp)
          .filter(({ ref }) => keyOf(ref) !== key);
        if (resembles.length > 0) this.suspects.set(key, JSON.stringify({ ...insert, resembles } satisfies Suspect));
        for (const { ref, rank } of resembles) {
          const [best, records] = this.rivalsFor(ref);
          if (rank >= best) this.rivalry.set(keyOf(ref), JSON.stringify([rank, rank > best ? 1 : records + 1]));
        }
      }
      await scratch.settle();
    }
  }

  private async *eachSuspect(): AsyncIterable<[ref: Ref, suspect: Suspect]> {
    for await (const batch of this.suspects?.entries() ?? []) {
      for (const [key, text] of batch) yield [refOfKey(key), JSON.parse(text) as Suspect];
      await this.attempt.scratch.settle();
    }
  }

  private pairOf({ as, line }: Suspect, { ref, file }: Resemblance): Renumbering {
    return { cause: 'renumbered', taken: ref, as, sentAs: this.attempt.partnerView.toPartner(ref).id, line, file };
  }

  /** Call it once the file's own records are merged. A pair is sure if nothing else fits either side as well. */
  async retry(isInFile: (ref: Ref) => boolean): Promise<Retry | undefined> {
    const sent = this.inserts && (await this.indexLacking(isInFile));
    if (!this.inserts || !sent) return undefined;
    await this.findSuspects(this.inserts, sent);
    const exchanges: Renumbering[] = [];
    for await (const [, suspect] of this.eachSuspect()) {
      const [first, second] = suspect.resembles as [Resemblance, Resemblance?];
      const [best, records] = this.rivalsFor(first.ref);
      if (first.rank >= EQUAL && first.rank !== second?.rank && first.rank === best && records === 1)
        exchanges.push(this.pairOf(suspect, first));
    }
    return exchanges.length > 0 ? { reason: 'ids-exchanged', exchanges } : undefined;
  }

  /**
   * A file that the sender has confirmed under the old ID may have missed the renumbered feature. So a value from an
   * even earlier version is no edit either.
   */
  private async basesIfSame(replica: ReplicaState, newest: Version | undefined): Promise<RecordBase[]> {
    const { writer, session } = this.attempt;
    const revisions = (await historyOf(writer, newest)).flatMap(({ feature, revision }) => (feature ? [revision] : []));
    const earlier = revisions.filter((revision) => revision < revisionOf(replica));
    return [
      ...basesOf(replica, revisions, session.termsVersion),
      ...earlier.map((state) => ({ state, terms: replica.terms, passed: true as const })),
    ];
  }

  /**
   * Logs a conflict for each doubtful pair, and gives all pairs in the form in which a held file keeps them. Call it
   * before looking for omissions: the sender may never have loaded a feature in doubt, so lacking it is no delete.
   */
  async askAboutDoubts(): Promise<ScratchTable> {
    const { writer, scratch, session, partnerView, conflictLog } = this.attempt;
    const [pairs, offered] = [scratch.table(), scratch.table()];
    for (const pair of this.renumbered) pairs.set(keyOf(pair.as), JSON.stringify(pair));
    for await (const [ref, suspect] of this.eachSuspect()) {
      const { as, line, view, resembles } = suspect;
      // Twins are offered one to one, so that the owner can confirm them all.
      const other = resembles.find((one) => offered.get(keyOf(one.ref)) === undefined) ?? (resembles[0] as Resemblance);
      const [newest] = await writer.newest([other.ref]);
      await reclaimStates(writer, session, other.ref);
      const [replica = NOTHING] = await replicasOf(writer, session, [other.ref], [newest]);
      const basesIfSame = await this.basesIfSame(asRenumbered(replica, other.file), newest);
      pairs.set(keyOf(as), JSON.stringify({ ...this.pairOf(suspect, other), basesIfSame }));
      const hub = (newest?.feature && partnerView.of(newest.feature)) ?? null;
      const conflict = { ...ref, as, line, other: partnerView.toPartner(other.ref), base: null, hub, partner: view };
      conflictLog.ask({ ...conflict, reason: 'maybe-renumbered' }, []);
      if (offered.add(keyOf(other.ref), '') !== undefined) continue;
      const mayLack = withVersions(replica, [NOTHING, ...knownVersions(replica)], replica.sent);
      await updateReplicas(writer, session, [[other.ref, mayLack]]);
    }
    return pairs;
  }
}
