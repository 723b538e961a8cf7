import { fieldChanges } from '../../../diff/compare.js';
import { EXACT } from '../../../diff/equal.js';
import type { Entry } from '../../../model/codec.js';
import type { Feature, Ref } from '../../../model/feature.js';
import { isAnonymous, keyOf, refOf, refOfKey } from '../../../model/feature.js';
import type { Scratch, ScratchTable } from '../../../model/scratch.js';
import type { Reason } from '../../records/conflict.js';
import { feeds, heldKeys, keyedCopies, ordinal, staleLinks, transactions, within } from '../../records/tables.js';
import type { KeyMeaning } from '../../records/transaction.js';
import { versionsUpTo } from '../../records/versions.js';
import type { RecordOrigin } from '../../replica/stamps.js';
import { readStamp } from '../../replica/stamps.js';
import { replicaKey } from '../../replica/table.js';
import type { LinkText } from '../../view/keys.js';
import { isKeyedKind, keyedLinksOf, keysAt, partnerKey, respellLinks, targetById } from '../../view/keys.js';
import { usesOf } from '../../view/links.js';
import type { IdentifyContext } from '../types.js';
import { KeyCandidates } from './key-candidates.js';
import type { KeyIndexes } from './key-index.js';
import type { CopyState, KnownFeature, SenderCopies } from './sender-copies.js';

/*
 * Reads the links of a keyed partner's records. The first rule that applies gives a link's target:
 *
 *   1. The file was held: what the link meant when it came.
 *   2. The record's base links to a feature that the sender's copy may spell this way. That is no edit. If the text
 *      may also mean another feature, the receipt lists the link as left alone.
 *   3. A record of the file has this key.
 *   4. The feature that the sender holds under this key. If it may hold several, the record is in doubt.
 *   5. The feature that has the key, else the last that had it, else the one with this ID in the hub.
 */

/** A record, and the hub's feature that it was matched to. */
type Linking = Entry & { readonly ref: Ref; readonly doubt?: Reason };

/** What is known of the file's own keys. */
export interface FileKeys {
  readonly indexes: KeyIndexes;
  readonly copies: SenderCopies;
  /** `KeyLinks` adds the meaning of each link here, to be saved if the file is held. */
  readonly meanings: ScratchTable;
  /** The feature that a record of the file has under this key. The kind is the hub's. */
  inFile(key: Ref): KeyMeaning | undefined | Promise<KeyMeaning | undefined>;
}

/**
 * The revision at which a file for the sender was written, and whether its links were keys. Store format 1 wrote the
 * hub's IDs.
 */
interface SentFile {
  readonly revision: number;
  readonly hasKeys: boolean;
}

const storedStates = ({ newest, states }: KnownFeature): Feature[] =>
  [newest?.feature, ...states.map(({ stored }) => stored)].filter((state) => state !== undefined);

export class KeyLinks {
  /** By feature, each link of its record with the target that it was read as. */
  private readonly read: ScratchTable;
  private readonly sentFiles = new Map<string, SentFile>();

  constructor(
    private readonly context: IdentifyContext,
    scratch: Scratch,
    private readonly keys: FileKeys,
  ) {
    this.read = scratch.table();
  }

  private linksIn({ feature, earlier = [] }: Entry, stored: readonly Feature[]): LinkText[] {
    return [feature, ...earlier].flatMap((state) => keyedLinksOf(this.context.partnerView, state, stored));
  }

  /** For each record, whether it links to a keyed kind. It must then wait, since the target may come later in the file. */
  async areLinking(records: readonly Linking[]): Promise<boolean[]> {
    if (!this.context.partnerView.isKeyed) return [];
    const known = await this.keys.copies.load(records.map(({ ref }) => ref));
    return records.map((record, i) => this.linksIn(record, storedStates(known[i] as KnownFeature)).length > 0);
  }

