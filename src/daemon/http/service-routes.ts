import { readFile } from 'node:fs/promises';
import { Registry } from 'prom-client';
import { imageSources } from '../../sync/config/basemap.js';
import { packageFile } from '../../sync/package-file.js';
import type { HubContext } from '../../sync/records/context.js';
import { counters } from '../../sync/records/tables.js';
import { missingFolders } from '../../sync/review/status.js';
import { securityPolicy } from './guard.js';
import type { Metrics } from './metrics.js';
import { API, type Route, route } from './route.js';
import { content, object } from './schemas.js';

const WEB = packageFile('dist/web/');
const PAGE = [
  ['/', 'page', 'index.html', 'text/html'],
  ['/app.js', 'pageScript', 'app.js', 'text/javascript'],
  ['/app.css', 'pageStyle', 'app.css', 'text/css'],
  ['/portal', 'portal', 'portal.html', 'text/html'],
  ['/portal.js', 'portalScript', 'portal.js', 'text/javascript'],
  ['/portal.css', 'portalStyle', 'portal.css', 'text/css'],
] as const;

const OPEN = { method: 'GET', access: 'anyone' } as const;
const STATUS = { status: { type: 'string', enum: ['ok', 'failing'] } };

async function isHealthy(context: HubContext): Promise<boolean> {
  try {
    await context.store.read((reader) => counters.get(reader, 'deliveries'));
  } catch {
    return false;
  }
  return [...context.config.partners.keys()].every((partner) => missingFolders(context, partner).length === 0);
}

export function serviceRoutes(metrics: Metrics): Route[] {
  return [
    route({
      ...OPEN,
      url: '/health',
      id: 'health',
      summary: "Whether the store can be read, and the partners' folders are there",
      answers: { 200: object('All is well', STATUS), 503: object('The store or a folder fails', STATUS) },
      async handle({ context, reply }) {
        const healthy = await isHealthy(context);
        reply.code(healthy ? 200 : 503);
        return { status: healthy ? 'ok' : 'failing' };
      },
    }),
    route({
      method: 'GET',
      access: 'owner',
      url: '/metrics',
      id: 'metrics',
      summary: 'Metrics for Prometheus',
      answers: { 200: content("In Prometheus's text format", 'text/plain') },
      async handle({ context, reply }) {
        const text = await metrics.text(context);
        reply.type(Registry.PROMETHEUS_CONTENT_TYPE);
        return text;
      },
    }),
    route({
      ...OPEN,
      url: `${API}/openapi.json`,
      id: 'openapi',
      summary: 'This document',
      answers: { 200: object('OpenAPI 3') },
      handle: async ({ request }) => request.server.swagger(),
    }),
    ...PAGE.map(([url, id, file, type]) =>
      route({
        ...OPEN,
        url,
        id,
        summary: `The ${id.startsWith('portal') ? 'portal' : 'review page'}'s ${file}`,
        answers: { 200: content('The file, which has no data', type) },
        async handle({ context, reply }) {
          const bytes = await readFile(new URL(file, WEB));
          reply.header('content-security-policy', securityPolicy(imageSources(context.config.basemap)));
          reply.type(`${type}; charset=utf-8`);
          return bytes;
        },
      }),
    ),
  ];
}
