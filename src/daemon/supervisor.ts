import { writeSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Worker } from 'node:worker_threads';
import { error, type Problem, warning } from '../model/problem.js';
import { writeNote } from '../sync/base/notes.js';
import { DAEMON_DEFAULTS, type DaemonSettings } from '../sync/config/config.js';
import { HEARTBEAT_MS, type Order, type Report, type Watch } from './watchdog.js';

/*
 * Node handles signals and timers on the event loop, so a delivery that loops, even over promises, would keep SIGTERM
 * and every time limit from working. The daemon therefore runs in a worker thread, and the main thread only watches
 * it. That thread also outlives a worker that runs out of memory, and can name the file.
 *
 * Giving up ends the process. That loses nothing, just as a kill loses nothing, and the service manager restarts it.
 */

const TICK_MS = 100;
/** A longer gap between ticks means that the whole process was suspended, which is not the daemon's fault. */
const LONGEST_TICK_MS = 1000;
/** A thread that waits for a dead network share cannot be ended, and would keep the process from exiting. */
const TERMINATION_MS = 3000;

interface Running {
  readonly watch: Watch;
  readonly dangerousBytes: number;
  readonly since: number;
  struck?: boolean;
}

/** A line like those of the daemon's logger, whose thread may be gone. */
function log({ severity, code, message }: Problem, { partner, file }: Watch = {}): void {
  const level = severity === 'error' ? 'error' : 'warn';
  try {
    writeSync(1, `${JSON.stringify({ level, time: new Date().toISOString(), partner, file, code, msg: message })}\n`);
  } catch {
    // Nobody reads the log any more.
  }
}

function strike(running: Running): void {
  const { note } = running.watch;
  running.struck = true;
  if (!note) return;
  const { version, unfinished, strikes } = note.before;
  writeNote(note.path, { version, unfinished: unfinished + 1, strikes: strikes + 1 });
}

export class Supervisor {
  /** Resolves with the exit code of the process. */
  readonly ended: Promise<number>;
  private readonly running = new Map<number, Running>();
  private readonly timer = setInterval(() => this.tick(), TICK_MS);
  private settings: DaemonSettings = DAEMON_DEFAULTS;
  /** Milliseconds for which the process has been awake. The times below are on this clock. */
  private clock = 0;
  private lastTick = performance.now();
  private lastHeard = 0;
  private stopOrdered: number | undefined;
  private exitCode: number | undefined;

  constructor(private readonly worker: Worker) {
    worker.on('message', (report: Report) => this.hear(report));
    worker.on('error', (cause: NodeJS.ErrnoException) =>
      this.giveUp(
        cause?.code === 'ERR_WORKER_OUT_OF_MEMORY'
          ? error('daemon-ended.memory', {})
          : error('daemon-ended.crash', { cause: cause?.stack ?? String(cause) }),
      ),
    );
    this.ended = new Promise((resolve) => {
      worker.once('exit', (code) => {
        clearInterval(this.timer);
        resolve(this.exitCode ?? code);
      });
    });
  }

  order(order: Order): void {
    if (order === 'stop') this.stopOrdered ??= this.clock;
    this.worker.postMessage(order);
  }

  private hear(report: Report): void {
    this.lastHeard = this.clock;
    if (report.type === 'settings') this.settings = report.settings;
    else if (report.type === 'begin') this.running.set(report.id, { ...report, since: this.clock });
    else if (report.type === 'end') this.running.delete(report.id);
  }

  private tick(): void {
    const now = performance.now();
    this.clock += Math.min(now - this.lastTick, LONGEST_TICK_MS);
    this.lastTick = now;
    const { timeout, stall, grace } = this.settings;
    const silence = this.clock - this.lastHeard - HEARTBEAT_MS;
    const running = [...this.running.values()];
    // The system kills a process that takes too much memory without warning, so the strike is noted beforehand.
    // An attempt that ends takes it back.
    for (const one of running) if (!one.struck && process.memoryUsage.rss() > one.dangerousBytes) strike(one);

    const graceIsOver = this.clock - (this.stopOrdered ?? Infinity) > grace;
    // A daemon that has been silent for the whole grace period is stalled, not just busy.
    if (silence > stall || (graceIsOver && silence > Math.max(grace - HEARTBEAT_MS, HEARTBEAT_MS)))
      this.giveUp(error('daemon-ended.stall', { seconds: Math.round(silence / 1000) }));
    else if (graceIsOver) this.abandon();
    else if (running.some(({ since }) => this.clock - since > timeout))
      this.giveUp(error('daemon-ended.timeout', { seconds: timeout / 1000 }));
  }

  private giveUp(problem: Problem): void {
    if (this.running.size === 0) log(problem);
    for (const running of this.running.values()) {
      strike(running);
      log(problem, running.watch);
    }
    this.terminate(this.stopOrdered === undefined ? 1 : 0);
  }

  /** A long delivery is not at fault for meeting a stop, so the attempt does not count against it. */
  private abandon(): void {
    const problem = warning('daemon-ended.grace', { seconds: this.settings.grace / 1000 });
    if (this.running.size === 0) log(problem);
    for (const { watch } of this.running.values()) {
      if (watch.note) writeNote(watch.note.path, watch.note.before);
      log(problem, watch);
    }
    this.terminate(0);
  }

  private terminate(exitCode: number): void {
    clearInterval(this.timer);
    this.exitCode ??= exitCode;
    void this.worker.terminate();
    void sleep(TERMINATION_MS, undefined, { ref: false }).then(() => process.kill(process.pid, 'SIGKILL'));
  }
}
