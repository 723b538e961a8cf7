import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { chmod, mkdtemp, rename, rm, writeFile } from 'node:fs/promises';
import { createServer, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { misuse } from '../model/problem.js';
import { asGeodeltaError } from '../sync/base/errors.js';
import type { Home } from '../sync/base/home.js';
import { type Address, type Answer, addressFile, type Call } from '../sync/hub/control.js';
import type { Operations } from '../sync/hub/hub.js';
import { type Caller, isOperation } from '../sync/hub/operations.js';

/** Systems cut a socket's path at 104 or 108 bytes. */
const LONGEST_PATH = 100;
const PROGRESS_MS = 100;

export type Perform = (name: keyof Operations, args: unknown[], caller: Caller) => Promise<unknown>;

function sameToken(given: unknown, token: string): boolean {
  const bytes = Buffer.from(String(given));
  return bytes.length === token.length && timingSafeEqual(bytes, Buffer.from(token));
}

async function answer(socket: Socket, line: string, token: string, perform: Perform): Promise<void> {
  const say = (message: Answer): boolean => socket.write(`${JSON.stringify(message)}\n`);
  try {
    const { token: given, name, args, cwd } = JSON.parse(line) as Call;
    if (!sameToken(given, token)) throw misuse('not-allowed.owner-only', {});
    if (!isOperation(name)) throw misuse('not-allowed.operation', { name });
    let last = 0;
    const onProgress: Caller['onProgress'] = (progress) => {
      if (Date.now() - last < PROGRESS_MS) return;
      last = Date.now();
      say({ progress });
    };
    say({
      result: await perform(
        name,
        args.map((arg) => arg ?? undefined),
        { cwd, onProgress },
      ),
    });
  } catch (cause) {
    const { category, problems } = asGeodeltaError(cause);
    say({ category, problems });
  }
  socket.end();
}

/** Serves the other commands. Returns a function that stops it, once the calls under way are answered. */
export async function serveControl(home: Home, perform: Perform): Promise<() => Promise<void>> {
  const token = randomBytes(24).toString('hex');
  const windows = process.platform === 'win32';
  const inHome = join(home.local, 'daemon.sock');
  // mkdtemp makes a folder that only its owner can enter, like the home's own.
  const spare =
    !windows && Buffer.byteLength(inHome) > LONGEST_PATH ? await mkdtemp(join(tmpdir(), 'geodelta-')) : undefined;
  const path = windows
    ? `\\\\.\\pipe\\geodelta-${randomBytes(12).toString('hex')}`
    : spare
      ? join(spare, 'daemon.sock')
      : inHome;

  const idle = new Set<Socket>();
  const server = createServer((socket) => {
    idle.add(socket);
    socket.on('close', () => idle.delete(socket));
    createInterface({ input: socket })
      .on('error', () => socket.destroy())
      .once('line', (line) => {
        idle.delete(socket);
        void answer(socket, line, token, perform);
      });
  });
  await chmod(home.local, 0o700);
  await rm(inHome, { force: true });
  await once(server.listen(path), 'listening');
  const file = addressFile(home);
  const stop = async (): Promise<void> => {
    // An address that is left behind does no harm, but a server that still listens keeps the process alive.
    await rm(file, { force: true }).catch(() => {});
    const closed = once(server.close(), 'close');
    for (const socket of idle) socket.destroy();
    await closed;
    if (spare) await rm(spare, { recursive: true, force: true });
  };
  try {
    if (!windows) await chmod(path, 0o600);
    await writeFile(`${file}.tmp`, JSON.stringify({ socket: path, token, pid: process.pid } satisfies Address), {
      mode: 0o600,
    });
    await rename(`${file}.tmp`, file);
  } catch (cause) {
    await stop();
    throw cause;
  }
  return stop;
}
