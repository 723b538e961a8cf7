import type { MessagePort } from 'node:worker_threads';
import { Calls, type HostRequest, type TaskRequest } from './calls.js';
import type { Host, Task } from './task.js';

/** Loads each task by its name, so that the worker runs only the modules that it needs. */
export type Tasks = Readonly<Record<string, () => Promise<Task<never, unknown, never>>>>;

/** The worker's side of `inThread`. */
export function serveTasks(port: MessagePort, tasks: Tasks): void {
  const calls: Calls<HostRequest, TaskRequest> = new Calls(port, async ({ job, task, input, host }) => {
    const load = tasks[task];
    if (!load) throw new Error(`the task ${task} is not listed in worker.ts`);
    const remote: Host = Object.fromEntries(
      host.map((name) => [name, (...args: unknown[]) => calls.call({ job, name, args })]),
    );
    return (await load()).run(input as never, remote as never);
  });
}
