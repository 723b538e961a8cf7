import { keyOf, type Ref } from '../../model/feature.js';
import { warning } from '../../model/problem.js';
import type { Scratch } from '../../model/scratch.js';
import type { StoreWriter } from '../../store/store.js';
import { Problems } from '../base/problems.js';
import { type Input, openInput } from '../io/input.js';
import type { SizedSource } from '../io/source.js';
import type { Conflict } from '../records/conflict.js';
import type { HubContext } from '../records/context.js';
import { headerAt } from '../records/headers.js';
import { loans, pendingFeed, replicas, within } from '../records/tables.js';
import type { PartnerSession } from '../replica/session.js';
import { featuresOf } from '../replica/states.js';
import { replicasOf } from '../replica/table.js';
import { ConflictLog } from './conflict-log.js';
import type { DeliveryOptions } from './context.js';
import { SnapshotDigestCache } from './digest-cache.js';
import { Identifier } from './identify.js';
import { takeReturnOmissions, takeSnapshotOmissions } from './omissions.js';
import { Pass } from './pass.js';
import { issueOf } from './recognise.js';

/** One delivery in the hands of one write. */
export interface Job {
  readonly context: HubContext;
  readonly writer: StoreWriter;
  readonly scratch: Scratch;
  readonly session: PartnerSession;
  readonly source: SizedSource;
  readonly hash: string;
}

export interface Evaluation {
  readonly input: Input;
  readonly pass: Pass;
  readonly identifier: Identifier;
  readonly problems: Problems;
}

/** Gives each colliding feature an ID that neither the hub, the ID map nor the file has. */
async function renumber({ writer, session }: Job, { input, pass }: Evaluation): Promise<void> {
  for (const taken of pass.collisions) {
    for (let n = 2; ; n++) {
      const fresh = { kind: taken.kind, id: `${taken.id}-${n}` };
      const inFile = input.seen.get(keyOf(pass.attempt.partnerView.toPartner(fresh))) !== undefined;
      if (inFile || session.aliases.involves(fresh) || (await writer.newest([fresh]))[0]) continue;
      session.aliases.swap(taken, fresh.id);
      break;
    }
  }
}

/**
 * The partner holds nothing yet under the other feature's fresh ID. And if it has still to apply a file with that
 * feature under the old ID, it will overwrite its own, which the next feed must then bring back.
 */
async function adoptAliases(
  { writer, session }: Job,
  { checkout }: DeliveryOptions,
  problems: Problems,
): Promise<void> {
  const place = (ref: Ref): string => within(session.name, keyOf(ref));
  for (const [taken, fresh] of session.aliases.swaps) {
    const [old, own] = await replicasOf(writer, session, [taken, fresh]);
    const pending = old?.sent?.findLast(({ file }) => file > session.record.confirmed);
    const [other] = pending ? await featuresOf(writer, [{ ref: taken, held: pending, newest: undefined }]) : [];
    if (old) await replicas.set(writer, place(taken), null);
    if (own && pending && other) {
      await replicas.set(writer, place(fresh), { ...own, sent: [{ ...pending, state: { ...other, ...fresh } }] });
    }
    if (checkout) await loans.set(writer, within(checkout.id, keyOf(taken)), undefined);
    if (session.record.cursor)
      await pendingFeed.setMany(writer, [
        [place(taken), true],
        [place(fresh), true],
      ]);
    problems.report(
      warning('id-collision', { id: fresh.id }, session.partnerView(await session.format(writer)).toPartner(fresh)),
    );
  }
  await session.aliases.save(writer, session.name);
}

/** What one pass learns for the next. */
interface Lessons {
  readonly turnedDown: Map<string, Conflict>;
  echo: boolean;
  trustMemo: boolean;
}

/** Undefined where it must be made again without the memo. */
async function passOver(
  job: Job,
  options: DeliveryOptions,
  { turnedDown, echo, trustMemo }: Lessons,
): Promise<Evaluation | undefined> {
  const { context, writer, scratch, session, source } = job;
  const problems = new Problems();
  // A held file may be overtaken before it is decided, so it leaves no memo.
  const digestCache =
    options.snapshot && !options.again
      ? await SnapshotDigestCache.open(writer, scratch, session, trustMemo)
      : undefined;
  const input = await openInput(source, {
    filters: digestCache?.filters,
    problems,
    scratch,
    encoding: options.encoding,
    limits: context.config.limits,
    strictTypes: session.agreement.mismatches === 'error',
    headerOf: (format) => headerAt(writer, format),
  });
  const { checkout, snapshot, force, again } = options;
  const authority = {
    force,
    policy: session.agreement.conflicts,
    mergeVertices: session.agreement.geometry === 'vertices',
    decidedIn: again?.transaction,
  };
  const attempt = {
    ...options,
    context,
    writer,
    session,
    partnerView: session.viewFor(input),
    declared: input.crs,
    fileVersion: input.fileVersion,
    conflictLog: new ConflictLog(writer, scratch.table(), authority),
    report: problems.in(source.name),
    issue: checkout ? issueOf(input, checkout) : 0,
    turnedDown,
    echo,
  };
  const pass = new Pass(attempt, scratch, input.format.codec.abilities.plainRecords ? digestCache : undefined);
  const { delivered } = session.record;
  const identifier = new Identifier(attempt, scratch, input);
  const { unconverted, storeCrs } = attempt.partnerView.frame;
  if (unconverted && storeCrs) attempt.report(warning('crs-unknown.read', { storeCrs }));
  for await (const entries of identifier.entries()) await pass.takeEntries(entries);
  if (pass.collisions.length === 0) {
    // A record that could not be read would pass for an omission, or for the missing end of a link.
    problems.throwIfFailed();
    if (snapshot && !(await takeSnapshotOmissions(pass, identifier, scratch, delivered))) return undefined;
    if (checkout && !options.readOnlyFile) await takeReturnOmissions(pass, identifier, scratch, checkout.id);
    await pass.heldEdits.check(!pass.marked && !options.readOnlyFile && session.agreement.returns !== 'partial');
    await pass.references.check();
    if (!problems.failed && attempt.conflictLog.undecided + pass.references.turnedDown.length === 0)
      await pass.followPoints();
    await adoptAliases(job, options, problems);
  }
  problems.throwIfFailed();
  return { input, pass, identifier, problems };
}

/**
 * Judges a file and writes what it changes, unsealed. A new ID or a turned-down link bears on records that have
 * already gone by, so either one starts the pass afresh. Throws a refusal with every fault found.
 */
export async function evaluate(job: Job, options: DeliveryOptions): Promise<Evaluation> {
  const { writer, session } = job;
  const { delivered } = session.record;
  const lessons: Lessons = { turnedDown: new Map(), echo: false, trustMemo: true };
  for (;;) {
    const evaluation = await passOver(job, options, lessons);
    if (evaluation) {
      const { collisions, references, echoes } = evaluation.pass;
      if (collisions.length + references.turnedDown.length === 0) return evaluation;
      if (collisions.length > 0 && echoes > 0 && !lessons.echo) lessons.echo = true;
      else await renumber(job, evaluation);
      for (const conflict of references.turnedDown) lessons.turnedDown.set(keyOf(conflict), conflict);
    } else lessons.trustMemo = false;
    await writer.discard();
    session.record.delivered = delivered;
  }
}
