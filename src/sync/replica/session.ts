import type { Ref } from '../../model/ref.js';
import type { StoreReader, StoreWriter } from '../../store/store.js';
import type { Format } from '../base/formats.js';
import { loadFormat, withSettings } from '../base/formats.js';
import type { Agreement } from '../config/config.js';
import type { Terms } from '../config/terms.js';
import { systemOf } from '../crs/systems.js';
import { pickedUpTo } from '../mailbox/pickup.js';
import type { HubContext } from '../records/context.js';
import { agreementOf } from '../records/context.js';
import { crsOf, sourceFormat } from '../records/origin.js';
import type { DigestCacheHeader, PartnerRecord } from '../records/partner.js';
import type { ReplicaState } from '../records/replica.js';
import { partners } from '../records/tables.js';
import { Aliases } from '../view/aliases.js';
import { PartnerView, statedCrs } from '../view/partner-view.js';

const NEW_PARTNER: PartnerRecord = { terms: [], sent: 0, confirmed: 0, delivered: 0, lastFull: 0 };

async function loadRecord(reader: StoreReader, name: string, terms: Terms): Promise<PartnerRecord> {
  const stored = (await partners.get(reader, name)) ?? NEW_PARTNER;
  const isCurrent = JSON.stringify(stored.terms.at(-1)) === JSON.stringify(terms);
  return {
    ...stored,
    terms: isCurrent ? stored.terms : [...stored.terms, terms],
    lastFull: stored.lastFull ?? 0,
  };
}

/** What an accepted delivery changes in its sender's record. */
export interface Acceptance {
  readonly delivery: number;
  /** The newest revision before it. */
  readonly head: number;
  /** By how many the features that the sender has delivered have grown. */
  readonly delivered: number;
  /** It has become revision 1, and this is the sender's replica of each feature there. */
  readonly founded?: ReplicaState;
  readonly digestCache?: DigestCacheHeader;
}

/** A partner, or the operator, for the length of one operation. Its record is changed here and nowhere else. */
export class PartnerSession {
  readonly agreement: Agreement;
  /** The version of the terms that holds now. */
  readonly termsVersion: number;
  private readonly views = new Map<string, PartnerView>();

  /** `crs` is the store's. An empty store that has none takes that of its first file. */
  private constructor(
    private readonly context: HubContext,
    readonly name: string,
    private current: PartnerRecord,
    readonly aliases: Aliases,
    readonly crs: string | undefined,
    private readonly isStoreEmpty: boolean,
    /** By version of the terms, whether it is sent layers for a GIS, in a format that has no CRS of its own. */
    private readonly getsLayers: readonly boolean[],
  ) {
    this.agreement = agreementOf(context, name);
    this.termsVersion = current.terms.length - 1;
  }

  static async load(context: HubContext, reader: StoreReader, name: string): Promise<PartnerSession> {
    const record = await loadRecord(reader, name, agreementOf(context, name).terms);
    const aliases = await Aliases.load(reader, name);
    const getsLayers: boolean[] = [];
    // A partner that has been sent nothing returns nothing, so no codec need be loaded for it.
    for (const { format } of record.sent > 0 || record.lent ? record.terms : []) {
      const { abilities } = (await loadFormat(format ?? (await sourceFormat(reader)))).codec;
      getsLayers.push(abilities.stamps === 'column' && !abilities.crs);
    }
    const crs = await crsOf(context, reader);
    return new PartnerSession(context, name, record, aliases, crs, reader.head === 0, getsLayers);
  }

  get record(): PartnerRecord {
    return this.current;
  }

  /** Whether it has been sent any file, so that its own may be ours come back. */
  get hasReceived(): boolean {
    return this.record.sent > 0 || this.record.lent === true;
  }

  /** A session of its own, in which the partner knows each pair of the hub's features by each other's IDs. */
  withExchangedIds(pairs: readonly (readonly [Ref, Ref])[]): PartnerSession {
    if (pairs.length === 0) return this;
    const { context, name, current, crs, isStoreEmpty, getsLayers } = this;
    return new PartnerSession(context, name, current, this.aliases.exchanged(pairs), crs, isStoreEmpty, getsLayers);
  }

