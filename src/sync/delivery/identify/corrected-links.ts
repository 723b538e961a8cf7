import type { Entry } from '../../../model/codec.js';
import type { Ref } from '../../../model/feature.js';
import { keyOf } from '../../../model/feature.js';
import type { Scratch } from '../../../model/scratch.js';
import { heldKeys, within } from '../../records/tables.js';
import type { IdentifyContext } from '../types.js';
import { KeyIndexes } from './key-index.js';
import { KeyLinks } from './key-links.js';
import { SenderCopies } from './sender-copies.js';

/** Reads the links of a file that corrects a held one. Its keys mean what they meant in the held file. */
export function correctedLinks(
  context: IdentifyContext,
  scratch: Scratch,
  transaction: string,
): (entries: readonly Entry[]) => Promise<readonly Entry[]> {
  const { writer, partnerView } = context;
  const meaningOf = (own: Ref) => heldKeys.get(writer, within(transaction, keyOf(own)));
  const links = new KeyLinks(context, scratch, {
    indexes: new KeyIndexes(writer),
    copies: new SenderCopies(context),
    meanings: scratch.table(),
    inFile: ({ kind, id }) => meaningOf({ kind: partnerView.translation.kinds.get('out', kind), id }),
  });
  return async (entries) => {
    if (!partnerView.isKeyed) return entries;
    const records = [];
    for (const entry of entries) {
      const byId = partnerView.toHub(entry.feature);
      records.push({ ...entry, ref: { kind: byId.kind, id: (await meaningOf(entry.feature))?.id ?? byId.id } });
    }
    return links.resolve(records);
  };
}
