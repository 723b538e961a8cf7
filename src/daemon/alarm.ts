/** Runs a task at the earliest time asked for, never twice at once. A request during a run causes one more run. */
export class Alarm {
  private timer: NodeJS.Timeout | undefined;
  private due = Infinity;
  private running: Promise<void> = Promise.resolve();
  private queued = false;
  private stopped = false;

  /** The task must not reject. */
  constructor(private readonly task: () => Promise<void>) {}

  within(milliseconds: number): void {
    const delay = Math.min(Math.max(0, milliseconds), 2 ** 31 - 1);
    if (this.stopped || Date.now() + delay >= this.due) return;
    clearTimeout(this.timer);
    this.due = Date.now() + delay;
    this.timer = setTimeout(() => this.run(), delay);
  }

  private run(): void {
    this.due = Infinity;
    if (this.queued) return;
    this.queued = true;
    this.running = this.running.then(() => {
      this.queued = false;
      return this.stopped ? undefined : this.task();
    });
  }

  /** Resolves when the run under way has ended. */
  async stop(): Promise<void> {
    this.stopped = true;
    clearTimeout(this.timer);
    await this.running;
  }
}
