import type { PageOptions } from '../../sync/base/page.js';
import type { CheckoutOptions } from '../../sync/checkout/checkout.js';
import type { Receipt } from '../../sync/records/receipt.js';
import type { DecisionOptions, Signature } from '../../sync/records/review.js';
import type { ApproveOptions } from '../../sync/review/approve.js';
import { Areas } from '../../sync/review/areas.js';
import type { ResolveOptions } from '../../sync/review/decisions.js';
import { commitTransaction, decideTransaction } from '../../sync/review/resolve.js';
import type { DeadlineOptions, RejectOptions } from '../../sync/review/transactions.js';
import { CHECKOUT_PREVIEW } from './checkout-preview.js';
import { checkBox } from './history-routes.js';
import { API, type Call, type Route, route } from './route.js';
import {
  BOX,
  CHANGES,
  CHECKOUT,
  COUNTS,
  count,
  flag,
  limit,
  list,
  numbers,
  object,
  orNull,
  PROBLEMS,
  RECEIPT,
  RECEIPTS,
  REGION,
  REVIEW,
  TRANSACTION,
  text,
} from './schemas.js';

type Named = { transaction: string };

const ONE = `${API}/transactions/:transaction`;
const STATE = { state: text('The stateToken that was shown. If it no longer holds, the answer is 409') };
const SIGNED = { ...STATE, reason: text('Why, for the history and for the partner') };
const ACT = { method: 'POST', access: 'owner', params: { transaction: text('As T1') }, body: SIGNED } as const;
const DECISION = {
  body: {
    ...SIGNED,
    take: { type: 'string', enum: ['hub', 'partner', 'merged', 'none'] },
    kind: text('Decide only for this kind'),
    id: text('Decide only for this feature'),
    field: text('Decide only for this field'),
    conflict: text('Decide only conflicts of this reason'),
    only: list(text(), { description: 'Decide only the conflicts with these keys' }),
  },
  required: ['take'],
};
const REF = {
  type: 'object',
  properties: { kind: text(), id: text() },
  required: ['kind', 'id'],
  additionalProperties: false,
};
const LEFT_OUT = { ...REF, properties: { ...REF.properties, remark: text() } };
const REMARK = { ...REF, properties: { ...REF.properties, text: text() }, required: [...REF.required, 'text'] };
const SUMMARY = { 200: object('The transaction', TRANSACTION) };

/** The call's input, with the token's name as who decides. A caller cannot sign as someone else. */
export function signed<Input>({ input, token }: Call<Input>): Input & Signature {
  return { ...input, by: token?.name ?? `token ${token?.id}` };
}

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
    route<Named & PageOptions>({
      method: 'GET',
      access: 'owner',
      url: ONE,
      id: 'showTransaction',
      summary: 'A transaction, with what it has on loan, and the conflicts and changes of its held file',
      params: ACT.params,
      query: { limit: limit(100, 50_000), offset: count('How many conflicts, changes and lent features to skip') },
      answers: {
        200: object('As "geodelta tx show"', {
          ...TRANSACTION,
          region: REGION,
          details: list(object('A conflict, with whole values and any decision')),
          stateToken: text('Pass it as the state of a decision'),
          findings: PROBLEMS,
          pending: object('What the held file would change', COUNTS),
          changes: CHANGES,
          changeCount: count('In all pages'),
          lent: list(REF),
          reviews: list(REVIEW),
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
    route<Named & ApproveOptions>({
      ...ACT,
      url: `${ONE}/approve`,
      id: 'approve',
      summary: 'Judge a held file again, and apply it unless it has conflicts',
      body: { ...SIGNED, leaveOut: list(LEFT_OUT) },
      answers: RECEIPTS,
      handle: async (call) => answer(call, await call.hub.approve(call.input.transaction, signed(call))),
    }),
    route<Named & RejectOptions>({
      ...ACT,
      url: `${ONE}/reject`,
      id: 'reject',
      summary: 'Drop a held file, and tell its sender why. A check-out stays open',
      body: { ...SIGNED, remarks: list(REMARK) },
      required: ['reason'],
      answers: { 200: RECEIPT },
      handle: (call) => call.hub.reject(call.input.transaction, signed(call)),
    }),
    route<Named & DeadlineOptions>({
      ...ACT,
      url: `${ONE}/reopen`,
      id: 'reopen',
      summary: 'Open a returned check-out again',
      body: { ...SIGNED, deadline: text('A date, or a duration from now') },
      answers: SUMMARY,
      handle: (call) => call.hub.reopen(call.input.transaction, signed(call)),
    }),
    route<Named>({
      ...ACT,
      url: `${ONE}/commit`,
      id: 'commit',
      summary: 'Apply a held delivery as decided',
      answers: RECEIPTS,
      handle: async (call) => answer(call, await commitTransaction(call.context, call.input.transaction, signed(call))),
    }),
    route<Named & ResolveOptions>({
      ...ACT,
      ...DECISION,
      url: `${ONE}/resolve`,
      id: 'resolve',
      summary: 'Record decisions, and commit once none is undecided',
      answers: RECEIPTS,
      handle: async (call) => answer(call, await call.hub.resolve(call.input.transaction, signed(call))),
    }),
    route<Named>({
      ...ACT,
      url: `${ONE}/cancel`,
      id: 'cancel',
      summary: 'End a transaction, drop any held file, and free its locks',
      answers: SUMMARY,
      handle: (call) => call.hub.cancel(call.input.transaction, signed(call)),
    }),
    route<Named & { deadline?: string }>({
      ...ACT,
      url: `${ONE}/extend`,
      id: 'extend',
      summary: "Move a check-out's deadline",
      body: { ...SIGNED, deadline: text('A date, or a duration to add') },
      answers: SUMMARY,
      handle: (call) => call.hub.extend(call.input.transaction, signed(call)),
    }),
    route<Named & DecisionOptions>({
      ...ACT,
      url: `${ONE}/refresh`,
      body: STATE,
      id: 'refresh',
      summary: "Write an open check-out's files anew",
      answers: { 200: CHECKOUT },
      handle: ({ hub, input }) => hub.refresh(input.transaction, input),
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
        note: text('For the partner'),
        follow: list(text(), { description: 'Kinds without geometry, whose linked records are lent too' }),
        dryRun: flag('Only say what would be lent'),
        limit: limit(100, 50_000),
        offset: count("How many of a dry run's features to skip"),
      },
      required: ['partner'],
      answers: { 200: { anyOf: [CHECKOUT, CHECKOUT_PREVIEW], description: 'The check-out, or its preview' } },
      handle: ({ hub, input: { partner, bbox, ...options } }) =>
        hub.checkout(partner, { ...options, bbox: bbox && checkBox(bbox) }),
    }),
  ];
}
