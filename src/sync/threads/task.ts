/** The functions of the calling thread that a task may call while it runs. */
export type Host = Record<string, (...args: never[]) => Promise<unknown>>;

/**
 * Work that may run in the worker thread. Its input, its result, and the arguments and results of its host's functions
 * are copied between threads, so they must be plain data: typed arrays and maps are, functions and class instances are
 * not. A `SharedArrayBuffer` is shared instead. Every task is listed in `src/sync/worker.ts`.
 */
export interface Task<Input, Result, H extends Host = Host> {
  readonly name: string;
  run(input: Input, host: H): Promise<Result>;
}
