import { keyOf, type Ref, refOf, sameRef } from '../../model/feature.js';
import { error, type Report } from '../../model/problem.js';
import { type Scratch, type ScratchTable, sortable } from '../../model/scratch.js';
import type { Draft, StoreWriter } from '../../store/store.js';
import { type HubContext, locksStrictly } from '../records/context.js';
import { locks, transactions } from '../records/tables.js';

// The checks of a revert as a whole. They run once its versions are written, and before it is sealed.

/** Reports the strictly locked features that the revert changes, also if only by moving a point that they are drawn through. */
export async function checkLocks(context: HubContext, writer: StoreWriter, report: Report): Promise<void> {
  if ((await locks.list(writer, { limit: 1 })).length === 0) return;
  const strict = new Map<string, boolean>();
  for await (const refs of writer.touched(writer.head + 1, writer.head + 1)) {
    for (const [i, lender] of (await locks.getMany(writer, refs.map(keyOf))).entries()) {
      if (!lender) continue;
      if (!strict.has(lender)) {
        const borrower = (await transactions.get(writer, lender))?.partner;
        strict.set(lender, !!borrower && locksStrictly(context, context.config.operator, borrower));
      }
      if (strict.get(lender)) report(error('lent-elsewhere.strict', { lender }, refs[i]));
    }
  }
}

/** A feature that the revert deletes, or that it leaves with links to these targets. */
type Linked = [kind: string, id: string, targets?: readonly Ref[]];

/** Finds the links that a revert would break. Only a deleted feature, or one that has links, can be an end of one. */
export class RevertedLinks {
  private readonly table: ScratchTable;
  private count = 0;

  constructor(scratch: Scratch) {
    this.table = scratch.table();
  }

  note({ kind, id, feature, uses }: Draft): void {
    if (feature && !uses?.length) return;
    const linked: Linked = feature ? [kind, id, uses] : [kind, id];
    this.table.set(sortable(this.count++), JSON.stringify(linked));
  }

  private async *links(writer: StoreWriter): AsyncIterable<[user: Ref, target: Ref][]> {
    for await (const batch of this.table.entries()) {
      const noted = batch.map(([, text]) => JSON.parse(text) as Linked);
      const users = await writer.users(noted.filter(([, , targets]) => !targets).map(([kind, id]) => ({ kind, id })));
      let next = 0;
      yield noted.flatMap(([kind, id, targets]): [Ref, Ref][] =>
        targets
          ? targets.map((target) => [{ kind, id }, target])
          : (users[next++] ?? []).map((user) => [user, { kind, id }]),
      );
    }
  }

  /** `revision` is the one that is reverted. Links that already dangled before it do not count. */
  async check(writer: StoreWriter, revision: number, report: Report): Promise<void> {
    for await (const links of this.links(writer)) {
      const targets = await writer.newest(links.map(([, target]) => target));
      const dangling = links.filter((_, i) => targets[i] && !targets[i].feature);
      const earlier = await writer.at(dangling.flat().map(({ kind, id }) => ({ kind, id, revision: revision - 1 })));
      for (const [i, [user, target]] of dangling.entries()) {
        const [wasUser, wasThere] = [earlier[2 * i], earlier[2 * i + 1]];
        if (!wasThere?.feature && wasUser?.uses?.some((ref) => sameRef(ref, target))) continue;
        report(error('later-edit.link', { kind: target.kind, id: target.id }, refOf(user)));
      }
    }
  }
}
