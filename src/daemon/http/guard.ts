import type { FastifyRequest } from 'fastify';
import { misuse } from '../../model/problem.js';
import type { HttpSettings } from '../../sync/config/config.js';
import { findToken } from '../../sync/maintenance/tokens.js';
import type { HubContext } from '../../sync/records/context.js';
import type { Token } from '../../sync/records/token.js';
import { callerAt, RateLimit } from './rates.js';
import type { Access } from './route.js';

/** `images` are the origins that a page may load images from, besides its own. */
export function securityPolicy(images: readonly string[] = []): string {
  return [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "connect-src 'self'",
    ["img-src 'self' data: blob:", ...images].join(' '),
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join('; ');
}

export const HEADERS = {
  'content-security-policy': securityPolicy(),
  'cache-control': 'no-store',
  'cross-origin-opener-policy': 'same-origin',
  'cross-origin-resource-policy': 'same-origin',
  'referrer-policy': 'no-referrer',
  'x-content-type-options': 'nosniff',
  'x-frame-options': 'DENY',
};

const PAGES = ['/', '/portal'];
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
  // A link in a mail may open a page. That is safe, since a page has no data and changes nothing on loading.
  const opensPage = method === 'GET' && PAGES.includes(routeOptions.url ?? '') && destination === 'document';
  const fromHere = fetchSite === 'same-origin' || fetchSite === 'none' || opensPage;
  if (fromHere && (origin === undefined || isOwnOrigin(origin, host))) return;
  throw misuse('cross-site', {});
}

/** Checks tokens, and limits how often callers may give a wrong one or upload a file. */
export class Gate {
  private readonly wrongTokens = new RateLimit();
  private readonly uploads = new RateLimit();

  /**
   * A valid token is let in even from an address that is over its limit. Tokens cannot be guessed, so nothing is lost
   * by that, and a stranger cannot lock out those who share its address, as everyone does behind a careless proxy.
   */
  async authenticate(context: HubContext, request: FastifyRequest, { rates }: HttpSettings): Promise<Token> {
    const secret = /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? '')?.[1];
    if (!secret) throw misuse('bad-token.absent', {});
    const token = await findToken(context, secret);
    if (token?.expires && new Date(token.expires) <= context.now()) throw misuse('bad-token.expired', {});
    if (token) return token;
    const seconds = this.wrongTokens.count(callerAt(request.ip ?? ''), rates.wrongTokens, context.now());
    throw seconds > 0 ? misuse('too-many-requests.tokens', { seconds }) : misuse('bad-token.unknown', {});
  }

  /** All the tokens of one partner share its limit. The owner has none. */
  countUpload(context: HubContext, { partner }: Token, { rates }: HttpSettings): void {
    const seconds = partner === null ? 0 : this.uploads.count(partner, rates.uploads, context.now());
    if (seconds > 0) throw misuse('too-many-requests.uploads', { limit: rates.uploads, seconds });
  }
}

export function authorise({ partner }: Token, access: Access, { params }: FastifyRequest): void {
  if (partner === null || access === 'token') return;
  if (access === 'partner' && (params as { partner?: string }).partner === partner) return;
  throw misuse('not-allowed.token', { partner });
}
