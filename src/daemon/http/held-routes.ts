import type { Page } from '../../sync/base/page.js';
import {
  briefConflicts,
  type ConflictFilter,
  checkShown,
  conflictPage,
  heldChangePage,
  lentPage,
  type Shown,
} from '../../sync/review/held-pages.js';
import { CHANGE_PAGE, CHANGE_QUERY, type ChangeInput, changeQuery } from './history-routes.js';
import { API, type Route, route } from './route.js';
import { count, FEATURE, flag, limit, list, object, text } from './schemas.js';

const ONE = `${API}/transactions/:transaction`;
const READ = { method: 'GET', access: 'owner', params: { transaction: text('As T1') } } as const;
const STATE = { state: text('The stateToken that was shown. If it no longer holds, the answer is 409') };
const PAGE = { offset: { ...count('How many to skip'), default: 0 }, limit: limit(100, 5000) };
const FILTER = {
  kind: text('Only of this kind'),
  field: text('Only about this field. Empty: about whole features'),
  conflict: text('Only of this reason'),
};

/** The lists of one transaction, filtered and in pages. */
export const HELD_ROUTES: readonly Route[] = [
  route<Shown>({
    ...READ,
    url: `${ONE}/state`,
    id: 'checkState',
    summary: 'Whether a state that was shown still holds',
    query: STATE,
    required: ['state'],
    answers: { 200: object('It holds', { holds: flag() }) },
    handle: ({ context, input }) => checkShown(context, input).then(() => ({ holds: true })),
  }),
  route<Shown & ChangeInput>({
    ...READ,
    url: `${ONE}/changes`,
    id: 'listHeldChanges',
    summary: 'What the held file would change',
    query: { ...STATE, ...CHANGE_QUERY },
    answers: { 200: object('A page of the changes', CHANGE_PAGE) },
    handle: ({ context, input }) => heldChangePage(context, input, changeQuery(input)),
  }),
  route<Shown & ConflictFilter & Page>({
    ...READ,
    url: `${ONE}/conflicts`,
    id: 'listConflicts',
    summary: "The held file's conflicts, with their geometries in the store's CRS",
    query: { ...STATE, ...FILTER, ...PAGE },
    answers: {
      200: object('A page of the conflicts, and the groups of all', {
        conflicts: list(object('A conflict', { key: text('For the "only" of a decision'), label: text() })),
        offset: count(),
        total: count('How many pass the filter'),
        groups: list(object('Those of one kind, field and reason', { count: count(), undecided: count() })),
        taken: object('How many are decided for each side'),
      }),
    },
    handle: ({ context, input }) => conflictPage(context, input),
  }),
  route<Shown & ConflictFilter>({
    ...READ,
    url: `${ONE}/conflicts/keys`,
    id: 'listConflictKeys',
    summary: 'The key and the decision of every conflict that passes the filter',
    query: { ...STATE, ...FILTER },
    answers: {
      200: object('The conflicts', {
        conflicts: list(list({}, { description: 'Its key, the side taken or null, and whether it can be merged' })),
      }),
    },
    handle: ({ context, input }) => briefConflicts(context, input),
  }),
  route<Shown & Page>({
    ...READ,
    url: `${ONE}/lent`,
    id: 'listLent',
    summary: 'The features that are on loan for writing, as the hub has them now',
    query: { ...STATE, ...PAGE },
    answers: { 200: object('A page of them', { features: list(FEATURE) }) },
    handle: ({ context, input }) => lentPage(context, input, input),
  }),
];
