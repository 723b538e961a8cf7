import type { StoreReader, StoreWriter } from '../../store/store.js';
import { type Format, loadFormat } from '../base/formats.js';
import type { Agreement } from '../config/config.js';
import { systemOf } from '../crs/systems.js';
import { pickedUpTo } from '../mailbox/pickup.js';
import type { HubContext } from '../records/context.js';
import { agreementOf } from '../records/context.js';
import { crsOf, sourceFormat } from '../records/origin.js';
import type { PartnerRecord } from '../records/partner.js';
import { partners } from '../records/tables.js';
import { Aliases } from '../view/aliases.js';
import { PartnerView, statedCrs } from '../view/partner-view.js';

export async function partnerRecord(reader: StoreReader, name: string): Promise<PartnerRecord> {
  return (await partners.get(reader, name)) ?? { terms: [], sent: 0, confirmed: 0, delivered: 0 };
}

/** A partner, or the operator, for the length of one operation. */
export class PartnerSession {
  readonly name: string;
  readonly agreement: Agreement;
  readonly record: PartnerRecord;
  readonly aliases: Aliases;
  /** The edition of the terms that holds now. */
  readonly termsVersion: number;
  /** The store's CRS. In an empty store that has none, the first file decides. */
  readonly crs: string | undefined;
  private readonly first: boolean;
  private readonly context: HubContext;
  private readonly views = new Map<string, PartnerView>();

  private constructor(
    context: HubContext,
    name: string,
    record: PartnerRecord,
    aliases: Aliases,
    crs: string | undefined,
    first: boolean,
  ) {
    [this.crs, this.first] = [crs, first];
    this.context = context;
    this.name = name;
    this.agreement = agreementOf(context, name);
    this.record = record;
    this.aliases = aliases;
    const { terms } = this.agreement;
    if (JSON.stringify(record.terms.at(-1)) !== JSON.stringify(terms)) record.terms.push(terms);
    this.termsVersion = record.terms.length - 1;
  }

  static async load(context: HubContext, reader: StoreReader, name: string): Promise<PartnerSession> {
    return new PartnerSession(
      context,
      name,
      await partnerRecord(reader, name),
      await Aliases.load(reader, name),
      await crsOf(context, reader),
      reader.head === 0,
    );
  }

  /** The format in which it is sent files under an edition of its terms. */
  async format(reader: StoreReader, termsVersion = this.termsVersion): Promise<Format> {
    return loadFormat(this.record.terms[termsVersion]?.format ?? (await sourceFormat(reader)));
  }

  /** `declared` is the CRS that a delivered file names. */
  partnerView(format: Format, termsVersion = this.termsVersion, declared?: string, arrives?: string): PartnerView {
    const key = `${termsVersion} ${format.name} ${declared} ${arrives}`;
    let partnerView = this.views.get(key);
    if (!partnerView) {
      const terms = this.record.terms[termsVersion] ?? {};
      const crs = this.crs ?? (this.first ? statedCrs(format, terms, declared) : undefined);
      partnerView = new PartnerView(format, terms, {
        crs,
        declared,
        arrives,
        aliases: this.aliases,
        links: this.context.config.links,
      });
      this.views.set(key, partnerView);
    }
    return partnerView;
  }

  /** The lens through which a delivered file is compared. */
  viewFor(input: { format: Format; crs?: string }, termsVersion = this.termsVersion): PartnerView {
    const { format, crs } = input;
    const { terms, sent } = this.record;
    const agreed = statedCrs(format, terms[termsVersion] ?? {});
    const converted =
      sent > 0 && crs && agreed && crs !== agreed && [crs, agreed, this.crs].every((name) => name && systemOf(name));
    return converted && !terms[termsVersion]?.units
      ? this.partnerView(format, termsVersion, undefined, crs)
      : this.partnerView(format, termsVersion, crs);
  }

  /** A partner confirms feed files by taking them from its outbox, unless it delivers snapshots. */
  async noticePickups(reader: StoreReader): Promise<void> {
    if (this.agreement.delivers === 'snapshot') return;
    this.record.confirmed = await pickedUpTo(this.context.home, reader, this.name, this.record);
  }

  async save(writer: StoreWriter): Promise<void> {
    await partners.set(writer, this.name, this.record);
  }
}
