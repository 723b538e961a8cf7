/** For the writers of formats that have a file for each layer. */
import type { Entries, Entry, WriteOptions } from '../../model/codec.js';
import { lookup } from '../../model/json.js';
import { fileStems } from '../text/zip.js';
import { type Layer, type Layout, layersOf } from './layers.js';
import { ID, KIND } from './names.js';

/** Stands for data without features, since an empty file cannot be told from a failed copy. */
const EMPTY_LAYER: Layer = {
  kind: 'empty',
  group: '',
  count: 0,
  extent: undefined,
  geometryTypes: new Set(),
  heights: 'none',
  measures: 'none',
  highestNumber: 0,
  columns: [ID, KIND].map((name) => ({ name, own: true, type: 'text', width: 1, decimals: 0 })),
  async *rows() {},
};

/** A column that a file lacks may count as unchanged. So an update needs one for each property that it removes. */
function withClearedColumns(entry: Entry): Entry {
  const { feature, earlier } = entry;
  const removed = earlier?.at(-1)?.properties.filter(([name]) => lookup(feature.properties, name) === undefined) ?? [];
  if (removed.length === 0) return entry;
  const properties = [...feature.properties, ...removed.map(([name]) => [name, ''] as const)];
  return { ...entry, feature: { ...feature, properties } };
}

/**
 * The layers, each with the name of its files. Both zips of a check-out can be unpacked into one folder.
 * @param see Is called for each entry, before any layer is complete. An example shapes its layer, but is not in it.
 */
export async function namedLayers(
  entries: Entries,
  options: WriteOptions,
  layout: Layout,
  see?: (entry: Entry, isExample: boolean) => void,
): Promise<(Layer & { readonly stem: string })[]> {
  async function* prepared(source: Entries | undefined): Entries {
    for await (const batch of source ?? []) {
      if (see) for (const entry of batch) see(entry, source !== entries);
      yield batch.map(withClearedColumns);
    }
  }
  let found = await layersOf(prepared(entries), options, layout);
  if (found.length === 0) {
    // A check-out of an empty area gets an empty layer for each kind that may be drawn.
    const models = await layersOf(prepared(options.examples), options, { reserved: layout.reserved });
    found = models.map((layer) => ({ ...layer, count: 0, extent: undefined, rows: EMPTY_LAYER.rows }));
  }
  const layers = found.length > 0 ? found : [EMPTY_LAYER];
  const stems = fileStems(layers.map(({ kind, group }) => kind + group));
  return layers.map((layer, i) => ({ ...layer, stem: stems[i] + (options.role === 'context' ? '-read-only' : '') }));
}
