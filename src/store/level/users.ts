import { type Ref, refOfKey } from '../../model/feature.js';
import { byBytes } from '../by-bytes.js';
import { SPACE, usePrefix } from './keys.js';
import { firstOf, type Keys } from './staging.js';

const [SHORTEST_READ, LONGEST_READ] = [8, 1000];

/**
 * Looks the targets up in the link index, in its order. Starting a read costs as much as reading some fifty entries,
 * so each read goes on beyond its own target. Reads grow longer while that pays, which is where the targets lie close
 * together or have many users.
 */
export async function usersOf(keys: Keys, targets: readonly Ref[]): Promise<Ref[][]> {
  if (!keys.mayHold(SPACE.use)) return targets.map(() => []);
  // LevelDB has U+FFFD for half a surrogate pair.
  const prefixes = targets.map((target) => usePrefix(target).replace(/\p{Cs}/gu, '\ufffd'));
  const users = new Map(prefixes.map((prefix): [string, Ref[]] => [prefix, []]));
  const sorted = [...users.keys()].sort(byBytes);
  const range = sorted.length === 1 ? (sorted[0] as string) : SPACE.use;
  let limit = SHORTEST_READ;
  for (let next = 0, from = sorted[0]; from !== undefined; ) {
    const pairs = await firstOf(keys, range, limit, from);
    let prefix = '';
    for (const [key] of pairs) {
      prefix = key.slice(0, key.indexOf('\0', key.indexOf('\0') + 1) + 1);
      users.get(prefix)?.push(refOfKey(key.slice(prefix.length)));
    }
    if (pairs.length < limit) break;
    const first = next;
    while (next < sorted.length && byBytes(sorted[next] as string, prefix) < 0) next++;
    const isUnfinished = sorted[next] === prefix;
    from = isUnfinished ? `${pairs.at(-1)?.[0]}\0` : sorted[next];
    limit = isUnfinished || next > first + 1 ? Math.min(2 * limit, LONGEST_READ) : SHORTEST_READ;
  }
  return prefixes.map((prefix) => [...(users.get(prefix) as Ref[])]);
}
