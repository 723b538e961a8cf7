import type { Entry, WriteOptions } from '../../model/codec.js';
import { extentOf } from '../../model/extent.js';
import type { Feature, Ref } from '../../model/feature.js';
import { type Box, boxContains, joinBoxes } from '../../model/geometry.js';
import { lookup } from '../../model/json.js';
import { error, GeodeltaError } from '../../model/problem.js';
import type { ScratchTable } from '../../model/scratch.js';
import { sortable } from '../../model/scratch.js';
import { hintComments } from '../gml/hint.js';
import { Markup, type Piece, withValue } from '../gml/markup.js';
import { ObjectBuilder } from '../gml/unflatten.js';
import { attribute, element, GML_ID, keepAttributes, NONE } from '../gml/vocabulary.js';
import { UTF_8 } from '../text/charset.js';
import { escaperFor, unwritableCharacter } from '../xml/escape.js';
import { isTree, type Tree } from '../xml/tree.js';
import { isEnvelope } from './collection.js';
import { Frame } from './frame.js';
import { boxTag } from './header.js';
import { OKSTRA, PLACE, ROOT_ID, usualHolder, WRAPPERS } from './profile.js';

/** An object that waits for its turn: the elements around it, unless they are the usual one, and its markup. */
type Waiting = readonly [wrappers: readonly Tree[] | null, pieces: readonly Piece[]];

/** Collects the objects first, because their order, the IDs in use and the extent are known only at the end. */
class CollectionWriter {
  private readonly frame: Frame;
  private readonly markup: Markup;
  private readonly waiting: ScratchTable;
  private readonly tag: string;
  private readonly header: Map<Tree, Piece[]>;
  private subject: Ref | undefined;
  private rootId: string | undefined;
  private extent: Box | undefined;
  private outgrown = false;
  private count = 0;
  private nested = false;
  private anyNative = false;

  constructor(private readonly options: WriteOptions) {
    const frame = new Frame(options);
    const escaper = escaperFor(UTF_8, (code) => options.report(unwritableCharacter(code, this.subject ?? {})));
    this.frame = frame;
    this.markup = new Markup(options.scratch, escaper, OKSTRA, frame.main && 'okstra:');
    this.waiting = options.scratch.table();
    this.tag = boxTag(options.header);
    this.header = new Map([...frame.leading, ...frame.trailing].map((tree) => [tree, this.markup.draft(tree, {})]));
  }

  add(feature: Feature): void {
    const { kind, id, notes } = feature;
    const { frame } = this;
    this.subject = { kind, id };
    if (id.trim() === '') {
      this.options.report(error('unwritable-key.okstra', {}, { kind, id }));
    }
    const builder = new ObjectBuilder(frame.style);
    const pieces = this.markup.draft(builder.build(feature, frame.axes), frame.axes, this.subject);
    const [, place, tag] = /^(\d{1,12}) (\w*)$/.exec(String(lookup(notes, PLACE))) ?? [];
    const record: Waiting = [this.wrappersOf(feature), pieces];
    this.waiting.set(`${place ? sortable(place) : 'new'} ${sortable(this.count++)}`, JSON.stringify(record));

    const rootId = lookup(notes, ROOT_ID);
    if (typeof rootId === 'string') this.rootId ??= rootId;
    this.anyNative ||= place !== undefined;
    const extent = extentOf(feature);
    this.extent = joinBoxes(this.extent, extent);
    const asItCame = tag === this.tag && !builder.redrawn;
    if (extent && !asItCame && !(frame.bounds && boxContains(frame.bounds, extent))) this.outgrown = true;
  }

