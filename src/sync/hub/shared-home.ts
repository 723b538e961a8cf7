import { createHash, randomBytes } from 'node:crypto';
import { readdir, readlink, rm, stat } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { Home } from '../base/home.js';

const ABANDONED_MS = 7 * 24 * 3_600_000;

/** Identifies this machine and container. A process ID can be checked only from within the same group. */
async function processGroup(): Promise<string> {
  const namespace = await readlink('/proc/self/ns/pid').catch(() => '');
  return createHash('sha256').update(`${hostname()} ${namespace}`).digest('hex').slice(0, 8);
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (cause) {
    return (cause as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** Gives this process its own scratch folder in a home that several share, and removes those of ended processes. */
export async function joinHome(home: Home): Promise<Home> {
  const group = await processGroup();
  for (const name of await readdir(home.scratch).catch(() => [])) {
    const path = join(home.scratch, name);
    const [from, pid] = name.split('-');
    const changed = (await stat(path).catch(() => undefined))?.mtimeMs ?? Date.now();
    if (from === group ? !isRunning(Number(pid)) : Date.now() - changed > ABANDONED_MS)
      await rm(path, { recursive: true, force: true });
  }
  return new Home(home.root, `${group}-${process.pid}-${randomBytes(4).toString('hex')}`);
}
