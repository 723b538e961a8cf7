import { crc32 } from 'node:zlib';
import type { Feature, Ref } from '../../model/feature.js';
import { lookup } from '../../model/json.js';
import { percentDecoded, percentEncoded } from '../gml/vocabulary.js';
import { nameTest } from '../xml/names.js';
import { NOTES } from './profile.js';

/*
 * An object is identified by a namespace and a local ID, and a feature's ID is the two with `_` between them.
 *
 * A feature from another format has an ID such as `101`, where the schemas want 32 letters and digits. It gets a
 * namespace of the hub's own, and a local ID from which its ID can be read back.
 */

export interface Identity {
  readonly namespace: string;
  readonly local: string;
}

const UUID = /^[A-Za-z0-9]{8}(?:-[A-Za-z0-9]{4}){3}-[A-Za-z0-9]{12}$/;
const NATIVE = /^(PL\.[^_\s]*)_(\S+)$/i;
const isNativeNamespace = nameTest(/^PL\.[^_\s]*$/i);
const OURS = /^PL\.HUB\.\d+\.(UUID|ID|TEXT)$/;
const DIGITS = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz';
/** As many bytes as 32 of those digits hold, after a first byte that keeps the length. */
const PACKED_BYTES = 23;

/** What the hub calls a piece of a divided object: the object's ID and a number. */
const PIECE = /^([0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})-([\d-]{1,5})$/i;
/** Starts the local ID of a piece. No hexadecimal UUID does. */
const PIECE_MARK = 'gd';

const grouped = (digits: string): string => digits.replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');

function packed(bytes: Buffer, mark = ''): string {
  let text = '';
  for (let rest = BigInt(`0x01${bytes.toString('hex')}`); rest > 0n; rest /= 62n)
    text = DIGITS[Number(rest % 62n)] + text;
  return grouped(mark + text.padStart(32 - mark.length, '0'));
}

function unpacked(local: string): Buffer {
  const number = [...local.replaceAll('-', '')].reduce((sum, digit) => sum * 62n + BigInt(DIGITS.indexOf(digit)), 0n);
  return Buffer.from(number.toString(16).slice(1), 'hex');
}

function unpackedText(local: string): string | undefined {
  const text = UUID.test(local) ? unpacked(local).toString() : '';
  return packed(Buffer.from(text)) === local ? text : undefined;
}

/** A piece stays in its object's namespace. Undefined for a local ID that is not a piece's. */
function packedPiece(local: string): string | undefined {
  const [, uuid, number] = PIECE.exec(local) ?? [];
  if (!uuid || (uuid !== uuid.toLowerCase() && uuid !== uuid.toUpperCase())) return undefined;
  const rest = Buffer.from(`${uuid === uuid.toLowerCase() ? 'l' : 'U'}${number}`);
  return packed(Buffer.concat([Buffer.from(uuid.replaceAll('-', ''), 'hex'), rest]), PIECE_MARK);
}

function unpackedPiece(local: string): string | undefined {
  if (!local.startsWith(PIECE_MARK) || !UUID.test(local)) return undefined;
  const bytes = unpacked(local.slice(PIECE_MARK.length));
  const [uuid, rest] = [grouped(bytes.toString('hex', 0, 16)), bytes.toString('latin1', 16)];
  const piece = `${rest[0] === 'U' ? uuid.toUpperCase() : uuid}-${rest.slice(1)}`;
  return packedPiece(piece) === local ? piece : undefined;
}

/** One text for an identity, which is also how its gml:id begins. */
export const joined = ({ namespace, local }: Identity): string => `${namespace}_${local}`;

export function idOf(identity: Identity): string {
  const { namespace, local } = identity;
  const form = namespace.startsWith('PL.HUB.') ? OURS.exec(namespace)?.[1] : undefined;
  const own = form && (form === 'UUID' ? local : form === 'ID' ? unpackedText(local) : percentDecoded(local));
  return own && !own.includes('\0') ? own : joined({ namespace, local: unpackedPiece(local) ?? local });
}

export function identityOf({ kind, id, notes }: Ref & Pick<Feature, 'notes'>): Identity {
  const noted = lookup(notes, NOTES.identity);
  const [, namespace, local] = (Array.isArray(noted) ? ['', ...noted] : NATIVE.exec(id)) ?? [];
  if (typeof namespace === 'string' && typeof local === 'string' && idOf({ namespace, local }) === id) {
    return { namespace, local: noted ? local : (packedPiece(local) ?? local) };
  }
  // Two kinds may have the same ID, and two objects must not.
  const ours = `PL.HUB.${crc32(kind) % 1_000_000}`;
  if (UUID.test(id)) return { namespace: `${ours}.UUID`, local: id };
  const bytes = Buffer.from(id);
  if (bytes.length <= PACKED_BYTES) return { namespace: `${ours}.ID`, local: packed(bytes) };
  return { namespace: `${ours}.TEXT`, local: percentEncoded(id).replaceAll('_', '%5F') };
}

/** Whether `identityOf` needs no note to find the identity again. */
export const isUsual = ({ namespace, local }: Identity): boolean =>
  isNativeNamespace(namespace) && /^\S+$/.test(local) && !PIECE.test(local);

export const isOverlong = ({ namespace }: Identity): boolean => OURS.exec(namespace)?.[1] === 'TEXT';

/** The gml:id of one version. */
export function gmlIdOf(identity: Identity, version: string | undefined): string {
  const text = version ? `${joined(identity)}_${version}` : joined(identity);
  return text.replace(/[^\w.-]/g, '-').replace(/^(?=[\d.-])/, '_');
}

export function urnOf({ namespace, local }: Identity, version: string | undefined): string {
  return `urn:pzgik:id:${namespace}:${local}${version ? `:${version}` : ''}`;
}

/** How a link names its target: by its gml:id, with or without `#`, or by a URN. */
export type Form = '' | '#' | 'urn';

export interface Href {
  readonly form: Form;
  /** The joined identity. For a gml:id that is not made of one, `#` and that gml:id. */
  readonly key: string;
  readonly identity?: Identity;
  readonly version?: string;
}

const URN = /^urn:pzgik:id:([^:\s]+):([^:\s]+)(?::(\S+))?$/i;
const GML_ID = /^(PL\.[^_\s]*)_([^_\s]+)(?:_(\S+))?$/i;

export function parseHref(written: string): Href {
  const bare = written.trim().replace(/^#/, '');
  const urn = URN.exec(bare);
  const form = urn ? 'urn' : written.includes('#') ? '#' : '';
  const [, namespace, local, version] = urn ?? GML_ID.exec(bare) ?? [];
  if (namespace === undefined || local === undefined) return { form, key: `#${bare}` };
  const identity = { namespace, local };
  return { form, key: joined(identity), identity, version };
}

/** One program joins several targets with `|`. */
export const hrefsIn = (attribute: string): string[] => attribute.split('|').filter((href) => href.trim() !== '');
