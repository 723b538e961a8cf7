import { readFile } from 'node:fs/promises';
import { connect, type Socket } from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { type ErrorCategory, failure, GeodeltaError, type Problem } from '../../model/problem.js';
import type { Home } from '../base/home.js';
import type { Progress } from '../base/progress.js';
import type { Caller } from './operations.js';

/*
 * LevelDB admits one process, so while the daemon runs, the other commands hand it their calls over a local socket:
 * one connection a call, one JSON value a line.
 */

/** Only the home's owner can read the file that has this, and so learn the token. */
export interface Address {
  readonly socket: string;
  readonly token: string;
  readonly pid: number;
}

export interface Call {
  readonly token: string;
  readonly name: string;
  readonly args: unknown[];
  readonly cwd: string;
}

export type Answer =
  | { readonly progress: Progress }
  | { readonly result: unknown }
  | { readonly category: ErrorCategory; readonly problems: readonly Problem[] };

export const addressFile = (home: Home): string => join(home.local, 'daemon.json');

export interface Connection {
  readonly socket: Socket;
  readonly address: Address;
}

/** Undefined where no daemon listens. */
export async function connectToDaemon(home: Home): Promise<Connection | undefined> {
  const address = await readFile(addressFile(home), 'utf8')
    .then((text) => JSON.parse(text) as Address)
    .catch(() => undefined);
  if (!address) return undefined;
  return new Promise((done) => {
    const socket = connect(address.socket, () => done({ socket, address }));
    socket.on('error', () => done(undefined));
  });
}

export async function callDaemon(
  { socket, address }: Connection,
  name: string,
  args: unknown[],
  caller: Caller,
): Promise<unknown> {
  socket.write(`${JSON.stringify({ token: address.token, name, args, cwd: caller.cwd } satisfies Call)}\n`);
  try {
    for await (const line of createInterface({ input: socket })) {
      const answer = JSON.parse(line) as Answer;
      if ('progress' in answer) caller.onProgress?.(answer.progress);
      else if ('category' in answer) throw new GeodeltaError(answer.category, answer.problems);
      else return answer.result;
    }
  } catch (cause) {
    if (cause instanceof GeodeltaError) throw cause;
  } finally {
    socket.destroy();
  }
  throw failure('daemon-gone', {});
}
