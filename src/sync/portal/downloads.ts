import { outlineOf, type Region } from '../../diff/predicates.js';
import type { Entries, Role } from '../../model/codec.js';
import type { Geometry } from '../../model/geometry.js';
import { misuse } from '../../model/problem.js';
import type { Scratch } from '../../model/scratch.js';
import type { StoreReader, StoreWriter } from '../../store/store.js';
import { writeAtomically } from '../base/atomic-files.js';
import { loadFormat } from '../base/formats.js';
import { Problems } from '../base/problems.js';
import { outputOf } from '../io/output.js';
import { withRead, withWrite } from '../lifecycle/with-write.js';
import type { HubContext } from '../records/context.js';
import { envelopeAt } from '../records/headers.js';
import { transactions } from '../records/tables.js';
import { isFinished, type TransactionRecord } from '../records/transaction.js';
import { loansOf } from '../replica/loans.js';
import { PartnerSession } from '../replica/session.js';
import { replicasOf } from '../replica/table.js';
import { type Encoding, encode } from '../view/encode.js';
import { noteKeyedCopy } from '../view/keys.js';
import type { PartnerView } from '../view/partner-view.js';
import { entriesOf, fedHoldings, lastChangesIn, loanHoldings, type Viewer } from './copy.js';

export interface DownloadOptions {
  readonly partner: string;
  /** Absent: the one that the partner is sent. */
  readonly format?: string;
  /** The path to write to. */
  readonly output: string;
}

/** The formats in which a partner may download, with the one that it is sent first. */
export async function formatsOf(reader: StoreReader, session: PartnerSession): Promise<string[]> {
  return [...new Set([(await session.format(reader)).name, ...session.agreement.formats])];
}

/** Another partner's check-out gets the same answer as one that does not exist. */
export async function ownLoan(reader: StoreReader, partner: string, id: string): Promise<TransactionRecord> {
  const record = await transactions.get(reader, id);
  if (record?.type === 'checkout' && record.partner === partner && !isFinished(record)) return record;
  throw misuse('unknown-transaction.loan', { id });
}

/** A check-out's area in the partner's coordinates. */
export function areaOf(region: Region | undefined, { frame }: PartnerView): Geometry | undefined {
  return region && outlineOf(region).map(frame.show);
}

/** What a download has, beyond what every file for the partner has. */
interface Content extends Pick<Encoding, 'transaction' | 'role' | 'area' | 'context' | 'lastChanges'> {
  /** Without its extension. */
  readonly name: string;
  readonly entries: Entries;
  /** The check-out, if any, and the number of the file that the download stands for. */
  readonly origin: { readonly transaction?: string; readonly file: number };
}

/** Writes a download, and returns the name to save it under. */
async function download(
  context: HubContext,
  { partner, format: asked, output }: DownloadOptions,
  contentOf: (viewer: Viewer, scratch: Scratch) => Promise<Content>,
): Promise<string> {
  const viewerIn = async (reader: StoreReader): Promise<Viewer> => {
    const session = await PartnerSession.load(context, reader, partner);
    const formats = await formatsOf(reader, session);
    const name = asked ?? (formats[0] as string);
    if (!formats.includes(name)) throw misuse('unknown-format.not-agreed', { name, formats: formats.join(', ') });
    return { reader, session, partnerView: session.partnerView(await loadFormat(name)) };
  };
  // Only where the partner's files do without the hub's IDs is there something to note. Any other download keeps no
  // delivery waiting.
  const { isKeyed, format } = (await context.store.read(viewerIn)).partnerView;
  const access = isKeyed || format.codec.abilities.losesIds ? withWrite : withRead;
  return access(context, async (reader: StoreReader, scratch: Scratch) => {
    const viewer = await viewerIn(reader);
    const { session, partnerView } = viewer;
    const { name, entries, origin, ...envelope } = await contentOf(viewer, scratch);
    if (isKeyed) await noteKeyedCopy(reader as StoreWriter, partner, origin.transaction, origin.file);
    const encoding = { partnerView, problems: new Problems(), scratch, rules: session.agreement.rules };
    const bytes = encode(entries, { ...encoding, ...(await envelopeAt(reader, format)), ...envelope });
    const { extension, chunks } = await outputOf(format, bytes);
    await writeAtomically(output, chunks);
    return name + extension;
  });
}

/** One of the two files of a check-out, with what interim returns have changed in it. */
export function downloadLoan(
  context: HubContext,
  options: DownloadOptions & { readonly transaction: string; readonly role: Role },
): Promise<string> {
  return download(context, options, async (viewer) => {
    const { reader, session, partnerView } = viewer;
    const record = await ownLoan(reader, session.name, options.transaction);
    const { id, issues, region } = record;
    const origin = { transaction: id, file: issues };
    const entries = (writable: boolean): Entries => entriesOf(viewer, loanHoldings(reader, id, writable), origin);
    const writable = options.role === 'writable';
    const transaction = issues > 1 ? `${id}.${issues}` : id;
    return {
      name: `checkout-${transaction}-${writable ? 'writable' : 'read-only'}`,
      entries: entries(writable),
      origin,
      transaction,
      lastChanges: async (refs) => lastChangesIn(reader, refs, await loansOf(reader, id, refs)),
      role: session.agreement.swapRoles === writable ? 'context' : 'writable',
      ...(writable &&
        partnerView.format.codec.abilities.embedsContext && {
          area: areaOf(region, partnerView),
          context: entries(false),
        }),
    };
  });
}

/**
 * All that the partner's feed files add up to. A single feed file cannot be had in another format: it builds on the
 * files before it, and most formats cannot mark changes.
 */
export function downloadFeed(context: HubContext, options: DownloadOptions): Promise<string> {
  return download(context, options, async (viewer, scratch) => {
    const { reader, session } = viewer;
    const origin = { file: session.record.sent };
    if (origin.file === 0) throw misuse('unknown-feed.number', { partner: session.name, number: 1 });
    return {
      name: `feed-${String(origin.file).padStart(6, '0')}-whole`,
      entries: entriesOf(viewer, fedHoldings(reader, scratch, session), origin),
      origin,
      lastChanges: async (refs) => lastChangesIn(reader, refs, await replicasOf(reader, session, refs)),
    };
  });
}
