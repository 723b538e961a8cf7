import type { Entry } from '../../../model/codec.js';
import type { Feature, Ref } from '../../../model/feature.js';
import { isAnonymous, keyOf, refOf, sameRef } from '../../../model/feature.js';
import { assign, lookup } from '../../../model/json.js';
import { error } from '../../../model/problem.js';
import type { Scratch, ScratchTable } from '../../../model/scratch.js';
import { forKind } from '../../config/terms.js';
import type { Reason } from '../../records/conflict.js';
import type { SentVersion } from '../../records/replica.js';
import { heldKeys, within } from '../../records/tables.js';
import type { KeyMeaning } from '../../records/transaction.js';
import { historyOf } from '../../records/versions.js';
import { readStamp } from '../../replica/stamps.js';
import { isKeyedKind, partnerKey } from '../../view/keys.js';
import { recognisable } from '../../view/matching.js';
import { sharedKey } from '../../view/regroup.js';
import type { IdentifyContext, IncomingRecord } from '../types.js';
import type { Key } from './key-candidates.js';
import { KeyCandidates } from './key-candidates.js';
import { KeyIndexes } from './key-index.js';
import type { FileKeys } from './key-links.js';
import type { KnownFeature } from './sender-copies.js';
import { SenderCopies } from './sender-copies.js';

/*
 * A key means what it meant in the sender's copy. Say that the owner renumbers X from A to B, and Y from B to C:
 *
 *   the sender has not been told          it holds only Y as B, so B is Y
 *   the feed file is unconfirmed          it may hold either as B. A stamp decides, else the file's other records (if
 *                                         it has A, then B is Y), else the content. Otherwise the file is held
 *   it has confirmed the file             B is X, and a record A is a new feature, unless it is like X
 *   we know of no copy of the sender's    B is what has that key now, else the last feature that had it
 */

/** The `Identifier`'s record of which features have been matched to a record. Each can be claimed only once. */
export interface Claims {
  /** The line of the record that has claimed the feature. */
  lineOf(ref: Ref): string | undefined;
  claim(entry: Entry, ref: Ref, isMatch: boolean): void;
  unusedRef(kind: string, wish: string): Promise<Ref>;
}

interface Question {
  readonly entry: Entry;
  readonly candidates: KeyCandidates;
}

/** Recognises records by the value of a property: a partner's own key, or the key for records without IDs. */
export class ByKey implements FileKeys {
  /** The `KeyMeaning` of each key in the file, as JSON. It is saved if the file is held. */
  readonly meanings: ScratchTable;
  readonly indexes: KeyIndexes;
  readonly copies: SenderCopies;
  /** The new features that a feed file overwrites in the sender's copy, each with that file. */
  readonly overwritten: [Ref, SentVersion][] = [];
  /** By kind and value, the line of the record that has it. */
  private readonly lines: ScratchTable;
  /** By kind and value, the hub's ID of the feature to which a record gives that as its new key. */
  private readonly renumbered: ScratchTable;
  /**
   * The records whose key may mean several features, by `keyOf` the record. They are settled at the end of the file.
   */
  private readonly undecided = new Map<string, Question>();
  /** Features that an ambiguous record may mean, although it was matched to another. */
  private readonly passedOver = new Set<string>();

  constructor(
    private readonly context: IdentifyContext,
    scratch: Scratch,
    private readonly claims: Claims,
  ) {
    [this.meanings, this.lines, this.renumbered] = [scratch.table(), scratch.table(), scratch.table()];
    this.indexes = new KeyIndexes(context.writer);
    this.copies = new SenderCopies(context);
  }

  private keyIn({ feature }: Entry): Key | undefined {
    const { partnerView, session } = this.context;
    const { kind } = partnerView.toHub(feature);
    const own = partnerView.translation.of(kind).key;
    // Where a record has an ID, that says which feature it is, even if the record gives the key a new value.
    if (!isAnonymous(feature))
      return own && partnerView.isKeyed ? { kind, property: own, value: feature.id, isId: true } : undefined;
    const property = own ?? forKind(session.agreement.keys, kind).at(-1);
    const value = property && this.valueIn(feature, kind, property);
    return property && value ? { kind, property, value, isId: false } : undefined;
  }

