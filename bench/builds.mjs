import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { check, run } from './processes.mjs';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));

/** The exit code of a command whose delivery is held. */
const HELD = 4;
export const exitCodeOf = ({ outcome }) => (outcome === 'held' ? HELD : 0);

/** A built copy of geodelta, and the Node that runs its commands. */
export class Build {
  constructor(root, node = process.execPath) {
    this.dist = join(root, 'dist');
    this.cli = [node, join(this.dist, 'cli', 'main.js')];
  }

  library() {
    return import(pathToFileURL(join(this.dist, 'index.js')).href);
  }

  /** Runs a command in a home, untimed, and checks its answer. */
  command(home, args, expected = {}) {
    const answer = JSON.parse(run([...this.cli, '--json', '--home', home, ...args], { exit: exitCodeOf(expected) }));
    check(answer, expected);
    return answer;
  }

  async withHub(home, work) {
    const hub = await (await this.library()).openHub(home);
    try {
      return await work(hub);
    } finally {
      await hub.close();
    }
  }
}

export const OWN_BUILD = new Build(ROOT);
