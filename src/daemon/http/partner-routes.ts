import { checkMap } from '../../sync/portal/maps.js';
import { feedsAmong } from '../../sync/portal/overview.js';
import type { HubContext } from '../../sync/records/context.js';
import type { Receipt } from '../../sync/records/receipt.js';
import { attachment, Outbox } from './outbox.js';
import { groundFor } from './portal-routes.js';
import { API, type Route, route } from './route.js';
import { content, count, flag, limit, list, object, RECEIPT, RECEIPTS, text } from './schemas.js';
import { Turns } from './turns.js';
import { takeUpload, type Upload } from './upload.js';

type Own = { partner: string };

const BASE = `${API}/partners/:partner`;
const OWN = { access: 'partner', params: { partner: text() } } as const;
const FILE = { access: 'partner', url: `${BASE}/outbox/:name`, params: { partner: text(), name: text() } } as const;

async function mapOf(context: HubContext, partner: string, receipt: Receipt): Promise<object> {
  const { crs, places } = await checkMap(context, partner, receipt);
  return { ground: groundFor(context, partner, crs), places };
}

async function takeFeeds(context: HubContext, partner: string, upTo: number): Promise<void> {
  const outbox = new Outbox(context, partner);
  const names = await outbox.names();
  for (const { number, file } of await context.store.read((reader) => feedsAmong(reader, partner, names)))
    if (number <= upTo) await outbox.take(file);
}

export function partnerRoutes(): Route[] {
  // A confirmation must not overtake a delivery made before it, whose old values would then pass for edits.
  const turns = new Turns();
  return [
    route<Upload>({
      ...OWN,
      method: 'POST',
      url: `${BASE}/deliveries`,
      id: 'deliver',
      summary: 'Deliver the body as a file',
      query: {
        name: text("The file's name, without a folder"),
        dryRun: flag('Say what would happen, and change nothing'),
        keepOpen: flag('An interim return: the check-out stays open'),
        transaction: text('The check-out that it returns, where the file does not tell'),
        offset: count("How many of a dry run's changes to skip"),
        limit: limit(100, 50_000),
      },
      required: ['name'],
      body: 'bytes',
      answers: { ...RECEIPTS, 422: { ...RECEIPT, description: 'It is refused' } },
      async handle({ daemon, context, request, reply, input }) {
        const receipt = await turns.take(input.partner, () => takeUpload(daemon, request.raw, input));
        reply.code(receipt.outcome === 'refused' ? 422 : receipt.outcome === 'held' ? 202 : 200);
        const answer = input.dryRun ? { ...receipt, ...(await mapOf(context, input.partner, receipt)) } : receipt;
        return receipt.outcome === 'refused' ? { error: 'refused', ...answer } : answer;
      },
    }),
    route<Own>({
      ...OWN,
      method: 'GET',
      url: `${BASE}/outbox`,
      id: 'listOutbox',
      summary: 'The files that wait for a partner, by name',
      answers: {
        200: object('The outbox', { files: list(object('A file', { name: text(), size: count(), modified: text() })) }),
      },
      handle: async ({ context, input }) => ({ files: await new Outbox(context, input.partner).list() }),
    }),
    route<Own & { name: string }>({
      ...FILE,
      method: 'GET',
      id: 'download',
      summary: 'A file of the outbox. It stays there',
      answers: { 200: content('Its bytes', 'application/octet-stream') },
      async handle({ context, reply, input }) {
        const { size, stream } = await new Outbox(context, input.partner).read(input.name);
        reply.type('application/octet-stream');
        reply.headers({ 'content-length': size, 'content-disposition': attachment(input.name) });
        return stream;
      },
    }),
    route<Own & { name: string }>({
      ...FILE,
      method: 'DELETE',
      id: 'take',
      summary: 'Take a file from the outbox. That confirms a feed file, unless the partner delivers snapshots',
      answers: { 204: { type: 'null', description: 'It is gone' } },
      async handle({ context, reply, input }) {
        await turns.take(input.partner, () => new Outbox(context, input.partner).take(input.name));
        reply.code(204);
        return null;
      },
    }),
    route<Own & { number: number; take?: boolean }>({
      ...OWN,
      method: 'POST',
      url: `${BASE}/ack`,
      id: 'ack',
      summary: 'Confirm the feed files up to a number',
      body: { number: count(), take: flag('Also take those files from the outbox') },
      required: ['number'],
      answers: { 200: object('As "geodelta ack"', { confirmed: count(), sent: count() }) },
      handle: ({ context, hub, input: { partner, number, take } }) =>
        turns.take(partner, async () => {
          const result = await hub.ack(partner, number);
          if (take) await takeFeeds(context, partner, number);
          return result;
        }),
    }),
  ];
}
