import { createHash, randomBytes } from 'node:crypto';
import { misuse } from '../../model/problem.js';
import { parseDuration } from '../base/duration.js';
import { parseMoment } from '../base/time.js';
import { withWrite } from '../lifecycle/with-write.js';
import type { HubContext } from '../records/context.js';
import { agreementOf } from '../records/context.js';
import { OPERATOR } from '../records/partner.js';
import { tokens } from '../records/tables.js';
import type { Token } from '../records/token.js';

export interface TokenOptions {
  /** The partner whose files the token gives access to. Absent: an owner's token, with access to everything. */
  readonly partner?: string;
  /** A reminder of who has it. */
  readonly name?: string;
  /** A duration such as `90d`, or an ISO 8601 date or time. Absent: it lasts until it is revoked. */
  readonly expires?: string;
}

/** 256 random bits cannot be guessed, so they need neither salt nor a slow hash. */
const digest = (secret: string): string => createHash('sha256').update(secret).digest('hex');

/** Tokens that earlier releases stored have no expiry. */
const upgraded = (token: Token): Token => ({ ...token, expires: token.expires ?? null });

function expiryOf(text: string, now: Date): string {
  const duration = parseDuration(text);
  const moment = duration === undefined ? parseMoment(text) : new Date(now.getTime() + duration);
  if (!moment) throw misuse('bad-call.deadline', { text });
  if (moment <= now) throw misuse('bad-call.past-expiry', { text });
  return moment.toISOString();
}

export function createToken(
  context: HubContext,
  { partner, name, expires }: TokenOptions,
): Promise<Token & { token: string }> {
  return withWrite(context, async (writer) => {
    // An unset variable in a script must not yield an owner's token.
    if (partner === OPERATOR) throw misuse('unknown-partner.token', {});
    if (partner !== undefined) agreementOf(context, partner);
    const secret = `gd_${randomBytes(32).toString('base64url')}`;
    const record: Token = {
      id: randomBytes(6).toString('hex'),
      partner: partner ?? null,
      name: name ?? null,
      created: context.now().toISOString(),
      revoked: null,
      expires: expires === undefined ? null : expiryOf(expires, context.now()),
    };
    await tokens.set(writer, digest(secret), record);
    return { ...record, token: secret };
  });
}

export async function listTokens(context: HubContext): Promise<{ tokens: Token[] }> {
  const all = await context.store.read((reader) => tokens.list(reader));
  return { tokens: all.map(([, token]) => upgraded(token)).sort((a, b) => a.created.localeCompare(b.created)) };
}

export function revokeToken(context: HubContext, id: string): Promise<Token> {
  return withWrite(context, async (writer) => {
    const found = (await tokens.list(writer)).find(([, token]) => token.id === id);
    // The ID is not repeated, since it may be a secret given by mistake.
    if (!found) throw misuse('unknown-token', {});
    const [key, token] = found;
    const revoked = { ...upgraded(token), revoked: token.revoked ?? context.now().toISOString() };
    await tokens.set(writer, key, revoked);
    return revoked;
  });
}

/** Undefined for a secret that is unknown or revoked, or whose partner has left the configuration. The caller checks the expiry. */
export async function findToken(context: HubContext, secret: string): Promise<Token | undefined> {
  const token = await context.store.read((reader) => tokens.get(reader, digest(secret)));
  if (!token || token.revoked) return undefined;
  return token.partner === null || context.config.partners.has(token.partner) ? upgraded(token) : undefined;
}