  private async sentFileOf({ transaction, version: { file } }: CopyState): Promise<SentFile> {
    const { writer, session } = this.context;
    const name = within(transaction ?? '', String(file));
    let sentFile = this.sentFiles.get(name);
    if (sentFile) return sentFile;
    const first = await keyedCopies.get(writer, within(session.name, transaction ?? ''));
    const sent = transaction
      ? await transactions.get(writer, transaction)
      : await feeds.get(writer, within(session.name, ordinal(file ?? 0)));
    sentFile = { revision: sent?.revision ?? 0, hasKeys: (file ?? (transaction ? 1 : 0)) >= (first ?? Infinity) };
    this.sentFiles.set(name, sentFile);
    return sentFile;
  }

  /** The record's possible bases. A closed loan counts only where the record names it, or there is no other copy. */
  private basesOf({ newest, states }: KnownFeature, origin: RecordOrigin | undefined): CopyState[] {
    const { partnerView } = this.context;
    const named = states.filter(({ transaction }) => origin && transaction === origin.transaction);
    const exported = newest?.feature
      ? [{ version: { state: newest.revision }, stored: newest.feature, partnerView }]
      : [];
    return (
      [named, states.filter(({ isClosedLoan }) => !isClosedLoan), [...states]].find((list) => list.length > 0) ??
      exported
    );
  }

  /**
   * Maps the kind and text of a link to the hub's ID of its target, for every link in the record's bases and every way
   * in which the sender's copy may spell it.
   */
  private async baseTargets(known: KnownFeature, origin: RecordOrigin | undefined): Promise<Map<string, string>> {
    const { writer, session, partnerView } = this.context;
    const [byKey, byId] = [new Map<string, string>(), new Map<string, string>()];
    for (const base of this.basesOf(known, origin).reverse()) {
      const { revision, hasKeys } = await this.sentFileOf(base);
      const targets = usesOf(base.stored, partnerView.links);
      for (const { ref: target, newest, states } of await this.keys.copies.load(targets)) {
        const spelled = (id: string): string => keyOf({ kind: target.kind, id });
        const living = (await versionsUpTo(writer, newest)).filter(({ feature }) => feature);
        const then = living.findLastIndex((version) => version.revision <= revision);
        // The sender may have learnt of later keys from its feed, or from an export if we have never sent it the target.
        const told = states.length > 0 ? (session.record.cursor?.revision ?? 0) : writer.head;
        const sent = living.filter((version, i) => i === then || (i > then && version.revision <= told));
        for (const state of [...sent.map(({ feature }) => feature as Feature), ...states.map(({ stored }) => stored)])
          byKey.set(spelled(partnerKey(base.partnerView, state)), target.id);
        if (!hasKeys || then < 0) byId.set(spelled(partnerView.toPartner(target).id), target.id);
      }
    }
    return new Map([...byId, ...byKey]);
  }

  private async candidatesFor({ kind, id: value }: Ref): Promise<KeyCandidates> {
    const { partnerView } = this.context;
    const key = { kind, property: partnerView.translation.of(kind).key as string, value, isId: true };
    return (await KeyCandidates.load(partnerView, this.keys.indexes, this.keys.copies, [key]))[0] as KeyCandidates;
  }

  /** Whether the sender may have meant another feature by a link that is read as its base's. */
  private async hasRival(link: LinkText, id: string, origin: RecordOrigin | undefined): Promise<boolean> {
    if (!isKeyedKind(this.context.partnerView, link.kind)) return false;
    const inFile = await this.keys.inFile(link);
    if (inFile && !inFile.doubt) return inFile.id !== id;
    return (await this.candidatesFor(link)).atSender(origin).some(({ ref }) => ref.id !== id);
  }

  /** Rules 3 to 5. */
  private async newTarget(link: LinkText, origin: RecordOrigin | undefined): Promise<KeyMeaning> {
    const { partnerView } = this.context;
    const { keys } = this;
    const byId = { id: targetById(partnerView, link).id };
    if (!isKeyedKind(partnerView, link.kind) || isAnonymous(link)) return byId;
    const inFile = await keys.inFile(link);
    if (inFile) return inFile;
    const candidates = await this.candidatesFor(link);
    const atSender = candidates.atSender(origin);
    const [target, rival] = atSender.length > 0 ? atSender : candidates.byHub();
    return target ? { id: target.ref.id, doubt: rival && 'key-ambiguous' } : byId;
  }

