import type { Report } from '../../model/problem.js';
import type { Ref } from '../../model/ref.js';
import { Problems } from '../base/problems.js';
import type { Input } from '../io/input.js';
import { activeTransactions } from '../lifecycle/transactions.js';
import type { TransactionRecord } from '../records/transaction.js';
import { CopySigns } from './checks/copy-signs.js';
import { Derivations } from './checks/derivations.js';
import { HeldRecords } from './checks/held-records.js';
import { resumeRenumberings } from './checks/held-renumberings.js';
import { LinkCheck } from './checks/links.js';
import { NewIds } from './checks/new-ids.js';
import { findOmissions } from './checks/omissions.js';
import { PointCheck } from './checks/points.js';
import { Relinks } from './checks/relinks.js';
import { ReplacedReturn } from './checks/replaced-return.js';
import { SnapshotCoverage } from './checks/snapshot-coverage.js';
import { ConflictLog } from './conflict-log.js';
import { SnapshotDigestCache } from './digests/cache.js';
import { Guards } from './guards/guards.js';
import { EditedCopy, mayBeEditedCopy } from './identify/edited/edited-copy.js';
import { Identifier } from './identify/identifier.js';
import { Collisions, countDisplaced, withExchangedIds } from './merge/collisions.js';
import { KindNames } from './merge/kind-names.js';
import { incomingRecords } from './merge/load.js';
import { RecordMerger } from './merge/record-merger.js';
import { ReplicaUpdates } from './merge/replica-updates.js';
import { Tally } from './merge/tally.js';
import { checkCrs, openPartnerFile } from './open.js';
import { originOf } from './recognise.js';
import type { Retry } from './retry.js';
import type { Attempt, Delivery, Evaluation, IncomingRecord, Plan } from './types.js';

export type AttemptResult =
  { readonly type: 'evaluated'; readonly evaluation: Evaluation } | { readonly type: 'retry'; readonly retry: Retry };

async function otherTransactions({ writer, session }: Delivery, plan: Plan): Promise<TransactionRecord[]> {
  const own = plan.checkout?.id ?? plan.redelivery?.transaction;
  return (await activeTransactions(writer)).filter(({ id, partner }) => partner === session.name && id !== own);
}

async function startAttempt(
  delivery: Delivery,
  plan: Plan,
  input: Input,
  others: readonly TransactionRecord[],
  report: Report,
): Promise<Attempt> {
  const { writer, scratch, session } = delivery;
  if (plan.checkout) session.noteLoan();
  const partnerView = session.viewFor(input);
  checkCrs(delivery, input, partnerView.frame, report);
  return {
    ...delivery,
    plan,
    others,
    knownRevisions: new Map(),
    report,
    partnerView,
    declared: input.crs,
    nextRevision: writer.head + 1,
    fileVersion: input.fileVersion,
    rowNumbers: input.rowNumbers,
    origin: await originOf(delivery, input),
    conflictLog: new ConflictLog(writer, scratch, session.agreement, plan),
  };
}

/** Everything that follows the records of one attempt. */
interface Observers {
  readonly tally: Tally;
  readonly replicas: ReplicaUpdates;
  readonly coverage: SnapshotCoverage;
  readonly signs: CopySigns;
  readonly links: LinkCheck;
  readonly points: PointCheck;
  readonly replacedReturn: ReplacedReturn;
  readonly heldRecords: HeldRecords;
  readonly newIds: NewIds;
  readonly derivations: Derivations;
  readonly guards: Guards;
}

function observersOf(attempt: Attempt, digestCache: SnapshotDigestCache | undefined, copy: EditedCopy): Observers {
  const replicas = new ReplicaUpdates(attempt);
  return {
    tally: new Tally(attempt),
    replicas,
    coverage: new SnapshotCoverage(attempt, digestCache, replicas),
    signs: new CopySigns(attempt),
    links: new LinkCheck(attempt),
    points: new PointCheck(attempt),
    replacedReturn: new ReplacedReturn(attempt),
    heldRecords: new HeldRecords(attempt),
    newIds: new NewIds(attempt),
    derivations: new Derivations(attempt, copy.mayHavePieces),
    guards: new Guards(attempt),
  };
}

