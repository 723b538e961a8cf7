/*
 * Wrappers for vi.mock, through which every file and LevelDB operation of the product passes.
 * `before`: the Nth fails. `after`: it takes effect, then reports failure. `onwards`: it and all later ones fail,
 * which is a crash at that point, since nothing can be cleaned up.
 */
export const MODES = ['before', 'after', 'onwards'];

const FILE_WRITES = ['rename', 'rm', 'mkdir', 'writeFile', 'copyFile', 'cp', 'chmod', 'utimes', 'sync'];
const FILE_READS = ['open', 'read', 'readFile', 'readdir', 'stat', 'lstat', 'realpath'];

export const faults = {
  plan: undefined,
  /** Runs before each operation. It may throw, or meddle with the files. */
  hook: undefined,

  arm(nth, mode, reads) {
    this.plan = { nth, mode, reads: reads && mode !== 'after', seen: 0, hit: undefined };
  },

  /** The operation that was failed, if the Nth was reached. */
  disarm() {
    const { hit } = this.plan;
    this.plan = undefined;
    return hit;
  },
};

export const systemError = (code, syscall, path) =>
  Object.assign(new Error(`${code}: injected, ${syscall}`), { code, syscall, path });

async function pass(name, args, writes, perform) {
  faults.hook?.(name, ...args);
  const { plan } = faults;
  if (!plan) return perform();
  const due = (writes || plan.reads) && ++plan.seen === plan.nth;
  if (!due && !(plan.hit && plan.mode === 'onwards')) return perform();
  const path = typeof args[0] === 'string' ? args[0] : undefined;
  plan.hit ??= `${name} ${path ?? ''}`;
  if (plan.mode === 'after') await (await perform().catch(() => {}))?.close?.();
  throw name.startsWith('level') ? systemError('LEVEL_IO_ERROR') : systemError('EIO', name, path);
}

/** `path` is that of a file handle. */
function wrapFiles(target, path) {
  for (const name of [...FILE_WRITES, ...FILE_READS]) {
    const real = target[name]?.bind(target);
    if (!real) continue;
    target[name] = async (...args) => {
      const writes = FILE_WRITES.includes(name) || (name === 'open' && /w/.test(args[1]));
      const result = await pass(name, path ? [path] : args, writes, () => real(...args));
      return name === 'open' ? wrapFiles(result, args[0]) : result;
    };
  }
  return target;
}

export const faultyFiles = (real) => wrapFiles({ ...real });

function wrapLevel(target, method, writes) {
  const real = target[method].bind(target);
  target[method] = (...args) => pass(`level.${method}`, [], writes, () => real(...args));
  return target;
}

export const faultyDatabase = (real) => ({
  ...real,
  async openDatabase(...args) {
    const database = await pass('level.open', [], true, () => real.openDatabase(...args));
    const [batch, iterator] = [database.batch.bind(database), database.iterator.bind(database)];
    database.batch = () => wrapLevel(batch(), '_write', true);
    database.iterator = (options) => wrapLevel(iterator(options), 'nextv', false);
    return wrapLevel(wrapLevel(database, 'get', false), 'getMany', false);
  },
});

/** Makes the archive seem to be on another file system than the inbox. */
export function acrossDevices(name, from, to) {
  if (name === 'rename' && from.includes('/inbox/') !== to.includes('/inbox/')) throw systemError('EXDEV', name, from);
}

/** Calls `attempt` with 1, 2 and so on, until it ends without reaching the Nth operation. Returns how many were failed. */
export async function forEveryN(attempt) {
  for (let nth = 1; ; nth++) {
    let hit = '';
    try {
      await attempt(nth, () => {
        hit = faults.disarm();
      });
    } catch (cause) {
      faults.plan = undefined;
      cause.message = `after failing operation ${nth} (${hit}): ${cause.message}`;
      throw cause;
    }
    if (!hit) return nth - 1;
  }
}