  /** The format in which it is sent files under a version of its terms. */
  async format(reader: StoreReader, termsVersion = this.termsVersion): Promise<Format> {
    const terms = this.record.terms[termsVersion];
    return withSettings(await loadFormat(terms?.format ?? (await sourceFormat(reader))), terms?.settings);
  }

  /** `declared` is the CRS that a file names, and `arrives` one to which the partner has converted what it was sent. */
  partnerView(format: Format, termsVersion = this.termsVersion, declared?: string, arrives?: string): PartnerView {
    const key = `${termsVersion} ${format.name} ${format.codec.variant} ${declared} ${arrives}`;
    let partnerView = this.views.get(key);
    if (!partnerView) {
      const terms = this.record.terms[termsVersion] ?? {};
      const crs = this.crs ?? (this.isStoreEmpty ? statedCrs(format, terms, declared) : undefined);
      const { links } = this.context.config;
      partnerView = new PartnerView(withSettings(format, terms.settings), terms, {
        crs,
        declared,
        arrives,
        aliases: this.aliases,
        links,
      });
      this.views.set(key, partnerView);
    }
    return partnerView;
  }

  /** The view in which a delivered file is compared with the store. */
  viewFor(input: { format: Format; crs?: string }, termsVersion = this.termsVersion): PartnerView {
    const { format } = input;
    const terms = this.record.terms[termsVersion] ?? {};
    // Layers may be saved in any format and CRS, and are compared in the CRS in which they were sent.
    const isResaved = this.getsLayers[termsVersion] && !format.codec.abilities.crs?.only;
    const agreed = isResaved ? (terms.crs ?? this.crs) : statedCrs(format, terms);
    const crs = isResaved ? statedCrs(format, terms, input.crs) : input.crs;
    const converted =
      this.hasReceived &&
      crs &&
      agreed &&
      crs !== agreed &&
      [crs, agreed, this.crs].every((name) => name && systemOf(name));
    return converted && !terms.units
      ? this.partnerView(format, termsVersion, isResaved ? agreed : undefined, crs)
      : this.partnerView(format, termsVersion, input.crs);
  }

  private update(changes: Partial<PartnerRecord>): void {
    this.current = { ...this.current, ...changes };
  }

  /** A partner confirms feed files by taking them from its outbox, unless it delivers snapshots. */
  async noticePickups(reader: StoreReader): Promise<void> {
    if (this.agreement.delivers === 'snapshot') return;
    this.noteConfirmation(await pickedUpTo(this.context.home, reader, this.name, this.record));
  }

  noteLoan(): void {
    this.update({ lent: true });
  }

  noteConfirmation(file: number): void {
    this.update({ confirmed: Math.max(this.record.confirmed, file) });
  }

  /** The feed has reached this revision, with a new file unless there was nothing to send. */
  noteFeed(revision: number, file?: { readonly number: number; readonly replacesAll: boolean }): void {
    this.update({ cursor: { revision, terms: this.termsVersion }, since: this.record.since ?? revision });
    if (file) this.update({ sent: file.number, lastFull: file.replacesAll ? file.number : this.record.lastFull });
  }

  /** Store format 1 did not note which waiting file replaces all that the partner has. */
  noteFullCopy(number: number): void {
    this.update({ lastFull: number });
  }

  noteAcceptance({ delivery, head, delivered, founded, digestCache }: Acceptance): void {
    const { record } = this;
    this.update({
      since: record.since ?? head,
      lastAccepted: Math.max(delivery, record.lastAccepted ?? 0),
      delivered: record.delivered + delivered,
      founded: founded ?? record.founded,
      memo: digestCache ?? record.memo,
    });
  }

  /** A delivery has got its receipt. `sequence` is the number in its name, where that counts as used. */
  noteReceipt(delivery: number, sequence: number | undefined): void {
    this.update({ lastDelivery: Math.max(delivery, this.record.lastDelivery ?? 0) });
    if (sequence !== undefined) this.update({ sequence: Math.max(sequence, this.record.sequence ?? 0) });
  }

  async save(writer: StoreWriter): Promise<void> {
    await partners.set(writer, this.name, this.record);
  }
}
