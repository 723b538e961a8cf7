import type { StoreReader } from '../../store/store.js';

type Lookup<K, V> = (keys: readonly K[]) => Promise<V[]>;

/** Collects the calls that are made until no promise can go on, and answers them all with one look-up. */
function batched<K, V>(lookUp: Lookup<K, V>): Lookup<K, V> {
  let open: { readonly keys: K[]; readonly values: Promise<V[]> } | undefined;
  const start = (): NonNullable<typeof open> => {
    const keys: K[] = [];
    const values = new Promise<void>((resolve) => process.nextTick(resolve)).then(() => {
      open = undefined;
      return lookUp(keys);
    });
    return { keys, values };
  };
  return (keys) => {
    open ??= start();
    const first = open.keys.length;
    for (const key of keys) open.keys.push(key);
    return open.values.then((values) => values.slice(first, first + keys.length));
  };
}

function withBatchedLookups<R extends StoreReader>(reader: R): R {
  const tables = new Map<string, Lookup<string, unknown>>();
  const lookups: Pick<StoreReader, 'newest' | 'at' | 'revisions' | 'records'> = {
    newest: batched((refs) => reader.newest(refs)),
    at: batched((refs) => reader.at(refs)),
    revisions: batched((numbers) => reader.revisions(numbers)),
    records(table, keys) {
      const lookUp = tables.get(table) ?? batched((all: readonly string[]) => reader.records(table, all));
      tables.set(table, lookUp);
      return lookUp(keys);
    },
  };
  return new Proxy(reader, {
    get(_, name) {
      if (Object.hasOwn(lookups, name)) return lookups[name as keyof typeof lookups];
      const member = reader[name as keyof R];
      return typeof member === 'function' ? member.bind(reader) : member;
    },
  });
}

/**
 * Runs many tasks side by side, and joins their look-ups into a few large ones. A trip to the store costs far more than
 * one more key in it, so this lets a rule be written for one feature, and still be quick for a thousand.
 *
 * `start` gets the reader that the tasks must use. They must only read. If one fails, the others are still awaited, so
 * that none goes on reading after the caller has given the reader up.
 */
export async function readTogether<R extends StoreReader>(
  reader: R,
  start: (reader: R) => readonly Promise<void>[],
): Promise<void> {
  for (const result of await Promise.allSettled(start(withBatchedLookups(reader))))
    if (result.status === 'rejected') throw result.reason;
}
