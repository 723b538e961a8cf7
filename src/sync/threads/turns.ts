import { GeodeltaError } from '../../model/problem.js';
import type { Host } from './task.js';

interface Turn {
  readonly work: () => Promise<unknown>;
  resolve(result: unknown): void;
  reject(cause: unknown): void;
}

/**
 * Makes a task's calls to its host wait until the host is ready for them, and serves them one by one in the order in
 * which they were made. A task that runs ahead then has the same effects, in the same order, as if it ran in the host's
 * thread. For example, a reader that asks the store about a feature is answered only once all of its earlier batches
 * have been merged.
 */
export class Turns {
  private readonly waiting: Turn[] = [];
  private wake: (() => void) | undefined;
  private hasTaskEnded = false;
  private isStopped = false;

  /** The host to give to the task. */
  queued<H extends Host>(host: H): H {
    const queued = Object.entries(host).map(([name, serve]) => [
      name,
      (...args: never[]) => this.add(() => serve(...args)),
    ]);
    return Object.fromEntries(queued) as H;
  }

  private add(work: Turn['work']): Promise<unknown> {
    return new Promise((resolve, reject) => {
      if (this.isStopped) return reject(new Error('the host has stopped'));
      this.waiting.push({ work, resolve, reject });
      this.wake?.();
    });
  }

  /** Call it when the task has ended, in whatever way. */
  end(): void {
    this.hasTaskEnded = true;
    this.wake?.();
  }

  /** Waits for the next call, and serves it. Returns false once the task has ended and all of its calls are served. */
  async serveNext(): Promise<boolean> {
    while (this.waiting.length === 0 && !this.hasTaskEnded) await new Promise<void>((wake) => (this.wake = wake));
    const turn = this.waiting.shift();
    await turn?.work().then(turn.resolve, (cause) => {
      turn.reject(cause);
      // A task may deal with an error of ours. Any other must reach the host's caller as it is, and not as a copy.
      if (!(cause instanceof GeodeltaError)) throw cause;
    });
    return turn !== undefined;
  }

  /** Fails every call from now on, which makes the task give up. */
  stop(): void {
    this.isStopped = true;
    for (const { reject } of this.waiting.splice(0)) reject(new Error('the host has stopped'));
  }
}
