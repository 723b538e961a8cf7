import { type Report, refused, warning } from '../../model/problem.js';
import type { Problems } from '../base/problems.js';
import type { Frame } from '../crs/frame.js';
import type { DigestFilter } from '../io/digest-set.js';
import type { Input } from '../io/input.js';
import { openInput } from '../io/input.js';
import { headerAt } from '../records/headers.js';
import { OPERATOR } from '../records/partner.js';
import { withoutStampProperties } from '../replica/stamps.js';
import { Answer } from './answer.js';
import { knownTo } from './known-features.js';
import type { Delivery } from './types.js';

export interface OpenOptions {
  readonly problems: Problems;
  /** Overrides the agreement's encoding. */
  readonly encoding?: string;
  readonly ignoreChecksums?: boolean;
  readonly filters?: DigestFilter;
  /** The caller deals with repeated IDs and with rows that have no kind. */
  readonly editedCopy?: boolean;
  /** False keeps even a large file in the calling thread. */
  readonly inThread?: boolean;
}

/**
 * Opens a partner's file as its agreement says: unpacking, encoding, format and limits. This is the only way to open
 * one, whether it is a delivery or a file that decides a conflict.
 */
export async function openPartnerFile(
  { context, writer, scratch, session, source }: Omit<Delivery, 'hash' | 'breaches'>,
  {
    problems,
    encoding = session.agreement.encoding,
    ignoreChecksums,
    filters,
    editedCopy,
    inThread = true,
  }: OpenOptions,
): Promise<Input> {
  const answer = new Answer(writer, session, problems.in(source.name));
  const input = await openInput(source, {
    takeIds: session.name === OPERATOR ? undefined : answer.take,
    problems,
    scratch,
    filters,
    inThread,
    editedCopy,
    encoding,
    ignoreChecksums,
    settings: session.agreement.terms.settings,
    hasKeys: session.agreement.keys.length > 0,
    limits: context.config.limits,
    copyFolder: context.home.scratch,
    strictTypes: session.agreement.mismatches === 'error',
    headerOf: (format) => headerAt(writer, format),
    knownIn: (format) => knownTo({ writer, session }, format),
  });
  const stampNames = [...context.config.partners.values()].flatMap(({ stamp }) => stamp ?? []);
  const { idAssignment } = input.format.codec;
  const entries = idAssignment ? answer.entriesOf(input, idAssignment) : input.entries;
  return { ...input, answer, entries: stampNames.length > 0 ? withoutStampProperties(entries, stampNames) : entries };
}

/**
 * Refuses coordinates that cannot be converted to the store's CRS. They are taken as they are only where the
 * configuration says what the file's unknown CRS is: by the agreement's `crs`, or by the home's for the operator.
 */
export function checkCrs(
  { writer, session }: Omit<Delivery, 'hash'>,
  input: Input,
  frame: Frame,
  report: Report,
): void {
  const { storeCrs } = frame;
  if (!storeCrs) return;
  const isOperator = session.name === OPERATOR;
  // A file of ours names the store's proj string, which no reader knows.
  const isUnknown = input.unknownCrs !== undefined && input.unknownCrs !== storeCrs;
  if (isUnknown && !session.agreement.terms.crs && !(isOperator && writer.head === 0))
    throw refused(
      'crs-unknown.inconvertible',
      { crs: String(input.unknownCrs), target: storeCrs },
      { file: input.name },
    );
  // A proj string has no code that a file could name.
  const mayBeStoreCrs = isOperator && storeCrs.includes('+proj=') && input.crs !== undefined;
  if (!mayBeStoreCrs) frame.checkConvertible(input.name);
  else if (frame.unconverted) report(warning('crs-unknown.read', { storeCrs }));
}
