import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Operations } from '../../sync/hub/hub.js';
import type { HubContext } from '../../sync/records/context.js';
import type { Token } from '../../sync/records/token.js';
import type { DaemonContext } from '../context.js';

export const API = '/api/v1';

/** `token`: whoever has a valid one. `partner`: the one that the path names, or the owner. */
export type Access = 'anyone' | 'token' | 'partner' | 'owner';

export type Schema = Readonly<Record<string, unknown>>;
export type Fields = Readonly<Record<string, Schema>>;

export interface Call<Input> {
  /** The fields of the path, the query and a JSON body together, as their schemas have checked them. */
  readonly input: Input;
  readonly daemon: DaemonContext;
  readonly context: HubContext;
  readonly hub: Operations;
  /** Absent on a route that needs none. */
  readonly token?: Token;
  readonly request: FastifyRequest;
  readonly reply: FastifyReply;
}

/** One description serves the router, the guard and the OpenAPI document, so that they cannot disagree. */
export interface Route<Input = never> {
  readonly method: 'GET' | 'POST' | 'DELETE';
  readonly url: string;
  readonly id: string;
  readonly summary: string;
  readonly access: Access;
  readonly params?: Fields;
  readonly query?: Fields;
  /** `bytes`: the handler reads the body itself. */
  readonly body?: Fields | 'bytes';
  readonly required?: readonly string[];
  /** By status. Errors are added. */
  readonly answers: Readonly<Record<number, Schema>>;
  handle(call: Call<Input>): Promise<unknown>;
}

export const route = <Input = object>(definition: Route<Input>): Route => definition;