  private async resolveOne<T extends Linking>(
    record: T,
    known: KnownFeature,
    origin: RecordOrigin | undefined,
  ): Promise<T> {
    const { writer, partnerView, plan } = this.context;
    const stored = storedStates(known);
    const links = new Map(this.linksIn(record, stored).map((link) => [keyOf(link), link]));
    if (links.size === 0) return record;
    const inBases = await this.baseTargets(known, origin);
    const meanings = new Map<string, KeyMeaning>();
    const unsure = new Set<string>();
    for (const [key, link] of links) {
      const name = within(keyOf(record.feature), key);
      const saved = plan?.redelivery && (await heldKeys.get(writer, within(plan.redelivery.transaction, name)));
      const based = [link.kind, ...(link.kinds ?? [])]
        .map((kind) => inBases.get(keyOf({ kind, id: link.id })))
        .find(Boolean);
      // Do not reuse a saved meaning that is a new feature of this file. Its ID may have been taken while the file was
      // held.
      const kept = saved ? (saved.isNew ? undefined : saved) : based === undefined ? undefined : { id: based };
      const meaning = kept ?? (await this.newTarget(link, origin));
      if (meaning.id === based && (await this.hasRival(link, based, origin))) unsure.add(key);
      meanings.set(key, meaning);
      this.keys.meanings.set(name, JSON.stringify(meaning));
    }
    const targetOf = (link: LinkText): Ref => ({ kind: link.kind, id: (meanings.get(keyOf(link)) as KeyMeaning).id });
    const inHubIds = (state: Feature): Feature =>
      respellLinks(partnerView, state, stored, (link) => partnerView.toPartner(targetOf(link)).id);
    const own = record.mark === 'delete' ? [] : keyedLinksOf(partnerView, record.feature, stored);
    this.read.set(keyOf(record.ref), JSON.stringify(own.map((link) => [link.id, targetOf(link)])));
    const doubt = record.doubt ?? [...meanings.values()].find((one) => one.doubt === 'key-ambiguous')?.doubt;
    const masked = respellLinks(partnerView, record.feature, stored, (link) =>
      unsure.has(keyOf(link)) ? '' : link.id,
    );
    const leftAlone = unsure.size > 0 ? fieldChanges(record.feature, masked, EXACT).map(({ name }) => name) : undefined;
    return { ...record, feature: inHubIds(record.feature), earlier: record.earlier?.map(inHubIds), doubt, leftAlone };
  }

  /** The records with the hub's IDs in their links, as views have them. */
  async resolve<T extends Linking>(records: readonly T[]): Promise<T[]> {
    const { partnerView, session, origin } = this.context;
    if (!partnerView.isKeyed) return [...records];
    const origins = records.map(({ stamp, ref }) => readStamp(stamp, session.name, ref) ?? origin);
    const known = await this.keys.copies.load(
      records.map(({ ref }) => refOf(ref)),
      origins,
    );
    const resolved: T[] = [];
    for (const [i, record] of records.entries())
      resolved.push(await this.resolveOne(record, known[i] as KnownFeature, origins[i]));
    return resolved;
  }

  /**
   * Marks the features whose links the sender spells with outdated keys, so that the next feed corrects them. Call it
   * once the records are merged.
   */
  async noteStale(): Promise<void> {
    const { writer, session, partnerView } = this.context;
    for await (const batch of this.read.entries()) {
      const rows = batch.map(([key, text]) => ({ ref: refOfKey(key), links: JSON.parse(text) as [string, Ref][] }));
      const targets = rows.flatMap(({ links }) => links.map(([, target]) => target));
      const keyFor = await keysAt(writer, partnerView, targets, writer.head + 1);
      const stale = rows.filter(({ links }) => links.some(([text, target]) => keyFor(target) !== text));
      await staleLinks.setMany(
        writer,
        stale.map(({ ref }) => [replicaKey(session, ref), true]),
      );
    }
  }
}
