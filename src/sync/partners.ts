import type { Counts } from '../model/change.js';
import { misuse } from '../model/problem.js';
import type { StoreReader, StoreWriter } from '../store/store.js';
import type { Agreement } from './config/config.js';
import { systemOf } from './crs/systems.js';
import { type Dialect, FIRST_FORMAT, loadFormat } from './formats.js';
import type { Holding } from './holdings.js';
import type { MemoHeading } from './intake/memo.js';
import type { Site } from './site.js';
import { origin, partners } from './tables.js';
import { takenUpTo } from './taken.js';
import { Aliases } from './view/aliases.js';
import { Lens, statedCrs } from './view/lens.js';
import type { Terms } from './view/terms.js';

export const OPERATOR = '';

export interface FeedRecord extends Counts {
  readonly number: number;
  readonly file: string;
  readonly hash: string;
  readonly revision: number;
  readonly time: string;
}

export interface PartnerRecord {
  /** Every edition of its terms, oldest first. */
  terms: Terms[];
  /** The revision and the edition that its feed has reached. Absent until the first `send`. */
  cursor?: { revision: number; terms: number };
  /** The revision at its first delivery or feed. It can know of younger features only through the hub. */
  since?: number;
  /** The number of its last feed file. */
  sent: number;
  /** It has confirmed the feed files up to this number. */
  confirmed: number;
  /** Files up to this number went to the outbox of the home that was backed up, so their absence here proves nothing. */
  unsure?: number;
  /** How many of its holdings are marked `delivered`. */
  delivered: number;
  /** It delivered revision 1. This is its holding of each feature there, until it has another. */
  founded?: Holding;
  /** The highest number of its sequence that has been accepted or held. */
  sequence?: number;
  memo?: MemoHeading;
  lastDelivery?: number;
  /** Its last delivery that was not refused. */
  lastAccepted?: number;
}

export async function partnerRecord(reader: StoreReader, name: string): Promise<PartnerRecord> {
  return (await partners.get(reader, name)) ?? { terms: [], sent: 0, confirmed: 0, delivered: 0 };
}

export function agreementOf({ config }: Site, name: string): Agreement {
  const agreement = name === OPERATOR ? config.operator : config.partners.get(name);
  if (agreement) return agreement;
  const known = [...config.partners.keys()].join(', ') || 'none yet';
  throw misuse('unknown-partner', `there is no partner "${name}" in geodelta.yaml (it has ${known})`);
}

export async function sourceFormat(reader: StoreReader): Promise<string> {
  return (await origin.get(reader, ''))?.format ?? FIRST_FORMAT;
}

export async function crsOf(site: Site, reader: StoreReader): Promise<string | undefined> {
  const [configured, stored] = [site.config.crs, (await origin.get(reader, ''))?.crs];
  if (configured && stored && configured !== stored && systemOf(stored)) {
    throw misuse(
      'bad-config',
      `crs is ${configured}, but the store is in ${stored}. To move to another CRS, export into a new home`,
      { file: site.home.config },
    );
  }
  return configured ?? stored;
}

/** A partner, or the operator, for the length of one operation. */
export class Party {
  readonly name: string;
  readonly agreement: Agreement;
  readonly record: PartnerRecord;
  readonly aliases: Aliases;
  /** The edition of the terms that holds now. */
  readonly edition: number;
  /** The store's CRS. In an empty store that has none, the first file decides. */
  readonly crs: string | undefined;
  private readonly first: boolean;
  private readonly site: Site;
  private readonly lenses = new Map<string, Lens>();

  private constructor(
    site: Site,
    name: string,
    record: PartnerRecord,
    aliases: Aliases,
    crs: string | undefined,
    first: boolean,
  ) {
    [this.crs, this.first] = [crs, first];
    this.site = site;
    this.name = name;
    this.agreement = agreementOf(site, name);
    this.record = record;
    this.aliases = aliases;
    const { terms } = this.agreement;
    if (JSON.stringify(record.terms.at(-1)) !== JSON.stringify(terms)) record.terms.push(terms);
    this.edition = record.terms.length - 1;
  }

  static async load(site: Site, reader: StoreReader, name: string): Promise<Party> {
    return new Party(
      site,
      name,
      await partnerRecord(reader, name),
      await Aliases.load(reader, name),
      await crsOf(site, reader),
      reader.head === 0,
    );
  }

  /** The format in which it is sent files under an edition of its terms. */
  async dialect(reader: StoreReader, edition = this.edition): Promise<Dialect> {
    return loadFormat(this.record.terms[edition]?.format ?? (await sourceFormat(reader)));
  }

  /** `declared` is the CRS that a delivered file names. */
  lens(dialect: Dialect, edition = this.edition, declared?: string, arrives?: string): Lens {
    const key = `${edition} ${dialect.name} ${declared} ${arrives}`;
    let lens = this.lenses.get(key);
    if (!lens) {
      const terms = this.record.terms[edition] ?? {};
      const crs = this.crs ?? (this.first ? statedCrs(dialect, terms, declared) : undefined);
      lens = new Lens(dialect, terms, { crs, declared, arrives, aliases: this.aliases, links: this.site.config.links });
      this.lenses.set(key, lens);
    }
    return lens;
  }

  /** The lens through which a delivered file is compared. */
  lensFor(input: { dialect: Dialect; crs?: string }, edition = this.edition): Lens {
    const { dialect, crs } = input;
    const { terms, sent } = this.record;
    const agreed = statedCrs(dialect, terms[edition] ?? {});
    const converted =
      sent > 0 && crs && agreed && crs !== agreed && [crs, agreed, this.crs].every((name) => name && systemOf(name));
    return converted && !terms[edition]?.units
      ? this.lens(dialect, edition, undefined, crs)
      : this.lens(dialect, edition, crs);
  }

  /** A partner confirms feed files by taking them from its outbox, unless it delivers snapshots. */
  async noticeTakenFiles(reader: StoreReader): Promise<void> {
    if (this.agreement.delivers === 'snapshot') return;
    this.record.confirmed = await takenUpTo(this.site.home, reader, this.name, this.record);
  }

  async save(writer: StoreWriter): Promise<void> {
    await partners.set(writer, this.name, this.record);
  }
}
