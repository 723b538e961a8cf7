/**
 * The one interface to the second core. There is one worker thread, which is started by the first task, is shared by
 * all that follow, and ends when it has been idle for a while. Starting it costs some 50 ms and 20 MB, so callers keep
 * small jobs to themselves.
 */
import { statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { packageFile } from '../package-file.js';
import { Calls, type HostRequest, type TaskRequest } from './calls.js';
import type { Host, Task } from './task.js';

const SCRIPT = packageFile('dist/cli/worker.js');
const IDLE_MS = 5000;
/** What a task makes lives only for one batch. Node 24 would let the young generation grow to five times this size. */
const YOUNG_MB = 24;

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

let running: Thread | undefined;

class Thread {
  /** The options of the host's process, such as its loaders, are not meant for our script. */
  private readonly worker = new Worker(SCRIPT, {
    execArgv: [],
    resourceLimits: { maxYoungGenerationSizeMb: YOUNG_MB },
  });
  private readonly calls: Calls<TaskRequest, HostRequest>;
  /** The hosts of the jobs that have not ended. */
  private readonly hosts = new Map<number, Host>();
  private jobs = 0;
  private idle: NodeJS.Timeout | undefined;
  private hasEnded = false;

  constructor() {
    const { worker } = this;
    this.calls = new Calls(worker, async ({ job, name, args }) => this.hosts.get(job)?.[name]?.(...(args as never[])));
    worker.on('error', (cause) => this.end(cause));
    worker.on('exit', (code) => this.end(new Error(`the worker thread ended with code ${code}`)));
    this.rest();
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
      if (this.hosts.size === 0) this.rest();
    }
  }

  /** An idle worker must not keep the process alive. */
  private rest(): void {
    this.worker.unref();
    this.idle = setTimeout(() => this.end(), IDLE_MS).unref();
  }

  private end(cause?: unknown): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    running = undefined;
    this.calls.abandon(cause);
    void this.worker.terminate();
  }
}

/** Starts the worker ahead of its first task. */
export function startThread(): void {
  if (!running && hasSecondThread()) running = new Thread();
}

/** Runs a task in the worker thread. Where there is none, it runs in this thread, with the same result. */
export function inThread<Input, Result, H extends Host>(
  task: Task<Input, Result, H>,
  input: Input,
  host: H,
): Promise<Result> {
  startThread();
  return running ? (running.run(task.name, input, host) as Promise<Result>) : task.run(input, host);
}
