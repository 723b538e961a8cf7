import type { MessagePort, Worker } from 'node:worker_threads';
import { type ErrorCategory, GeodeltaError, type Problem } from '../../model/problem.js';

/** An exception on its way to the other thread. Copying an `Error` alone would drop its class and its `code`. */
type Thrown =
  | { readonly category: ErrorCategory; readonly problems: readonly Problem[] }
  | { readonly message: string; readonly stack?: string; readonly code?: string; readonly syscall?: string };

function packed(cause: unknown): Thrown {
  if (cause instanceof GeodeltaError) return { category: cause.category, problems: cause.problems };
  const { message = String(cause), stack, code, syscall } = (cause ?? {}) as NodeJS.ErrnoException;
  return { message, stack, code, syscall };
}

const unpacked = (thrown: Thrown): Error =>
  'category' in thrown ? new GeodeltaError(thrown.category, thrown.problems) : Object.assign(new Error(), thrown);

type Message<Request> =
  | { readonly id: number; readonly request: Request }
  | { readonly id: number; readonly thrown: Thrown }
  | { readonly id: number; readonly result: unknown }
  /** The calls that have ended without a result. */
  | { readonly done: readonly number[] };

/** Waking the other thread takes as long as merging a dozen records, so answers without a result go out together. */
const DONE_AT_ONCE = 8;

interface Waiting {
  resolve(result: unknown): void;
  reject(cause: unknown): void;
}

/** Calls in both directions between two threads. Each side makes requests of one type, and serves the other's. */
export class Calls<Outgoing, Incoming> {
  private readonly open = new Map<number, Waiting>();
  private count = 0;
  private readonly done: number[] = [];

  constructor(
    private readonly port: MessagePort | Worker,
    private readonly serve: (request: Incoming) => Promise<unknown>,
  ) {
    port.on('message', (message: Message<Incoming>) => this.receive(message));
  }

  call(request: Outgoing): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const id = ++this.count;
      this.port.postMessage({ id, request });
      this.open.set(id, { resolve, reject });
    });
  }

  /** Fails the calls that wait for an answer, once the other thread has ended. */
  abandon(cause: unknown): void {
    for (const { reject } of this.open.values()) reject(cause);
    this.open.clear();
  }

  private sendDone(): void {
    if (this.done.length > 0) this.port.postMessage({ done: this.done.splice(0) });
  }

  private async answer(id: number, request: Incoming): Promise<void> {
    try {
      const result = await this.serve(request);
      if (result !== undefined) this.port.postMessage({ id, result });
      else if (this.done.push(id) === 1) setImmediate(() => this.sendDone());
      else if (this.done.length === DONE_AT_ONCE) this.sendDone();
    } catch (cause) {
      this.port.postMessage({ id, thrown: packed(cause) });
    }
  }

  private take(id: number): Waiting | undefined {
    const waiting = this.open.get(id);
    this.open.delete(id);
    return waiting;
  }

  private receive(message: Message<Incoming>): void {
    if ('done' in message) for (const id of message.done) this.take(id)?.resolve(undefined);
    else if ('request' in message) void this.answer(message.id, message.request);
    else if ('thrown' in message) this.take(message.id)?.reject(unpacked(message.thrown));
    else this.take(message.id)?.resolve(message.result);
  }
}

/** What the calling thread asks of the worker. `host` has the names of the functions that the task may call. */
export interface TaskRequest {
  readonly job: number;
  readonly task: string;
  readonly input: unknown;
  readonly host: readonly string[];
}

/** What a task asks of its host. */
export interface HostRequest {
  readonly job: number;
  readonly name: string;
  readonly args: readonly unknown[];
}
