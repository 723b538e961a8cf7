import { LANGUAGES } from '../../language/languages.js';
import type { TokenOptions } from '../../sync/maintenance/tokens.js';
import { agreementOf } from '../../sync/records/context.js';
import type { Token } from '../../sync/records/token.js';
import { API, type Route, route } from './route.js';
import { list, object, orNull, text } from './schemas.js';

const HOLDER = {
  partner: orNull(text('Null: the owner')),
  name: orNull(text('A reminder of who has it')),
  expires: orNull(text()),
};
const TOKEN = { id: text(), ...HOLDER, created: text(), revoked: orNull(text()) };

export const TOKEN_ROUTES: readonly Route[] = [
  route({
    method: 'GET',
    access: 'token',
    url: `${API}/session`,
    id: 'session',
    summary: "Whose token the request's is",
    answers: { 200: object('Its holder', { ...HOLDER, language: { type: 'string', enum: LANGUAGES } }) },
    async handle({ context, token }) {
      const { partner, name, expires } = token as Token;
      return { partner, name, expires, language: partner === null ? 'en' : agreementOf(context, partner).language };
    },
  }),
  route({
    method: 'GET',
    access: 'owner',
    url: `${API}/tokens`,
    id: 'listTokens',
    summary: 'The tokens, without their secrets',
    answers: { 200: object('As "geodelta token list"', { tokens: list(object('A token', TOKEN)) }) },
    handle: ({ hub }) => hub.tokens(),
  }),
  // An owner's token is made only on the command line. Otherwise a stolen one could outlive its revocation.
  route<TokenOptions>({
    method: 'POST',
    access: 'owner',
    url: `${API}/tokens`,
    id: 'createToken',
    summary: "Make a partner's token",
    body: {
      partner: text(),
      name: text('A reminder of who has it'),
      expires: text('A date, or a duration such as 90d'),
    },
    required: ['partner'],
    answers: { 200: object('The token', { ...TOKEN, token: text('The secret, which is not shown again') }) },
    handle: ({ hub, input }) => hub.createToken(input),
  }),
  route<{ id: string }>({
    method: 'POST',
    access: 'owner',
    url: `${API}/tokens/:id/revoke`,
    id: 'revokeToken',
    summary: 'End a token at once',
    params: { id: text() },
    body: {},
    answers: { 200: object('The token', TOKEN) },
    handle: ({ hub, input }) => hub.revokeToken(input.id),
  }),
];