  private valueIn(record: Feature, kind: string, property: string): string | undefined {
    const value = lookup(this.context.partnerView.translation.fields({ ...record, kind }, 'in').properties, property);
    return typeof value === 'string' && value !== '' ? value : undefined;
  }

  /** Adds the key as a property to a record that gives it only as its ID. */
  private withKeyProperty({ entry, candidates }: Question): Entry {
    const { translation } = this.context.partnerView;
    const { kind, property, value, isId } = candidates.key;
    const [meant, rival] = [candidates.atSender(), candidates.current()].find((list) => list.length > 0) ?? [];
    const state = rival
      ? undefined
      : (meant?.states.find((one) => candidates.hasKey(one))?.stored ?? meant?.newest?.feature);
    if (!isId || (state && translation.keyValue(state) !== value)) return entry;
    const name = translation.of(kind).fields.get('out', property);
    const keyed = (one: Feature): Feature =>
      lookup(one.properties, name) === undefined ? { ...one, properties: assign(one.properties, name, value) } : one;
    return { ...entry, feature: keyed(entry.feature), earlier: entry.earlier?.map(keyed) };
  }

  /**
   * What the keys of these records meant in held files. If this file was held, that is what they meant when it arrived.
   * Otherwise all the sender's held files are consulted.
   */
  private async savedMeanings(questions: readonly Question[]): Promise<(KeyMeaning | undefined)[]> {
    const { writer, plan } = this.context;
    const others = (await this.copies.transactions()).filter(({ held }) => held).map(({ id }) => id);
    const saved: (KeyMeaning | undefined)[] = [];
    for (const id of plan?.redelivery ? [plan.redelivery.transaction] : others) {
      const rows = await heldKeys.getMany(
        writer,
        questions.map(({ entry }) => within(id, keyOf(entry.feature))),
      );
      // From another held file, use only the fact that the sender has a new feature of its own under this key.
      for (const [i, row] of rows.entries()) if (plan?.redelivery || row?.isNew) saved[i] = row;
    }
    return saved;
  }

  /** Claims a feature for each record that has a key. Returns the batch without the records that were refused. */
  async settle(batch: readonly Entry[]): Promise<Entry[]> {
    const keyed = batch.flatMap((entry) => {
      const key = this.keyIn(entry);
      return key ? [{ entry, key }] : [];
    });
    if (keyed.length === 0) return [...batch];
    const found = await KeyCandidates.load(
      this.context.partnerView,
      this.indexes,
      this.copies,
      keyed.map(({ key }) => key),
    );
    const questions = keyed.map(({ entry }, i) => ({ entry, candidates: found[i] as KeyCandidates }));
    const saved = await this.savedMeanings(questions);
    const results = new Map<Entry, Entry[]>();
    for (const [i, question] of questions.entries()) {
      const { kind, value } = question.candidates.key;
      const earlier = this.lines.add(keyOf({ kind, id: value }), String(question.entry.line ?? ''));
      const isAccepted =
        earlier === undefined ? await this.answer(question, saved[i]) : this.repeated(question, earlier);
      results.set(question.entry, isAccepted ? [this.withKeyProperty(question)] : []);
    }
    return batch.flatMap((entry) => results.get(entry) ?? entry);
  }

  private repeated({ entry: { feature, line }, candidates }: Question, earlier: string): false {
    const place = { kind: feature.kind, id: candidates.key.value, line };
    this.context.report(error('duplicate-key.repeated', { line: earlier }, place));
    return false;
  }

