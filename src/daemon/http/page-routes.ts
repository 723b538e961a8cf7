import { stat } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Problem } from '../../model/problem.js';
import { asGeodeltaError } from '../../sync/base/errors.js';
import { lineageOf } from '../../sync/history/lineage.js';
import { type FeatureStates, featureStates } from '../../sync/review/feature-states.js';
import { groundOf } from '../../sync/review/ground.js';
import { dismiss, Inbox } from '../../sync/review/inbox.js';
import type { DaemonContext } from '../context.js';
import { logDelivery } from '../log-delivery.js';
import { HELD_ROUTES } from './held-routes.js';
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
  RECEIPTS,
  TRANSACTION,
  text,
} from './schemas.js';
import { signed } from './transaction-routes.js';
import { withUpload } from './upload.js';

const READ = { method: 'GET', access: 'owner' } as const;
const ACT = { method: 'POST', access: 'owner' } as const;

/** A configuration that was saved more recently than this may be only half written. */
const SETTLE_MS = 500;
const RELOAD_MS = 2000;

/** Takes up an edited configuration, as a command would, and gives its faults if it cannot be used. */
async function configFaults(daemon: DaemonContext): Promise<readonly Problem[]> {
  const saved = (await stat(daemon.context.home.config).catch(() => undefined))?.mtimeMs ?? 0;
  if (Math.abs(Date.now() - saved) < SETTLE_MS) return [];
  const reloaded = daemon.reload().then(
    () => [],
    (cause: unknown) => asGeodeltaError(cause).problems,
  );
  // A reload waits for deliveries under way, and on a new address even for this very request.
  return Promise.race([reloaded, sleep(RELOAD_MS, [], { ref: false })]);
}

/** What the owner's page needs besides the operations of the command line. */
export function pageRoutes(): Route[] {
  const inbox = new Inbox();
  return [
    ...HELD_ROUTES,
    route({
      ...READ,
      url: `${API}/inbox`,
      id: 'inbox',
      summary: 'What needs a person. It takes up an edited configuration first',
      answers: {
        200: object('The status, and the tasks that follow from it', {
          held: list(
            object('A transaction that holds a file', { ...TRANSACTION, arrived: text(), findings: PROBLEMS }),
          ),
          overdue: list(object('An expired check-out', TRANSACTION)),
          refused: list(RECEIPT),
          stuck: list(object('A file that stays in an inbox', { partner: text(), file: text(), message: text() })),
          problems: PROBLEMS,
          configFaults: { ...PROBLEMS, description: 'Why the configuration on disk is not in force' },
          home: text("The home's folder"),
          ground: object("What a map needs to know of the store's CRS, and any base map"),
        }),
      },
      async handle({ daemon }) {
        const faults = await configFaults(daemon);
        const { context } = daemon;
        const tasks = await inbox.tasks(context);
        const ground = groundOf(tasks.crs, { basemap: context.config.basemap });
        return { ...tasks, configFaults: faults, home: context.home.root, ground };
      },
    }),
    route<{ number: number }>({
      ...ACT,
      url: `${API}/deliveries/:number/dismiss`,
      id: 'dismiss',
      summary: 'Take a refused delivery out of the inbox',
      params: { number: count() },
      body: {},
      answers: { 200: object('It is out', { delivery: count() }) },
      handle: ({ context, input }) => dismiss(context, input.number).then(() => ({ delivery: input.number })),
    }),
    route<{ number: number; reason?: string }>({
      ...ACT,
      url: `${API}/revisions/:number/revert`,
      id: 'revert',
      summary: 'Undo a revision by making a new one',
      params: { number: count() },
      body: { reason: text('Why, for the history and for the partner') },
      answers: { 200: object('As "geodelta revert"', { revision: count(), ...COUNTS }) },
      handle: (call) => call.hub.revert(call.input.number, signed(call)),
    }),
    route<{ text: string; kind?: string; offset: number; limit: number }>({
      ...READ,
      url: `${API}/search`,
      id: 'search',
      summary: 'The features that have every word in their kind, ID or values, whatever the case and accents',
      query: {
        text: { ...text(), maxLength: 1000 },
        kind: text('Only of this kind'),
        offset: { ...count('How many to skip'), default: 0, maximum: 1e9 },
        limit: limit(50, 1000),
      },
      required: ['text'],
      answers: {
        200: object('The best matches first', {
          hits: list(
            object('A feature', {
              kind: text(),
              id: text(),
              label: text('Its name, if it has one'),
              deleted: flag(),
              extent: orNull(BOX),
              values: list(object('A value that has one of the words', { field: text(), value: text() })),
            }),
          ),
          total: count(),
        }),
      },
      handle: async ({ daemon, context, input }) => (await daemon.search.get()).find(context, input.text, input),
    }),
    route<{ kind: string; id: string }>({
      ...READ,
      url: `${API}/feature/states`,
      id: 'featureStates',
      summary: 'Every version of a feature, whole',
      query: { kind: text(), id: text() },
      required: ['kind', 'id'],
      answers: {
        200: object('Its history', {
          states: list(
            object('A version', { revision: count(), sender: orNull(text()), time: text(), feature: FEATURE }),
          ),
          decisions: list(object('A decided conflict')),
          lineage: list(object('A split, copy or join')),
          lockedBy: orNull(text()),
        }),
      },
      handle: async ({ context, input: { kind, id } }): Promise<FeatureStates> => ({
        ...(await featureStates(context, { kind, id })),
        lineage: await context.store.read((reader) => lineageOf(reader, { kind, id })),
      }),
    }),
    route<{ name: string; dryRun?: boolean; snapshot?: boolean; limit?: number }>({
      ...ACT,
      url: `${API}/deliveries`,
      id: 'import',
      summary: 'Deliver the body as a file of the operator',
      query: {
        name: text("The file's name, without a folder"),
        dryRun: flag('Say what would happen, and change nothing'),
        snapshot: flag('The file has everything: what it lacks is deleted'),
        limit: limit(100, 50_000),
      },
      required: ['name'],
      body: 'bytes',
      answers: { ...RECEIPTS, 422: { ...RECEIPT, description: 'It is refused' } },
      async handle({ daemon, request, reply, input: { name, ...options } }) {
        const receipt = await withUpload(daemon, request.raw, name, (hub) => hub.import(name, options));
        if (!options.dryRun) logDelivery(daemon.log, { file: name }, receipt);
        reply.code(receipt.outcome === 'refused' ? 422 : receipt.outcome === 'held' ? 202 : 200);
        if (receipt.outcome === 'refused') return { error: 'refused', ...receipt };
        // An empty store has no CRS yet, so the page needs that of the file to draw a dry run.
        return options.dryRun ? { ...receipt, ground: groundOf(receipt.crs) } : receipt;
      },
    }),
  ];
}
