import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { env, flush } from '../processes.mjs';

const PATIENCE_MS = 120_000;
/** Linux counts processor time in these. */
const TICKS_PER_SECOND = 100;

class Daemon {
  log = '';

  constructor(build, home) {
    const [node, ...args] = build.cli;
    this.home = home;
    this.child = spawn(node, [...args, '--home', home, 'daemon'], { env, stdio: ['ignore', 'pipe', 'inherit'] });
    this.child.stdout.on('data', (chunk) => {
      this.log += chunk;
    });
  }

  async until(done) {
    const deadline = Date.now() + PATIENCE_MS;
    while (!done()) {
      const ended = this.child.exitCode !== null || this.child.signalCode !== null;
      if (ended || Date.now() > deadline) throw new Error(`the daemon did not get there: ${this.log.slice(-2000)}`);
      await sleep(5);
    }
  }

  /** The line of the log that says that it has started. */
  ready() {
    const line = /^.*"msg":"ready".*\n/m.exec(this.log)?.[0];
    return line && JSON.parse(line);
  }

  #proc(name) {
    return readFileSync(`/proc/${this.child.pid}/${name}`, 'utf8');
  }

  #processorTime() {
    const [user, system] = this.#proc('stat').split(') ')[1].split(' ').slice(11, 13).map(Number);
    return (user + system) / TICKS_PER_SECOND;
  }

  /** Times `work` from a moment at which the daemon has been idle for half a second. The other figures are the daemon's. */
  async timed(work) {
    let used;
    for (; used !== this.#processorTime(); await sleep(500)) used = this.#processorTime();
    flush(this.home);
    const start = performance.now();
    await work();
    const seconds = (performance.now() - start) / 1000;
    const kilobytes = Number(/VmHWM:\s*(\d+)/.exec(this.#proc('status'))[1]);
    return { seconds, processor: this.#processorTime() - used, megabytes: (kilobytes * 1024) / 1e6 };
  }
}

/** Runs the daemon for as long as `work` takes. */
export async function withDaemon(build, home, work) {
  const daemon = new Daemon(build, home);
  const closed = once(daemon.child, 'close');
  try {
    await daemon.until(() => daemon.ready());
    return await work(daemon);
  } finally {
    daemon.child.kill();
    await closed;
  }
}
