/**
 * The one interface to the second core. There is one worker thread, which is started by the first task, is shared by
 * all that follow, and ends when it has been idle for a while. Starting it costs some 50 ms and 20 MB, so callers keep
 * small jobs to themselves.
 */
import { statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import type { Worker } from 'node:worker_threads';
import { packageFile } from '../package-file.js';
import { Calls, type HostRequest, type TaskRequest } from './calls.js';
import type { Host, Task } from './task.js';

const SCRIPT = packageFile('dist/cli/worker.js');
const IDLE_MS = 5000;

function identityOfScript(): string | undefined {
  const stats = statSync(SCRIPT, { throwIfNoEntry: false });
  return stats && `${stats.ino} ${stats.ctimeMs}`;
}

const SCRIPT_AT_START = identityOfScript();

/**
 * Whether a task would get a thread of its own. After an upgrade under a running daemon, the worker's script is that of
 * another release, so the daemon does without it until it is restarted.
 */
export function hasSecondThread(): boolean {
  return availableParallelism() > 1 && SCRIPT_AT_START !== undefined && identityOfScript() === SCRIPT_AT_START;
}

let running: Promise<Thread> | undefined;

class Thread {
  private readonly calls: Calls<TaskRequest, HostRequest>;
  /** The hosts of the jobs that have not ended. */
  private readonly hosts = new Map<number, Host>();
  private jobs = 0;
  private idle: NodeJS.Timeout | undefined;
  private hasEnded = false;

  constructor(private readonly worker: Worker) {
    this.calls = new Calls(worker, async ({ job, name, args }) => this.hosts.get(job)?.[name]?.(...(args as never[])));
    worker.on('error', (cause) => this.end(cause));
    worker.on('exit', (code) => this.end(new Error(`the worker thread ended with code ${code}`)));
  }

  async run(task: string, input: unknown, host: Host): Promise<unknown> {
    const job = ++this.jobs;
    clearTimeout(this.idle);
    this.worker.ref();
    this.hosts.set(job, host);
    try {
      return await this.calls.call({ job, task, input, host: Object.keys(host) });
    } finally {
      this.hosts.delete(job);
      if (this.hosts.size === 0) {
        // An idle worker must not keep the process alive.
        this.worker.unref();
        this.idle = setTimeout(() => this.end(), IDLE_MS).unref();
      }
    }
  }

  private end(cause?: unknown): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    running = undefined;
    this.calls.abandon(cause);
    void this.worker.terminate();
  }
}

async function start(): Promise<Thread> {
  const { Worker } = await import('node:worker_threads');
  // The options of the host's process, such as its loaders, are not meant for our script.
  return new Thread(new Worker(SCRIPT, { execArgv: [] }));
}

/** Runs a task in the worker thread. Where there is none, it runs in this thread, with the same result. */
export async function inThread<Input, Result, H extends Host>(
  task: Task<Input, Result, H>,
  input: Input,
  host: H,
): Promise<Result> {
  if (!running && !hasSecondThread()) return task.run(input, host);
  running ??= start();
  const thread = await running.catch((cause) => {
    running = undefined;
    throw cause;
  });
  return (await thread.run(task.name, input, host)) as Result;
}
