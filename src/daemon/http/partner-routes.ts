import { attachment, Outbox } from './outbox.js';
import { API, type Route, route } from './route.js';
import { content, count, flag, list, object, RECEIPT, RECEIPTS, text } from './schemas.js';
import { takeUpload, type Upload } from './upload.js';

type Own = { partner: string };

const BASE = `${API}/partners/:partner`;
const OWN = { access: 'partner', params: { partner: text() } } as const;
const FILE = { access: 'partner', url: `${BASE}/outbox/:name`, params: { partner: text(), name: text() } } as const;

export function partnerRoutes(): Route[] {
  const queues = new Map<string, Promise<unknown>>();
  /** A confirmation must not overtake a delivery made before it, whose old values would then pass for edits. */
  function inTurn<T>(partner: string, work: () => Promise<T>): Promise<T> {
    const done = (queues.get(partner) ?? Promise.resolve()).then(work);
    queues.set(
      partner,
      done.catch(() => {}),
    );
    return done;
  }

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
      },
      required: ['name'],
      body: 'bytes',
      answers: { ...RECEIPTS, 422: { ...RECEIPT, description: 'It is refused' } },
      async handle({ daemon, request, reply, input }) {
        const receipt = await inTurn(input.partner, () => takeUpload(daemon, request.raw, input));
        reply.code(receipt.outcome === 'refused' ? 422 : receipt.outcome === 'held' ? 202 : 200);
        return receipt.outcome === 'refused' ? { error: 'refused', ...receipt } : receipt;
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
        await inTurn(input.partner, () => new Outbox(context, input.partner).take(input.name));
        reply.code(204);
        return null;
      },
    }),
    route<Own & { number: number }>({
      ...OWN,
      method: 'POST',
      url: `${BASE}/ack`,
      id: 'ack',
      summary: 'Confirm the feed files up to a number',
      body: { number: count() },
      required: ['number'],
      answers: { 200: object('As "geodelta ack"', { confirmed: count(), sent: count() }) },
      handle: ({ hub, input }) => inTurn(input.partner, () => hub.ack(input.partner, input.number)),
    }),
  ];
}
