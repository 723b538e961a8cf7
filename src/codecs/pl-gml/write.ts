import type { Entries, Entry, LastChange, WriteOptions } from '../../model/codec.js';
import type { Feature, Ref } from '../../model/feature.js';
import { lookup } from '../../model/json.js';
import { GeodeltaError, type Report, warning } from '../../model/problem.js';
import type { ScratchTable } from '../../model/scratch.js';
import { localTime, objectVersion } from '../../model/version.js';
import { type Axes, srsOf } from '../gml/crs.js';
import { ObjectBuilder } from '../gml/unflatten.js';
import { attribute, GML_ID } from '../gml/vocabulary.js';
import { UTF_8 } from '../text/charset.js';
import { escaperFor, unwritableCharacter } from '../xml/escape.js';
import { arrange } from './arrange.js';
import { checkObject } from './check.js';
import { Document } from './document.js';
import { gmlIdOf, isOverlong } from './identity.js';
import { labelClassesIn, labelElements } from './labels.js';
import { endingOf, hasVersions } from './lifecycle.js';
import { axesIn, NOTES, PL_GML } from './profile.js';
import { BASE, GESUT, type Schema, schemaOf } from './schema.js';
import { LinkWriter } from './write-links.js';
import { objectElement, type Planned, writtenIdentity } from './write-object.js';

/** An object's open version, unless it is deleted, and its closed ones, oldest first. */
type States = readonly [open: Feature | null, closed: readonly Feature[]];

function statesOf({ feature, mark, earlier = [] }: Entry): States {
  if (mark === 'delete') return [null, earlier.length > 0 ? earlier : [feature]];
  return [feature, hasVersions(feature.kind, schemaOf(feature)) ? earlier : []];
}

const lastOf = ([open, closed]: States): Feature => open ?? (closed.at(-1) as Feature);

/**
 * The records of one object: the open version first, as the surveyors' software has it. A version ends when the next
 * one starts. `changed` stands in for that after a delete, and where the next version does not start later.
 */
function plan([open, closed]: States, changed: string): Planned[] {
  const records = closed.map((feature, i): Planned => {
    const next = closed[i + 1] ?? open;
    const start = objectVersion(feature)?.start ?? '';
    const following = objectVersion(next ?? undefined)?.start ?? '';
    const noted = endingOf(feature);
    const end = noted?.version ?? noted?.object ?? (following > start ? following : changed > start ? changed : start);
    const schema = schemaOf(feature);
    const version = hasVersions(feature.kind, schema) ? end : undefined;
    const ending = next ? { version: end } : { version, object: noted?.object ?? end, basis: noted?.basis };
    const before = new Date(Date.parse(end) - 1000);
    return { feature, schema, since: Number.isNaN(before.getTime()) ? changed : localTime(before), ending };
  });
  return open ? [{ feature: open, schema: schemaOf(open), since: changed }, ...records] : records;
}

/** A label is in the namespace of its object, unless it is of the other model. */
const labelSchema = (type: string, schema: Schema): Schema =>
  [schema, BASE].find(({ classes }) => classes.has(type)) ?? GESUT;

/** Collects the objects first, because a link names the version of a target that may come later. */
class CollectionWriter {
  private readonly document: Document;
  private readonly links: LinkWriter;
  private readonly waiting: ScratchTable;
  private readonly axes: Axes;
  private readonly builder: ObjectBuilder;
  private readonly now = new Date().toISOString();
  /** A fault that one feature of a kind has, many have, so each is reported once. */
  private readonly reported: ScratchTable;
  private subject: Ref | undefined;
  private count = 0;

  constructor(private readonly options: WriteOptions) {
    const escaper = escaperFor(UTF_8, (code) => options.report(unwritableCharacter(code, this.subject ?? {})));
    this.document = new Document(options, escaper);
    this.links = new LinkWriter(options);
    this.waiting = options.scratch.table();
    this.reported = options.scratch.table();
    this.axes = axesIn(options.crs);
    const fits = (srsName: string): boolean => srsOf(srsName).crs === options.crs;
    this.builder = new ObjectBuilder({ ...this.axes, profile: PL_GML, legacy: false, fits });
  }

