import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { failure } from '../../model/problem.js';
import type { HubContext, Notice } from '../records/context.js';

const PATIENCE_MS = 30_000;

/** Runs the configured command. Partners' text reaches it only on standard input, never through its arguments. */
export async function notify({ config, home, observer }: HubContext, notice: Notice): Promise<void> {
  observer?.noticed(notice);
  const [program, ...args] = config.notify ?? [];
  if (program === undefined) return;
  const { spawn } = await import('node:child_process');
  // One text is a command line, unless it is the path of a program that a shell would take apart.
  const isOddPath = /[^\w./\\:-]/.test(program) && existsSync(resolve(home.root, program));
  const child = spawn(program, args, {
    cwd: home.root,
    shell: args.length === 0 && !isOddPath,
    stdio: ['pipe', 'ignore', 'inherit'],
    timeout: PATIENCE_MS,
    killSignal: 'SIGKILL',
  });
  child.stdin.on('error', () => {}).end(`${JSON.stringify({ ...notice, home: home.root })}\n`);
  const outcome = await once(child, 'exit').then(
    ([code, signal]) => code ?? signal,
    (cause: Error) => cause.message,
  );
  if (outcome !== 0) observer?.trouble(failure('notify-failed', { outcome: String(outcome) }), { event: notice.event });
}
