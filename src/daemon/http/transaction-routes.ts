import type { CheckoutOptions } from '../../sync/checkout/checkout.js';
import type { Receipt } from '../../sync/records/receipt.js';
import { Areas } from '../../sync/review/areas.js';
import type { ResolveOptions } from '../../sync/review/decisions.js';
import { commitTransaction, decideTransaction } from '../../sync/review/resolve.js';
import { checkBox } from './history-routes.js';
import { API, type Call, type Route, route } from './route.js';
import {
  BOX,
  CHECKOUT,
  flag,
  limit,
  list,
  numbers,
  object,
  orNull,
  RECEIPT,
  RECEIPTS,
  REGION,
  TRANSACTION,
  text,
} from './schemas.js';

type Named = { transaction: string };

const ONE = `${API}/transactions/:transaction`;
const ACT = { method: 'POST', access: 'owner', params: { transaction: text('As T1') }, body: {} } as const;
const DECISION = {
  body: {
    take: { type: 'string', enum: ['hub', 'partner', 'merged'] },
    kind: text('Decide only for this kind'),
    id: text('Decide only for this feature'),
    field: text('Decide only for this field'),
  },
  required: ['take'],
};
const REF = {
  type: 'object',
  properties: { kind: text(), id: text() },
  required: ['kind', 'id'],
  additionalProperties: false,
};
const SUMMARY = { 200: object('The transaction', TRANSACTION) };

function answer({ reply }: Call<unknown>, receipt: Receipt): Receipt {
  reply.code(receipt.outcome === 'held' ? 202 : 200);
  return receipt;
}

export function transactionRoutes(): Route[] {
  const areas = new Areas();
  return [
    route<{ all?: boolean }>({
      method: 'GET',
      access: 'owner',
      url: `${API}/transactions`,
      id: 'listTransactions',
      summary: 'The transactions that are open, expired or held, with their areas',
      query: { all: flag('Also the finished ones') },
      answers: {
        200: object('As "geodelta tx list"', {
          transactions: list(object('A transaction', { ...TRANSACTION, region: REGION })),
        }),
      },
      handle: async ({ context, hub, input }) => ({
        transactions: await areas.place(context, (await hub.transactions(input)).transactions),
      }),
    }),
    route<Named & { limit: number }>({
      method: 'GET',
      access: 'owner',
      url: ONE,
      id: 'showTransaction',
      summary: 'A transaction, with base, hub and partner for each conflict',
      params: ACT.params,
      query: { limit: limit(100, 50_000) },
      answers: {
        200: object('As "geodelta tx show"', {
          ...TRANSACTION,
          region: REGION,
          details: list(object('A conflict, with whole values and any decision')),
          receipt: orNull(RECEIPT),
        }),
      },
      handle: async ({ context, hub, input }) =>
        (await areas.place(context, [await hub.transaction(input.transaction, input)]))[0],
    }),
    route<Named & ResolveOptions>({
      ...ACT,
      ...DECISION,
      url: `${ONE}/decide`,
      id: 'decide',
      summary: 'Record decisions, and commit nothing',
      answers: { 200: { ...RECEIPT, description: 'What is still undecided' } },
      handle: ({ context, input }) => decideTransaction(context, input.transaction, input),
    }),
    route<Named>({
      ...ACT,
      url: `${ONE}/commit`,
      id: 'commit',
      summary: 'Apply a held delivery as decided',
      answers: RECEIPTS,
      handle: async (call) => answer(call, await commitTransaction(call.context, call.input.transaction)),
    }),
    route<Named & ResolveOptions>({
      ...ACT,
      ...DECISION,
      url: `${ONE}/resolve`,
      id: 'resolve',
      summary: 'Record decisions, and commit once none is undecided',
      answers: RECEIPTS,
      handle: async (call) => answer(call, await call.hub.resolve(call.input.transaction, call.input)),
    }),
    route<Named>({
      ...ACT,
      url: `${ONE}/cancel`,
      id: 'cancel',
      summary: 'End a transaction, drop any held file, and free its locks',
      answers: SUMMARY,
      handle: ({ hub, input }) => hub.cancel(input.transaction),
    }),
    route<Named & { deadline?: string }>({
      ...ACT,
      url: `${ONE}/extend`,
      id: 'extend',
      summary: "Move a check-out's deadline",
      body: { deadline: text('A date, or a duration to add') },
      answers: SUMMARY,
      handle: ({ hub, input }) => hub.extend(input.transaction, input),
    }),
    route<Named>({
      ...ACT,
      url: `${ONE}/refresh`,
      id: 'refresh',
      summary: "Write an open check-out's files anew",
      answers: { 200: CHECKOUT },
      handle: ({ hub, input }) => hub.refresh(input.transaction),
    }),
    route<CheckoutOptions & { partner: string }>({
      method: 'POST',
      access: 'owner',
      url: `${API}/checkouts`,
      id: 'checkout',
      summary: 'Lend and lock what meets every given condition',
      body: {
        partner: text(),
        kinds: list(text(), { minItems: 1 }),
        bbox: BOX,
        polygon: list(numbers(2), { minItems: 3, description: "Corners as [x, y], in the store's CRS" }),
        ids: list({ anyOf: [text(), REF] }, { minItems: 1 }),
        margin: { type: 'number', minimum: 0, description: 'How far the read-only context reaches' },
        deadline: text('A date, or a duration such as 30d'),
      },
      required: ['partner'],
      answers: { 200: CHECKOUT },
      handle: ({ hub, input: { partner, bbox, ...options } }) =>
        hub.checkout(partner, { ...options, bbox: bbox && checkBox(bbox) }),
    }),
  ];
}