  add(entry: Entry): void {
    const states = statesOf(entry);
    const [open, closed] = states;
    for (const feature of open ? [open, ...closed] : closed) {
      const schema = schemaOf(feature);
      this.document.declare(schema);
      for (const type of labelClassesIn(feature)) this.document.declare(labelSchema(type, schema));
    }
    this.links.list(lastOf(states), closed.at(-1));
    this.waiting.set(String(this.count++).padStart(12, '0'), JSON.stringify(states));
  }

  async *chunks(): AsyncIterable<string> {
    yield this.document.start();
    for await (const batch of this.waiting.entries()) {
      const objects = batch.map(([, text]) => JSON.parse(text) as States);
      await this.links.prepare(objects.flatMap(([open, closed]) => (open ? [open, ...closed] : closed)));
      const changes = await this.lastChanges(objects);
      const records = objects.flatMap((states) =>
        plan(states, localTime(new Date(changes.get(states)?.time ?? this.now))),
      );
      yield records.map((record) => this.text(record)).join('');
    }
    yield this.document.end;
  }

  /** Only for the objects whose records need a date that their versions do not give. */
  private async lastChanges(objects: readonly States[]): Promise<Map<States, LastChange | undefined>> {
    const undated = objects.filter(([open, closed]) => closed.length > 0 || !objectVersion(open ?? undefined));
    const changes = undated.length > 0 ? await this.options.lastChanges?.(undated.map(lastOf)) : [];
    return new Map(undated.map((states, i) => [states, changes?.[i]]));
  }

  private text(record: Planned): string {
    const { kind, id } = record.feature;
    this.subject = { kind, id };
    try {
      return this.members(record);
    } catch (cause) {
      if (!(cause instanceof GeodeltaError)) throw cause;
      for (const problem of cause.problems) this.options.report({ ...problem, kind, id });
      return '';
    }
  }

  private members(record: Planned): string {
    const { document, builder, axes } = this;
    const { feature, schema, ending } = record;
    const [identity, version] = [writtenIdentity(feature), objectVersion(feature)?.id];
    const object = objectElement(record, builder, axes);
    const gmlId = document.claim(identity ? gmlIdOf(identity, version) : (attribute(object, GML_ID) ?? ''));
    const xml = document.member(object, gmlId, schema, this.links.hrefsOf(feature, schema, ending !== undefined));
    // A receiver would draw the labels of a closed version, too.
    if (ending) return xml;

    const place = { kind: feature.kind, id: feature.id };
    const isForeign = !schema.classes.has(feature.kind) && lookup(feature.notes, NOTES.schema) === undefined;
    if (isForeign) this.warnOnce(warning('beyond-specification.pl-gml-class', {}, place));
    if (identity && isOverlong(identity)) this.warnOnce(warning('beyond-specification.pl-gml-id', {}, place));
    checkObject(object, schema, this.warnOnce, place);
    const labels = labelElements(feature, { identity, version, gmlId }, builder, axes).map((label) => {
      const own = labelSchema(label[0], schema);
      return document.member(arrange(label, own), document.claim(attribute(label, GML_ID) ?? ''), own);
    });
    return xml + labels.join('');
  }

  private readonly warnOnce: Report = (problem) => {
    const key = `${problem.kind} ${problem.messageKey} ${problem.params?.name}`;
    if (this.reported.add(key, '') === undefined) this.options.report(problem);
  };
}

export async function* writePlGml(entries: Entries, options: WriteOptions): AsyncIterable<Buffer> {
  const writer = new CollectionWriter(options);
  for await (const batch of entries) {
    for (const entry of batch) writer.add(entry);
    await options.scratch.settle();
  }
  for await (const raw of writer.chunks()) yield Buffer.from(raw, 'latin1');
}
