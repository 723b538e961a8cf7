import { fork } from 'node:child_process';

export const CAPS = {
  processorMs: 5000,
  /** For a case that waits for ever, and so uses no processor time. */
  waitMs: 120_000,
  heapMb: 256,
  residentMb: 512,
  /** How much more than at its start the process may keep in use between cases. */
  keptMb: 96,
};

/** Runs cases one at a time in a child process, and starts a new one when a case has killed or spoilt it. */
export class Sandbox {
  constructor(script, caps = {}) {
    this.script = script;
    this.caps = { ...CAPS, ...caps };
  }

  start() {
    const child = fork(this.script, [JSON.stringify(this.caps)], {
      execArgv: [`--max-old-space-size=${this.caps.heapMb}`, '--expose-gc', '--single-threaded-gc'],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    });
    let stderr = '';
    child.stderr.on('data', (text) => {
      stderr += text;
    });
    child.on('message', (outcome) => this.settle(outcome));
    child.on('close', (code, signal) => {
      if (this.child !== child) return;
      this.child = undefined;
      const cap = /heap out of memory/.test(stderr) ? 'memory' : /over the cap on (\w+)/.exec(stderr)?.[1];
      this.settle({ failure: cap ?? 'crash', detail: stderr.trim().slice(0, 2000) || `Ended with ${signal ?? code}` });
    });
    return child;
  }

  /** The outcome has `failure` and `detail`, or else `refusal` and `written`, with the `ms` and `peakMb` they took. */
  async run(fuzzCase) {
    this.child ??= this.start();
    const timer = setTimeout(() => this.settle({ failure: 'stall', detail: 'No answer' }), this.caps.waitMs);
    const outcome = await new Promise((resolve) => {
      this.settle = resolve;
      // If the child has died, its `close` event gives the outcome.
      this.child.send(fuzzCase, () => {});
    });
    clearTimeout(timer);
    if (outcome.failure === 'stall' || outcome.failure === 'leak') this.stop();
    return outcome;
  }

  stop() {
    this.child?.kill('SIGKILL');
    this.child = undefined;
  }
}
