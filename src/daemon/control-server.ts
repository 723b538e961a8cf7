import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { chmod, mkdtemp, rename, rm, writeFile } from 'node:fs/promises';
import { createServer, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Home } from '../sync/base/home.js';
import { type Address, addressFile } from '../sync/hub/control.js';
import { Conversation, type Perform } from './conversation.js';

/** Systems cut a socket's path at 104 or 108 bytes. */
const LONGEST_PATH = 100;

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
    const lines = createInterface({ input: socket });
    lines
      .on('error', () => socket.destroy())
      .once('line', (line) => {
        idle.delete(socket);
        void new Conversation(home, socket, lines).answer(line, token, perform);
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
