import { timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import type { Socket } from 'node:net';
import { basename, dirname, join, sep } from 'node:path';
import type { Interface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { misuse } from '../model/problem.js';
import { asGeodeltaError } from '../sync/base/errors.js';
import type { Home } from '../sync/base/home.js';
import type { Progress } from '../sync/base/progress.js';
import { openSet } from '../sync/hub/call-arguments.js';
import type { Answer, Call } from '../sync/hub/control.js';
import type { Operations } from '../sync/hub/hub.js';
import { type Caller, isOperation } from '../sync/hub/operations.js';

const PROGRESS_MS = 100;
const OPENING_MS = 3000;

export type Perform = (name: keyof Operations, args: unknown[], caller: Caller) => Promise<unknown>;

function sameToken(given: unknown, token: string): boolean {
  const bytes = Buffer.from(String(given));
  return bytes.length === token.length && timingSafeEqual(bytes, Buffer.from(token));
}

/**
 * Whether the daemon can read the very file that the caller sees at this path. If opening it hangs, as on a dead share,
 * the answer is no, since the time limit of deliveries does not cover this step.
 */
function seesInput({ path, identity }: NonNullable<Call['file']>): Promise<boolean> {
  const isSame = openSet(path, path).then(
    (set) => set.identity === identity,
    () => false,
  );
  return Promise.race([isSame, sleep(OPENING_MS, false, { ref: false })]);
}

const inJson = (text: string): string => JSON.stringify(text).slice(1, -1);

/** One call of a command, from its first line to the end of its connection. */
export class Conversation {
  private readonly closed: Promise<void>;
  /** Where the caller's file has a stand-in: the daemon's folder, and the caller's. */
  private folders: { readonly ours: string; readonly theirs: string } | undefined;
  private lastProgress = 0;

  constructor(
    private readonly home: Home,
    private readonly socket: Socket,
    private readonly lines: Interface,
  ) {
    this.closed = new Promise((resolve) => socket.once('close', () => resolve()));
  }

  async answer(line: string, token: string, perform: Perform): Promise<void> {
    try {
      const { token: given, name, args, cwd, file } = JSON.parse(line) as Call;
      if (!sameToken(given, token)) throw misuse('not-allowed.owner-only', {});
      if (!isOperation(name)) throw misuse('not-allowed.operation', { name });
      const standIn = file && (await this.standInFor(file));
      const onProgress = (progress: Progress): void => this.sayProgress(progress);
      const result = await perform(
        name,
        args.map((arg) => arg ?? undefined),
        { cwd, standIn, onProgress },
      );
      const fetchFrom = file?.identity === undefined ? this.folders?.ours : undefined;
      this.say({ result, fetchFrom });
      if (fetchFrom) await this.closed;
    } catch (cause) {
      const { category, problems } = asGeodeltaError(cause);
      this.say({ category, problems });
    }
    // What cannot be removed now goes with the scratch folder, at the next start.
    if (this.folders) await rm(this.folders.ours, { recursive: true, force: true }).catch(() => {});
    this.socket.end();
  }

  /** The path to use in place of the caller's, unless that will do. */
  private async standInFor(file: NonNullable<Call['file']>): Promise<string | undefined> {
    const isInput = file.identity !== undefined;
    if (isInput && (await seesInput(file))) return undefined;
    await mkdir(this.home.scratch, { recursive: true });
    const ours = await mkdtemp(join(this.home.scratch, 'call-'));
    this.folders = { ours, theirs: dirname(file.path) };
    if (isInput) {
      this.say({ copyTo: ours });
      const copied = await Promise.race([once(this.lines, 'line'), this.closed]);
      if (!copied) throw misuse('bad-call.upload-broken', {});
    }
    return join(ours, basename(file.path));
  }

  private sayProgress(progress: Progress): void {
    if (Date.now() - this.lastProgress < PROGRESS_MS) return;
    this.lastProgress = Date.now();
    this.say({ progress });
  }

  /** Results and problems name the caller's file, not its stand-in. */
  private say(answer: Answer): void {
    const { folders } = this;
    const line = JSON.stringify(answer);
    const renamed = folders && line.replaceAll(inJson(folders.ours + sep), () => inJson(join(folders.theirs, sep)));
    this.socket.write(`${renamed ?? line}\n`);
  }
}
