import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { failure } from '../../model/problem.js';
import type { HubContext, Notice } from '../records/context.js';

const PATIENCE_MS = 30_000;

/** How to start the configured command: directly, or as a command line for the system's shell. */
export function invocationOf(
  [program = '', ...args]: readonly string[],
  folder: string,
  platform = process.platform,
): { program: string; args: string[]; shell: boolean } {
  // A single string is run by the shell, unless it is the path of an existing program with spaces or special
  // characters.
  const isOddPath = /[^\w./\\:-]/.test(program) && existsSync(resolve(folder, program));
  if (args.length === 0 && !isOddPath) return { program, args, shell: true };
  // Only cmd.exe can run a batch file, and Node refuses to start one directly.
  if (platform !== 'win32' || !/\.(cmd|bat)$/i.test(program)) return { program, args, shell: false };
  const line = [program, ...args].map((word) => `"${word.replaceAll('"', '""')}"`).join(' ');
  return { program: line, args: [], shell: true };
}

/** Returns the exit code or the signal. `spawn` throws some failures to start, and emits others. */
async function run(command: readonly string[], cwd: string, input: string): Promise<number | string> {
  const { spawn } = await import('node:child_process');
  const { program, args, shell } = invocationOf(command, cwd);
  const child = spawn(program, args, { cwd, shell, stdio: ['pipe', 'ignore', 'inherit'] });
  // The option `timeout` of `spawn` would leave its timer running after a failure to start.
  const timer = setTimeout(() => child.kill('SIGKILL'), PATIENCE_MS);
  child.stdin?.on('error', () => {}).end(input);
  const [code, signal] = await once(child, 'exit').finally(() => clearTimeout(timer));
  return code ?? signal;
}

/**
 * Runs the configured command. Partners' text reaches it only on standard input, never through its arguments. The event
 * has already been committed, so a failure of the command is logged and never thrown.
 */
export async function notify({ config, home, observer }: HubContext, notice: Notice): Promise<void> {
  observer?.noticed(notice);
  if (!config.notify?.length) return;
  const outcome = await run(config.notify, home.root, `${JSON.stringify({ ...notice, home: home.root })}\n`).catch(
    (cause: Error) => cause.message,
  );
  if (outcome !== 0) observer?.trouble(failure('notify-failed', { outcome: String(outcome) }), { event: notice.event });
}
