import type { Envelope } from '../../model/codec.js';
import { keyOf } from '../../model/feature.js';
import { refused } from '../../model/problem.js';
import { Problems } from '../base/problems.js';
import { type Input, openInput } from '../io/input.js';
import { activeTransactions, findTransaction } from '../lifecycle/transactions.js';
import { loans, transactions, within } from '../records/tables.js';
import type { TransactionRecord } from '../records/transaction.js';
import { replicasOf } from '../replica/table.js';
import type { Job } from './evaluate.js';
import { Identifier } from './identify.js';

/** `checkin`: a return in any case. `import`: also where its IDs fit one. `snapshot`: only if the file says so. */
export type Mode = 'import' | 'checkin' | 'snapshot';

export interface Recognised {
  readonly checkout?: TransactionRecord;
  /** The file is the check-out's read-only one. */
  readonly readOnlyFile?: boolean;
  /** Nothing but its IDs says that it is a return. */
  readonly guessed?: boolean;
}

/** Which issue of the check-out's files this one descends from. The first, unless it says otherwise. */
export function issueOf({ transaction = '' }: Envelope, checkout: TransactionRecord): number {
  const [id, issue] = transaction.split('.');
  return id === checkout.id ? Number(issue) || 1 : 1;
}

/** The check-outs that have lent for writing the most of the file's features.
 * `exclusive`: and all of those that the sender has delivered before. */
async function bestFits(
  { writer, session, scratch }: Job,
  input: Input,
  open: readonly TransactionRecord[],
  exclusive: boolean,
): Promise<TransactionRecord[]> {
  const identifier = new Identifier(
    { writer, session, partnerView: session.viewFor(input), report: () => {}, snapshot: false },
    scratch,
    input,
  );
  const scores = open.map(() => 0);
  for await (const entries of identifier.entries()) {
    const keys = entries.map(({ ref }) => keyOf(ref));
    const own = exclusive
      ? await replicasOf(
          writer,
          session,
          entries.map(({ ref }) => ref),
        )
      : [];
    for (const [i, { id }] of open.entries()) {
      const lent = await loans.getMany(
        writer,
        keys.map((key) => within(id, key)),
      );
      const strays = own.some((replica, k) => replica?.delivered && !lent[k]);
      scores[i] = strays ? -Infinity : (scores[i] ?? 0) + lent.filter((loan) => loan?.writable).length;
    }
    if (scores.every((score) => score < 0)) break;
  }
  // Matching has left notes that only the delivery's own pass may keep.
  await writer.discard();
  const best = Math.max(1, ...scores);
  return open.filter((_, i) => scores[i] === best);
}

/** Finds the check-out that a file returns, if any: by what was asked, by the file's own word, or by its IDs. */
export async function recognise(
  job: Job,
  mode: Mode,
  asked: string | undefined,
  encoding: string | undefined,
): Promise<Recognised> {
  const { writer, session, source, scratch } = job;
  const place = { file: source.name };
  const input = await openInput(source, {
    problems: new Problems(),
    scratch,
    encoding,
    limits: job.context.config.limits,
  });
  const readOnlyFile = input.role !== undefined && (input.role === 'context') !== session.agreement.swapRoles;
  const mine = (record: TransactionRecord | undefined): boolean =>
    record?.type === 'checkout' && record.partner === session.name;
  const open = (await activeTransactions(writer)).filter(mine);
  try {
    if (asked !== undefined) {
      const { id, state } = await findTransaction(writer, asked);
      const checkout = open.find((record) => record.id === id);
      if (checkout) return { checkout, readOnlyFile };
      throw mine(await transactions.get(writer, id))
        ? refused('no-transaction.closed', { id, state }, place)
        : refused('no-transaction.foreign', { id, partner: session.name }, place);
    }

    const hinted =
      input.transaction === undefined
        ? undefined
        : await transactions.get(writer, input.transaction.split('.')[0] ?? '');
    const named = open.find(({ id }) => id === hinted?.id);
    if (named) return { checkout: named, readOnlyFile };
    const isReturn = mode === 'checkin' || hinted !== undefined || (input.role !== undefined && open.length > 0);
    // A snapshot has all of its sender's features. A file that has only lent ones is a return, unless all are lent.
    const usuallyWhole = !isReturn && session.agreement.delivers === 'snapshot';
    const possible = usuallyWhole ? open.filter(({ features }) => features < session.record.delivered) : open;
    if (!isReturn && (mode === 'snapshot' || possible.length === 0)) return {};

    const fits = isReturn && open.length === 1 && !hinted ? open : await bestFits(job, input, possible, usuallyWhole);
    if (fits.length === 1) return { checkout: fits[0], readOnlyFile, guessed: !isReturn };
    if (fits.length === 0 && !isReturn) return {};
    if (fits.length === 0 && hinted) {
      throw mine(hinted)
        ? refused('no-transaction.file-closed', { id: hinted.id, state: hinted.state }, place)
        : refused('no-transaction.file-foreign', { id: hinted.id, partner: session.name }, place);
    }
    if (open.length === 0) throw refused('no-transaction.none-open', { partner: session.name }, place);
    const choices = (fits.length > 0 ? fits : open).map(({ id }) => id);
    throw refused('which-transaction', { choices }, place);
  } finally {
    await input.close();
  }
}
