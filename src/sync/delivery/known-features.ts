import type { KnownFeatures } from '../../model/codec.js';
import type { Feature } from '../../model/feature.js';
import type { Format } from '../base/formats.js';
import { columnRules } from '../view/columns.js';
import type { Delivery } from './types.js';

/** How many features of a kind make a sample, and how many versions are read at most, since some are deletes. */
const SAMPLE = 200;
const MOST_READ = 5000;

/** What a reader may ask about the features that the sender of a file can see. */
export function knownTo({ writer, session }: Pick<Delivery, 'writer' | 'session'>, format: Format): KnownFeatures {
  const view = session.partnerView(format);
  const hubKinds = async (): Promise<string[]> =>
    (await writer.kinds()).filter((kind) => view.selection.kinds?.includes(kind) ?? true);
  const theirName = (kind: string): string => view.translation.kinds.get('out', kind);
  return {
    columns: columnRules(session.agreement.rules ?? [], view),
    kinds: async () => [...new Set((await hubKinds()).map(theirName))],
    async find(refs) {
      const versions = await writer.newest(refs.map(view.toHub));
      return refs.map((_, i) => view.seen(versions[i]?.feature));
    },
    async sample(kind) {
      const kinds = (await hubKinds()).filter((one) => theirName(one) === kind);
      const features: Feature[] = [];
      let read = 0;
      for await (const versions of kinds.length > 0 ? writer.scan(kinds) : []) {
        for (const { feature } of versions) {
          const seen = features.length < SAMPLE && view.seen(feature);
          if (seen) features.push(seen);
        }
        read += versions.length;
        if (features.length === SAMPLE || read >= MOST_READ) break;
      }
      return features;
    },
  };
}
