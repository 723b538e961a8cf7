import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import type { IncomingMessage } from 'node:http';
import { join } from 'node:path';
import { type GeodeltaError, misuse, refused } from '../../model/problem.js';
import { writeSynced } from '../../sync/base/atomic-files.js';
import type { PageOptions } from '../../sync/base/page.js';
import type { Operations } from '../../sync/hub/hub.js';
import type { Receipt } from '../../sync/records/receipt.js';
import { Archive, destinationOf } from '../archive.js';
import type { DaemonContext } from '../context.js';
import { logDelivery } from '../log-delivery.js';
import { watchedOperations } from '../watched-operations.js';

/** The page is that of a dry run's changes. */
export interface Upload extends PageOptions {
  readonly partner: string;
  readonly name: string;
  readonly dryRun?: boolean;
  readonly keepOpen?: boolean;
  readonly transaction?: string;
}

const SILENCE_MS = 60_000;
/** Leaves room for the prefix that a name gets where it is already in the archive. */
const NAME_BYTES = 200;

/** A name that stays within its folder and is not hidden, on any system. */
export function isPlainName(name: string): boolean {
  return /^(?!\.)[^\p{Cc}/\\:]+$/u.test(name) && Buffer.byteLength(name) <= NAME_BYTES;
}

const tooLarge = (limit: number): GeodeltaError => refused('upload-too-large', { limit });

async function* bodyOf(request: IncomingMessage, limit: number): AsyncIterable<Buffer> {
  const { socket } = request;
  let size = 0;
  socket.setTimeout(SILENCE_MS);
  try {
    // The connection must outlive a refusal, to carry the answer.
    for await (const chunk of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
      size += chunk.length;
      if (size > limit) break;
      yield chunk;
    }
  } catch {
    // A broken upload is detected below, because a connection that has already closed ends the loop without an error.
  } finally {
    socket.setTimeout(0);
  }
  if (size > limit) throw tooLarge(limit);
  if (!request.readableEnded) throw misuse('bad-call.upload-broken', {});
}

/**
 * Saves a request's body under this name in a scratch folder, and runs `work` once all of it is on disk. The folder is
 * the working directory of `hub`, and is removed afterwards.
 */
export async function withUpload<T>(
  daemon: DaemonContext,
  request: IncomingMessage,
  name: string,
  work: (hub: Operations, path: string) => Promise<T>,
): Promise<T> {
  const { home, config } = daemon.context;
  const limit = config.http?.upload ?? 0;
  if (!isPlainName(name)) throw misuse('bad-call.file-name', { limit: NAME_BYTES });
  if (Number(request.headers['content-length']) > limit) throw tooLarge(limit);
  // What a crash leaves in the scratch folder is removed at the next start.
  await mkdir(home.scratch, { recursive: true });
  const folder = await mkdtemp(join(home.scratch, 'upload-'));
  try {
    const path = join(folder, name);
    await writeSynced(path, bodyOf(request, limit));
    return await work(watchedOperations(daemon, { cwd: folder }), path);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** Takes a request's body as the partner's inbox would take a file. */
export function takeUpload(daemon: DaemonContext, request: IncomingMessage, upload: Upload): Promise<Receipt> {
  const { partner, name, dryRun, keepOpen, transaction, limit, offset } = upload;
  // The partner reads the answer, so a dry run must not list the changes as the hub stores them.
  const options = { from: partner, dryRun, limit, offset, inSendersView: true };
  return withUpload(daemon, request, name, async (hub, path) => {
    const receipt = await (keepOpen || transaction !== undefined
      ? hub.checkin(name, { ...options, keepOpen, transaction })
      : hub.import(name, options));
    const { outcome, delivery } = receipt;
    if (delivery === null) return receipt;
    const movedTo = await new Archive(daemon.context.home, partner)
      .keep(path, destinationOf(outcome), delivery)
      .catch((cause: unknown) => daemon.trouble(cause, { partner, file: name }));
    logDelivery(daemon.log, { partner, file: name, movedTo }, receipt);
    return receipt;
  });
}
