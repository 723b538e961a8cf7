import type { SwaggerOptions } from '@fastify/swagger';
import type { FastifyRequest, FastifySchema } from 'fastify';
import type { Fields, Route, Schema } from './route.js';
import { ERROR } from './schemas.js';

export const OPENAPI: SwaggerOptions = {
  openapi: {
    openapi: '3.0.3',
    info: { title: 'geodelta', version: '1', description: 'The HTTP API of an exchange hub for geodata' },
    tags: [
      { name: 'owner', description: "Needs an owner's token" },
      { name: 'partner', description: "Needs the token of the partner in the path, or an owner's" },
      { name: 'token', description: "Needs a partner's token or an owner's" },
      { name: 'anyone', description: 'Needs no token, and gives no data' },
    ],
    components: { securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
  },
  // A body of bytes is only described. Were it in the route's schema, Fastify would want to check it.
  transform: ({ schema, url }) => ({
    url,
    schema: schema.consumes ? { ...schema, body: { type: 'string', format: 'binary' } } : schema,
  }),
};

export function schemaOf({ id, summary, access, params, query, body, required = [], answers }: Route): FastifySchema {
  // Unknown fields are refused, so none reaches an operation as an option that names a path.
  const only = (properties: Fields): Schema => ({
    type: 'object',
    properties,
    // OpenAPI 3.0 forbids an empty list here.
    ...(required.some((name) => name in properties) && { required: required.filter((name) => name in properties) }),
    additionalProperties: false,
  });
  return {
    operationId: id,
    summary,
    tags: [access],
    security: access === 'anyone' ? [] : [{ token: [] }],
    ...(params && { params: only(params) }),
    ...(access !== 'anyone' && { querystring: only(query ?? {}) }),
    ...(body === 'bytes' ? { consumes: ['application/octet-stream'] } : body && { body: only(body) }),
    response: { ...answers, default: ERROR },
  };
}

/** `?all` is `?all=true`, a null in a body is an absent field, and no body is an empty one. */
export function normalise({ query: fields = {}, body: takes }: Route, request: FastifyRequest): void {
  const query = request.query as Record<string, unknown>;
  for (const [name, { type }] of Object.entries(fields)) {
    if (type === 'boolean' && query[name] === '') query[name] = 'true';
  }
  if (typeof takes !== 'object') return;
  const body = request.body ?? {};
  if (typeof body === 'object' && !Array.isArray(body))
    request.body = Object.fromEntries(Object.entries(body).filter(([, value]) => value !== null));
}
