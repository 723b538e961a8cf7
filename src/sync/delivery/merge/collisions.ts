import { keyOf } from '../../../model/feature.js';
import { warning } from '../../../model/problem.js';
import type { Ref } from '../../../model/ref.js';
import type { Input } from '../../io/input.js';
import { loans, within } from '../../records/tables.js';
import { fileSent } from '../../replica/protocol.js';
import type { IdExchange } from '../../replica/renaming.js';
import { exchangeIds, isCollision, isRenumbering, renumber } from '../../replica/renaming.js';
import { replicasOf, updateReplicas } from '../../replica/table.js';
import type { ByKey } from '../identify/by-key.js';
import type { Retry } from '../retry.js';
import type { Attempt, Delivery, LoadedRecord, Verdict } from '../types.js';

/** How many features that the sender has delivered are no longer in its copy, because it has reused their IDs. */
export async function countDisplaced({ writer, session }: Delivery, exchanges: readonly IdExchange[]): Promise<number> {
  const taken = exchanges.filter(isCollision).map((collision) => collision.taken);
  return taken.length > 0 ? (await replicasOf(writer, session, taken)).filter((one) => one?.delivered).length : 0;
}

/** Gives the delivery a session that has the exchanged IDs, and restates the sender's replicas for them. */
export async function withExchangedIds(delivery: Delivery, exchanges: readonly IdExchange[]): Promise<Delivery> {
  const { context, writer } = delivery;
  const { links } = context.config;
  const collisions = exchanges.filter(isCollision);
  const renumbered = await renumber(writer, delivery.session, exchanges.filter(isRenumbering), links);
  const session = renumbered.withExchangedIds(collisions.map(({ taken, fresh }) => [taken, fresh]));
  for (const collision of collisions) await exchangeIds(writer, session, collision, links);
  return { ...delivery, session };
}

/**
 * Keeps both features where a sender has used another feature's ID for a new one. Say that both are called 100. The
 * newcomer becomes `100-2` in the hub. Its sender goes on calling it `100`, and sees the other as `100-2`.
 */
export class Collisions {
  private readonly taken: Ref[] = [];
  /** The records that were identified by a key. They need no exchange of IDs, since the sender never sees those. */
  private readonly reusedKeys: string[] = [];
  private isUnsure = false;
  private repeatsOurInserts = false;

  /** `onCollision` gets each record that collides, since no observer does. */
  constructor(
    private readonly attempt: Attempt,
    private readonly input: Input,
    private readonly byKey: ByKey,
    private readonly onCollision: (record: LoadedRecord) => void,
  ) {}

  note(record: LoadedRecord, { identity, next }: Verdict, agrees: boolean): void {
    const { ref, as, line, mark, replica, doubt } = record;
    if (agrees && mark === 'insert' && replica && !replica.delivered) this.repeatsOurInserts = true;
    if (identity === 'collision' && this.byKey.meaningOf(as)) this.reusedKeys.push(keyOf(as));
    else if (identity === 'collision') {
      this.taken.push(ref);
      this.onCollision(record);
    }
    if (doubt === 'key-taken' && next && this.attempt.partnerView.translation.keyValue(next) === as.id)
      this.attempt.report(warning('shared-key.kept', {}, { ...as, line }));
    if (identity === 'unsure') this.isUnsure = true;
  }

  /** Whether an earlier attempt has made this ID up for a new feature in the file. */
  hasMade(ref: Ref): boolean {
    return this.attempt.plan.exchanges.filter(isCollision).some(({ fresh }) => keyOf(fresh) === keyOf(ref));
  }

  /** An ID that neither the hub, the sender nor the file has. */
  private async freshRef({ kind, id }: Ref): Promise<Ref> {
    const { writer, session, partnerView } = this.attempt;
    for (let n = 2; ; n++) {
      const fresh = { kind, id: `${id}-${n}` };
      const isInFile = this.input.seen.get(keyOf(partnerView.toPartner(fresh))) !== undefined;
      if (!isInFile && !session.aliases.involves(fresh) && !(await writer.newest([fresh]))[0]) return fresh;
    }
  }

  /** Call it once all records are merged. */
  async retry(): Promise<Retry | undefined> {
    const dependsOnMarks = this.taken.length + this.reusedKeys.length > 0 || this.isUnsure;
    if (dependsOnMarks && this.repeatsOurInserts && !this.attempt.plan.marksAreOurs)
      return { reason: 'edited-feed-file' };
    if (this.reusedKeys.length > 0) return { reason: 'keys-reused', keys: this.reusedKeys };
    const exchanges: IdExchange[] = [];
    for (const taken of this.taken) exchanges.push({ cause: 'collision', taken, fresh: await this.freshRef(taken) });
    return exchanges.length > 0 ? { reason: 'ids-exchanged', exchanges } : undefined;
  }

  /**
   * Notes that the sender loses a new feature to a feed file which has another one under the same key, so that the next
   * feed brings it back. A new feature from a loan may be lacking in the fed copy anyway.
   */
  private async noteOverwritten(): Promise<void> {
    const { writer, session, plan } = this.attempt;
    if (plan.checkout || plan.mayBeLoanFile) return;
    for (const [ref, version] of this.byKey.overwritten) {
      const [replica] = await replicasOf(writer, session, [ref]);
      // A full copy that is on its way already says as much.
      if (replica && !replica.sent) await updateReplicas(writer, session, [[ref, fileSent(replica, version)]]);
    }
  }

  /** Stores the IDs that earlier attempts have exchanged, and tells the sender. */
  async adopt(): Promise<void> {
    await this.noteOverwritten();
    const { writer, session, plan, partnerView, report } = this.attempt;
    for (const { taken, fresh } of plan.exchanges.filter(isCollision)) {
      await session.aliases.save(writer, session.name, [taken, fresh]);
      if (plan.checkout) await loans.set(writer, within(plan.checkout.id, keyOf(taken)), undefined);
      report(warning('id-collision', { id: session.aliases.partnerId(taken) }, partnerView.toPartner(fresh)));
    }
  }
}
