import type { Entry, Envelope, Reading, ReadOptions, Source } from '../../model/codec.js';
import { madeId } from '../../model/digest.js';
import type { Feature } from '../../model/feature.js';
import type { Geometry } from '../../model/geometry.js';
import type { ScratchTable } from '../../model/scratch.js';
import type { Dialect, XmlEvent } from '../xml/element.js';
import { Context } from './context.js';
import { hintsIn } from './envelope.js';
import { HeaderReader } from './header.js';
import { digestOfRead } from './identity.js';
import { type Order, RECORD_NOTE, type RecordNote } from './notes.js';
import { type GpxFile, openGpx } from './open.js';
import { featureOf, Path } from './read-feature.js';
import type { Fields } from './read-fields.js';
import { readPoint } from './read-point.js';
import { KINDS } from './schema.js';
import { waypointShortcut } from './shortcut.js';

/** The rank of a child of the root among the kinds, or -1. */
const rankOf = (name: string, { prefix }: Context): number =>
  name.startsWith(prefix) ? KINDS.indexOf(name.slice(prefix.length)) : -1;

/** Reads as far as the first feature, or to the end where the header may go on behind one. */
async function readEnvelope(file: GpxFile, name: string, options: ReadOptions): Promise<[Envelope, Context]> {
  let hints: Pick<Envelope, 'role' | 'transaction'> = {};
  let root: [HeaderReader, Context] | undefined;
  let [depth, phase, features] = [0, 0, 0];
  for await (const events of file.events()) {
    for (const event of events) {
      if (event.type === 'comment' && !root) hints = { ...hintsIn(event.text), ...hints };
      if (event.type === 'close') depth--;
      if (event.type !== 'open' && event.type !== 'record') continue;
      if (!root && event.type === 'open') {
        const context = new Context(event, name, options);
        root = [new HeaderReader(event, context), context];
      } else if (root && depth === 1) {
        const rank = rankOf(event.name, root[1]);
        if (rank >= 0) [phase, features] = [Math.max(phase, rank), features + 1];
        else if (event.type === 'record') root[0].add(file.parse(event), event.raw.length, [phase, features]);
      }
      if (event.type === 'open') depth++;
    }
    if (features > 0 && !file.hasLateHeader) break;
  }
  // The cutter throws where a file ends before its root.
  const [reader, context] = root as [HeaderReader, Context];
  return [{ ...hints, header: reader.header(features) }, context];
}

class Body {
  readonly #file: GpxFile;
  readonly #context: Context;
  readonly #occurrences: ScratchTable;
  #entries: Entry[] = [];
  #path: Path | undefined;
  #place = 0;
  #phase = 0;

  constructor(file: GpxFile, context: Context) {
    this.#file = file;
    this.#context = context;
    this.#occurrences = context.options.scratch.table();
  }

  read(events: readonly XmlEvent[]): Entry[] {
    const context = this.#context;
    this.#entries = [];
    for (const event of events) {
      const path = this.#path;
      if (event.type === 'entries') {
        this.#begin('wpt');
        context.kind = undefined;
        for (const { feature, line } of event.entries) this.#add(feature, [[RECORD_NOTE, this.#note('wpt')]], line);
      } else if (event.type === 'record') {
        if (path) path.add(event, this.#file);
        else if (rankOf(event.name, context) === 0) {
          this.#begin('wpt');
          const [at, fields] = readPoint(this.#file.parse(event), context.grammars.wpt, context.scope, context);
          this.#end('wpt', fields, at ? [{ type: 'point', at }] : [], event.line);
        }
      } else if (event.type === 'open') {
        if (path) path.openSegment(event);
        else if (rankOf(event.name, context) > 0) {
          this.#begin(event.name.slice(context.prefix.length));
          this.#path = new Path(event, context);
        }
      } else if (event.type === 'close') {
        const shapes = path?.close();
        if (path && shapes) this.#end(path.element, path.fields, shapes, path.line);
      } else if (event.type === 'text') context.strayText(event.text, event.line);
    }
    return this.#entries;
  }

  #begin(element: string): void {
    const context = this.#context;
    context.kind = element;
    context.spoilt = false;
    if (context.used.size > 0) context.used.clear();
  }

  #note(element: string, order?: Order): RecordNote {
    const { version, used } = this.#context;
    const rank = KINDS.indexOf(element);
    this.#phase = Math.max(this.#phase, rank);
    const note: { -readonly [key in keyof RecordNote]: RecordNote[key] } = { place: this.#place++ };
    if (this.#phase > rank) note.phase = this.#phase;
    if (version === '1.0') note.version = version;
    if (order) note.order = order;
    if (used.size > 0) note.prefixes = [...used].flat();
    return note;
  }

  #end(element: string, fields: Fields, shapes: Geometry, line: number): void {
    const note = this.#note(element, fields.order);
    this.#path = undefined;
    this.#context.kind = undefined;
    if (this.#context.spoilt) return;
    const feature = featureOf(element, fields, shapes, note);
    this.#add(feature, feature.notes, line);
  }

  #add(read: Feature, notes: Feature['notes'], line: number | undefined): void {
    const { kind, properties, geometries, details } = read;
    const id = read.id || this.#makeId(read);
    const feature = details
      ? { kind, id, properties, geometries, notes, details }
      : { kind, id, properties, geometries, notes };
    this.#entries.push({ feature, line });
  }

  #makeId(feature: Feature): string {
    const digest = digestOfRead(feature);
    const key = digest + feature.kind;
    const occurrence = Number(this.#occurrences.add(key, '1') ?? 0) + 1;
    if (occurrence > 1) this.#occurrences.set(key, String(occurrence));
    return madeId(digest, occurrence);
  }
}

async function* readEntries(file: GpxFile, context: Context): Reading['entries'] {
  const body = new Body(file, context);
  const shortcut: Dialect['shortcut'] = (_, depth, { charset }) =>
    depth === 0 && context.prefix === '' ? waypointShortcut(context, charset) : undefined;
  for await (const events of file.events(shortcut)) {
    const entries = body.read(events);
    if (entries.length === 0) continue;
    yield entries;
    await context.options.scratch.settle();
  }
}

export async function readGpx(source: Source, options: ReadOptions): Promise<Reading> {
  const file = await openGpx(source, options);
  const [envelope, context] = await readEnvelope(file, source.name, options);
  return { ...envelope, encoding: file.encoding, entries: readEntries(file, context) };
}
