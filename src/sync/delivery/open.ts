import type { RecordFilters } from '../../model/codec.js';
import type { Problems } from '../base/problems.js';
import type { Input } from '../io/input.js';
import { openInput } from '../io/input.js';
import { headerAt } from '../records/headers.js';
import { withoutStampProperties } from '../replica/stamps.js';
import type { Delivery } from './types.js';

export interface OpenOptions {
  readonly problems: Problems;
  /** Overrides the agreement's encoding. */
  readonly encoding?: string;
  readonly filters?: RecordFilters;
}

/**
 * Opens a partner's file as its agreement says: unpacking, encoding, format and limits. This is the only way to open
 * one, whether it is a delivery or a file that decides a conflict.
 */
export async function openPartnerFile(
  { context, writer, scratch, session, source }: Omit<Delivery, 'hash'>,
  { problems, encoding = session.agreement.encoding, filters }: OpenOptions,
): Promise<Input> {
  const input = await openInput(source, {
    problems,
    scratch,
    filters,
    encoding,
    limits: context.config.limits,
    copyFolder: context.home.scratch,
    strictTypes: session.agreement.mismatches === 'error',
    headerOf: (format) => headerAt(writer, format),
  });
  const stampNames = [...context.config.partners.values()].flatMap(({ stamp }) => stamp ?? []);
  if (stampNames.length === 0) return input;
  return { ...input, entries: withoutStampProperties(input.entries, stampNames) };
}
