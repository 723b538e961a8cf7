import { exitCodeOf } from '../builds.mjs';
import { check, emptyFolder, timed } from '../processes.mjs';

export const titleOf = (homes, name) => `${homes.store.label}${name}${homes.suffix}`;

/**
 * One of our jobs. `setUp(folder)` runs untimed, and gives a step or a list of steps. A step has the `home` if there is
 * one, the `args` of a command, what to `expect` of its JSON, and anything to do `after` it. Their times add up.
 */
export function job(homes, name, setUp) {
  return {
    name: titleOf(homes, name),
    async once() {
      const folder = emptyFolder(homes.scratch);
      const total = { seconds: 0, processor: 0, megabytes: 0 };
      for (const { home, args, expect, after } of [await setUp(folder)].flat()) {
        const command = [...homes.build.cli, '--json', ...(home ? ['--home', home] : []), ...args];
        const { seconds, processor, megabytes, output } = timed(command, folder, exitCodeOf(expect));
        const answer = JSON.parse(output);
        total.checked = check(answer, expect);
        total.seconds += seconds;
        total.processor += processor;
        total.megabytes = Math.max(total.megabytes, megabytes);
        await after?.(answer);
      }
      return total;
    },
  };
}