  async *chunks(): AsyncIterable<string> {
    const { frame, markup } = this;
    this.subject = undefined;
    const rootAttributes = this.rootAttributes();
    yield `<?xml version="1.0" encoding="UTF-8"?>\n${hintComments(this.options)}`;
    yield `${markup.startTag(frame.root[0], rootAttributes)}>\n${this.lines(this.leading())}`;

    const name = usualHolder(frame.root[0]);
    const binding = `xmlns${name.includes(':') ? `:${name.split(':')[0]}` : ''}`;
    const declared = name.startsWith('gml:') ? NONE : keepAttributes(rootAttributes, (key) => key === binding);
    const usual = [element(name, NONE, declared)];
    let open: readonly Tree[] = [];
    const moveTo = (wrappers: readonly Tree[]): string => {
      // The innermost holds one object, unless it is made for many.
      const shareable = wrappers.length - (wrappers.at(-1)?.[0].endsWith('Members') ? 0 : 1);
      let shared = 0;
      while (shared < shareable && JSON.stringify(open[shared]) === JSON.stringify(wrappers[shared])) shared++;
      const ends = open.slice(shared).map((tree) => markup.endTag(tree));
      const starts = wrappers.slice(shared).map((tree) => `${markup.startTag(tree[0], tree[1])}>`);
      const xml = `${ends.reverse().join('')}${open.length > 0 ? '\n' : ''}${starts.join('')}`;
      open = wrappers;
      return xml;
    };
    for await (const batch of this.waiting.entries()) {
      const objects = batch.map(([, text]) => {
        const [wrappers, pieces] = JSON.parse(text) as Waiting;
        return moveTo(wrappers ?? usual) + markup.finish(pieces);
      });
      yield objects.join('');
    }
    yield `${moveTo([])}${this.lines(frame.trailing)}${markup.endTag(frame.root)}\n`;
  }

  private lines(trees: readonly Tree[]): string {
    return trees
      .map((tree) => `${this.markup.finish(this.header.get(tree) ?? this.markup.draft(tree, {}))}\n`)
      .join('');
  }

  /** The wrappers of the source, where that had the same root. */
  private wrappersOf({ notes }: Feature): Tree[] | null {
    const noted = lookup(notes, WRAPPERS);
    if (!Array.isArray(noted) || noted.length < 2 || !noted.every(isTree)) return null;
    const [root, ...wrappers] = noted as Tree[];
    if (root?.[0] !== this.frame.root[0] || !isEnvelope(wrappers.map(([name]) => name))) return null;
    this.nested ||= wrappers.length > 1;
    return wrappers;
  }

  private leading(): Tree[] {
    const { leading, box, unmoved, style, root, axes } = this.frame;
    const unnamed = style.srsName !== undefined && !this.markup.namesSrs && axes.srsName === undefined;
    const needed = unnamed && this.extent !== undefined;
    if (box) {
      const stale = this.outgrown || !unmoved || needed;
      return leading.map((tree) => (tree === box && stale ? this.frame.boxAround(this.extent) : tree));
    }
    // Section 4.1.1 asks for a box, but one that the source lacked is not added.
    const required = root[0] === 'OKSTRAObjektmenge' && !this.anyNative && this.count > 0;
    return needed || required ? [...leading, this.frame.boxAround(this.extent)] : leading;
  }

  private rootAttributes(): string[] {
    const { root } = this.frame;
    let attributes = this.frame.rootAttributes();
    const id =
      this.rootId ?? attribute(root, GML_ID) ?? (root[0].startsWith('gml:') && !this.anyNative ? '' : undefined);
    if (id !== undefined)
      attributes = [...keepAttributes(attributes, (key) => key !== GML_ID), GML_ID, this.markup.claim(id)];
    if (this.nested) return attributes;
    const whole = attribute(root, 'numberMatched') === attribute(root, 'numberReturned');
    for (const name of ['numberReturned', 'numberOfFeatures', ...(whole ? ['numberMatched'] : [])]) {
      attributes = withValue(attributes, name, String(this.count));
    }
    return attributes;
  }
}

export async function* writeOkstra(
  entries: AsyncIterable<readonly Entry[]>,
  options: WriteOptions,
): AsyncIterable<Buffer> {
  const writer = new CollectionWriter(options);
  for await (const batch of entries) {
    for (const { feature } of batch) {
      try {
        writer.add(feature);
      } catch (cause) {
        if (!(cause instanceof GeodeltaError)) throw cause;
        for (const problem of cause.problems) options.report({ ...problem, kind: feature.kind, id: feature.id });
      }
    }
    await options.scratch.settle();
  }
  for await (const raw of writer.chunks()) yield Buffer.from(raw, 'latin1');
}
