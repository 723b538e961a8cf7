import type { Feature } from './feature.js';
import type { Field } from './field.js';
import { assign, lookup } from './json.js';

/*
 * Some registers give each state of an object a version of its own, which their files and links name. It is kept in a
 * detail, so a new version is a change, and formats without versions neither see nor edit it.
 *
 * Every edit changes the version, so two edits of different fields would always conflict in it. So it never conflicts.
 * Instead, a state that no sender has given a version to gets a new one from the hub: after a merge of two edits, and
 * after an edit in a format without versions.
 */

export const VERSION = 'object:version';

/** Both are times, as the register spelled them. They often differ. */
export type ObjectVersion = { readonly id?: string; readonly start?: string };

export const isVersion = ({ part, name }: Field): boolean => part === 'details' && name === VERSION;

export function objectVersion(feature: Feature | undefined): ObjectVersion | undefined {
  const value = lookup(feature?.details, VERSION);
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return undefined;
  const { id, start } = value as Record<string, unknown>;
  const version = { ...(typeof id === 'string' && { id }), ...(typeof start === 'string' && { start }) };
  return (version.id ?? version.start) === undefined ? undefined : version;
}

export function sameVersion(a: Feature | undefined, b: Feature | undefined): boolean {
  const [one, other] = [objectVersion(a), objectVersion(b)];
  return one?.id === other?.id && one?.start === other?.start;
}

/** Local time to the second and without a zone, as registers write it. */
export function localTime(time: Date): string {
  return new Date(time.getTime() - time.getTimezoneOffset() * 60_000).toISOString().slice(0, 19);
}

/** The state that an edit has made of `before`, with a new version unless it has the one that its sender delivered. */
export function withNewVersion(next: Feature, before: Feature | undefined, delivered: Feature | undefined): Feature {
  const old = objectVersion(before);
  if (!old || (objectVersion(delivered) && sameVersion(next, delivered))) return next;
  // A sender's clock may be ahead of ours, and two edits may come within a second.
  const known = [old, objectVersion(delivered)].flatMap((one) => [one?.id, one?.start]);
  const later = known.map((time) => Date.parse(time ?? '') + 1000).filter(Number.isFinite);
  const time = localTime(new Date(Math.max(Date.now(), ...later.filter((one) => one < Date.UTC(9999, 0)))));
  return { ...next, details: assign(next.details, VERSION, { id: time, start: time }) };
}
