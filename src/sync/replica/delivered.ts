import { fieldChanges, sameState } from '../../diff/compare.js';
import type { Rules } from '../../diff/equal.js';
import { sameValue } from '../../diff/equal.js';
import type { Feature } from '../../model/feature.js';
import type { Field, FieldEdit } from '../../model/field.js';
import { fieldKey, fieldsOf, getField, withEdits } from '../../model/field.js';
import type { BaseVersion, ReplicaState, SentVersion } from '../records/replica.js';
import { knownVersions, possibleVersions, revisionOf, withVersions } from './protocol.js';

// What a delivered record teaches about its sender's copy. This is the part of the protocol that compares values.

/** Turns the states of one feature into what the partner sees, and back. */
export interface Views {
  readonly rules: Rules;
  of(version: BaseVersion): Feature | undefined;
  /** The shortest way to store a state that looks like this. */
  versionFor(view: Feature | undefined): BaseVersion;
}

/**
 * How far a record can be trusted to be what its sender's copy holds.
 * - `current`: it is that, so it replaces what the sender delivered or confirmed before.
 * - `decided`: its file was held, and may have been the wrong one. It replaces only the values that it changed in the hub.
 * - `possible`: it may come from another copy, or more has been learnt since it came. It rules nothing out.
 */
export type Evidence = 'current' | 'decided' | 'possible';

/** The evidence of a held record once it is decided. What the hub has learnt since it came must not be overridden. */
export function evidenceOfHeld(replica: ReplicaState, confirmedThen: number, isOvertaken: boolean): Evidence {
  const hasConfirmedSince = knownVersions(replica).some(({ file = 0 }) => file > confirmedThen);
  return hasConfirmedSince || isOvertaken ? 'possible' : 'decided';
}

export interface Delivered {
  /** Undefined: deleted or omitted. */
  readonly record: Feature | undefined;
  /** The record leaves alone what it does not mention. */
  readonly partial: boolean;
  readonly evidence: Evidence;
  /** The file that its stamp names. */
  readonly stamp?: number;
  /** The hub's feature in the sender's view, before and after the delivery, and the revision of the latter. */
  readonly before: Feature | undefined;
  readonly after: Feature | undefined;
  readonly revision: number;
  /** The number of the last file that had been sent when the record came. */
  readonly lastSent: number;
  /** The number of a full copy that the sender had not confirmed by then. */
  readonly fullCopy?: number;
}

const copyOf = (fields: readonly Field[], from: Feature): FieldEdit[] =>
  fields.map(({ part, name }) => ({ part, name, value: getField(from, { part, name }) }));

/** The sender's whole feature. What a partial record does not mention is as in `base`, or else as in the hub. */
export function wholeState(
  replica: ReplicaState,
  { record, partial, after }: Pick<Delivered, 'record' | 'partial' | 'after'>,
  views: Views,
  base: BaseVersion = replica,
): Feature | undefined {
  if (!record || !partial) return record;
  const rest = views.of(base) ?? replica.sent?.map((version) => views.of(version)).find(Boolean) ?? after;
  return rest && rest !== record ? withEdits(rest, copyOf(fieldsOf(record), record)) : record;
}

/** An earlier state with the edits that the hub has taken from the record. */
function withTakenEdits(version: BaseVersion, { record, before, after }: Delivered, views: Views): BaseVersion[] {
  const { rules } = views;
  if (sameState(before, after, rules)) return [version];
  const view = views.of(version);
  if (!record || !before || !after || !view) return [];
  const taken = fieldChanges(before, after, rules).filter((change) =>
    sameValue(change, change.after, getField(record, change), rules),
  );
  return [
    { ...views.versionFor(withEdits(view, copyOf(taken, record))), file: version.file, unstamped: version.unstamped },
  ];
}

function knownAfter(replica: ReplicaState, delivery: Delivered, views: Views): BaseVersion[] {
  const { evidence, partial, record, stamp } = delivery;
  const earlier = knownVersions(replica);
  const file = stamp ?? (earlier.reduce((last, version) => Math.max(last, version.file ?? 0), 0) || undefined);
  // Without an unconfirmed file, no later one can have gone into the record.
  const unstamped = (stamp === undefined && replica.sent !== undefined) || undefined;
  const own = (base: BaseVersion): BaseVersion => {
    const { state, terms, at } = views.versionFor(wholeState(replica, delivery, views, base));
    return { state, terms, at, file, unstamped };
  };
  if (evidence === 'current') return partial && record ? earlier.map(own) : [own(replica)];
  const rest = evidence === 'decided' ? earlier.flatMap((one) => withTakenEdits(one, delivery, views)) : earlier;
  return [own(replica), ...rest];
}

/** Equal states become one, with the latest of their files. Otherwise an old file could pass for the newest copy. */
function distinct(versions: BaseVersion[], views: Views): BaseVersion[] {
  if (versions.length === 1) return versions;
  const shown = versions.map((version) => views.of(version));
  return versions.flatMap((version, i) => {
    const equal = versions.filter((_, k) => k === i || sameState(shown[k], shown[i], views.rules));
    const latest = Math.max(...equal.map(({ file = 0 }) => file));
    return equal[0] !== version ? [] : latest > (version.file ?? 0) ? { ...version, file: latest } : version;
  });
}

/**
 * Notes each value that the sender newly shows. It has then seen that value, whether a file brought it or the sender
 * typed it in, so older values of the field that it was sent are no reason for a conflict any more.
 */
function seenAfter(replica: ReplicaState, delivery: Delivered, views: Views): ReplicaState['seen'] {
  const { record, partial, after, revision } = delivery;
  if (!record) return replica.seen;
  const seen = new Map(replica.seen);
  const likeliest = views.of(replica);
  for (const field of partial ? fieldsOf(record) : fieldsOf(record, likeliest)) {
    const has = (view: Feature | undefined): boolean =>
      view !== undefined && sameValue(field, getField(view, field), getField(record, field), views.rules);
    if (has(likeliest)) continue;
    const known = seen.get(fieldKey(field)) ?? 0;
    const source = replica.sent?.find((one) => !one.foreign && revisionOf(one) >= known && has(views.of(one)));
    if (source || has(after)) seen.set(fieldKey(field), source ? revisionOf(source) : revision);
  }
  return [...seen];
}

function sentAfter(replica: ReplicaState, { lastSent, fullCopy }: Delivered): readonly SentVersion[] | undefined {
  // A full copy that was written without the feature deletes it, whenever it is applied.
  const isWiped = fullCopy !== undefined && possibleVersions(replica).every(({ file = 0 }) => file < fullCopy);
  const sent = isWiped ? [...(replica.sent ?? []), { file: fullCopy, state: null }] : replica.sent;
  return sent?.map((version) => (version.file <= lastSent ? { ...version, crossed: true } : version));
}

/** The partner has delivered this record. No unconfirmed file is dropped: it may yet be applied. */
export function delivered<T extends ReplicaState>(replica: T, delivery: Delivered, views: Views): T {
  const known = distinct(knownAfter(replica, delivery, views), views);
  const sent = sentAfter(replica, delivery);
  const isExact = delivery.evidence === 'current' && !(delivery.partial && delivery.record);
  return withVersions(replica, known, sent, {
    seen: sent || known.length > 1 ? seenAfter(replica, delivery, views) : undefined,
    was: delivery.evidence === 'possible' ? replica.was : undefined,
    firstFile: delivery.evidence === 'current' ? undefined : replica.firstFile,
    strays: isExact ? undefined : replica.strays,
    older: isExact && !sent ? undefined : replica.older,
  });
}
