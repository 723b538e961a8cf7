import swagger from '@fastify/swagger';
import { type FastifyInstance, type FastifyReply, type FastifyRequest, fastify } from 'fastify';
import { failure, misuse } from '../../model/problem.js';
import type { HttpSettings } from '../../sync/config/config.js';
import { agreementOf } from '../../sync/records/context.js';
import { OPERATOR } from '../../sync/records/partner.js';
import type { Token } from '../../sync/records/token.js';
import type { DaemonContext } from '../context.js';
import { watchedOperations } from '../watched-operations.js';
import { normalise, OPENAPI, schemaOf } from './describe.js';
import { explain } from './errors.js';
import { authorise, checkHost, checkSite, type Gate, HEADERS } from './guard.js';
import type { Metrics } from './metrics.js';
import { isProxy } from './rates.js';
import type { Route } from './route.js';

const JSON_BYTES = 8 * 1024 ** 2;
const REQUEST_MS = 3_600_000;
const DRAIN_MS = 5000;

export interface HttpContext {
  readonly daemon: DaemonContext;
  readonly gate: Gate;
  readonly metrics: Metrics;
  readonly routes: readonly Route[];
  /** The operations under way. They continue after their caller hangs up, so a stop must wait for them too. */
  readonly running: Set<Promise<unknown>>;
  settings(): HttpSettings;
}

const callers = new WeakMap<FastifyRequest, Token>();

function answerError(daemon: DaemonContext, cause: unknown, request: FastifyRequest, reply: FastifyReply): void {
  let { status, error } = explain(cause);
  if (status >= 500) {
    daemon.trouble(cause, { route: request.routeOptions.url });
    // The cause may name paths on this machine, so only the owner gets to see it.
    if (callers.get(request)?.partner !== null) error = failure('hub-failed', {});
  }
  if (status === 401) reply.header('www-authenticate', 'Bearer');
  if (status === 429) reply.header('retry-after', error.problems[0]?.params?.seconds);
  reply
    .headers(HEADERS)
    .type('application/json')
    .code(status)
    .send({ error: error.category, problems: error.problems });
}

function record({ daemon, metrics }: HttpContext, request: FastifyRequest, reply: FastifyReply): void {
  // The route's pattern is logged in place of the URL, since a careless client may put its token in the URL.
  const facts = { method: request.method, route: request.routeOptions.url ?? 'none', status: reply.statusCode };
  metrics.requests.observe(facts, reply.elapsedTime / 1000);
  if (facts.method === 'GET' && ![401, 403, 429].includes(facts.status)) return;
  daemon.log[facts.status < 400 ? 'info' : 'warn'](
    { ...facts, tokenId: callers.get(request)?.id, address: request.ip },
    'request',
  );
}

/** Discards the rest of a request's body, for a limited time. Clients read the answer only once they have sent it all. */
function drain({ raw }: FastifyRequest): void {
  if (raw.complete) return;
  const { socket } = raw.resume();
  setTimeout(() => raw.complete || socket.destroy(), DRAIN_MS).unref();
}

function mount(app: FastifyInstance, { daemon, gate, running, settings }: HttpContext, route: Route): void {
  const { method, url, access, body } = route;
  app.removeAllContentTypeParsers();
  if (typeof body === 'object') {
    const parse = app.getDefaultJsonParser('error', 'error');
    app.addContentTypeParser<string>('application/json', { parseAs: 'string' }, (request, text, done) =>
      text === '' ? done(null, {}) : parse(request, text, done),
    );
  } else app.addContentTypeParser('*', (_request, _stream, done) => done(null));

  app.route({
    method,
    url,
    schema: schemaOf(route),
    async onRequest(request) {
      if (access === 'anyone') return;
      const token = await gate.authenticate(daemon.context, request, settings());
      callers.set(request, token);
      authorise(token, access, request);
      const { partner } = request.params as { partner?: string };
      if (partner === OPERATOR) throw misuse('unknown-partner.in-path', {});
      if (partner !== undefined) agreementOf(daemon.context, partner);
      if (body === 'bytes') gate.countUpload(daemon.context, token, settings());
    },
    preValidation: async (request) => normalise(route, request),
    async handler(request, reply) {
      const { context } = daemon;
      const input = Object.assign({}, request.query, request.body, request.params) as never;
      const work = route.handle({
        input,
        daemon,
        context,
        hub: watchedOperations(daemon, { cwd: context.home.root }),
        token: callers.get(request),
        request,
        reply,
      });
      running.add(work);
      try {
        return await work;
      } finally {
        running.delete(work);
        if (method !== 'GET') daemon.changed();
      }
    },
  });
}

export async function buildApp(http: HttpContext): Promise<FastifyInstance> {
  const { daemon } = http;
  const app = fastify({
    bodyLimit: JSON_BYTES,
    requestTimeout: REQUEST_MS,
    trustProxy: (address) => isProxy(address, http.settings().proxies),
    routerOptions: { maxParamLength: 1000 },
    ajv: { customOptions: { removeAdditional: false, coerceTypes: true } },
    frameworkErrors: (_cause, request, reply) => answerError(daemon, misuse('bad-call.url', {}), request, reply),
  });
  // Answers are what the operations give, as with --json. Their schemas describe them, and must not trim them.
  app.setSerializerCompiler(() => (data) => JSON.stringify(data));
  app.setErrorHandler((cause, request, reply) => answerError(daemon, cause, request, reply));
  app.addHook('onRequest', async (request, reply) => {
    reply.headers(HEADERS);
    checkHost(request, http.settings());
    checkSite(request);
    if (request.is404) throw misuse('no-such-route', {});
  });
  app.addHook('onResponse', async (request, reply) => {
    drain(request);
    record(http, request, reply);
  });
  await app.register(swagger, OPENAPI);
  // Each route has a scope of its own, for its own way of reading a body.
  for (const route of http.routes) app.register(async (scope) => mount(scope, http, route));
  return app;
}