  /** Decides which feature one key means. Reports an error and returns false if the record is refused. */
  private async answer(question: Question, saved: KeyMeaning | undefined): Promise<boolean> {
    const { writer, session, plan, origin, report } = this.context;
    const { entry, candidates } = question;
    const { kind, isId, value } = candidates.key;
    if (plan?.newKeys.has(keyOf(entry.feature))) return this.takeAsNew(question, saved?.id);
    if (saved && !saved.isNew) return this.take(question, { kind, id: saved.id }, saved.rivals);
    const stamped = candidates.all.find(({ ref }) => readStamp(entry.stamp, session.name, ref));
    if (stamped && !(saved && plan?.redelivery)) return this.take(question, stamped.ref);

    const atSender = candidates.atSender(origin);
    // The sender's own new feature waits in a held file, and it may since have been sent another under the same key.
    const isSent = (one: KnownFeature): boolean =>
      entry.mark !== undefined || candidates.resembles(this.contentOf(entry), one);
    if (saved && (plan?.redelivery || entry.mark === 'insert' || !atSender.some(isSent))) {
      // A later file of the sender's may have inserted the feature since.
      for (const { ref, newest } of atSender)
        if ((await historyOf(writer, newest))[0]?.sender === session.name) return this.take(question, ref);
      return this.takeAsNew(question, saved.id);
    }
    if (atSender.length > 1 && isId) {
      this.undecided.set(keyOf(entry.feature), question);
      return true;
    }
    const fit =
      atSender.length > 1
        ? candidates.clearFit(this.contentOf(entry), atSender)
        : (atSender[0] ?? this.underOldKey(question));
    if (fit) return this.take(question, fit.ref);

    const [owner, rival] = candidates.byHub();
    if (!owner && this.isInvented(question)) return true;
    if (!owner || (isId && this.isOther(question, owner))) return this.takeAsNew(question);
    if (rival) report(sharedKey({ ...entry.feature, id: value }, entry.line));
    return !rival && this.take(question, owner.ref);
  }

  /** The feature that the record is, if its sender has confirmed a change of the key without loading it. */
  private underOldKey({ entry, candidates }: Question): KnownFeature | undefined {
    if (!candidates.key.isId || entry.mark === 'insert') return undefined;
    return candidates.formerlyAtSender().find((one) => candidates.resembles(this.contentOf(entry), one));
  }

  /** A name that a device has made up is no key. Such a record is left to be matched by its content. */
  private isInvented({ entry, candidates: { key } }: Question): boolean {
    const { partnerView, session } = this.context;
    if (key.isId || !session.hasReceived) return false;
    return this.valueIn(partnerView.reconcile(entry.feature, undefined), key.kind, key.property) === undefined;
  }

  private contentOf(entry: Entry): Feature {
    return this.context.partnerView.accept(recognisable(entry));
  }

  /**
   * Whether a record is a new feature, although `owner` has or had the same key in the hub. The sender was never sent
   * `owner` under that key.
   */
  private isOther({ entry, candidates }: Question, owner: KnownFeature): boolean {
    if (entry.mark === 'update' || entry.mark === 'delete') return false;
    // The sender knows `owner` by another key. The record may still be that feature, if it comes from an old file or
    // the sender made the same change of key, so compare the content.
    if (owner.states.length > 0) return entry.mark === 'insert' || !candidates.resembles(this.contentOf(entry), owner);
    const feature = owner.newest?.feature;
    return feature !== undefined && !owner.replica && !this.context.partnerView.covers(feature);
  }

  private note({ entry, candidates }: Question, meaning: KeyMeaning): true {
    const { kind, property, value } = candidates.key;
    this.claims.claim(entry, { kind, id: meaning.id }, !meaning.isNew);
    this.meanings.set(keyOf(entry.feature), JSON.stringify(meaning));
    const given = this.valueIn(entry.feature, kind, property) ?? value;
    if (given !== entry.feature.id) this.renumbered.set(keyOf({ kind, id: given }), meaning.id);
    return true;
  }

  private take(question: Question, ref: Ref, rivals?: readonly string[]): boolean {
    const earlier = this.claims.lineOf(ref);
    if (earlier !== undefined) return this.repeated(question, earlier);
    for (const id of rivals ?? []) this.passedOver.add(keyOf({ kind: ref.kind, id }));
    return this.note(question, { id: ref.id, rivals, doubt: rivals && 'key-ambiguous' });
  }

