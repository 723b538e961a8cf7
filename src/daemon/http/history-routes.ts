import type { Box } from '../../model/geometry.js';
import { misuse } from '../../model/problem.js';
import type { LogOptions } from '../../sync/history/log.js';
import { type ChangeQuery, revisionChanges } from '../../sync/review/changes.js';
import { type DeliveryQuery, listDeliveries, showDelivery } from '../../sync/review/deliveries.js';
import { featuresIn, overview } from '../../sync/review/map.js';
import { API, type Route, route } from './route.js';
import {
  BOX,
  COUNTS,
  count,
  FEATURE,
  flag,
  limit,
  list,
  object,
  orNull,
  PROBLEMS,
  RECEIPT,
  TRANSACTION,
  text,
} from './schemas.js';

const READ = { method: 'GET', access: 'owner' } as const;
const STATE = { revision: count(), features: count(), crs: orNull(text()) };
const PAGING = { partner: text(), before: count('Only those with a lower number'), limit: limit(100, 1000) };

export const CHANGE_QUERY = {
  ops: {
    ...text('Only these of insert, update and delete, separated by commas'),
    pattern: '^((insert|update|delete),?)*$',
  },
  text: text('Only changes that have these words in their kind, ID, field names or values'),
  offset: count('How many to skip'),
  limit: limit(1000, 50_000),
};
export const CHANGE_PAGE = {
  changes: list(
    object('A change', {
      op: { type: 'string', enum: ['insert', 'update', 'delete'] },
      before: FEATURE,
      after: FEATURE,
    }),
  ),
  offset: count(),
  total: count('How many pass the filter'),
  counts: object('Of all the changes, whatever the filter', COUNTS),
};
export type ChangeInput = Omit<ChangeQuery, 'ops'> & { readonly ops?: string };

export const changeQuery = ({ ops, text: words, offset, limit: most }: ChangeInput): ChangeQuery => ({
  ops: ops?.split(',') as ChangeQuery['ops'],
  text: words,
  offset,
  limit: most,
});

export function checkBox(sides: readonly number[]): Box {
  const [west = NaN, south = NaN, east = NaN, north = NaN, ...rest] = sides;
  if (rest.length === 0 && west <= east && south <= north) return [west, south, east, north];
  throw misuse('bad-call.bbox', {});
}

const parseBox = (sides: string): Box => checkBox(sides.split(',').map((side) => (side.trim() ? Number(side) : NaN)));

export const HISTORY_ROUTES: readonly Route[] = [
  route({
    ...READ,
    url: `${API}/status`,
    id: 'status',
    summary: 'The newest revision, how far each partner is behind, and the unfinished transactions',
    answers: {
      200: object('As "geodelta status"', {
        ...STATE,
        partners: list(object('A partner', { name: text(), sent: count(), confirmed: count() })),
        transactions: list(object('A transaction', TRANSACTION)),
        waiting: list(object('A file in an inbox', { partner: text(), file: text(), reason: text(), message: text() })),
        problems: PROBLEMS,
      }),
    },
    handle: ({ hub }) => hub.status(),
  }),
  route({
    ...READ,
    url: `${API}/overview`,
    id: 'overview',
    summary: 'The kinds, the CRS and the extent of the data',
    answers: { 200: object('What a map starts from', { ...STATE, kinds: list(text()), extent: orNull(BOX) }) },
    handle: ({ context }) => overview(context),
  }),
  route<DeliveryQuery>({
    ...READ,
    url: `${API}/deliveries`,
    id: 'listDeliveries',
    summary: 'Receipts, newest first',
    query: {
      ...PAGING,
      outcome: {
        type: 'string',
        enum: ['applied', 'unchanged', 'duplicate', 'held', 'refused', 'rejected', 'cancelled', 'replaced', 'reverted'],
        description: 'Its fate if it has one, and else its outcome',
      },
      file: text("A part of the file's name"),
      since: text('An ISO 8601 date or time'),
      until: text('An ISO 8601 date or time'),
    },
    answers: { 200: object('Receipts', { deliveries: list(RECEIPT) }) },
    handle: ({ context, input }) => listDeliveries(context, input),
  }),
  route<{ number: number }>({
    ...READ,
    url: `${API}/deliveries/:number`,
    id: 'showDelivery',
    summary: 'The receipt of one delivery',
    params: { number: count() },
    answers: { 200: RECEIPT },
    handle: ({ context, input }) => showDelivery(context, input.number),
  }),
  route<LogOptions>({
    ...READ,
    url: `${API}/revisions`,
    id: 'listRevisions',
    summary: 'Revisions, newest first',
    query: { ...PAGING, kind: text(), id: text() },
    answers: {
      200: object('As "geodelta log"', {
        revisions: list(
          object('A revision', { revision: count(), time: text(), sender: orNull(text()), action: text(), ...COUNTS }),
        ),
      }),
    },
    handle: ({ hub, input }) => hub.log(input),
  }),
  route<ChangeInput & { number: number }>({
    ...READ,
    url: `${API}/revisions/:number/changes`,
    id: 'listChanges',
    summary: 'The features that a revision changed, before and after',
    params: { number: count() },
    query: CHANGE_QUERY,
    answers: { 200: object('A page of the changes', CHANGE_PAGE) },
    handle: ({ context, input }) => revisionChanges(context, input.number, changeQuery(input)),
  }),
  route<{ kind: string; id: string; at?: string }>({
    ...READ,
    url: `${API}/feature`,
    id: 'showFeature',
    summary: 'A feature and its history',
    query: { kind: text(), id: text(), at: text('A revision, or an ISO 8601 date or time') },
    required: ['kind', 'id'],
    answers: {
      200: object('As "geodelta show"', {
        feature: orNull(FEATURE),
        versions: list(object('A version, with the fields that it changed')),
        decisions: list(object('A decided conflict')),
        lockedBy: orNull(text()),
      }),
    },
    handle: ({ hub, input: { kind, id, at } }) => hub.show(kind, id, { at: at && /^\d+$/.test(at) ? Number(at) : at }),
  }),
  route<{ bbox?: string; limit: number }>({
    ...READ,
    url: `${API}/features`,
    id: 'listFeatures',
    summary: 'Stored features to draw',
    query: { bbox: text("West,south,east,north, in the store's CRS"), limit: limit(1000, 50_000) },
    answers: { 200: object('Those whose extent meets the box', { features: list(FEATURE), truncated: flag() }) },
    handle: ({ context, input }) =>
      featuresIn(context, input.bbox === undefined ? undefined : parseBox(input.bbox), input.limit),
  }),
];
