import type { Entry, WriteOptions } from '../../model/codec.js';
import type { Feature } from '../../model/feature.js';
import { hintComments } from './envelope.js';
import { childrenIn, declarationsIn, rootIn, versionIn } from './header.js';
import { upgradedChildren } from './metadata.js';
import { recordNote } from './notes.js';
import { projectGpx } from './project.js';
import type { Version } from './schema.js';
import { Spool, sortable } from './spool.js';
import { NONE } from './trees.js';
import { FeatureWriter } from './write-feature.js';

type Entries = AsyncIterable<readonly Entry[]>;

function startOf({ markup, version, extended }: FeatureWriter, options: WriteOptions): string {
  const { escaper } = markup;
  const [namespace, attributes] = rootIn(options.header, version, extended);
  let xml = `<?xml version="1.0" encoding="UTF-8"?>\n${hintComments(options)}<gpx`;
  xml += markup.tag('gpx', attributes, markup.root)[1];
  if (namespace) xml += ` xmlns="${escaper.attribute(namespace)}"`;
  for (const [prefix, uri] of declarationsIn(options.header))
    xml += ` xmlns:${escaper.text(prefix)}="${escaper.attribute(uri)}"`;
  return `${xml}>\n`;
}

/**
 * The schema of 1.0 admits no extension that it does not know, so a file is 1.0 only while every feature came from 1.0
 * and needs none of ours. The last feature may end that, so until then a copy of each is kept to start again from.
 */
async function spoolAll(entries: Entries, { header, scratch, report }: WriteOptions): Promise<Spool> {
  const spoolFor = (version: Version): Spool =>
    new Spool(new FeatureWriter(version, declarationsIn(header), report), scratch);
  const copies = scratch.table();
  let count = 0;
  let spool: Spool | undefined;
  for await (const batch of entries) {
    // Details are written as markup, so their shape is never taken on trust.
    const features = batch.map(({ feature }) => projectGpx(feature, () => {}));
    if (!features[0]) continue;
    spool ??= spoolFor(recordNote(features[0])?.version === '1.0' ? '1.0' : '1.1');
    const before = spool.held;
    await spool.add(features);
    if (spool.writer.version !== '1.0') continue;
    const { held } = spool;
    const spooled = (before ? [before, ...features] : features).filter((feature) => feature !== held);
    for (const feature of spooled) copies.set(sortable(count++), JSON.stringify(feature));
    if (!spool.writer.extended) continue;
    spool = spoolFor('1.1');
    for await (const saved of copies.entries()) await spool.add(saved.map(([, json]): Feature => JSON.parse(json)));
    if (held) await spool.add([held]);
  }
  return spool ?? spoolFor(versionIn(header) ?? '1.1');
}

export async function* writeGpx(entries: Entries, options: WriteOptions): AsyncIterable<Buffer> {
  const spool = await spoolAll(entries, options);
  const { markup, version } = spool.writer;
  markup.noted = NONE;
  const own = childrenIn(options.header, version);
  const children =
    own.length === 0 && version === '1.1' && versionIn(options.header) === '1.0'
      ? upgradedChildren(options.header)
      : own;
  for (const [tree, slot] of children) spool.addText(slot, `${markup.tree(tree, markup.root)}\n`);
  yield* spool.bytes(startOf(spool.writer, options), '</gpx>\n');
}