  private async takeAsNew(question: Question, savedId?: string): Promise<boolean> {
    const { format } = this.context.partnerView;
    const { entry, candidates } = question;
    const { kind, value, isId } = candidates.key;
    // In a format without IDs, keep the placeholder ID, so that the feature is written back as it came.
    const staysAnonymous = !isId && kind === entry.feature.kind && format.codec.abilities.losesIds;
    const kept = savedId === undefined ? undefined : await this.claims.unusedRef(kind, savedId);
    const { id } =
      kept && kept.id === savedId ? kept : await this.claims.unusedRef(kind, staysAnonymous ? entry.feature.id : value);
    // Index the key now. The sender has the feature under it, even if the owner rejects the insert or changes the key.
    if (isId && id !== value) await (await this.indexes.of(candidates.key)).add([{ id, value }]);
    const { plan, session } = this.context;
    const file = isId && candidates.overwritingFile({ kind, id }, plan?.redelivery?.held.feed ?? session.record);
    if (file) this.overwritten.push([{ kind, id }, file]);
    return this.note(question, {
      id,
      isNew: true,
      doubt: candidates.currentInScope().length > 0 ? 'key-taken' : undefined,
    });
  }

  isUndecided({ feature }: Entry): boolean {
    return this.undecided.has(keyOf(feature));
  }

  /** Settles the records that may mean several features. Call it once all others have claimed theirs. */
  async settleUndecided(): Promise<void> {
    const left = ({ candidates }: Question): KnownFeature[] =>
      candidates.atSender(this.context.origin).filter(({ ref }) => this.claims.lineOf(ref) === undefined);
    const askers = new Map<string, Question[]>();
    for (const question of this.undecided.values())
      for (const { ref } of left(question)) askers.set(keyOf(ref), [...(askers.get(keyOf(ref)) ?? []), question]);

    // A file has each feature once, so each answer may leave a single candidate for other records.
    const settle = async (first: Question, choice?: Ref, rivals?: readonly string[]): Promise<void> => {
      const queue = [first];
      for (const question of queue) {
        const [only, other] = left(question);
        const ref = question === first && choice ? choice : other ? undefined : only?.ref;
        if ((other && !ref) || !this.undecided.delete(keyOf(question.entry.feature))) continue;
        const all = question.candidates.atSender(this.context.origin).map((one) => one.ref);
        // An answer that follows from a guess is a guess too.
        const doubted = rivals && all.filter((one) => !ref || !sameRef(one, ref)).map(({ id }) => id);
        if (ref) this.take(question, ref, doubted);
        else await this.takeAsNew(question);
        queue.push(...((ref && askers.get(keyOf(ref))) ?? []));
      }
    };
    for (const question of this.undecided.values()) await settle(question);
    for (const question of this.undecided.values())
      await settle(question, question.candidates.clearFit(this.contentOf(question.entry), left(question))?.ref);
    for (const question of this.undecided.values()) {
      // The rest are guesses, for the owner to confirm. But only a record that changes something raises a conflict, so
      // prefer a feature that the record would change.
      const [features, record] = [left(question), this.context.partnerView.accept(question.entry.feature)];
      const guess = features.find((one) => !question.candidates.repeats(record, one)) ?? features[0];
      await settle(question, guess?.ref, []);
    }
  }

  meaningOf(own: Ref): KeyMeaning | undefined {
    const text = this.meanings.get(keyOf(own));
    return text === undefined ? undefined : (JSON.parse(text) as KeyMeaning);
  }

  inFile({ kind, id }: Ref): KeyMeaning | undefined {
    const own = { kind: this.context.partnerView.translation.kinds.get('out', kind), id };
    const renumbered = this.renumbered.get(keyOf({ kind, id }));
    return this.meaningOf(own) ?? (renumbered === undefined ? undefined : { id: renumbered });
  }

  /**
   * Gives the features that the file omits the sender's keys as IDs. An omission is marked as doubtful if an ambiguous
   * record may mean that feature after all, or if another feature has replaced it under its key in the sender's copy.
   */
  async omissions(records: readonly IncomingRecord[]): Promise<readonly IncomingRecord[]> {
    const { partnerView } = this.context;
    if (!partnerView.isKeyed) return records;
    const known = await this.copies.load(records.map(({ ref }) => ref));
    return records.map((record, i) => {
      const [state] = known[i]?.states ?? [];
      if (!state || !isKeyedKind(partnerView, record.ref.kind)) return record;
      const as = { ...refOf(record.as), id: partnerKey(state.partnerView, state.stored) };
      const isInDoubt = this.passedOver.has(keyOf(record.ref)) || this.meaningOf(as) !== undefined;
      const doubt: Reason | undefined = isInDoubt ? 'key-ambiguous' : undefined;
      return { ...record, as, doubt: record.doubt ?? doubt };
    });
  }
}
