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
  | { readonly id: number; readonly result: unknown };

/** Calls in both directions between two threads. Each side makes requests of one type, and serves the other's. */
export class Calls<Outgoing, Incoming> {
  private readonly open = new Map<number, { resolve(result: unknown): void; reject(cause: unknown): void }>();
  private count = 0;

  constructor(
    private readonly port: MessagePort | Worker,
    private readonly serve: (request: Incoming) => Promise<unknown>,
  ) {
    port.on('message', (message: Message<Incoming>) => void this.receive(message));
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

  private async receive(message: Message<Incoming>): Promise<void> {
    const { id } = message;
    if ('request' in message) {
      try {
        this.port.postMessage({ id, result: await this.serve(message.request) });
      } catch (cause) {
        this.port.postMessage({ id, thrown: packed(cause) });
      }
      return;
    }
    const waiting = this.open.get(id);
    this.open.delete(id);
    if ('thrown' in message) waiting?.reject(unpacked(message.thrown));
    else waiting?.resolve(message.result);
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
