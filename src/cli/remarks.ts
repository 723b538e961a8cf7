import { misuse } from '../model/problem.js';
import type { Ref } from '../model/ref.js';
import type { Hub } from '../sync/hub/hub.js';
import type { Remark } from '../sync/records/review.js';

const PAGE = 5000;

/**
 * Reads `KIND:ID` or `KIND:ID=remark`. Kinds and IDs may have colons and equals signs of their own, so the text is
 * first compared with the features that the transaction has.
 */
export async function remarksOn(hub: Hub, transaction: string, texts: readonly string[] = []): Promise<Remark[]> {
  const known: Ref[] = [];
  for (let offset = 0; texts.some((text) => /:.*[:=]/s.test(text)); offset += PAGE) {
    const { changes, details, lent } = await hub.transaction(transaction, { offset, limit: PAGE });
    for (const { kind, id } of [...changes, ...details, ...lent])
      if (texts.some((text) => text.startsWith(`${kind}:${id}`))) known.push({ kind, id });
    if (Math.max(changes.length, details.length, lent.length) < PAGE) break;
  }
  return texts.map((text) => {
    const fitting = known.filter(({ kind, id }) => `${text}=`.startsWith(`${kind}:${id}=`));
    const [, kind, id] = /^([^:]+):([^=]+)/s.exec(text) ?? [];
    const ref = fitting.sort((a, b) => b.id.length - a.id.length)[0] ?? (kind && id ? { kind, id } : undefined);
    if (!ref) throw misuse('bad-call.feature', { text });
    return { ...ref, text: text.slice(`${ref.kind}:${ref.id}=`.length) };
  });
}
