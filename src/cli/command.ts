import { Command } from 'commander';
import type { Problem } from '../model/problem.js';
import type { Hub } from '../sync/hub/hub.js';
import { print, printProblems, showProgress, toJson, write } from './terminal.js';

export function define(name: string, description: string, example: string): Command {
  return new Command(name).description(description).addHelpText('after', `\nExample:\n  geodelta ${example}`);
}

export function wantsJson(command: Command): boolean {
  return command.optsWithGlobals().json === true;
}

export function homeOf(command: Command): string {
  return command.optsWithGlobals().home ?? (process.env.GEODELTA_HOME || '.');
}

export async function withHub<T>(command: Command, work: (hub: Hub) => Promise<T>): Promise<T> {
  const { openHub } = await import('../sync/hub/open.js');
  const hub = await openHub(homeOf(command), { onProgress: showProgress });
  try {
    return await work(hub);
  } finally {
    await hub.close();
  }
}

/** Prints a result as one JSON object, or as lines with its problems on standard error. */
export async function present(
  command: Command,
  result: object & { problems?: readonly Problem[] },
  lines: () => string[],
): Promise<void> {
  if (wantsJson(command)) return write(`${toJson(result)}\n`);
  printProblems(result.problems ?? []);
  await print(lines());
}
