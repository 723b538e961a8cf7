import { chmod, readdir, readFile } from 'node:fs/promises';
import { connect, type Socket } from 'node:net';
import { basename, dirname, join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import type { SizedSource } from '../../model/codec.js';
import { type ErrorCategory, failure, GeodeltaError, type Problem } from '../../model/problem.js';
import { writeAtomically, writeSynced } from '../base/atomic-files.js';
import type { Home } from '../base/home.js';
import type { Progress } from '../base/progress.js';
import { fileSource } from '../io/source.js';
import { fileArgument, inUtc, openSet } from './call-arguments.js';
import type { Operations } from './hub.js';
import type { Caller } from './operations.js';

/*
 * LevelDB admits one process, so while the daemon runs, the other commands hand it their calls over a local socket:
 * one connection a call, one JSON value a line.
 *
 * The caller's files are read and written with the caller's rights. The daemon writes an output into a folder of its
 * own, from which the caller fetches it. It reads an input in place if it can see that very file, and otherwise asks for
 * a copy. It removes the folder when the connection closes.
 */

/** The content of `daemon.json`. Only the home's owner can read that file, and so learn the token. */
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
  /** The caller's file, by its absolute path. An input has the `identity` that `openSet` gave the caller. */
  readonly file?: { readonly path: string; readonly identity?: string };
}

export type Answer =
  | { readonly progress: Progress }
  /** The caller copies its input into this folder, and then sends an empty line. */
  | { readonly copyTo: string }
  /** `fetchFrom` is the folder that has the output. */
  | { readonly result: unknown; readonly fetchFrom?: string }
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

async function copyInput(files: readonly SizedSource[], folder: string): Promise<void> {
  for (const file of files) {
    const copy = join(folder, basename(file.path as string));
    await writeSynced(copy, file.chunks(true));
    // The daemon may run as another user, so the copy must be readable by all. Its folder keeps other users out.
    await chmod(copy, 0o644);
  }
}

/**
 * Copies an output from the daemon's folder. The main file comes last, so that its companion files are already there
 * when it appears.
 */
async function fetchOutput(folder: string, path: string): Promise<void> {
  const main = basename(path);
  for (const name of [...(await readdir(folder)).filter((one) => one !== main), main])
    await writeAtomically(join(dirname(path), name), (await fileSource(join(folder, name))).chunks(true));
}

/** The lines that the daemon sends. A broken connection ends them without an error. */
async function* linesOf(socket: Socket): AsyncIterable<string> {
  try {
    // The socket may be closed already: a daemon that stops drops the connections that have not sent a call yet.
    if (socket.readable) yield* createInterface({ input: socket });
  } catch {
    // The caller reports that no answer came.
  }
}

export async function callDaemon(
  { socket, address }: Connection,
  name: keyof Operations,
  givenArgs: unknown[],
  { cwd, onProgress }: Caller,
): Promise<unknown> {
  try {
    const { args, given } = inUtc(givenArgs);
    const argument = fileArgument(name, args);
    const path = resolve(cwd, argument?.file ?? '');
    const input = argument?.use === 'read' ? await openSet(path, argument.file) : undefined;
    const file = argument && { path, identity: input?.identity };
    socket.write(`${JSON.stringify({ token: address.token, name, args, cwd, file } satisfies Call)}\n`);
    for await (const line of linesOf(socket)) {
      const answer = JSON.parse(line) as Answer;
      if ('progress' in answer) onProgress?.(answer.progress);
      else if ('copyTo' in answer) await copyInput(input?.files ?? [], answer.copyTo).then(() => socket.write('\n'));
      else if ('category' in answer) {
        const inOwnWords = [...given].reduce((text, [utc, own]) => text.replaceAll(utc, own), line);
        throw new GeodeltaError(answer.category, (JSON.parse(inOwnWords) as typeof answer).problems);
      } else {
        if (answer.fetchFrom) await fetchOutput(answer.fetchFrom, path);
        return answer.result;
      }
    }
  } finally {
    socket.destroy();
  }
  throw failure('daemon-gone', {});
}
