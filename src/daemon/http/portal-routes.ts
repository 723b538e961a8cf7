import { createReadStream } from 'node:fs';
import { mkdir, mkdtemp, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { downloadFeed, downloadLoan } from '../../sync/portal/downloads.js';
import { type LoanMapOptions, loanMap } from '../../sync/portal/maps.js';
import { partnerOverview } from '../../sync/portal/overview.js';
import { OwnDeliveries, ownDelivery } from '../../sync/portal/own-deliveries.js';
import { agreementOf, type HubContext } from '../../sync/records/context.js';
import { type Ground, groundOf } from '../../sync/review/ground.js';
import { attachment, Outbox } from './outbox.js';
import { API, type Call, type Route, route } from './route.js';
import { content, count, flag, limit, list, object, orNull, RECEIPT, text } from './schemas.js';
import { Turns } from './turns.js';

type Own = { partner: string };
type Loan = Own & { transaction: string };

const BASE = `${API}/partners/:partner`;
const READ = { method: 'GET', access: 'partner', params: { partner: text() } } as const;
const LOAN = { ...READ, params: { partner: text(), transaction: text('As T1') } } as const;
const FORMAT = { format: text('One that the agreement allows. Absent: the one that the partner is sent') };
const BYTES = { 200: content('The file', 'application/octet-stream') };

/** Has `write` make a file in the scratch folder and name it, and sends that. So a failure is an error, not half a file. */
async function sendWritten(
  { context, reply }: Call<Own>,
  write: (output: string) => Promise<string>,
): Promise<Readable> {
  await mkdir(context.home.scratch, { recursive: true });
  const folder = await mkdtemp(join(context.home.scratch, 'download-'));
  const remove = (): Promise<void> => rm(folder, { recursive: true, force: true });
  try {
    const path = join(folder, 'file');
    const name = await write(path);
    reply.type('application/octet-stream');
    reply.headers({ 'content-length': (await stat(path)).size, 'content-disposition': attachment(name) });
    // What cannot be removed now is removed at the next start.
    const stream = createReadStream(path).on('close', () => remove().catch(() => {}));
    // The caller may have hung up while the file was written, and nothing would then read the stream to its end.
    if (reply.raw.destroyed) stream.destroy();
    else reply.raw.once('close', () => stream.destroy());
    return stream;
  } catch (cause) {
    await remove();
    throw cause;
  }
}

export function groundFor(context: HubContext, partner: string, crs: string | null | undefined): Ground {
  return groundOf(crs, { units: agreementOf(context, partner).terms.units, basemap: context.config.basemap });
}

/** What the portal reads. Each answer is in the partner's view. */
export function portalRoutes(): Route[] {
  const own = new OwnDeliveries();
  // Writing a file is costly, so a partner gets one at a time.
  const downloads = new Turns();
  return [
    route<Own>({
      ...READ,
      url: BASE,
      id: 'showPartner',
      summary: "A partner's unfinished check-outs, and the feed files that wait for it",
      answers: {
        200: object('What it has to work on', {
          language: text(),
          formats: list(text('A format in which it may download')),
          crs: orNull(text()),
          ground: object('What a map needs to know of its coordinates'),
          upload: count('The most bytes in a delivery'),
          loans: list(object('A check-out', { id: text(), deadline: orNull(text()), note: orNull(text()) })),
          feed: object('Its feed', { sent: count(), confirmed: count(), files: list(object('A feed file')) }),
        }),
      },
      async handle({ context, input: { partner } }) {
        const overview = await partnerOverview(context, partner, await new Outbox(context, partner).names());
        return { ...overview, upload: context.config.http?.upload, ground: groundFor(context, partner, overview.crs) };
      },
    }),
    route<LoanMapOptions>({
      ...LOAN,
      url: `${BASE}/loans/:transaction/features`,
      id: 'drawLoan',
      summary: "The shapes of a check-out's features",
      query: {
        limit: limit(5000, 50_000),
        crs: { ...text("Absent: that of the partner's files"), pattern: '^EPSG:\\d{1,6}$' },
      },
      answers: { 200: object('The lent ones first', { features: list(object('A feature')), truncated: flag() }) },
      handle: ({ context, input }) => loanMap(context, input),
    }),
    route<Loan & { format?: string; readOnly?: boolean }>({
      ...LOAN,
      url: `${BASE}/loans/:transaction/file`,
      id: 'downloadLoan',
      summary: "A check-out's writable file, with what interim returns have changed",
      query: { ...FORMAT, readOnly: flag('Its read-only file instead') },
      answers: BYTES,
      handle(call) {
        const { context, input } = call;
        const role = input.readOnly ? 'context' : 'writable';
        return sendWritten(call, (output) =>
          downloads.take(input.partner, () => downloadLoan(context, { ...input, role, output })),
        );
      },
    }),
    route<Own & { format?: string }>({
      ...READ,
      url: `${BASE}/feed/file`,
      id: 'downloadFeed',
      summary: 'All that the feed files add up to, as one file',
      query: FORMAT,
      answers: BYTES,
      handle(call) {
        const { context, input } = call;
        return sendWritten(call, (output) =>
          downloads.take(input.partner, () => downloadFeed(context, { ...input, output })),
        );
      },
    }),
    route<Own & { offset: number; limit: number }>({
      ...READ,
      url: `${BASE}/deliveries`,
      id: 'listOwnDeliveries',
      summary: "A partner's receipts as they stand now, newest first",
      query: { offset: { ...count(), default: 0 }, limit: limit(50, 200) },
      answers: { 200: object('One page', { deliveries: list(RECEIPT), total: count() }) },
      handle: ({ context, input }) => own.list(context, input),
    }),
    route<Own & { number: number }>({
      ...READ,
      url: `${BASE}/deliveries/:number`,
      id: 'showOwnDelivery',
      summary: 'One of its receipts',
      params: { partner: text(), number: count() },
      answers: { 200: RECEIPT },
      handle: ({ context, input }) => ownDelivery(context, input.partner, input.number),
    }),
  ];
}