async function mergeFile(
  attempt: Attempt,
  input: Input,
  problems: Problems,
  cache: SnapshotDigestCache | undefined,
): Promise<Retry | Evaluation> {
  const { plan, scratch, conflictLog } = attempt;
  const digestCache = input.format.codec.abilities.plainRecords ? cache : undefined;
  const copy = new EditedCopy(attempt, input);
  const observers = observersOf(attempt, digestCache, copy);
  const { tally, replicas, coverage, signs, links, points, replacedReturn, heldRecords, newIds, derivations } =
    observers;
  const identifier = new Identifier(
    { ...attempt, snapshot: plan.snapshot, checkout: plan.checkout },
    scratch,
    copy.input,
  );
  const has = (ref: Ref): boolean =>
    copy.findings.isPresent(ref) ?? (identifier.has(ref) || coverage.hasInherited(ref));
  const collisions = new Collisions(attempt, input, identifier.byKey, (record) => newIds.noteCollision(record));
  const kindNames = new KindNames(attempt);
  const merger = new RecordMerger(attempt, collisions, kindNames, Object.values(observers));
  const merge = (records: readonly IncomingRecord[]): Promise<void> => merger.merge(copy.findings.addedTo(records));

  await resumeRenumberings(attempt);

  // Identify and merge each record.
  for await (const entries of identifier.entries()) await merge(incomingRecords(attempt, entries));
  if (coverage.skipsRecords && copy.findings.needsEveryRow) return { reason: 'digest-cache-unreliable' };
  const doubled = copy.retry();
  if (doubled) return doubled;
  // A record that could not be read would pass for an omission, or for the missing end of a link.
  problems.throwIfFailed();
  if (!(await coverage.inherit())) return { reason: 'digest-cache-unreliable' };
  // The order matters: the copy decides what the bases are, and a renumbering decides which IDs can collide.
  const early = (await signs.wrongCopy()) ?? (await newIds.retry(has)) ?? (await collisions.retry());
  if (early) return early;

  // Check what needs the whole file.
  const renumberings = await newIds.askAboutDoubts();
  const omissions = await findOmissions(attempt, { has, input, tally, coverage, signs });
  if (omissions.type === 'retry') return omissions.retry;
  for await (const records of omissions.records) await merge(await identifier.byKey.omissions(records));
  const takenBack = signs.takenBack();
  if (takenBack) return takenBack;
  await derivations.record();
  const relinks = new Relinks(attempt);
  const moved = await relinks.follow(derivations.found, copy.findings.relatives);
  if (moved) return moved;
  await replacedReturn.check(tally.hasMarks);
  await heldRecords.checkSuperseded(omissions.cut);
  await links.check();
  problems.throwIfFailed();
  if (links.turnedDown.length > 0) return { reason: 'links-turned-down', conflicts: links.turnedDown };
  if (conflictLog.undecided === 0) await points.follow();
  await collisions.adopt();
  await copy.correctFedCopy();
  await identifier.keyLinks.noteStale();
  problems.throwIfFailed();

  return {
    attempt,
    input,
    digestCache,
    counts: {
      ...tally.counts,
      inserted: tally.counts.inserted + links.revived,
      updated: tally.counts.updated + relinks.updated,
    },
    lagging: tally.lagging,
    leftAlone: tally.leftAlone,
    newerKinds: tally.newerKinds,
    newKinds: kindNames.newKinds,
    matches: identifier.matches,
    recognised: identifier.recognitions,
    problems: problems.list(),
    cut: omissions.cut,
    newlyDelivered: replicas.newlyDelivered + (digestCache?.firstImport?.count ?? 0),
    guards: observers.guards,
    heldState: {
      bases: heldRecords.bases,
      records: heldRecords.records,
      edits: replacedReturn.edits,
      renumberings,
      keys: identifier.byKey.meanings,
    },
  };
}

/** Reads the file once, and writes what it changes without sealing that. Throws a refusal with every fault found. */
export async function runAttempt(original: Delivery, plan: Plan): Promise<AttemptResult> {
  const displaced = await countDisplaced(original, plan.exchanges);
  const delivery = await withExchangedIds(original, plan.exchanges);
  const problems = new Problems();
  const others = await otherTransactions(delivery, plan);
  const digestCache = await SnapshotDigestCache.open(delivery, plan, others);
  const input = await openPartnerFile(delivery, {
    problems,
    encoding: plan.encoding,
    ignoreChecksums: plan.ignoreChecksums,
    filters: digestCache?.filter,
    editedCopy: mayBeEditedCopy(delivery, plan),
    // Reading a held file from the store, and dropping it there, takes the memory that the worker would need.
    inThread: !plan.redelivery,
  });
  try {
    if (plan.snapshot && input.isExcerpt) return { type: 'retry', retry: { reason: 'excerpt' } };
    const attempt = await startAttempt(delivery, plan, input, others, problems.in(delivery.source.name));
    const result = await mergeFile(attempt, input, problems, digestCache);
    if ('reason' in result) return { type: 'retry', retry: result };
    return { type: 'evaluated', evaluation: { ...result, newlyDelivered: result.newlyDelivered - displaced } };
  } finally {
    await input.close();
  }
}
