import type { FastifyRequest } from 'fastify';
import { misuse } from '../../model/problem.js';
import type { HttpSettings } from '../../sync/config/config.js';
import { findToken } from '../../sync/maintenance/tokens.js';
import type { HubContext } from '../../sync/records/context.js';
import type { Token } from '../../sync/records/token.js';
import type { Access } from './route.js';

export const HEADERS = {
  'content-security-policy': [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "connect-src 'self'",
    "img-src 'self' data: blob:",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join('; '),
  'cache-control': 'no-store',
  'cross-origin-opener-policy': 'same-origin',
  'cross-origin-resource-policy': 'same-origin',
  'referrer-policy': 'no-referrer',
  'x-content-type-options': 'nosniff',
  'x-frame-options': 'DENY',
};

const LOOPBACK = ['localhost', '127.0.0.1', '[::1]'];

export const inUrl = (host: string): string => (host.includes(':') ? `[${host}]` : host).toLowerCase();

/** Guards against DNS rebinding: a foreign page that points its own name at this machine counts as same-origin. */
export function checkHost({ headers }: FastifyRequest, { host, hosts }: HttpSettings): void {
  const name = (headers.host ?? '').toLowerCase().replace(/:\d{1,5}$/, '');
  if ([...LOOPBACK, inUrl(host), ...hosts].includes(name)) return;
  throw misuse('foreign-host', {});
}

function isOwnOrigin(origin: string, host: string | undefined): boolean {
  const from = URL.parse(origin);
  // Behind a proxy we do not know our own scheme, so the origin's is used. It decides which port is the default.
  return from !== null && /^https?:$/.test(from.protocol) && from.host === URL.parse(`${from.protocol}//${host}`)?.host;
}

export function checkSite({ headers, method, routeOptions }: FastifyRequest): void {
  const { origin, host, 'sec-fetch-site': fetchSite = 'none', 'sec-fetch-dest': destination } = headers;
  // A link in a mail may open the review page. That is safe, since the page has no data and changes nothing on loading.
  const opensPage = method === 'GET' && routeOptions.url === '/' && destination === 'document';
  const fromHere = fetchSite === 'same-origin' || fetchSite === 'none' || opensPage;
  if (fromHere && (origin === undefined || isOwnOrigin(origin, host))) return;
  throw misuse('cross-site', {});
}

export async function authenticate(context: HubContext, { headers }: FastifyRequest): Promise<Token> {
  const secret = /^Bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1];
  const token = secret && (await findToken(context, secret));
  if (token) return token;
  throw misuse(secret ? 'bad-token.unknown' : 'bad-token.absent', {});
}

export function authorise({ partner }: Token, access: Access, { params }: FastifyRequest): void {
  if (partner === null || (access === 'partner' && (params as { partner?: string }).partner === partner)) return;
  throw misuse('not-allowed.token', { partner });
}
