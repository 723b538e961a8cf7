import type { Match, SamePlace } from '../../../diff/match/matcher.js';
import type { Entry } from '../../../model/codec.js';
import { refOfKey } from '../../../model/feature.js';
import type { IdentifyContext } from '../types.js';

/**
 * Settles a record without an ID that lies exactly where a known feature does, but has too few of its values to be
 * matched. It is either that feature with its values corrected, or a second one, such as another sign on the same post.
 * Undefined: it is a second one.
 */
export async function matchByPlace(
  { writer, partnerView, conflictLog, snapshot, checkout }: IdentifyContext,
  { feature, line }: Entry,
  { old, alone, sameLabel, score }: SamePlace,
): Promise<Match | undefined> {
  const match: Match = { old, by: 'similarity', score };
  // A snapshot or a return has all of the sender's features, and lacks the old one. So the sender does not have both,
  // and this is a correction, unless a different label shows that the feature was replaced.
  if (snapshot || checkout) return alone && sameLabel !== false ? match : undefined;
  if (alone && sameLabel) return match;

  const ref = refOfKey(old);
  const stored = (await writer.newest([ref]))[0]?.feature;
  const sides = { base: null, hub: (stored && partnerView.of(stored)) ?? null, partner: partnerView.accept(feature) };
  const conflict = { ...ref, as: partnerView.toPartner(ref), line, reason: 'maybe-corrected', ...sides } as const;
  // While the owner has not decided, the record is merged as a correction, so that its bases are kept with the file.
  return conflictLog?.ask(conflict, await conflictLog.recordedFor(ref))?.take === 'hub' ? undefined : match;
}
