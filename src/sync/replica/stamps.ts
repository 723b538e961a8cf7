import { crc32 } from 'node:zlib';
import type { Entries, Entry } from '../../model/codec.js';
import { STAMP_FORM } from '../../model/codec.js';
import { keyOf, valuesOf } from '../../model/feature.js';
import { assign, lookup } from '../../model/json.js';
import type { Ref } from '../../model/ref.js';
import type { Format } from '../base/formats.js';
import type { Agreement } from '../config/config.js';

/*
 * A stamp travels with a record that we send, and says which file and which version the record descends from. It
 * reads `F.12.340.0.9c1e07aa`: feed file 12, the feature as at revision 340, version 0 of the terms, and a checksum.
 * A loan has its ID in place of the `F`, and its issue in place of the file's number.
 *
 * The checksum covers the partner and the feature. So a stamp that came along with a copied row is simply ignored.
 */

/** The file that a delivered record descends from. */
export interface RecordOrigin {
  /** Absent: a feed file. */
  readonly transaction?: string;
  readonly file: number;
  /** The record is no older than the feature was at this revision. */
  readonly revision: number;
  readonly terms?: number;
}

const FEED = 'F';

export function stampFor(
  partner: string,
  ref: Ref,
  { transaction = FEED, file, revision, terms = 0 }: RecordOrigin,
): string {
  const text = `${transaction}.${file}.${revision}.${terms}`;
  return `${text}.${crc32(`${partner}\0${keyOf(ref)}\0${text}`)
    .toString(16)
    .padStart(8, '0')}`;
}

/** What a stamp says, without checking whose it is. */
export function parseStamp(stamp: string | undefined): RecordOrigin | undefined {
  const [, source, file, revision, terms] = (stamp && STAMP_FORM.exec(stamp)) || [];
  if (!source) return undefined;
  return {
    transaction: source === FEED ? undefined : source,
    file: Number(file),
    revision: Number(revision),
    terms: Number(terms),
  };
}

/** Undefined unless we made this stamp for this partner and this feature of the hub. */
export function readStamp(stamp: string | undefined, partner: string, ref: Ref): RecordOrigin | undefined {
  const origin = parseStamp(stamp);
  return origin && stampFor(partner, ref, origin) === stamp ? origin : undefined;
}

/** Whether the records that a partner is sent in this format carry stamps. */
export function isStamped({ codec }: Format, { stamp }: Agreement): boolean {
  return codec.abilities.stamps === 'column' || (codec.abilities.stamps === 'property' && stamp !== undefined);
}

/** Puts an outgoing record's stamp where its format has room for it. */
export function stamped(entry: Entry, stamp: string, { codec }: Format, { stamp: name }: Agreement): Entry {
  if (codec.abilities.stamps !== 'property' || name === undefined) return { ...entry, stamp };
  return { ...entry, feature: { ...entry.feature, properties: assign(entry.feature.properties, name, stamp) } };
}

/** Takes stamps out of the properties with these names, so that they never become data, whoever delivers the file. */
export async function* withoutStampProperties(entries: Entries, names: readonly string[]): Entries {
  const strip = (entry: Entry, name: string): Entry => {
    const { feature } = entry;
    const value = lookup(feature.properties, name);
    if (value === undefined) return entry;
    const properties = assign(feature.properties, name, undefined);
    return { ...entry, feature: { ...feature, properties }, stamp: valuesOf(value)[0]?.trim() };
  };
  for await (const batch of entries) yield batch.map((entry) => names.reduce(strip, entry));
}
