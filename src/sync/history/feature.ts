import { type FieldChange, fieldChanges } from '../../diff/compare.js';
import { EXACT } from '../../diff/equal.js';
import type { Op } from '../../model/change.js';
import { type Feature, keyOf, type Ref } from '../../model/feature.js';
import { type Field, type FieldValue, fieldKey, fieldsOf, getField } from '../../model/field.js';
import { misuse } from '../../model/problem.js';
import type { StoreReader } from '../../store/store.js';
import type { Overruled } from '../records/conflict.js';
import type { HubContext } from '../records/context.js';
import type { Derivation } from '../records/lineage.js';
import type { Review } from '../records/review.js';
import { locks, ordinal, overruled, reviews, within } from '../records/tables.js';
import { type Authored, historyOf, revisionAt, type When } from '../records/versions.js';
import { lineageOf } from './lineage.js';

export interface Authorship {
  readonly revision: number;
  /** Null: the operator. */
  readonly sender: string | null;
  readonly time: string;
}

export interface FeatureVersion extends Authorship {
  /** `follow`: the feature changed only because a point that its geometry refers to was moved. */
  readonly op: Op | 'follow';
  readonly fields: readonly FieldChange[];
  /** The owner's decision by which its revision was approved, or made as a revert. */
  readonly review?: Review;
}

export interface FeatureHistory extends Ref {
  readonly revision: number;
  /** Null where it does not exist at that revision. */
  readonly feature: Feature | null;
  /** Oldest first. */
  readonly versions: readonly FeatureVersion[];
  /** Each decided conflict, with the value that lost. */
  readonly decisions: readonly Overruled[];
  /** The splits, copies and joins in which it had a part, oldest first. */
  readonly lineage: readonly (Derivation & { readonly revision: number })[];
  /** The check-out that has it for writing now. */
  readonly lockedBy: string | null;
}

export interface Blame extends Ref {
  readonly revision: number;
  readonly fields: readonly (Field & Authorship & { readonly value: FieldValue })[];
}

async function versionsOf(reader: StoreReader, history: readonly Authored[]): Promise<FeatureVersion[]> {
  const reviewed = await reviews.getMany(
    reader,
    history.map(({ revision }) => ordinal(revision)),
  );
  return history.map(({ revision, sender, time, feature, derived }, i) => {
    const before = history[i - 1]?.feature;
    const op = derived ? 'follow' : !feature ? 'delete' : before ? 'update' : 'insert';
    return {
      revision,
      sender,
      time,
      op,
      fields: fieldChanges(before, feature, EXACT),
      ...(reviewed[i] && { review: reviewed[i] }),
    };
  });
}

async function readHistory(reader: StoreReader, ref: Ref, at: When | undefined): Promise<FeatureHistory> {
  const revision = await revisionAt(reader, at ?? reader.head);
  const [newest] = await reader.newest([ref]);
  const decided = (await overruled.list(reader, { prefix: within(keyOf(ref), '') })).map(([, decision]) => decision);
  if (!newest && decided.length === 0) throw misuse('unknown-id.never', {}, ref);
  const history = (await historyOf(reader, newest)).filter((version) => version.revision <= revision);
  return {
    ...ref,
    revision,
    feature: history.at(-1)?.feature ?? null,
    versions: await versionsOf(reader, history),
    lineage: (await lineageOf(reader, ref)).filter((one) => one.revision <= revision),
    decisions: decided.filter((decision) => decision.revision <= revision),
    lockedBy: (await locks.get(reader, keyOf(ref))) ?? null,
  };
}

export function show(context: HubContext, ref: Ref, at: When | undefined): Promise<FeatureHistory> {
  return context.store.read((reader) => readHistory(reader, ref, at));
}

export async function blame(context: HubContext, ref: Ref, at: When | undefined): Promise<Blame> {
  const { feature, versions, revision } = await show(context, ref, at);
  if (!feature) throw misuse('unknown-id.at-revision', { revision }, ref);
  const fields = fieldsOf(feature).flatMap((field) => {
    const last = versions.findLast(({ fields: changed }) => changed.some((one) => fieldKey(one) === fieldKey(field)));
    return last
      ? [{ ...field, value: getField(feature, field), revision: last.revision, sender: last.sender, time: last.time }]
      : [];
  });
  return { ...ref, revision, fields };
}
