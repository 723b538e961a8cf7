import { keyOf, type Ref } from '../../model/feature.js';
import { warning } from '../../model/problem.js';
import type { Scratch } from '../../model/scratch.js';
import type { StoreWriter } from '../../store/store.js';
import { type Input, openInput } from '../files/input.js';
import type { SizedSource } from '../files/source.js';
import { headerAt } from '../headers.js';
import { heldBy } from '../held-by.js';
import { featuresOf } from '../holdings.js';
import type { Party } from '../partners.js';
import { Problems } from '../problems.js';
import type { Site } from '../site.js';
import { holdings, loans, owed, within } from '../tables.js';
import type { Conflict } from './conflict.js';
import type { Manner } from './context.js';
import { Identifier } from './identify.js';
import { Inquiry } from './inquiry.js';
import { Memo } from './memo.js';
import { takeReturnOmissions, takeSnapshotOmissions } from './omissions.js';
import { Pass } from './pass.js';
import { issueOf } from './recognise.js';

/** One delivery in the hands of one write. */
export interface Job {
  readonly site: Site;
  readonly writer: StoreWriter;
  readonly scratch: Scratch;
  readonly party: Party;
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
async function renumber({ writer, party }: Job, { input, pass }: Evaluation): Promise<void> {
  for (const taken of pass.collisions) {
    for (let n = 2; ; n++) {
      const fresh = { kind: taken.kind, id: `${taken.id}-${n}` };
      const inFile = input.seen.get(keyOf(pass.context.lens.toPartner(fresh))) !== undefined;
      if (inFile || party.aliases.involves(fresh) || (await writer.newest([fresh]))[0]) continue;
      party.aliases.swap(taken, fresh.id);
      break;
    }
  }
}

/**
 * The partner holds nothing yet under the other feature's fresh ID. And if it has still to apply a file with that
 * feature under the old ID, it will overwrite its own, which the next feed must then bring back.
 */
async function adoptAliases({ writer, party }: Job, { checkout }: Manner, problems: Problems): Promise<void> {
  const place = (ref: Ref): string => within(party.name, keyOf(ref));
  for (const [taken, fresh] of party.aliases.swaps) {
    const [old, own] = await heldBy(writer, party, [taken, fresh]);
    const pending = old?.sent?.findLast(({ file }) => file > party.record.confirmed);
    const [other] = pending ? await featuresOf(writer, [{ ref: taken, held: pending, newest: undefined }]) : [];
    if (old) await holdings.set(writer, place(taken), null);
    if (own && pending && other) {
      await holdings.set(writer, place(fresh), { ...own, sent: [{ ...pending, state: { ...other, ...fresh } }] });
    }
    if (checkout) await loans.set(writer, within(checkout.id, keyOf(taken)), undefined);
    if (party.record.cursor)
      await owed.setMany(writer, [
        [place(taken), true],
        [place(fresh), true],
      ]);
    const message = `another feature has this ID, so both are kept. You keep your ID, and will see the other as ${fresh.id}`;
    problems.report(warning('id-collision', message, party.lens(await party.dialect(writer)).toPartner(fresh)));
  }
  await party.aliases.save(writer, party.name);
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
  manner: Manner,
  { turnedDown, echo, trustMemo }: Lessons,
): Promise<Evaluation | undefined> {
  const { site, writer, scratch, party, source } = job;
  const problems = new Problems();
  // A held file may be overtaken before it is decided, so it leaves no memo.
  const memo = manner.snapshot && !manner.again ? await Memo.open(writer, scratch, party, trustMemo) : undefined;
  const input = await openInput(source, {
    sieves: memo?.sieves,
    problems,
    scratch,
    encoding: manner.encoding,
    limits: site.config.limits,
    strictTypes: party.agreement.mismatches === 'error',
    headerOf: (format) => headerAt(writer, format),
  });
  const { checkout, snapshot, force, again } = manner;
  const authority = {
    force,
    policy: party.agreement.conflicts,
    mergeVertices: party.agreement.geometry === 'vertices',
    decidedIn: again?.transaction,
  };
  const context = {
    ...manner,
    site,
    writer,
    party,
    lens: party.lensFor(input),
    declared: input.crs,
    edition: input.edition,
    inquiry: new Inquiry(writer, scratch.table(), authority),
    report: problems.in(source.name),
    issue: checkout ? issueOf(input, checkout) : 0,
    turnedDown,
    echo,
  };
  const pass = new Pass(context, scratch, input.dialect.codec.abilities.plainRecords ? memo : undefined);
  const { delivered } = party.record;
  const identifier = new Identifier(context, scratch, input);
  const { unconverted, storeCrs } = context.lens.frame;
  if (unconverted && storeCrs)
    context.report(
      warning('crs-unknown', `its coordinates are taken as they are: they cannot be converted to ${storeCrs}`),
    );
  for await (const entries of identifier.entries()) await pass.takeEntries(entries);
  if (pass.collisions.length === 0) {
    // A record that could not be read would pass for an omission, or for the missing end of a link.
    problems.throwIfFailed();
    if (snapshot && !(await takeSnapshotOmissions(pass, identifier, scratch, delivered))) return undefined;
    if (checkout && !manner.context) await takeReturnOmissions(pass, identifier, scratch, checkout.id);
    await pass.heldEdits.check(!pass.marked && !manner.context && party.agreement.returns !== 'partial');
    await pass.references.check();
    if (!problems.failed && context.inquiry.undecided + pass.references.turnedDown.length === 0)
      await pass.followPoints();
    await adoptAliases(job, manner, problems);
  }
  problems.throwIfFailed();
  return { input, pass, identifier, problems };
}

/**
 * Judges a file and writes what it changes, unsealed. A new ID or a turned-down link bears on records that have
 * already gone by, so either one starts the pass afresh. Throws a refusal with every fault found.
 */
export async function evaluate(job: Job, manner: Manner): Promise<Evaluation> {
  const { writer, party } = job;
  const { delivered } = party.record;
  const lessons: Lessons = { turnedDown: new Map(), echo: false, trustMemo: true };
  for (;;) {
    const evaluation = await passOver(job, manner, lessons);
    if (evaluation) {
      const { collisions, references, echoes } = evaluation.pass;
      if (collisions.length + references.turnedDown.length === 0) return evaluation;
      if (collisions.length > 0 && echoes > 0 && !lessons.echo) lessons.echo = true;
      else await renumber(job, evaluation);
      for (const conflict of references.turnedDown) lessons.turnedDown.set(keyOf(conflict), conflict);
    } else lessons.trustMemo = false;
    await writer.discard();
    party.record.delivered = delivered;
  }
}
