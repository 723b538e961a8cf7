import { open } from 'node:fs/promises';
import type { SizedSource } from '../../model/codec.js';
import { parseMoment } from '../base/time.js';
import type { Operations } from './hub.js';

/*
 * What a call means depends on the process that makes it: on its time zone, and on the files that it can see, read and
 * write. The daemon may differ in all of these, so these are the arguments that cannot simply be passed on to it.
 */

type Options = Readonly<Record<string, unknown>> | undefined;

/** The file that an operation reads or writes. No operation has more than one. */
export interface FileArgument {
  readonly use: 'read' | 'write';
  readonly file: string;
}

export function fileArgument(name: keyof Operations, [first, second]: readonly unknown[]): FileArgument | undefined {
  const files: Partial<Record<keyof Operations, [FileArgument['use'], unknown]>> = {
    import: ['read', first],
    checkin: ['read', first],
    restore: ['read', first],
    resolve: ['read', (second as Options)?.file],
    checkout: ['read', (second as Options)?.polygon],
    check: ['write', (first as Options)?.output],
    writeFindings: ['write', (second as Options)?.output],
    backup: ['write', first],
    export: ['write', (first as Options)?.output],
    report: ['write', (first as Options)?.output],
  };
  const [use, file] = files[name] ?? [];
  return use && typeof file === 'string' ? { use, file } : undefined;
}

const MOMENT_OPTIONS = ['at', 'since', 'until', 'deadline', 'expires'];

/**
 * The arguments with each date or time converted to UTC in this process's time zone. `given` maps each back to what the
 * caller typed, for error messages.
 */
export function inUtc(args: readonly unknown[]): { args: unknown[]; given: Map<string, string> } {
  const given = new Map<string, string>();
  const converted = args.map((arg) => {
    let options = arg as Options;
    for (const key of MOMENT_OPTIONS) {
      const text = typeof arg === 'object' ? options?.[key] : undefined;
      const utc = typeof text === 'string' && parseMoment(text)?.toISOString();
      if (!utc) continue;
      given.set(utc, text);
      options = { ...options, [key]: utc };
    }
    return options;
  });
  return { args: converted, given };
}

/**
 * Opens a file and its companions. Two processes get the same `identity` only if both can read the very same files.
 * Messages call the file `name`.
 */
export async function openSet(path: string, name: string): Promise<{ files: SizedSource[]; identity: string }> {
  const { main, companions } = await (await import('../io/companions.js')).looseSet(path, { name });
  const files = [main, ...companions.values()];
  const identities: string[] = [];
  for (const file of files) {
    const handle = await open(file.path as string);
    const { dev, ino, size, mtimeMs } = await handle.stat().finally(() => handle.close());
    identities.push(`${dev} ${ino} ${size} ${mtimeMs}`);
  }
  return { files, identity: identities.join() };
}
