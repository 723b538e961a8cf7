import { existsSync } from 'node:fs';
import { join } from 'node:path';

const LONGEST_BYTES = 255;
/** Leaves room for a prefix. */
const KEPT_BYTES = 200;

/** Cuts from the start, which keeps the extension. */
function shortened(name: string): string {
  const characters = [...name];
  while (Buffer.byteLength(characters.join('')) > KEPT_BYTES) characters.shift();
  return characters.join('');
}

/** The names themselves if the folder has none of them. Otherwise all get one prefix, so that a set stays a set. */
export function freeNames(folder: string, names: readonly string[], prefix: string): readonly string[] {
  const isFree = (name: string): boolean => Buffer.byteLength(name) <= LONGEST_BYTES && !existsSync(join(folder, name));
  let candidates = names;
  for (let n = 0; !candidates.every(isFree); n++)
    candidates = names.map((name) => `${prefix}${n ? `.${n}` : ''}-${shortened(name)}`);
  return candidates;
}

export function freeName(folder: string, name: string, prefix: string): string {
  return join(folder, freeNames(folder, [name], prefix)[0] as string);
}
